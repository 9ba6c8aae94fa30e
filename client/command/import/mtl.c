#include "client/command/import/mtl.h"

#include <farlight_gl.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/import/colors.h"
#include "client/command/import/files.h"
#include "client/command/import/text.h"
#include "client/command/import/textures.h"
#include "client/command/import/verdict.h"
#include "proto/wire/text_file.h"

/* A material is read when it is first used, so that the others cost no warnings. */
struct mtl_entry {
    const char *path;
    const char *lines; /* Those after its newmtl. */
};

struct texture_map {
    char *name;
    double scale[3];
    double offset[3];
    bool clamped;
};

/* A name, without a comment or quotes, for the caller to free. */
static char *key_of(const char *name)
{
    char *key = rest_of_line(name), *comment = strstr(key, " #"), *to = key;
    if (comment)
        *comment = '\0';
    for (const char *from = key; *from; from++) {
        if (*from != '"')
            *to++ = *from;
    }
    *to = '\0';
    return key;
}

static void add_file(struct mtl_library *library, const char *path)
{
    struct bytes text;
    if (!load_named(path, path_leaf(path), &text) || !text_decode(&text)) {
        warn_user("drawing without the materials of %s, which cannot be read", path_leaf(path));
        return;
    }
    /* Some programs end each name with a zero byte. */
    for (size_t i = 0; i < text.size; i++)
        text.data[i] = text.data[i] ? text.data[i] : ' ';
    tidy_text(&text);
    if (!library->numbers)
        library->numbers = must(json_object());
    for (const char *at = (const char *)text.data; *at; at = next_line(at)) {
        if (!take_word(&at, "newmtl"))
            continue;
        const struct mtl_entry entry = {path, next_line(at)};
        need_memory(bytes_append(&library->entries, &entry, sizeof entry));
        char *key = key_of(at);
        json_object_set_new_nocheck(library->numbers, key,
                                    json_integer(ITEM_COUNT(struct mtl_entry, library->entries)));
        free(key);
    }
}

static void add_named_file(struct mtl_library *library, const char *name)
{
    /* The two files may have been renamed together. */
    const char *leaf = path_leaf(library->path);
    char *namesake = text_of("%.*smtl", (int)(strlen(leaf) - strlen("obj")), leaf);
    char *found = find_named(library->path, name);
    if (found || (found = find_named(library->path, namesake)))
        add_file(library, found);
    else
        warn_user("drawing without the materials of %s, which is missing", name);
    free(namesake);
}

/* The names may be several, or one with spaces in it. */
void mtl_add_files(struct mtl_library *library, const char *names)
{
    char *rest = key_of(names);
    for (char *name = rest, *end; *name; name = end) {
        end = strcasestr(name, ".mtl ");
        end = end ? end + strlen(".mtl") : name + strlen(name);
        if (*end)
            *end++ = '\0';
        add_named_file(library, name);
    }
    free(rest);
}

uint32_t mtl_find(struct mtl_library *library, const char *name)
{
    if (!library->numbers)
        return 0;
    char *key = key_of(name);
    json_t *number = json_object_get(library->numbers, key);
    for (void *item = json_object_iter(library->numbers); item && !number;
         item = json_object_iter_next(library->numbers, item)) {
        if (!strcasecmp(json_object_iter_key(item), key))
            number = json_object_iter_value(item);
    }
    /* Blender has these two names for no material. */
    if (!number && *key && strcmp(key, "(null)") && strcmp(key, "None"))
        warn_once("drawing without the material %s, which its MTL file lacks or has in another "
                  "encoding",
                  key);
    free(key);
    return (uint32_t)json_integer_value(number);
}

/* What follows a keyword in the last of the entry's lines that has it, or NULL. */
static const char *find_line(const struct mtl_entry *entry, const char *keyword)
{
    const char *found = NULL;
    for (const char *at = entry->lines; *at && !take_word(&at, "newmtl"); at = next_line(at))
        found = take_word(&at, keyword) ? at : found;
    return found;
}

static size_t read_numbers(const struct mtl_entry *entry, const char *keyword, double numbers[3])
{
    const char *line = find_line(entry, keyword), *at = line;
    if (line)
        take_word(&at, "-halo");
    size_t count = line ? take_numbers(&at, numbers, 3) : 0;
    if (!line || count == 3 || (count == 1 && (*at == '\n' || *at == '#')))
        return count;
    warn_once("drawing without '%s %.*s' of %s, which should have one or three numbers", keyword,
              quoted_length(line), line, path_leaf(entry->path));
    return 0;
}

