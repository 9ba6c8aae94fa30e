#include "server/native/setup/stipple.h"

#include <math.h>

enum {
    PATTERN_BITS = 16
};

/* How many fragments long a line is, to the nearest subpixel. Nothing that is not finite has any.
 */
static float fragments_along(const struct render_state *render, float4 way)
{
    bool is_rectangle = render->gl.enabled[CAP_LINE_SMOOTH] || render->multisample;
    float length = is_rectangle ? hypotf(way[0], way[1]) : fmaxf(fabsf(way[0]), fabsf(way[1]));
    return length < 2 * MAX_VIEWPORT_SIDE ? rintf(length * SUBPIXELS) / SUBPIXELS : 0;
}

static uint32_t counted_on(const struct render_state *render, uint32_t counter, float length)
{
    return (counter + (uint32_t)ceilf(length)) %
           (PATTERN_BITS * (uint32_t)render->gl.line.stipple_repeat);
}

/* That of the part of a line that is in the view volume. Its ends are places in the draw. */
static float length_in_view(const struct chunk *chunk, size_t from, size_t to)
{
    const struct render_state *render = chunk->operation->render;
    float4 object;
    float4 ends[2];
    chunk_position(chunk, index_at(&chunk->operation->draw.indices, from), &object, &ends[0]);
    chunk_position(chunk, index_at(&chunk->operation->draw.indices, to), &object, &ends[1]);
    for (unsigned plane = 0; plane < FRUSTUM_PLANES; plane++) {
        float inside[2];
        for (unsigned i = 0; i < 2; i++)
            inside[i] = ends[i][3] * (plane == NEAR_PLANE ? render->near_w : 1) +
                        (plane & 1 ? ends[i][plane / 2] : -ends[i][plane / 2]);
        if (inside[0] < 0 && inside[1] < 0)
            return 0;
        if (inside[0] < 0 || inside[1] < 0)
            ends[inside[1] < 0] =
                ends[0] + (ends[1] - ends[0]) * (inside[0] / (inside[0] - inside[1]));
    }
    const float4 scale = {render->window_scale[0], render->window_scale[1]};
    return fragments_along(render, (ends[1] / ends[1][3] - ends[0] / ends[0][3]) * scale);
}

/* The first primitive of the strip, loop or polygon that one belongs to. */
static uint32_t first_of_figure(const struct run *run, uint32_t primitive)
{
    if (run->mode == GL_LINE_STRIP || run->mode == GL_LINE_LOOP || run->mode == GL_POLYGON)
        return 0;
    return run->mode == GL_QUADS || run->mode == GL_QUAD_STRIP ? primitive & ~1U : primitive;
}

uint32_t stipple_walk_to(struct stipple_walk *walk, uint64_t round, const struct chunk *chunk,
                         uint32_t number)
{
    const struct operation *operation = chunk->operation;
    struct cursor *at = &walk->cursor;
    if (walk->round != round || at->operation != operation)
        *walk = (struct stipple_walk){round, {.operation = operation}, 0};

    uint32_t goal =
        chunk->rank[number] - operation->first_rank - (uint32_t)at->passed + at->primitive;
    const struct run *run = &operation->draw.runs[at->run];
    for (; goal >= run_primitives(run); run++) {
        goal -= run_primitives(run);
        *at = (struct cursor){operation, at->run + 1, 0,
                              at->passed + run_primitives(run) - at->primitive};
    }
    uint32_t first = first_of_figure(run, goal);
    if (first >= at->primitive)
        walk->counter = 0;
    for (uint32_t i = MAX(first, at->primitive); i < goal; i++) {
        const struct places places = places_of(run, i);
        FOR_EACH_BIT (k, chunk->arity == 2 ? 1U : places.edges) {
            float length = length_in_view(chunk, (size_t)run->first + places.at[k],
                                          (size_t)run->first + places.at[(k + 1) % 3]);
            walk->counter = counted_on(operation->render, walk->counter, length);
        }
    }
    at->passed += goal - at->primitive;
    at->primitive = goal;
    return walk->counter;
}

/* The vertex that lies a share of the way across the window from one to another. */
static struct vertex vertex_between(const struct render_state *render, struct vertex from,
                                    struct vertex to, float share, float4 *varyings)
{
    float4 window = share < 1 ? from.window + share * (to.window - from.window) : to.window;
    float weight = share * to.window[3] / window[3];
    for (unsigned i = 0; i < render->varying_count; i++)
        varyings[i] = from.varyings[i] + weight * (to.varyings[i] - from.varyings[i]);
    return (struct vertex){.window = window, .varyings = varyings};
}

static bool is_drawn(const struct line *line, uint32_t counter)
{
    return (uint32_t)line->stipple_pattern >>
               counter / (uint32_t)line->stipple_repeat % PATTERN_BITS &
           1;
}

void stipple_line(struct primitive_setup *setup, struct vertex from, struct vertex to)
{
    const struct render_state *render = setup->render;
    const float length = fragments_along(render, to.window - from.window);
    const uint32_t count = (uint32_t)ceilf(length);
    for (uint32_t end = 0; end < count; end++) {
        const uint32_t start = end;
        while (end < count && is_drawn(&render->gl.line, setup->stipple_counter + end))
            end++;
        float4 varyings[2][MAX_VARYINGS];
        if (end > start)
            setup_line(
                setup, vertex_between(render, from, to, (float)start / length, varyings[0]),
                vertex_between(render, from, to, fminf((float)end / length, 1), varyings[1]));
    }
    setup->stipple_counter = counted_on(render, setup->stipple_counter, length);
}
