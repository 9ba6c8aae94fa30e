/* glTF and GLB files. Assimp reads the bytes of whole-number positions, normals and texture
 * coordinates as if they were floats, so those are widened into a buffer of their own. */
#include <endian.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/files.h"
#include "client/command/import/formats.h"
#include "client/command/import/verdict.h"

/* A GLB file starts with these 32-bit words. The JSON and the chunk with the buffer follow. */
enum {
    GLB_MAGIC,
    GLB_VERSION,
    GLB_SIZE,
    GLB_JSON_SIZE,
    GLB_JSON_TYPE,
    GLB_WORDS,
    GLB_HEADER_SIZE = 4 * GLB_WORDS,
    CHUNK_HEADER_SIZE = 8,
};

/* The component types of accessors. */
enum {
    BYTE = 5120,
    UNSIGNED_BYTE,
    SHORT,
    UNSIGNED_SHORT,
    FLOAT = 5126,
};

static const char floats_name[] = ".farlight-floats";

struct gltf {
    const char *path;
    json_t *tree;
    struct bytes chunk; /* What follows the JSON of a GLB file. It is not owned. */
    json_t *loaded;     /* The buffer whose contents `buffer` has. */
    struct bytes buffer;
    struct bytes floats;
};

static size_t number_in(const json_t *object, const char *key)
{
    return (uint32_t)json_integer_value(json_object_get(object, key));
}

/* The item of one of the file's arrays that a member refers to. */
static json_t *follow(const struct gltf *gltf, const json_t *object, const char *key,
                      const char *array)
{
    json_t *items = json_object_get(gltf->tree, array);
    return json_object_get(object, key) ? json_array_get(items, number_in(object, key)) : NULL;
}

static void decode_base64(const char *text, struct bytes *out)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    unsigned bits = 0, count = 0;
    need_memory(bytes_reserve(out, strlen(text) + 1));
    for (const char *digit; *text && (digit = strchr(digits, *text)); text++) {
        bits = bits << 6 | (unsigned)(digit - digits);
        count += 6;
        if (count >= 8) {
            count -= 8;
            out->data[out->size++] = (uint8_t)(bits >> count);
        }
    }
}

/* The contents are empty if they cannot be had. */
static void load_buffer(struct gltf *gltf, json_t *buffer)
{
    if (buffer == gltf->loaded)
        return;
    gltf->loaded = buffer;
    bytes_destroy(&gltf->buffer);
    const char *uri = json_string_value(json_object_get(buffer, "uri"));
    if (uri && !strncmp(uri, "data:", 5) && strchr(uri, ','))
        decode_base64(strchr(uri, ',') + 1, &gltf->buffer);
    else if (uri)
        files_read_named(gltf->path, uri, &gltf->buffer);
    else if (gltf->chunk.size > CHUNK_HEADER_SIZE)
        need_memory(bytes_append(&gltf->buffer, gltf->chunk.data + CHUNK_HEADER_SIZE,
                                 gltf->chunk.size - CHUNK_HEADER_SIZE));
}

static float widen_number(const uint8_t *at, size_t type, bool normalized)
{
    int range = type < SHORT ? 1 << 8 : 1 << 16, number = type < SHORT ? at[0] : at[0] | at[1] << 8;
    if (type == BYTE || type == SHORT) {
        range /= 2;
        number -= number >= range ? 2 * range : 0;
    }
    return normalized ? fmaxf((float)number / (float)(range - 1), -1) : (float)number;
}

static void widen_accessor(struct gltf *gltf, json_t *accessor, size_t components)
{
    size_t type = number_in(accessor, "componentType"), count = number_in(accessor, "count");
    json_t *view = follow(gltf, accessor, "bufferView", "bufferViews");
    /* With no view, the numbers come from Draco. */
    if (type < BYTE || type > UNSIGNED_SHORT || !view || !count)
        return;
    if (json_object_get(accessor, "sparse"))
        give_up("its vertices are both sparse and quantized, which cannot be read");
    load_buffer(gltf, follow(gltf, view, "buffer", "buffers"));
    size_t size = type < SHORT ? 1 : 2;
    size_t stride = MAX(number_in(view, "byteStride"), components * size);
    size_t start = number_in(view, "byteOffset") + number_in(accessor, "byteOffset");
    size_t first_end = start + components * size;
    const struct bytes buffer = gltf->buffer;
    if (!buffer.data || first_end > buffer.size || count - 1 > (buffer.size - first_end) / stride)
        give_up("it is cut short or damaged: a buffer is missing, or lacks some of its vertices");

    bool normalized = json_is_true(json_object_get(accessor, "normalized"));
    size_t offset = gltf->floats.size;
    for (size_t i = 0; i < count * components; i++) {
        size_t place = start + i / components * stride + i % components * size;
        float number = widen_number(buffer.data + place, type, normalized);
        need_memory(bytes_append(&gltf->floats, &number, sizeof number));
    }
    json_t *views = json_object_get(gltf->tree, "bufferViews");
    json_object_update_new(accessor, json_pack("{sI si si sb}", "bufferView",
                                               (json_int_t)json_array_size(views), "byteOffset", 0,
                                               "componentType", FLOAT, "normalized", false));
    json_int_t last_buffer = (json_int_t)json_array_size(json_object_get(gltf->tree, "buffers"));
    json_array_append_new(views, json_pack("{sI sI sI}", "buffer", last_buffer, "byteOffset",
                                           (json_int_t)offset, "byteLength",
                                           (json_int_t)(gltf->floats.size - offset)));
}

