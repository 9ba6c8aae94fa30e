#include "client/command/import/gltf_file.h"

#include <endian.h>
#include <meshoptimizer.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/files.h"
#include "client/command/import/text.h"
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

/* Gives the size of the JSON, or 0 for version 1. Not every program pads it as it should. */
static size_t split_glb(struct gltf *gltf)
{
    const struct bytes *contents = &gltf->contents;
    uint32_t header[GLB_WORDS] = {0};
    memcpy(header, contents->data, MIN(contents->size, sizeof header));
    size_t json_size = le32toh(header[GLB_JSON_SIZE]), end = GLB_HEADER_SIZE + json_size;
    size_t due = MAX(le32toh(header[GLB_SIZE]), end), version = le32toh(header[GLB_VERSION]);
    if (version == 1)
        return 0;
    if (contents->size >= sizeof header && version > 2)
        give_up("it is version %zu of GLB, which cannot be read", version);
    if (contents->size < due)
        give_up("it is cut short or damaged: it should have %zu bytes, not %zu", due,
                contents->size);
    for (size_t at = end; at < end + 4 && at + CHUNK_HEADER_SIZE <= contents->size; at++) {
        if (!memcmp(contents->data + at + 4, "BIN", 3))
            gltf->chunk = (struct span){contents->data + at + CHUNK_HEADER_SIZE,
                                        contents->size - at - CHUNK_HEADER_SIZE};
    }
    return MAX(json_size, 1);
}

static json_t *parse(uint8_t *text, size_t size)
{
    /* Some programs pad the JSON with zeros, and some write names in a code page. */
    const int leniency = JSON_DISABLE_EOF_CHECK | JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL;
    json_error_t error;
    json_t *tree = json_loadb((char *)text, size, leniency, &error);
    if (!tree && json_error_code(&error) == json_error_invalid_utf8) {
        for (size_t i = 0; i < size; i++)
            text[i] = text[i] & 0x80 ? '?' : text[i];
        tree = json_loadb((char *)text, size, leniency, &error);
    }
    if (!tree)
        give_up("it is cut short or damaged: line %d, column %d: %s", error.line, error.column,
                error.text);
    return tree;
}

bool gltf_open(struct gltf *gltf, const char *path)
{
    gltf->path = path;
    gltf->contents = load_mesh(path);
    if (!strncmp((char *)gltf->contents.data, "glTF", 4)) {
        size_t size = split_glb(gltf);
        if (!size)
            return false;
        gltf->tree = parse(gltf->contents.data + GLB_HEADER_SIZE, size);
    } else {
        decode_or_give_up(&gltf->contents);
        gltf->tree = parse(gltf->contents.data, gltf->contents.size);
        bytes_destroy(&gltf->contents);
    }
    if (!json_object_get(gltf->tree, "asset") && !json_object_get(gltf->tree, "meshes"))
        give_up("it is JSON, but not glTF");
    return !json_is_object(json_object_get(gltf->tree, "meshes"));
}

void *gltf_memo(struct gltf *gltf, const json_t *object, size_t size, bool *fresh)
{
    void *memo = map_get(&gltf->known, (uintptr_t)object);
    *fresh = !memo;
    if (*fresh) {
        memo = allocate(1, size);
        need_memory(map_put(&gltf->known, (uintptr_t)object, memo));
    }
    return memo;
}

json_t *gltf_item(const struct gltf *gltf, const char *array, const json_t *number)
{
    if (!number || json_is_null(number))
        return NULL;
    double place = json_is_number(number) ? json_number_value(number) : -1;
    const json_t *owner =
        strcmp(array, "lights") ? gltf->tree : gltf_extension(gltf->tree, "KHR_lights_punctual");
    json_t *item = place >= 0 && place < INT32_MAX
                       ? json_array_get(json_object_get(owner, array), (size_t)place)
                       : NULL;
    if (!json_is_object(item))
        give_up("it is damaged: it refers to %s[%g], which is not there", array, place);
    return item;
}

json_t *gltf_follow(const struct gltf *gltf, const json_t *object, const char *key,
                    const char *array)
{
    return gltf_item(gltf, array, json_object_get(object, key));
}

json_t *gltf_extension(const json_t *object, const char *name)
{
    return json_object_get(json_object_get(object, "extensions"), name);
}

static double number_or_give_up(const json_t *value, const char *key)
{
    if (!json_is_number(value))
        give_up("it is damaged: \"%s\" has something else in place of a number", key);
    return json_number_value(value);
}

double gltf_number(const json_t *object, const char *key, double otherwise)
{
    const json_t *value = json_object_get(object, key);
    return value && !json_is_null(value) ? number_or_give_up(value, key) : otherwise;
}

size_t gltf_size(const json_t *object, const char *key)
{
    double number = gltf_number(object, key, 0);
    if (number < 0 || number > UINT32_MAX)
        give_up("it is damaged: \"%s\" cannot be %g", key, number);
    return (size_t)number;
}

