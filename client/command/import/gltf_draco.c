/* Draco has no interface for C, so Assimp is handed each stream in a glTF file of its own. There
 * the attributes pass as sets of colours, which Assimp leaves as they are, and each vertex has its
 * number as its position, as some versions put the vertices in another order. */
#include "client/command/import/gltf_draco.h"

#include <endian.h>
#include <farlight_gl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "client/command/import/assimp_io.h"
#include "client/command/import/draco_decoder.h"
#include "client/command/import/verdict.h"

enum {
    DRACO_METHOD = 8, /* Places in the header: "DRACO", a version and the kind of geometry lead. */
    DRACO_FLAGS = 10,
    DRACO_HEADER_SIZE = 11,
    HAS_METADATA = 0x80,
    LOW_BITS = 16, /* A vertex's number is split in two, to be exact in floats. */
};

struct stream {
    struct span bytes;
    size_t faces;
    json_int_t ids[MAX_DRACO_ATTRIBUTES]; /* Draco's plus 1, or 0. */
    struct accessor declared[MAX_DRACO_ATTRIBUTES];
};

static size_t take_varint(struct span bytes, size_t *at)
{
    size_t number = 0;
    for (unsigned shift = 0; *at < bytes.size && shift < 35; shift += 7) {
        number |= (size_t)(bytes.data[*at] & 0x7f) << shift;
        if (!(bytes.data[(*at)++] & 0x80))
            break;
    }
    return number;
}

/* 0 if metadata hide the count. Edgebreaker has a byte and another count before it. */
static size_t count_faces(struct span bytes)
{
    size_t at = DRACO_HEADER_SIZE;
    if (bytes.size <= at || memcmp(bytes.data, "DRACO\2\2", 7) ||
        bytes.data[DRACO_FLAGS] & HAS_METADATA)
        return 0;
    if (bytes.data[DRACO_METHOD]) {
        at++;
        take_varint(bytes, &at);
    }
    return take_varint(bytes, &at);
}

static json_t *describe(size_t type, size_t count, size_t components)
{
    static const char *const shapes[] = {"SCALAR", "VEC2", "VEC3", "VEC4"};
    return json_pack("{si sI ss}", "componentType", (int)type, "count", (json_int_t)count, "type",
                     shapes[MIN(components, 4) - 1]);
}

/* With an `index_type` of 0 it has the attributes, and otherwise the indices. */
static char *wrap(const struct stream *stream, size_t vertices, unsigned index_type)
{
    json_t *accessors = json_pack("[o]", describe(GL_FLOAT, vertices, 3));
    json_object_set_new(json_array_get(accessors, 0), "bufferView", json_integer(1));
    if (index_type)
        json_array_append_new(accessors, describe(index_type, 3 * stream->faces, 1));
    json_t *attributes = json_pack("{si}", "POSITION", 0), *ids = json_object();
    for (size_t i = 0; i < MAX_DRACO_ATTRIBUTES && !index_type; i++) {
        if (!stream->ids[i])
            continue;
        char *name = text_of("COLOR_%zu", json_object_size(ids));
        json_object_set_new(attributes, name, json_integer(json_array_size(accessors)));
        json_object_set_new(ids, name, json_integer(stream->ids[i] - 1));
        json_array_append_new(accessors,
                              describe(GL_FLOAT, vertices, stream->declared[i].components));
        free(name);
    }
    char *parts[] = {must(json_dumps(accessors, 0)), must(json_dumps(attributes, 0)),
                     must(json_dumps(ids, 0))};
    size_t sizes[] = {stream->bytes.size, 3 * sizeof(float) * vertices};
    char *text = text_of(
        "{\"asset\": {\"version\": \"2.0\"}, \"extensionsUsed\": [\"KHR_draco_mesh_compression\"],"
        " \"scene\": 0, \"scenes\": [{\"nodes\": [0]}], \"nodes\": [{\"mesh\": 0}],"
        " \"accessors\": %s, \"meshes\": [{\"primitives\": [{%s\"attributes\": %s,"
        " \"extensions\": {\"KHR_draco_mesh_compression\": {\"bufferView\": 0, \"attributes\": %s}"
        "}}]}], \"bufferViews\": [{\"buffer\": 0, \"byteLength\": %zu},"
        " {\"buffer\": 1, \"byteLength\": %zu}], \"buffers\": [{\"uri\": \"stream\","
        " \"byteLength\": %zu}, {\"uri\": \"numbers\", \"byteLength\": %zu}]}",
        parts[0], index_type ? "\"indices\": 1, " : "", parts[1], parts[2], sizes[0], sizes[1],
        sizes[0], sizes[1]);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        free(parts[i]);
    json_decref(accessors);
    json_decref(attributes);
    json_decref(ids);
    return text;
}

/* Attributes take the right number of vertices, and indices any that is large enough. NULL if it
 * fails. */
static const struct aiScene *decode(const struct stream *stream, size_t vertices,
                                    unsigned index_type)
{
    struct aiVector3D *numbers = allocate(vertices, sizeof *numbers);
    for (size_t i = 0; i < vertices; i++)
        numbers[i] = (struct aiVector3D){(float)(i % BIT(LOW_BITS)), (float)(i >> LOW_BITS), 0};
    char *text = wrap(stream, vertices, index_type);
    const struct given_file files[] = {{"draco.gltf", text, strlen(text)},
                                       {"stream", stream->bytes.data, stream->bytes.size},
                                       {"numbers", numbers, vertices * sizeof *numbers}};
    const struct aiScene *scene = assimp_import(files, COUNT_OF(files));
    free(text);
    free(numbers);
    if (scene && scene->mNumMeshes &&
        (!index_type || scene->mMeshes[0]->mNumFaces == stream->faces))
        return scene;
    aiReleaseImport(scene);
    return NULL;
}

