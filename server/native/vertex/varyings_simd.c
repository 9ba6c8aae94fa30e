/* Works out colours, texture coordinates and fog distances, for just the vertices and the sides
 * that a surviving primitive shows. */
#include "server/native/simd/maths.h"
#include "server/native/state/pixel_lights.h"
#include "server/native/vertex/fetch.h"

/* Up to a block of the chosen vertices, on one side. */
struct group {
    struct chunk *chunk;
    const struct render_state *render;
    struct selection from;
    enum side side;
    unsigned count;
    uint32_t index[BLOCK_VERTICES]; /* In the draw. */
    uint32_t place[BLOCK_VERTICES]; /* Of the first float of its varyings. */
};

static void mark_wanted(struct chunk *restrict chunk, const struct survivors *list)
{
    bool has_backs = chunk->operation->render->lit_sides == 2 && chunk->arity == 3;
    size_t count = list->count;
    for (unsigned k = 0; k < chunk->arity && !has_backs; k++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            chunk->wanted[FRONT][list->corner[k][i]] = 1;
    }
    for (size_t i = 0; has_backs && i < count; i++) {
        uint32_t item = list->item[i];
        for (unsigned k = 0; k < 3; k++)
            chunk->wanted[item & SURVIVOR_BACK ? BACK : FRONT][list->corner[k][i]] = 1;
        for (unsigned k = 0; item & SURVIVOR_UNDECIDED && k < 3; k++)
            chunk->wanted[BACK][list->corner[k][i]] = 1;
    }
}

/* Brings together the marked vertices of one column of a meshlet. */
static void choose_column(const uint16_t *marks, size_t vectors, const float *column, float *chosen)
{
    for (size_t i = 0; i < vectors; i++) {
        store_int(chosen, squeeze(marks[i], load_int(column + i * LANES)));
        chosen += lane_count(marks[i]);
    }
}

/* Lists the marked vertices, and clears their marks. Spare lanes get the vertex past the last. */
static uint32_t choose(struct chunk *chunk, enum side side)
{
    uint16_t marks[(CHUNK_VERTICES + LANES - 1) / LANES];
    size_t vectors = (chunk->vertex_count + LANES - 1) / LANES;
    uint32_t count = 0;
    for (size_t i = 0; i < vectors; i++) {
        uint8_t *wanted = chunk->wanted[side] + i * sizeof(vint);
        marks[i] = (uint16_t)signs(-load_int(wanted));
        store_int(wanted, splat_int(0));
        count = append_lanes(chunk->chosen[side], count, marks[i],
                             lane_numbers() + (int32_t)(i * LANES));
    }
    store_int(chunk->chosen[side] + count, splat_int((int32_t)chunk->vertex_count));

    const struct meshlet *meshlet = chunk->meshlet;
    for (size_t i = 0; meshlet && count && i < chunk->operation->mesh->column_count; i++)
        choose_column(marks, vectors, meshlet->columns + i * meshlet->pitch,
                      chunk->chosen_columns + i * meshlet->pitch);
    return count;
}

INLINE void put_varying(const struct group *group, size_t at, unsigned which, const vfloat value[4])
{
    float *first = (float *)(group->chunk->varyings + which);
    void *places[LANES];
    FOR_EACH_LANE (lane)
        places[lane] = first + group->place[at + lane];
    store_fours(places, value);
}

static void find_eye_positions(const struct group *group)
{
    const struct operation *operation = group->chunk->operation;
    const struct attribute position = attribute_of(&group->from, SLOT_POSITION);
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat object[4];
        vfloat eye[4];
        fetch(&position, at, object);
        transform_point(operation->modelview, object, eye);
        vfloat scale = any(eye[3] != 1) ? inverse_of_w(eye[3]) : splat(1);
        for (unsigned c = 0; c < 3; c++)
            store(group->chunk->block.eye[c] + at, eye[c] * scale);
    }
}

INLINE void eye_normal(const struct group *group, const struct attribute *normals, size_t at,
                       vfloat normal[3])
{
    vfloat object[4];
    fetch(normals, at, object);
    for (unsigned c = 0; c < 3; c++)
        normal[c] = dot_constant(object, group->chunk->transform.normal[c]);
    if (group->render->gl.enabled[CAP_NORMALIZE])
        normalize(normal);
}

static void find_normals(const struct group *group)
{
    const struct attribute normals = attribute_of(&group->from, SLOT_NORMAL);
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat normal[3];
        eye_normal(group, &normals, at, normal);
        for (unsigned c = 0; c < 3; c++)
            store(group->chunk->block.normal[c] + at, group->side == BACK ? -normal[c] : normal[c]);
    }
}