static void widen_mesh(struct gltf *gltf, const json_t *mesh)
{
    const json_t *primitives = json_object_get(mesh, "primitives");
    for (size_t i = 0; i < json_array_size(primitives); i++) {
        json_t *attributes = json_object_get(json_array_get(primitives, i), "attributes");
        for (void *item = json_object_iter(attributes); item;
             item = json_object_iter_next(attributes, item)) {
            const char *name = json_object_iter_key(item);
            bool flat = !strncmp(name, "TEXCOORD_", strlen("TEXCOORD_"));
            if (flat || !strcmp(name, "POSITION") || !strcmp(name, "NORMAL"))
                widen_accessor(gltf, follow(gltf, attributes, name, "accessors"), flat ? 2 : 3);
        }
    }
}

static void check_extensions(const json_t *tree)
{
    const json_t *required = json_object_get(tree, "extensionsRequired");
    for (size_t i = 0; i < json_array_size(required); i++) {
        const char *name = json_string_value(json_array_get(required, i));
        if (name && strstr(name, "meshopt_compression"))
            give_up("it needs %s, which cannot be read: export it without, or with Draco", name);
    }
}

/* Gives the size of the JSON. */
static size_t check_glb(const struct bytes *contents)
{
    uint32_t header[GLB_WORDS] = {0};
    memcpy(header, contents->data, MIN(contents->size, sizeof header));
    size_t size = le32toh(header[GLB_SIZE]), json_size = le32toh(header[GLB_JSON_SIZE]);
    if (contents->size >= sizeof header && le32toh(header[GLB_VERSION]) != 2)
        give_up("it is version %u of GLB, and only 2 can be read", le32toh(header[GLB_VERSION]));
    if (contents->size < MAX(size, GLB_HEADER_SIZE + json_size))
        give_up("it is cut short or damaged: it should have %zu bytes, not %zu",
                MAX(size, GLB_HEADER_SIZE + json_size), contents->size);
    return json_size;
}

/* Puts the tree, with the buffer of floats, in place of the file's JSON. */
static void replace_json(struct gltf *gltf, struct bytes *contents, size_t header_size)
{
    json_array_append_new(
        json_object_get(gltf->tree, "buffers"),
        json_pack("{ss sI}", "uri", floats_name, "byteLength", (json_int_t)gltf->floats.size));
    files_invent(floats_name, gltf->floats);
    char *json = must(json_dumps(gltf->tree, JSON_COMPACT));
    size_t size = strlen(json), padding = -size % 4;
    struct bytes out = {0};
    need_memory(bytes_append(&out, contents->data, header_size) && bytes_append(&out, json, size) &&
                bytes_append(&out, "   ", padding) &&
                bytes_append(&out, gltf->chunk.data, gltf->chunk.size));
    if (header_size) {
        const uint32_t sizes[] = {htole32(out.size), htole32(size + padding)};
        memcpy(out.data + sizeof(uint32_t) * GLB_SIZE, sizes, sizeof sizes);
    }
    free(json);
    bytes_destroy(contents);
    *contents = out;
}

void prepare_gltf(const char *path, struct bytes *contents)
{
    bool binary = !strncmp((char *)contents->data, "glTF", 4);
    if (!binary)
        decode_or_give_up(contents);
    size_t start = binary ? GLB_HEADER_SIZE : 0;
    size_t size = binary ? check_glb(contents) : contents->size;
    json_error_t error;
    /* Some programs pad the JSON with zeros. */
    int leniency = JSON_DISABLE_EOF_CHECK | JSON_ALLOW_NUL;
    struct gltf gltf = {
        path, json_loadb((char *)contents->data + start, size, leniency, &error),
        .chunk = {.data = contents->data + start + size, .size = contents->size - start - size}};
    /* Assimp minds neither names in a code page nor huge numbers. */
    if (!gltf.tree && json_error_code(&error) != json_error_invalid_utf8 &&
        json_error_code(&error) != json_error_numeric_overflow)
        give_up("it is cut short or damaged: line %d, column %d: %s", error.line, error.column,
                error.text);

    check_extensions(gltf.tree);
    const json_t *meshes = json_object_get(gltf.tree, "meshes");
    for (size_t i = 0; i < json_array_size(meshes); i++)
        widen_mesh(&gltf, json_array_get(meshes, i));
    if (gltf.floats.size)
        replace_json(&gltf, contents, start);
    bytes_destroy(&gltf.buffer);
    json_decref(gltf.tree);
}
