/* Works out colours, texture coordinates and fog distances, for just the vertices and the sides
 * that a surviving primitive shows. */
#include "server/native/simd/maths.h"
#include "server/native/vertex/fetch.h"

/* Stands in for the w of a vertex at infinity, which is lit as one that is very far away. */
#define NEARLY_ZERO 1e-9F

/* Up to a patch of the chosen vertices, on one side. */
struct group {
    struct batch *batch;
    const struct style *style;
    struct selection from;
    enum side side;
    unsigned count;
    uint32_t index[PATCH_VERTICES]; /* In the draw. */
    uint32_t place[PATCH_VERTICES]; /* Of the first float of its varyings. */
};

static void mark_wanted(struct batch *restrict batch, const struct survivors *list)
{
    bool has_backs = batch->command->style->lit_sides == 2 && batch->arity == 3;
    size_t count = list->count;
    for (unsigned k = 0; k < batch->arity && !has_backs; k++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            batch->wanted[FRONT][list->corner[k][i]] = 1;
    }
    for (size_t i = 0; has_backs && i < count; i++) {
        uint32_t item = list->item[i];
        for (unsigned k = 0; k < 3; k++)
            batch->wanted[item & SURVIVOR_BACK ? BACK : FRONT][list->corner[k][i]] = 1;
        for (unsigned k = 0; item & SURVIVOR_UNDECIDED && k < 3; k++)
            batch->wanted[BACK][list->corner[k][i]] = 1;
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
static uint32_t choose(struct batch *batch, enum side side)
{
    uint16_t marks[(BATCH_VERTICES + LANES - 1) / LANES];
    size_t vectors = (batch->vertex_count + LANES - 1) / LANES;
    uint32_t count = 0;
    for (size_t i = 0; i < vectors; i++) {
        uint8_t *wanted = batch->wanted[side] + i * sizeof(vint);
        marks[i] = (uint16_t)signs(-load_int(wanted));
        store_int(wanted, splat_int(0));
        count = append_lanes(batch->chosen, count, marks[i], lane_numbers() + (int32_t)(i * LANES));
    }
    store_int(batch->chosen + count, splat_int((int32_t)batch->vertex_count));

    const struct meshlet *meshlet = batch->meshlet;
    for (size_t i = 0; meshlet && count && i < batch->command->mesh->column_count; i++)
        choose_column(marks, vectors, meshlet->columns + i * meshlet->pitch,
                      batch->chosen_columns + i * meshlet->pitch);
    return count;
}

INLINE void put_varying(const struct group *group, size_t at, unsigned which, const vfloat value[4])
{
    float *first = (float *)(group->batch->varyings + which);
    void *places[LANES];
    FOR_EACH_LANE (lane)
        places[lane] = first + group->place[at + lane];
    store_fours(places, value);
}

static void find_eye_positions(const struct group *group)
{
    const struct command *command = group->batch->command;
    const struct attribute position = attribute_of(&group->from, SLOT_POSITION);
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat object[4];
        vfloat eye[4];
        fetch(&position, at, object);
        transform_point(command->modelview, object, eye);
        vfloat scale =
            any(eye[3] != 1) ? 1 / pick(eye[3] == 0, splat(NEARLY_ZERO), eye[3]) : splat(1);
        for (unsigned c = 0; c < 3; c++)
            store(group->batch->patch.eye[c] + at, eye[c] * scale);
    }
}

INLINE void eye_normal(const struct group *group, const struct attribute *normals, size_t at,
                       vfloat normal[3])
{
    vfloat object[4];
    fetch(normals, at, object);
    for (unsigned c = 0; c < 3; c++)
        normal[c] = dot_constant(object, group->batch->transform.normal[c]);
    if (group->style->state.enabled[CAP_NORMALIZE])
        normalize(normal);
}

static void find_normals(const struct group *group)
{
    const struct attribute normals = attribute_of(&group->from, SLOT_NORMAL);
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat normal[3];
        eye_normal(group, &normals, at, normal);
        for (unsigned c = 0; c < 3; c++)
            store(group->batch->patch.normal[c] + at, group->side == BACK ? -normal[c] : normal[c]);
    }
}

/* A property that is the same at every vertex stays in the patch from the first group on. */
static void find_materials(const struct group *group, bool is_first)
{
    struct patch *patch = &group->batch->patch;
    uint64_t tracked = group->style->tracked_slots;
    for (unsigned property = 0; property < MATERIAL_PROPERTIES; property++) {
        enum slot slot = SLOT_MATERIAL + group->side * MATERIAL_PROPERTIES + property;
        const struct attribute source =
            attribute_of(&group->from, tracked & BIT(slot) ? SLOT_COLOR : slot);
        if (property == MATERIAL_SHININESS) {
            patch->has_one_shininess = !source.array;
            if (patch->shininess.exponent != source.value[0])
                patch->shininess = power_of(source.value[0]);
        }
        for (size_t at = 0; (is_first || source.array) && at < group->count; at += LANES) {
            vfloat value[4];
            fetch(&source, at, value);
            for (unsigned c = 0; c < 4; c++)
                store(patch->material[property][c] + at, value[c]);
        }
    }
}

