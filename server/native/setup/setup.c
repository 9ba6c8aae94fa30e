/* Where the specification leaves a choice, pixels are chosen as llvmpipe chooses them, so that a
 * program looks the same on both engines. */
#include "server/native/setup/setup.h"

#include "server/native/setup/gradients.h"
#include "server/native/setup/multisample.h"

_Static_assert(sizeof(struct vgradients) == sizeof(struct gradients), "vectors have one lane here");

enum {
    LARGEST_DOT = 4 /* In pixels each way. */
};

static int32_t to_subpixels(float pixels)
{
    return (int32_t)lrintf(pixels * SUBPIXELS);
}

static struct corner corner_at(float4 window)
{
    return (struct corner){to_subpixels(window[0] - 0.5F), to_subpixels(window[1] - 0.5F)};
}

static int64_t area_of(const struct corner c[3])
{
    return (int64_t)(c[1].x - c[0].x) * (c[2].y - c[0].y) -
           (int64_t)(c[2].x - c[0].x) * (c[1].y - c[0].y);
}

int64_t triangle_area(const struct vertex vertices[3])
{
    return area_of((struct corner[3]){corner_at(vertices[0].window), corner_at(vertices[1].window),
                                      corner_at(vertices[2].window)});
}

static inline void spread_window(const struct vertex vertices[3], vfloat window[3][4])
{
    for (unsigned k = 0; k < 3; k++)
        for (unsigned i = 0; i < 4; i++)
            window[k][i] = splat(vertices[k].window[i]);
}

float triangle_offset(const struct render_state *render, const struct vertex vertices[3])
{
    vfloat window[3][4];
    spread_window(vertices, window);
    struct vgradients gradients = gradients_of(window);
    return offset_of(render, window, &gradients)[0];
}

static inline struct box box_around(const struct corner *corners, unsigned count)
{
    struct box box = {corners->x, corners->y, corners->x, corners->y};
    for (unsigned i = 1; i < count; i++)
        box = (struct box){MIN(box.left, corners[i].x), MIN(box.bottom, corners[i].y),
                           MAX(box.right, corners[i].x), MAX(box.top, corners[i].y)};
    const int32_t up = SUBPIXELS - 1;
    return (struct box){(box.left + up) >> SUBPIXEL_BITS, (box.bottom + up) >> SUBPIXEL_BITS,
                        (box.right + up) >> SUBPIXEL_BITS, (box.top + up) >> SUBPIXEL_BITS};
}

static void set_flat_colors(const struct primitive_setup *setup, struct primitive *primitive)
{
    for (unsigned i = 0; i < setup->render->varying_count; i++)
        for (unsigned c = 0; c < flat_components(setup->render, i); c++)
            for (unsigned k = 0; k < 3; k++)
                primitive->varyings[i][k][c] = k == 0 ? setup->provoking[i][c] : 0;
}

/* A primitive with no outline and no gradients yet. NULL if it would have no pixels. */
static inline struct primitive *start_primitive(const struct primitive_setup *setup,
                                                enum primitive_kind kind, struct box box,
                                                const struct vertex vertices[3])
{
    box = box_meet(box, setup->render->bounds);
    if (box_is_empty(box))
        return NULL;
    unsigned count = primitive_varyings(setup->render, kind);
    struct primitive *primitive =
        binner_take(setup->binner, sizeof *primitive + count * sizeof primitive->varyings[0]);
    if (!primitive)
        return NULL;
    primitive->render = setup->render;
    primitive->box = box;
    primitive->kind = kind;
    primitive->side = setup->side;
    primitive->corner_count = 0;
    primitive->order = setup->binner->order;
    primitive->rank = setup->rank;
    for (unsigned i = 0; i < count; i++) {
        primitive->varyings[i][0] = vertices[0].varyings[i];
        primitive->varyings[i][1] = vertices[1].varyings[i] - vertices[0].varyings[i];
        primitive->varyings[i][2] = vertices[2].varyings[i] - vertices[0].varyings[i];
    }
    if (setup->render->flat)
        set_flat_colors(setup, primitive);
    return primitive;
}

static inline void set_outline(struct primitive *primitive, const struct corner *corners,
                               unsigned count)
{
    bool reversed = area_of(corners) < 0;
    primitive->corner_count = count;
    for (unsigned i = 0; i < count; i++)
        primitive->corner[reversed ? count - 1 - i : i] = corners[i];
}

static void fill_triangle(const struct primitive_setup *setup, enum primitive_kind kind,
                          const struct vertex vertices[3])
{
    struct corner corners[3];
    for (unsigned k = 0; k < 3; k++)
        corners[k] = corner_at(vertices[k].window);
    struct primitive *primitive =
        area_of(corners) ? start_primitive(setup, kind, box_around(corners, 3), vertices) : NULL;
    if (!primitive)
        return;
    set_outline(primitive, corners, 3);
    vfloat window[3][4];
    spread_window(vertices, window);
    struct vgradients gradients = gradients_of(window);
    if (kind == PRIMITIVE_SOLID && setup->render->gl.enabled[CAP_POLYGON_OFFSET_FILL])
        gradients.first_depth += offset_of(setup->render, window, &gradients);
    memcpy(&primitive->gradients, &gradients, sizeof gradients);
    binner_add_primitive(setup->binner, primitive);
}