void gltf_numbers(const json_t *object, const char *key, double *numbers, size_t most)
{
    const json_t *array = json_object_get(object, key);
    if (array && !json_is_array(array) && !json_is_null(array))
        give_up("it is damaged: \"%s\" should be an array of numbers", key);
    for (size_t i = 0; i < MIN(most, json_array_size(array)); i++)
        numbers[i] = number_or_give_up(json_array_get(array, i), key);
}

bool gltf_says(const json_t *object, const char *key, const char *text)
{
    const char *value = json_string_value(json_object_get(object, key));
    return value && !strcasecmp(value, text);
}

static void decode_base64(const char *text, struct bytes *out)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    uint8_t values[256] = {['-'] = 63, ['_'] = 64}; /* Plus 1. */
    for (uint8_t i = 0; i < 64; i++)
        values[(uint8_t)digits[i]] = i + 1;
    need_memory(bytes_reserve(out, strlen(text) + 1));
    for (unsigned bits = 0, count = 0; *text && *text != '%'; text++) {
        if (!values[(uint8_t)*text])
            continue;
        bits = bits << 6 | (values[(uint8_t)*text] - 1U);
        count += 6;
        if (count >= 8) {
            count -= 8;
            out->data[out->size++] = (uint8_t)(bits >> count);
        }
    }
}

bool gltf_load_uri(const struct gltf *gltf, const char *uri, struct bytes *contents)
{
    if (strncmp(uri, "data:", 5) || !strchr(uri, ','))
        return load_named(gltf->path, uri, contents);
    decode_base64(strchr(uri, ',') + 1, contents);
    return true;
}

static struct span span_of_buffer(struct gltf *gltf, const json_t *buffer)
{
    const char *uri = json_string_value(json_object_get(buffer, "uri"));
    if (!uri)
        return gltf->chunk;
    bool fresh;
    struct bytes *contents = gltf_memo(gltf, buffer, sizeof *contents, &fresh);
    if (fresh && !gltf_load_uri(gltf, uri, contents))
        give_up("it needs the file %s, which is missing", uri);
    return (struct span){contents->data, contents->size};
}

static struct span span_of_view(struct gltf *gltf, const json_t *view)
{
    struct span buffer = span_of_buffer(gltf, gltf_follow(gltf, view, "buffer", "buffers"));
    size_t offset = gltf_size(view, "byteOffset"), size = gltf_size(view, "byteLength");
    if (!buffer.data || offset > buffer.size || (size > buffer.size - offset + 3))
        give_up("it is cut short or damaged: a buffer should have %zu bytes, not %zu",
                offset + size, buffer.size);
    return (struct span){buffer.data + offset, MIN(size, buffer.size - offset)};
}

/* meshoptimizer takes the strides on trust. */
static bool decode_meshopt(uint8_t *to, const json_t *codec, struct span from)
{
    size_t count = gltf_size(codec, "count"), stride = gltf_size(codec, "byteStride");
    bool of_indices = stride == 2 || stride == 4;
    if (gltf_says(codec, "mode", "TRIANGLES"))
        return of_indices && count % 3 == 0 &&
               !meshopt_decodeIndexBuffer(to, count, stride, from.data, from.size);
    if (gltf_says(codec, "mode", "INDICES"))
        return of_indices && !meshopt_decodeIndexSequence(to, count, stride, from.data, from.size);
    if (!stride || stride % 4 || stride > 256 ||
        meshopt_decodeVertexBuffer(to, count, stride, from.data, from.size))
        return false;
    if (gltf_says(codec, "filter", "OCTAHEDRAL") && stride <= 8)
        meshopt_decodeFilterOct(to, count, stride);
    else if (gltf_says(codec, "filter", "QUATERNION") && stride == 8)
        meshopt_decodeFilterQuat(to, count, stride);
    else if (gltf_says(codec, "filter", "EXPONENTIAL"))
        meshopt_decodeFilterExp(to, count, stride);
    else
        return !json_object_get(codec, "filter") || gltf_says(codec, "filter", "NONE");
    return true;
}

struct span gltf_view(struct gltf *gltf, const json_t *view)
{
    const json_t *codec = gltf_extension(view, "EXT_meshopt_compression");
    if (!codec)
        return span_of_view(gltf, view);
    bool fresh;
    struct span *decoded = gltf_memo(gltf, view, sizeof *decoded, &fresh);
    if (fresh) {
        size_t size = gltf_size(codec, "count") * MIN(gltf_size(codec, "byteStride"), 256);
        struct span from = span_of_view(gltf, codec);
        /* Its best is a few bits for a block of 256 bytes. */
        uint8_t *data = size / 1024 <= from.size ? allocate(size, 1) : NULL;
        if (!data || !decode_meshopt(data, codec, from))
            give_up("it is damaged: what meshopt has compressed cannot be decoded");
        *decoded = (struct span){data, size};
    }
    return *decoded;
}
