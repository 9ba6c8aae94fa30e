#include "server/explain/faces.h"

#include <math.h>

#include "proto/state/matrix.h"
#include "proto/state/runs.h"

/* Each vertex of a point or a line counts as a face. */
static uint32_t face_count(const struct run *run)
{
    return run_arity(run) < 3 ? run->count : run_primitives(run);
}

/* The places in a run of the corners of its face `n`. */
static struct face face_places(GLenum mode, uint32_t n)
{
    uint32_t odd = n % 2, quad = n / 2 * 4;
    switch (mode) {
    case GL_TRIANGLES:
        return (struct face){{3 * n, 3 * n + 1, 3 * n + 2}};
    case GL_TRIANGLE_STRIP:
    case GL_QUAD_STRIP:
        return (struct face){{n + odd, n + 1 - odd, n + 2}};
    case GL_TRIANGLE_FAN:
    case GL_POLYGON:
        return (struct face){{0, n + 1, n + 2}};
    case GL_QUADS:
        return (struct face){{quad, quad + odd + 1, quad + odd + 2}};
    default:
        return (struct face){{n, n, n}};
    }
}

struct face_walk face_walk_start(const struct draw *draw, uint64_t limit)
{
    struct face_walk walk = {.draw = draw};
    for (uint32_t run = 0; run < draw->run_count; run++)
        walk.total += face_count(&draw->runs[run]);
    walk.stride = walk.total > limit ? (walk.total + limit - 1) / limit : 1;
    return walk;
}

bool face_walk_next(struct face_walk *walk, struct face *face)
{
    /* The place within each stretch is scattered, or a grid's sample could be a single column. */
    uint64_t scatter = (uint32_t)(walk->taken * 2654435769U) * walk->stride >> 32;
    uint64_t wanted = walk->taken++ * walk->stride + scatter;
    if (wanted >= walk->total)
        return false;
    const struct run *runs = walk->draw->runs;
    while (wanted - walk->run_start >= face_count(&runs[walk->run]))
        walk->run_start += face_count(&runs[walk->run++]);

    const struct run *run = &runs[walk->run];
    *face = face_places(run->mode, (uint32_t)(wanted - walk->run_start));
    for (unsigned i = 0; i < 3; i++)
        face->corner[i] = draw_vertex(walk->draw, (size_t)run->first + face->corner[i]);
    return true;
}

vector vertex_attribute(const struct watched_draw *watched, enum slot slot, uint32_t vertex)
{
    const struct array *array = draw_array(watched->draw, slot);
    const float *value = state_attribute(watched->state, slot);
    float fetched[4];
    if (array) {
        array_fetch(array, vertex, fetched);
        value = fetched;
    }
    return (vector){value[0], value[1], value[2], value[3]};
}

vector vertex_position(const struct watched_draw *watched, const float matrix[16], uint32_t vertex)
{
    float position[4];
    array_fetch(draw_array(watched->draw, SLOT_POSITION), vertex, position);
    matrix_transform(position, matrix, position);
    return vector_of(position) / position[3];
}

bool make_normal_matrix(float matrix[16], const struct gl_state *state)
{
    if (!matrix_invert(matrix, state->modelview))
        return false;
    matrix_transpose(matrix, matrix);
    float scale = state->enabled[CAP_RESCALE_NORMAL] ? length(vector_of(matrix + 8)) : 1;
    for (unsigned i = 0; i < 16; i++)
        matrix[i] /= scale;
    return true;
}

vector vertex_normal(const struct watched_draw *watched, const float matrix[16], uint32_t vertex)
{
    return turned(matrix, vertex_attribute(watched, SLOT_NORMAL, vertex));
}

vector find_viewpoint(const struct gl_state *state)
{
    float inverse[16];
    bool found = matrix_invert(inverse, state->projection);
    vector point = {inverse[8], inverse[9], inverse[10], inverse[11]};
    if (found && point[3] != 0)
        return point / point[3];
    /* Lighting looks down the z axis even if depth runs the other way, as under the identity. */
    return found && (point[0] != 0 || point[1] != 0) ? point : (vector){0, 0, -1, 0};
}

float facing_area(const struct gl_state *state, const vector corners[3])
{
    /* The determinant of the corners' x, y and w keeps its sign when one is behind the eye. */
    vector rows[3];
    for (unsigned i = 0; i < 3; i++) {
        float clip[4] = {corners[i][0], corners[i][1], corners[i][2], 1};
        matrix_transform(clip, state->projection, clip);
        rows[i] = (vector){clip[0], clip[1], clip[3]};
    }
    if (rows[0][2] <= 0 && rows[1][2] <= 0 && rows[2][2] <= 0)
        return 0;
    float area = dot(rows[0], cross(rows[1] - rows[0], rows[2] - rows[0])) /
                 fabsf(rows[0][2] * rows[1][2] * rows[2][2]);
    if (!isfinite(area))
        return 0;
    return state->polygon.front_face == GL_CCW ? area : -area;
}

enum texturing texturing_of(const struct gl_state *state)
{
    enum texturing found = UNTEXTURED;
    for (const struct texture_unit *unit = state->unit; unit < state->unit + TEXTURE_UNITS;
         unit++) {
        enum texturing kind = unit->env_mode == GL_MODULATE  ? MODULATED
                              : unit->env_mode == GL_REPLACE ? REPLACED
                                                             : MIXED;
        for (unsigned target = 0; target < TARGET_COUNT; target++)
            found = unit->enabled[target] ? MAX(found, kind) : found;
    }
    return found;
}
