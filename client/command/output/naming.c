#include "client/command/output/naming.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/base/path.h"

static const char name_mark[] = "{name}";

/* The length of the %d, %4d or %04d that the text starts with, or 0. */
static size_t number_mark_length(const char *text)
{
    if (*text != '%')
        return 0;
    size_t digits = strspn(text + 1, "0123456789");
    return digits <= 3 && text[1 + digits] == 'd' ? digits + 2 : 0;
}

/* Fills a pattern in, and notes in `found` which marks it has. */
static char *expand(struct naming *found, const char *name, size_t number)
{
    char *path;
    size_t size;
    FILE *out = must(open_memstream(&path, &size));
    for (const char *at = found->output; *at;) {
        size_t length = number_mark_length(at);
        if (length) {
            fprintf(out, "%0*zu", (int)strtol(at + 1, NULL, 10), number);
            found->has_number = true;
        } else if (!strncmp(at, name_mark, strlen(name_mark))) {
            fputs(name, out);
            found->has_name = true;
            length = strlen(name_mark);
        } else {
            fputc(*at, out);
            length = at[0] == '%' && at[1] == '%' ? 2 : 1;
        }
        at += length;
    }
    return must(fclose(out) ? NULL : path);
}

/* A name with no known extension gets PNG. The list keeps a slip of the hand from giving a file
 * that belies its name, or from replacing an input. */
static bool choose_format(struct naming *naming, enum layer layer)
{
    const char *output = naming->output;
    if (has_extension(output, "npy") && layer != LAYER_COLOR)
        naming->format = FORMAT_NPY;
    else if (has_extension(output, "pfm") && layer == LAYER_DEPTH)
        naming->format = FORMAT_PFM;
    else if (has_extension(output, "jpg jpeg") && layer == LAYER_COLOR)
        naming->format = FORMAT_JPEG;
    else if (has_extension(output, "png")
                 ? layer == LAYER_DEPTH
                 : has_extension(output, "jpg jpeg npy npz pfm bmp gif tga tif tiff webp exr ppm "
                                         "mp4 obj mtl stl ply gltf glb json flr"))
        return complain("%s should end in %s", output,
                        (const char *[]){".png or .jpg", ".npy or .pfm", ".png or .npy"}[layer]);
    return true;
}

bool naming_init(struct naming *naming, const char *output, enum layer layer, bool batch)
{
    *naming = (struct naming){.output = output,
                              .format = layer == LAYER_DEPTH ? FORMAT_NPY : FORMAT_PNG,
                              .stream = !strcmp(output, "-")};
    if (naming->stream && layer != LAYER_COLOR)
        return complain("depth and masks go to files, and not to standard output");
    if (naming->stream)
        return !isatty(STDOUT_FILENO) || complain("-o - would write pictures to the terminal");
    naming->folder = is_folder(output) || output[strlen(output) - 1] == '/';
    if (naming->folder)
        return true;

    if (!choose_format(naming, layer))
        return false;
    free(expand(naming, "", 0));
    if (!batch || naming->has_name || naming->has_number)
        return true;
    naming->folder = true;
    return !has_extension(output, "png jpg jpeg npy pfm") ||
           complain("several inputs cannot share %s: give a folder, or a pattern such as "
                    "'out/{name}.%s'",
                    output, format_extension(naming->format));
}

/* Its folder may not be there yet, so the path is made plain by its text alone. */
static char *plain_sample(const struct naming *naming)
{
    char *path = naming_path(naming, &(struct picture_label){.name = "{name}"}), *place;
    char *plain = *path == '/' ? text_of("/") : must(getcwd(NULL, 0));
    for (char *part = strtok_r(path, "/", &place); part; part = strtok_r(NULL, "/", &place)) {
        char *longer = strcmp(part, ".") ? path_join(plain, part) : text_of("%s", plain);
        free(plain);
        plain = longer;
    }
    free(path);
    return plain;
}

bool namings_clash(const struct naming *one, const struct naming *other)
{
    if (!one->output || !other->output || one->stream || other->stream)
        return false;
    char *paths[] = {plain_sample(one), plain_sample(other)};
    bool clash = !strcmp(paths[0], paths[1]);
    free(paths[0]);
    free(paths[1]);
    return clash;
}

bool naming_takes_sequences(const struct naming *naming)
{
    return naming->stream || naming->folder || naming->has_number;
}

char *naming_path(const struct naming *naming, const struct picture_label *label)
{
    if (naming->stream)
        return NULL;
    if (!naming->folder) {
        struct naming pattern = *naming;
        return expand(&pattern, label->name,
                      label->frame + (naming->has_name ? 0 : label->earlier));
    }
    const char *extension = format_extension(naming->format);
    char *name = label->sequence ? text_of("%s-%04zu.%s", label->name, label->frame, extension)
                                 : text_of("%s.%s", label->name, extension);
    char *path = path_join(naming->output, name);
    free(name);
    return path;
}
