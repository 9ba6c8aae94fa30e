#include "client/command/import/gltf_accessor.h"

#include <endian.h>
#include <farlight_gl.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/verdict.h"

static size_t size_of_type(unsigned type)
{
    if (type < GL_BYTE || type > GL_FLOAT)
        give_up("it is damaged: %u is no type of a component", type);
    return type < GL_SHORT ? 1 : (type < GL_INT ? 2 : 4);
}

struct accessor gltf_describe_accessor(const json_t *accessor)
{
    static const char *const shapes[] = {[1] = "SCALAR", "VEC2", "VEC3", "VEC4", [16] = "MAT4"};
    struct accessor result = {.count = gltf_size(accessor, "count"),
                              .type = gltf_size(accessor, "componentType"),
                              .normalized = json_is_true(json_object_get(accessor, "normalized"))};
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        result.components += shapes[i] && gltf_says(accessor, "type", shapes[i]) ? i : 0;
    if (!result.components)
        give_up("it is damaged: an accessor has no type that suits its use");
    check_counts(0, result.count);
    result.stride = result.components * size_of_type(result.type);
    return result;
}

/* Finds the items of an accessor, or of either half of a sparse one. */
static void locate(struct gltf *gltf, const json_t *object, struct accessor *accessor)
{
    const json_t *view = gltf_follow(gltf, object, "bufferView", "bufferViews");
    struct span span = gltf_view(gltf, view);
    size_t offset = gltf_size(object, "byteOffset"), size = accessor->stride;
    accessor->stride = MAX(gltf_size(view, "byteStride"), size);
    if (offset + (accessor->count ? (accessor->count - 1) * accessor->stride + size : 0) >
        span.size)
        give_up("it is cut short or damaged: an accessor reaches past the end of its data");
    accessor->data = span.data + offset;
}

static void apply_sparse(struct gltf *gltf, const json_t *sparse, struct accessor *accessor)
{
    size_t size = accessor->components * size_of_type(accessor->type);
    uint8_t *dense = allocate(accessor->count, size);
    for (size_t i = 0; i < accessor->count && accessor->stride; i++)
        memcpy(dense + i * size, accessor->data + i * accessor->stride, size);
    accessor->data = dense;
    accessor->stride = size;

    const json_t *where = json_object_get(sparse, "indices");
    size_t count = gltf_size(sparse, "count"), type = gltf_size(where, "componentType");
    struct accessor places = {NULL, size_of_type(type), count, 1, type, false};
    struct accessor values = {.stride = size, .count = count};
    locate(gltf, where, &places);
    locate(gltf, json_object_get(sparse, "values"), &values);
    for (size_t i = 0; i < count; i++) {
        double place = 0;
        accessor_get(&places, i, &place, 1);
        if (!(place >= 0 && place < (double)accessor->count))
            give_up("it is damaged: a sparse accessor sets an item that is not there");
        memcpy(dense + (size_t)place * size, values.data + i * values.stride, size);
    }
}

const struct accessor *gltf_accessor(struct gltf *gltf, const json_t *object, const char *key)
{
    static const uint8_t zeros[16 * sizeof(float)];
    const json_t *source = gltf_follow(gltf, object, key, "accessors");
    if (!source)
        return NULL;
    bool fresh;
    struct accessor *accessor = gltf_memo(gltf, source, sizeof *accessor, &fresh);
    if (!fresh)
        return accessor;
    *accessor = gltf_describe_accessor(source);
    if (json_object_get(source, "bufferView")) {
        locate(gltf, source, accessor);
    } else {
        accessor->data = zeros;
        accessor->stride = 0;
    }
    if (json_object_get(source, "sparse"))
        apply_sparse(gltf, json_object_get(source, "sparse"), accessor);
    return accessor;
}

static double component_at(const struct accessor *accessor, const uint8_t *at)
{
    union {
        uint32_t bits;
        float real;
    } word;
    if (accessor->type >= GL_INT) {
        memcpy(&word, at, sizeof word);
        word.bits = le32toh(word.bits);
        return accessor->type == GL_FLOAT ? (double)word.real : word.bits;
    }
    bool wide = accessor->type >= GL_SHORT;
    int range = wide ? 1 << 16 : 1 << 8, number = wide ? at[0] | at[1] << 8 : at[0];
    if (accessor->type == GL_BYTE || accessor->type == GL_SHORT) {
        range /= 2;
        number -= number >= range ? 2 * range : 0;
    }
    return accessor->normalized ? MAX(number / (range - 1.0), -1) : number;
}

void accessor_get(const struct accessor *accessor, size_t item, double *numbers, size_t most)
{
    if (item >= accessor->count)
        give_up("it is damaged: item %zu of an accessor is needed, and it has only %zu", item,
                accessor->count);
    size_t size = size_of_type(accessor->type);
    for (size_t i = 0; i < MIN(most, accessor->components); i++)
        numbers[i] = component_at(accessor, accessor->data + item * accessor->stride + i * size);
}