INLINE struct attribute material_of(const struct group *group, unsigned property)
{
    enum slot slot = SLOT_MATERIAL + group->side * MATERIAL_PROPERTIES + property;
    return attribute_of(&group->from, group->render->tracked_slots & BIT(slot) ? SLOT_COLOR : slot);
}

/* A property that is the same at every vertex stays in the block from the first group on. */
static void find_materials(const struct group *group, bool is_first)
{
    struct vertex_block *block = &group->chunk->block;
    for (unsigned property = 0; property < MATERIAL_PROPERTIES; property++) {
        const struct attribute source = material_of(group, property);
        if (property == MATERIAL_SHININESS) {
            block->has_one_shininess = !source.array;
            if (block->shininess.exponent != source.value[0])
                block->shininess = power_of(source.value[0]);
        }
        for (size_t at = 0; (is_first || source.array) && at < group->count; at += LANES) {
            vfloat value[4];
            fetch(&source, at, value);
            for (unsigned c = 0; c < 4; c++)
                store(block->material[property][c] + at, value[c]);
        }
    }
}

static void put_lit_colors(const struct group *group)
{
    const struct vertex_block *block = &group->chunk->block;
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat color[4];
        for (unsigned c = 0; c < 3; c++) {
            vfloat primary = load(block->primary[c] + at);
            color[c] = saturate(group->render->color_sum ? primary
                                                         : primary + load(block->specular[c] + at));
        }
        color[3] = saturate(load(block->material[MATERIAL_DIFFUSE][3] + at));
        put_varying(group, at, VARYING_COLOR, color);
    }
}

/* What the pixels need to light themselves. */
APART void put_surfaces(const struct group *group)
{
    const struct pixel_lights *lights = group->render->per_pixel;
    const struct attribute positions = attribute_of(&group->from, SLOT_POSITION);
    const struct attribute normals = attribute_of(&group->from, SLOT_NORMAL);
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat object[4];
        vfloat value[4];
        fetch(&positions, at, object);
        transform_point(group->chunk->operation->modelview, object, value);
        put_varying(group, at, lights->position, value);
        eye_normal(group, &normals, at, value);
        value[3] = group->side == BACK ? -length(value) : length(value);
        for (unsigned c = 0; c < 3; c++)
            value[c] /= value[3];
        put_varying(group, at, VARYING_COLOR, value);
    }
    for (unsigned property = 0; property < MATERIAL_PROPERTIES; property++) {
        const struct attribute source = material_of(group, property);
        for (size_t at = 0; lights->varying[property] && at < group->count; at += LANES) {
            vfloat value[4];
            fetch(&source, at, value);
            put_varying(group, at, lights->varying[property], value);
        }
    }
}

static void put_given_colors(const struct group *group)
{
    const struct attribute colors = attribute_of(&group->from, SLOT_COLOR);
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat color[4];
        fetch(&colors, at, color);
        for (unsigned c = 0; c < 4; c++)
            color[c] = saturate(color[c]);
        put_varying(group, at, VARYING_COLOR, color);
    }
}

static void put_extras(const struct group *group)
{
    const struct operation *operation = group->chunk->operation;
    const struct gl_state *state = &group->render->gl;
    bool has_fog_coordinates = state->fog.source == GL_FOG_COORD;
    const struct attribute colors = attribute_of(&group->from, SLOT_SECONDARY_COLOR);
    const struct attribute fog =
        attribute_of(&group->from, has_fog_coordinates ? SLOT_FOG : SLOT_POSITION);
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat extras[4];
        vfloat given[4];
        vfloat eye[4];
        fetch(&colors, at, extras);
        for (unsigned c = 0; c < 3; c++)
            extras[c] =
                saturate(state->enabled[CAP_LIGHTING] ? load(group->chunk->block.specular[c] + at)
                                                      : extras[c]);
        fetch(&fog, at, given);
        transform_point(operation->modelview, given, eye);
        extras[3] = magnitude(has_fog_coordinates ? given[0] : eye[2]);
        put_varying(group, at, group->render->extras, extras);
    }
}