void setup_triangle(const struct primitive_setup *setup, const struct vertex vertices[3])
{
    if (setup->render->samples > 1)
        multisample_triangle(setup, vertices);
    else
        fill_triangle(setup, PRIMITIVE_SOLID, vertices);
}

/* A corner of the rectangle around a smooth line or point. */
struct smooth_corner {
    const struct vertex *vertex;
    float4 shift;
    float4 coverage;
};

static void fill_smooth(const struct primitive_setup *setup, enum primitive_kind kind,
                        const struct smooth_corner corners[4])
{
    unsigned count = setup->render->varying_count;
    float4 varyings[4][MAX_VARYINGS];
    struct vertex strip[4];
    for (unsigned i = 0; i < 4; i++) {
        memcpy(varyings[i], corners[i].vertex->varyings, count * sizeof(float4));
        varyings[i][count] = corners[i].coverage;
        strip[i] = (struct vertex){corners[i].vertex->window + corners[i].shift, varyings[i]};
    }
    fill_triangle(setup, kind, strip);
    fill_triangle(setup, kind, strip + 1);
}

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
    struct primitive *primitive = start_primitive(setup, PRIMITIVE_SOLID, box_around(corners, 4),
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

static void smooth_point(const struct primitive_setup *setup, const struct vertex *vertex,
                         float size)
{
    float radius = fmaxf(size / 2, 1);
    float core = 1 - 1 / radius;
    struct smooth_corner corners[4];
    for (unsigned i = 0; i < 4; i++) {
        float4 way = {i & 1 ? 1 : -1, i & 2 ? 1 : -1};
        corners[i] = (struct smooth_corner){vertex, way * radius, {way[0], way[1], core * core}};
    }
    fill_smooth(setup, PRIMITIVE_SMOOTH_POINT, corners);
}

/* The pixels of a small, plain point are all alike, and cost less in a fragment list than as a
 * primitive. */
static void dot(const struct primitive_setup *setup, struct vertex vertex, struct box box)
{
    const struct render_state *render = setup->render;
    struct binner *binner = setup->binner;
    float4 color = (render->flat ? setup->provoking : vertex.varyings)[VARYING_COLOR];
    uint32_t pixel = render->forced_alpha;
    for (unsigned c = 0; c < 4; c++)
        pixel |= (uint32_t)lrintf(CLAMP(color[c], 0, 1) * 255) << 8 * c;
    uint32_t depth = (uint32_t)depth_word(splat(vertex.window[2]), render->float_depth)[0];
    for (int32_t y = box.bottom; y < box.top; y++) {
        for (int32_t x = box.left; x < box.right; x++) {
            struct fragment_list *list = binner_list(
                binner, (uint32_t)y / TILE_SIDE * binner->columns + (uint32_t)x / TILE_SIDE);
            if (!list)
                return;
            uint32_t at = list->count++;
            list->color[at] = pixel;
            list->depth[at] = depth;
            list->rank[at] = setup->rank;
            list->place[at] = (uint16_t)(y % TILE_SIDE * TILE_SIDE + x % TILE_SIDE);
        }
    }
}

/* A square of whole pixels, around a pixel's centre if their number is odd. */
static void sharp_point(const struct primitive_setup *setup, struct vertex vertex, float size)
{
    int32_t side = MAX((to_subpixels(size) + SUBPIXELS / 2 - 1) >> SUBPIXEL_BITS, 1);
    int32_t reach = (side - 1) * SUBPIXELS / 2;
    int32_t left = (to_subpixels(vertex.window[0]) - reach) >> SUBPIXEL_BITS;
    int32_t bottom = (to_subpixels(vertex.window[1]) - reach) >> SUBPIXEL_BITS;
    struct box box = {left, bottom, left + side, bottom + side};
    if (side <= LARGEST_DOT && setup->render->plain && setup->binner->order != IN_ORDER) {
        dot(setup, vertex, box_meet(box, setup->render->bounds));
        return;
    }
    struct primitive *primitive =
        start_primitive(setup, PRIMITIVE_SOLID, box, (struct vertex[3]){vertex, vertex, vertex});
    if (!primitive)
        return;
    primitive->gradients =
        (struct gradients){.first_depth = vertex.window[2], .first_inverse_w = 1};
    binner_add_primitive(setup->binner, primitive);
}

void setup_point(const struct primitive_setup *setup, struct vertex vertex)
{
    const struct gl_state *state = &setup->render->gl;
    float size = fminf(fmaxf(state->point.size, state->point.size_min), state->point.size_max);
    size = fminf(fmaxf(size, 0), MAX_WIDTH);
    if (setup->render->multisample)
        multisample_point(setup, vertex, size);
    else if (state->enabled[CAP_POINT_SMOOTH])
        smooth_point(setup, &vertex, size);
    else
        sharp_point(setup, vertex, size);
}
