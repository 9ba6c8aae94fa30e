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

bool naming_init(struct naming *naming, const char *output, bool batch)
{
    *naming = (struct naming){.output = output, .stream = !strcmp(output, "-")};
    if (naming->stream)
        return !isatty(STDOUT_FILENO) || complain("-o - would write pictures to the terminal");
    naming->folder = is_folder(output) || output[strlen(output) - 1] == '/';
    if (naming->folder)
        return true;

    /* The second kind keeps a slip of the hand from replacing an input. */
    if (has_extension(output, "jpg jpeg bmp gif tga tif tiff webp exr ppm mp4") ||
        has_extension(output, "obj mtl stl ply gltf glb json flr"))
        return complain("pictures are saved as PNG, so %s should end in .png", output);
    free(expand(naming, "", 0));
    if (!batch || naming->has_name || naming->has_number)
        return true;
    naming->folder = true;
    return !has_extension(output, "png") ||
           complain("several inputs cannot share %s: give a folder, or a pattern such as "
                    "'out/{name}.png'",
                    output);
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
    char *name = label->sequence ? text_of("%s-%04zu.png", label->name, label->frame)
                                 : text_of("%s.png", label->name);
    char *path = path_join(naming->output, name);
    free(name);
    return path;
}
