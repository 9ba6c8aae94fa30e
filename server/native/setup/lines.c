/* Sets up lines. */
#include "server/native/setup/outline.h"

/* The rectangle reaches half a pixel past the line on every side, and fades out over a pixel. */
static void smooth_line(const struct primitive_setup *setup, const struct vertex ends[2],
                        float width)
{
    float4 way = ends[1].window - ends[0].window;
    float length = sqrtf(way[0] * way[0] + way[1] * way[1]);
    float4 along = length > 0 ? (float4){way[0], way[1]} / length : (float4){1};
    float4 across = {along[1], -along[0]};
    float half_width = width / 2 + 0.5F;
    float half_length = length < 1 ? length : length / 2 + 0.5F;
    struct smooth_corner corners[4];
    for (unsigned i = 0; i < 4; i++) {
        float side = i & 1 ? -half_width : half_width;
        float end = i & 2 ? 1 : -1;
        corners[i] = (struct smooth_corner){&ends[i / 2],
                                            across * side + along * (end / 2),
                                            {side, end * half_length, half_width, half_length}};
    }
    fill_smooth(setup, PRIMITIVE_SMOOTH_LINE, corners);
}

/* A line draws each pixel whose diamond it leaves. That is each whose centre it passes along its
 * major axis, if an end that is inside a diamond is first moved back to where that pixel begins. */
static float4 settle_end(float4 end, float4 way, unsigned major)
{
    float ahead = end[major] - floorf(end[major]) - 0.5F;
    float aside = end[!major] - floorf(end[!major]) - 0.5F;
    bool forwards = way[major] > 0;
    bool is_past_center = forwards ? ahead > 0 : ahead <= 0;
    if (!is_past_center || fabsf(ahead) + fabsf(aside) >= 0.5F)
        return end;
    float back = -ahead + (forwards ? -0.5F : 0.5F);
    end[major] += back;
    end[!major] += back * (way[!major] / way[major]);
    return end;
}

/* A parallelogram that is `width` pixels thick along the minor axis. */
static void sharp_line(const struct primitive_setup *setup, const struct vertex ends[2],
                       float width)
{
    float4 way = ends[1].window - ends[0].window;
    unsigned major = fabsf(way[1]) > fabsf(way[0]);
    if (way[major] == 0)
        return;
    int32_t half = (int32_t)(width + 0.5F) * SUBPIXELS / 2;
    struct corner thickness = {major ? half : 0, major ? 0 : half};
    struct corner corners[4];
    for (unsigned i = 0; i < 2; i++) {
        struct corner end = corner_at(settle_end(ends[i].window, way, major));
        corners[i] = (struct corner){end.x - thickness.x, end.y - thickness.y};
        corners[3 - i] = (struct corner){end.x + thickness.x, end.y + thickness.y};
    }
    struct primitive *primitive = start_primitive(setup, PRIMITIVE_SHARP, box_around(corners, 4),
                                                  (struct vertex[3]){ends[0], ends[1], ends[0]});
    if (!primitive)
        return;
    set_outline(primitive, corners, 4);
    float4 first = ends[0].window;
    primitive->gradients = (struct gradients){.origin = {first[0] - 0.5F, first[1] - 0.5F},
                                              .first_depth = first[2],
                                              .first_inverse_w = first[3]};
    primitive->gradients.weight[0][major] = ends[1].window[3] / way[major];
    primitive->gradients.inverse_w[major] = way[3] / way[major];
    primitive->gradients.depth[major] = way[2] / way[major];
    binner_add_primitive(setup->binner, primitive);
}

void setup_line(const struct primitive_setup *setup, struct vertex from, struct vertex to)
{
    const struct gl_state *state = &setup->render->gl;
    float width = fminf(fmaxf(state->line.width, 1), MAX_WIDTH);
    if (setup->render->multisample)
        multisample_line(setup, from, to, width);
    else if (state->enabled[CAP_LINE_SMOOTH])
        smooth_line(setup, (struct vertex[2]){from, to}, width);
    else
        sharp_line(setup, (struct vertex[2]){from, to}, width);
}