static uint32_t number_of(const struct aiMesh *mesh, unsigned vertex)
{
    return (uint32_t)mesh->mVertices[vertex].x + ((uint32_t)mesh->mVertices[vertex].y << LOW_BITS);
}

static bool decode_indices(const struct stream *stream, unsigned type, struct bytes *indices)
{
    const struct aiScene *scene = stream->faces ? decode(stream, 3 * stream->faces, type) : NULL;
    if (!scene)
        return false;
    const struct aiMesh *mesh = scene->mMeshes[0];
    bool whole = true;
    indices->size = 0;
    for (size_t i = 0; i < 3 * stream->faces; i++) {
        uint32_t number = number_of(mesh, mesh->mFaces[i / 3].mIndices[i % 3]);
        whole &= type == GL_UNSIGNED_INT || number < UINT16_MAX;
        need_memory(bytes_append(indices, &number, sizeof number));
    }
    aiReleaseImport(scene);
    return whole;
}

/* Draco scales whole numbers to 1 only if the stream itself calls them normalized. */
static struct accessor take_attribute(const struct aiMesh *mesh, const struct aiColor4D *values,
                                      struct accessor declared, size_t count)
{
    float *numbers = allocate(count, sizeof *values), largest = 0;
    for (unsigned i = 0; i < mesh->mNumVertices; i++) {
        if (number_of(mesh, i) < count)
            memcpy(numbers + 4 * (size_t)number_of(mesh, i), &values[i], sizeof *values);
    }
    for (size_t i = 0; i < 4 * count; i++)
        largest = i % 4 < declared.components ? fmaxf(largest, fabsf(numbers[i])) : largest;
    static const float ranges[] = {INT8_MAX, UINT8_MAX, INT16_MAX, UINT16_MAX};
    if (declared.normalized && declared.type < GL_INT && largest > 1) {
        for (size_t i = 0; i < 4 * count; i++)
            numbers[i] /= ranges[declared.type - GL_BYTE];
    }
    return (struct accessor){(uint8_t *)numbers,          sizeof *values, count,
                             MIN(declared.components, 4), GL_FLOAT,       false};
}

/* Assimp 5.2 loses indices of 32 bits, and has only the lower half of each if asked for 16. */
static void decode_mesh(struct draco_mesh *result, const struct stream *stream, size_t claimed)
{
    struct bytes indices = {0};
    bool decoded = (claimed < UINT16_MAX && decode_indices(stream, GL_UNSIGNED_SHORT, &indices)) ||
                   decode_indices(stream, GL_UNSIGNED_INT, &indices) ||
                   draco_decoder_indices(stream->bytes.data, stream->bytes.size, &indices);
    FOR_EACH (uint32_t, index, indices) {
        result->vertex_count = MAX(result->vertex_count, (size_t)*index + 1);
        *index = htole32(*index);
    }
    check_counts(0, result->vertex_count);
    const struct aiScene *scene =
        decoded && indices.size ? decode(stream, result->vertex_count, 0) : NULL;
    if (!scene)
        give_up("what Draco has compressed in it is damaged, or is no mesh of triangles");
    result->indices = (struct accessor){
        indices.data, sizeof(uint32_t), ITEM_COUNT(uint32_t, indices), 1, GL_UNSIGNED_INT, false};
    const struct aiMesh *mesh = scene->mMeshes[0];
    for (size_t i = 0, set = 0; i < MAX_DRACO_ATTRIBUTES; i++) {
        const struct aiColor4D *values = stream->ids[i] ? mesh->mColors[set++] : NULL;
        if (values)
            result->attributes[i] =
                take_attribute(mesh, values, stream->declared[i], result->vertex_count);
    }
    aiReleaseImport(scene);
}

const struct draco_mesh *gltf_draco(struct gltf *gltf, const json_t *primitive,
                                    const char *const names[MAX_DRACO_ATTRIBUTES])
{
    const json_t *draco = gltf_extension(primitive, "KHR_draco_mesh_compression");
    if (!json_is_object(draco))
        return NULL;
    bool fresh;
    struct draco_mesh *result = gltf_memo(gltf, draco, sizeof *result, &fresh);
    if (!fresh)
        return result;
    struct stream stream = {
        .bytes = gltf_view(gltf, gltf_follow(gltf, draco, "bufferView", "bufferViews"))};
    stream.faces = count_faces(stream.bytes);
    if (!stream.faces)
        stream.faces = gltf_size(gltf_follow(gltf, primitive, "indices", "accessors"), "count") / 3;
    check_counts(stream.faces, 0);
    const json_t *attributes = json_object_get(primitive, "attributes");
    const json_t *ids = json_object_get(draco, "attributes");
    size_t vertices = 0;
    for (size_t i = 0; i < MAX_DRACO_ATTRIBUTES; i++) {
        const json_t *accessor =
            names[i] ? gltf_follow(gltf, attributes, names[i], "accessors") : NULL;
        if (accessor && json_object_get(ids, names[i])) {
            stream.ids[i] = (json_int_t)gltf_size(ids, names[i]) + 1;
            stream.declared[i] = gltf_describe_accessor(accessor);
            vertices = MAX(vertices, stream.declared[i].count);
        }
    }
    decode_mesh(result, &stream, vertices);
    return result;
}