static float read_number(const struct mtl_entry *entry, const char *keyword, float otherwise)
{
    double numbers[3];
    return read_numbers(entry, keyword, numbers) ? saturate(numbers[0]) : otherwise;
}

/* One number is a grey. An emission may really be above 1. */
static bool read_color(const struct mtl_entry *entry, const char *keyword, float color[3])
{
    double given[3] = {0};
    size_t count = read_numbers(entry, keyword, given);
    double scale = strcmp(keyword, "Ke") ? full_scale(MAX(given[0], MAX(given[1], given[2]))) : 1;
    for (size_t i = 0; i < 3 && count; i++)
        color[i] = saturate(given[i % count] / scale);
    return count > 0;
}

static struct texture_map read_map(const struct mtl_entry *entry, const char *keyword)
{
    struct texture_map map = {.scale = {1, 1, 1}};
    const char *at = find_line(entry, keyword);
    while (at && *at == '-' && at[strcspn(at, " \n")] == ' ') {
        double others[3];
        if (take_word(&at, "-s")) {
            take_numbers(&at, map.scale, 3);
        } else if (take_word(&at, "-o")) {
            take_numbers(&at, map.offset, 3);
        } else {
            map.clamped |= !strncasecmp(at, "-clamp on", strlen("-clamp on"));
            at += strcspn(at, " ") + 1;
            if (!take_numbers(&at, others, 3) && at[strcspn(at, " \n")] == ' ')
                at += strcspn(at, " ") + 1;
        }
    }
    map.name = at && *at != '\n' ? key_of(at) : NULL;
    return map;
}

static void read_maps(struct mtl_material *result, const struct mtl_entry *entry,
                      struct model *model)
{
    struct texture_map diffuse = read_map(entry, "map_Kd"), opacity = read_map(entry, "map_d");
    struct texture_map emission = read_map(entry, "map_Ke");
    const struct texture_map *first = diffuse.name ? &diffuse : opacity.name ? &opacity : &emission;
    memcpy(result->scale, first->scale, sizeof result->scale);
    memcpy(result->offset, first->offset, sizeof result->offset);
    struct image wanted = default_image();
    if (first->clamped)
        wanted.wrap[0] = wanted.wrap[1] = GL_CLAMP_TO_EDGE;

    struct material *material = &result->material;
    material->image = image_load(model, wanted, entry->path, diffuse.name, opacity.name);
    /* A colour does not tint a texture here. It stands in for a missing one. */
    if (diffuse.name && material->image != NO_IMAGE) {
        material->coloring = ONE_COLOR;
        material->color[0] = material->color[1] = material->color[2] = 1;
    }
    wanted.alpha_mode = ALPHA_OPAQUE;
    material->emission_image = image_load(model, wanted, entry->path, emission.name, NULL);
    if (material->emission_image != NO_IMAGE && !brightest(material->emission))
        material->emission[0] = material->emission[1] = material->emission[2] = 1;
    free(diffuse.name);
    free(opacity.name);
    free(emission.name);
}

struct mtl_material mtl_material(struct mtl_library *library, struct model *model, uint32_t number,
                                 bool mapped)
{
    struct mtl_material result = {PLAIN_MATERIAL, .scale = {1, 1}};
    if (!number)
        return result;
    const struct mtl_entry *entry = ITEMS(struct mtl_entry, library->entries) + number - 1;
    struct material *material = &result.material;
    material->coloring = ONE_COLOR;
    if (!read_color(entry, "Kd", material->color))
        material->color[0] = material->color[1] = material->color[2] = 0.6F;
    read_color(entry, "Ke", material->emission);
    if (mapped)
        read_maps(&result, entry, model);
    else if (find_line(entry, "map_Kd"))
        warn_of_unmapped_faces();

    float opacity = read_number(entry, "d", 1 - read_number(entry, "Tr", 0));
    material->color[3] = alpha_of(opacity);
    infer_alpha_mode(material, image_at(model, material->image));
    if (find_line(entry, "Pm") || find_line(entry, "Pr")) {
        float share =
            set_finish(material, read_number(entry, "Pm", 0), read_number(entry, "Pr", 0.5F));
        for (int i = 0; i < 3; i++)
            material->color[i] *= share;
    }
    return result;
}