/* Section 2.11.4 of the OpenGL 2.1 specification. `normals` is NULL unless a mode needs them. */
INLINE void generate_coordinates(const struct group *group, const struct texgen gen[4],
                                 const struct attribute *positions, const struct attribute *normals,
                                 size_t at, vfloat coordinates[4])
{
    vfloat object[4];
    vfloat eye[4];
    fetch(positions, at, object);
    transform_point(group->chunk->operation->modelview, object, eye);
    for (unsigned c = 0; c < 4; c++) {
        if (gen[c].enabled && gen[c].mode == GL_OBJECT_LINEAR)
            coordinates[c] = dot_plane(object, gen[c].object_plane);
        else if (gen[c].enabled && gen[c].mode == GL_EYE_LINEAR)
            coordinates[c] = dot_plane(eye, gen[c].eye_plane);
    }
    if (!normals)
        return;

    vfloat normal[3];
    eye_normal(group, normals, at, normal);
    vfloat reflection[3] = {eye[0], eye[1], eye[2]};
    normalize(reflection);
    vfloat along = 2 * dot(normal, reflection);
    for (unsigned c = 0; c < 3; c++)
        reflection[c] -= along * normal[c];
    vfloat sphere = 0.5F / length((vfloat[3]){reflection[0], reflection[1], reflection[2] + 1});
    for (unsigned c = 0; c < 3; c++) {
        if (gen[c].enabled && gen[c].mode == GL_SPHERE_MAP)
            coordinates[c] = reflection[c] * sphere + 0.5F;
        else if (gen[c].enabled && gen[c].mode == GL_NORMAL_MAP)
            coordinates[c] = normal[c];
        else if (gen[c].enabled && gen[c].mode == GL_REFLECTION_MAP)
            coordinates[c] = reflection[c];
    }
}

static void put_coordinates(const struct group *group, unsigned which)
{
    const struct texture_stage *stage = &group->render->stage[which];
    const struct texgen *gen = stage->unit->gen;
    const struct attribute given = attribute_of(&group->from, stage->slot);
    const struct attribute positions = attribute_of(&group->from, SLOT_POSITION);
    const struct attribute normals = attribute_of(&group->from, SLOT_NORMAL);
    bool generates = false;
    bool needs_normals = false;
    for (unsigned c = 0; c < 4; c++) {
        generates |= gen[c].enabled;
        needs_normals |=
            gen[c].enabled && gen[c].mode != GL_OBJECT_LINEAR && gen[c].mode != GL_EYE_LINEAR;
    }
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat coordinates[4];
        vfloat transformed[4];
        fetch(&given, at, coordinates);
        if (generates)
            generate_coordinates(group, gen, &positions, needs_normals ? &normals : NULL, at,
                                 coordinates);
        transform_point(stage->unit->matrix, coordinates, transformed);
        put_varying(group, at, VARYING_STAGE + which, transformed);
    }
}

static void shade_group(const struct group *group, bool is_first)
{
    const struct render_state *render = group->render;
    if (render->per_pixel) {
        put_surfaces(group);
    } else if (render->gl.enabled[CAP_LIGHTING]) {
        find_eye_positions(group);
        find_normals(group);
        find_materials(group, is_first);
        TIERED(kernels).light_vertices(&render->lights, &group->chunk->block, group->count);
        put_lit_colors(group);
    } else {
        put_given_colors(group);
    }
    for (unsigned i = 0; i < render->stage_count; i++)
        put_coordinates(group, i);
    if (render->extras)
        put_extras(group);
}

void TIERED(shade_vertices)(struct chunk *chunk)
{
    struct group group;
    group.chunk = chunk;
    group.render = chunk->operation->render;
    for (enum size size = 0; size < SIZES; size++)
        mark_wanted(chunk, &chunk->survivors[size]);
    for (group.side = FRONT; group.side < group.render->lit_sides; group.side++) {
        uint32_t count = chunk->chosen_count[group.side] = choose(chunk, group.side);
        for (uint32_t first = 0; first < count; first += BLOCK_VERTICES) {
            group.from = (struct selection){chunk, group.index,
                                            chunk->meshlet ? chunk->chosen_columns + first : NULL};
            group.count = MIN(count - first, BLOCK_VERTICES);
            for (size_t at = 0; at < group.count; at += LANES) {
                vint vertices = load_int(chunk->chosen[group.side] + first + at);
                if (!chunk->meshlet)
                    store_int(group.index + at, gather(chunk->source, vertices));
                store_int(group.place + at,
                          4 * (vertices * (int32_t)varyings_at(group.render, 1, FRONT) +
                               (int32_t)varyings_at(group.render, 0, group.side)));
            }
            shade_group(&group, first == 0);
        }
    }
}