static void put_lit_colors(const struct group *group)
{
    const struct patch *patch = &group->batch->patch;
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat color[4];
        for (unsigned c = 0; c < 3; c++) {
            vfloat matte = load(patch->matte[c] + at);
            color[c] =
                saturate(group->style->color_sum ? matte : matte + load(patch->gloss[c] + at));
        }
        color[3] = saturate(load(patch->material[MATERIAL_DIFFUSE][3] + at));
        put_varying(group, at, VARYING_COLOR, color);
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
    const struct command *command = group->batch->command;
    const struct gl_state *state = &group->style->state;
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
            extras[c] = saturate(
                state->enabled[CAP_LIGHTING] ? load(group->batch->patch.gloss[c] + at) : extras[c]);
        fetch(&fog, at, given);
        transform_point(command->modelview, given, eye);
        extras[3] = magnitude(has_fog_coordinates ? given[0] : eye[2]);
        put_varying(group, at, group->style->extras, extras);
    }
}

/* Section 2.11.4 of the OpenGL 2.1 specification. */
static void generate_coordinates(const struct group *group, const struct texgen gen[4], size_t at,
                                 vfloat coordinates[4])
{
    const struct command *command = group->batch->command;
    const struct attribute positions = attribute_of(&group->from, SLOT_POSITION);
    const struct attribute normals = attribute_of(&group->from, SLOT_NORMAL);
    vfloat object[4];
    vfloat eye[4];
    vfloat normal[4] = {0};
    fetch(&positions, at, object);
    transform_point(command->modelview, object, eye);
    eye_normal(group, &normals, at, normal);

    vfloat reflection[4] = {eye[0], eye[1], eye[2]};
    normalize(reflection);
    vfloat along = 2 * dot(normal, reflection);
    for (unsigned c = 0; c < 3; c++)
        reflection[c] -= along * normal[c];
    vfloat sphere = 0.5F / length((vfloat[3]){reflection[0], reflection[1], reflection[2] + 1});

    for (unsigned c = 0; c < 4; c++) {
        if (!gen[c].enabled)
            continue;
        if (gen[c].mode == GL_OBJECT_LINEAR)
            coordinates[c] = dot_plane(object, gen[c].object_plane);
        else if (gen[c].mode == GL_EYE_LINEAR)
            coordinates[c] = dot_plane(eye, gen[c].eye_plane);
        else if (gen[c].mode == GL_SPHERE_MAP)
            coordinates[c] = reflection[c] * sphere + 0.5F;
        else
            coordinates[c] = gen[c].mode == GL_NORMAL_MAP ? normal[c] : reflection[c];
    }
}

static void put_coordinates(const struct group *group, unsigned which)
{
    const struct layer *layer = &group->style->layer[which];
    const struct texgen *gen = layer->unit->gen;
    const struct attribute given = attribute_of(&group->from, layer->slot);
    for (size_t at = 0; at < group->count; at += LANES) {
        vfloat coordinates[4];
        vfloat transformed[4];
        fetch(&given, at, coordinates);
        if (gen[0].enabled || gen[1].enabled || gen[2].enabled || gen[3].enabled)
            generate_coordinates(group, gen, at, coordinates);
        transform_point(layer->unit->matrix, coordinates, transformed);
        put_varying(group, at, VARYING_LAYER + which, transformed);
    }
}

static void shade_group(const struct group *group, bool is_first)
{
    const struct style *style = group->style;
    if (style->state.enabled[CAP_LIGHTING]) {
        find_eye_positions(group);
        find_normals(group);
        find_materials(group, is_first);
        TIERED(kernels).light_patch(&style->lamps, &group->batch->patch, group->count);
        put_lit_colors(group);
    } else {
        put_given_colors(group);
    }
    for (unsigned i = 0; i < style->layer_count; i++)
        put_coordinates(group, i);
    if (style->extras)
        put_extras(group);
}

void TIERED(shade_vertices)(struct batch *batch)
{
    struct group group;
    group.batch = batch;
    group.style = batch->command->style;
    for (enum size size = 0; size < SIZES; size++)
        mark_wanted(batch, &batch->survivors[size]);
    for (group.side = FRONT; group.side < group.style->lit_sides; group.side++) {
        uint32_t count = choose(batch, group.side);
        for (uint32_t first = 0; first < count; first += PATCH_VERTICES) {
            group.from = (struct selection){batch, group.index,
                                            batch->meshlet ? batch->chosen_columns + first : NULL};
            group.count = MIN(count - first, PATCH_VERTICES);
            for (size_t at = 0; at < group.count; at += LANES) {
                vint vertices = load_int(batch->chosen + first + at);
                if (!batch->meshlet)
                    store_int(group.index + at, gather(batch->source, vertices));
                store_int(group.place + at,
                          4 * (vertices * (int32_t)varyings_at(group.style, 1, FRONT) +
                               (int32_t)varyings_at(group.style, 0, group.side)));
            }
            shade_group(&group, first == 0);
        }
    }
}
