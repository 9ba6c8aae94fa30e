/* Sets up triangles one at a time. */
#include "server/native/setup/outline.h"

_Static_assert(sizeof(struct vgradients) == sizeof(struct gradients), "vectors have one lane here");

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

void fill_smooth(const struct primitive_setup *setup, enum primitive_kind kind,
                 const struct smooth_corner corners[4])
{
    unsigned count = setup->render->varying_count;
    float4 varyings[4][MAX_VARYINGS];
    struct vertex strip[4];
    for (unsigned i = 0; i < 4; i++) {
        memcpy(varyings[i], corners[i].vertex->varyings, count * sizeof(float4));
        varyings[i][count] = corners[i].coverage;
        strip[i] = (struct vertex){.window = corners[i].vertex->window + corners[i].shift,
                                   .varyings = varyings[i]};
    }
    fill_triangle(setup, kind, strip);
    fill_triangle(setup, kind, strip + 1);
}
