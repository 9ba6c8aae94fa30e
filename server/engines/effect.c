#include "server/engines/effect.h"

#include <math.h>

static bool changes_stencil(const struct stencil_side *side)
{
    return (side->write_mask & UINT8_MAX) &&
           (side->fail != GL_KEEP || side->depth_fail != GL_KEEP || side->depth_pass != GL_KEEP);
}

/* NaN gives the lower limit. */
static int64_t pixel_near(double place)
{
    return (int64_t)fmin(fmax(place, INT32_MIN), INT32_MAX);
}

static struct box box_of_pixels(const struct gl_state *state, const struct pixel_rectangle *pixels,
                                struct box limit)
{
    const float *zoom = pixels->kind == PIXELS_BITMAP ? (float[]){1, 1} : state->pixel_zoom;
    double x = pixels->x + (double)pixels->width * zoom[0];
    double y = pixels->y + (double)pixels->height * zoom[1];
    int64_t left = pixel_near(floor(fmin(x, pixels->x)));
    int64_t bottom = pixel_near(floor(fmin(y, pixels->y)));
    return box_within(limit, left, bottom, pixel_near(ceil(fmax(x, pixels->x))) - left,
                      pixel_near(ceil(fmax(y, pixels->y))) - bottom);
}

struct effect effect_of(const struct command *command)
{
    const struct gl_state *state = &command->machine->state;
    const struct target *target = command->target;
    const struct pixel_rectangle *pixels = command->pixels;
    const GLint *viewport = state->viewport.box;
    const bool *mask = state->color.mask;
    struct effect effect = {.box = scissored(state, target->box)};
    if (pixels)
        effect.reach = effect.box = box_of_pixels(state, pixels, effect.box);
    else
        effect.reach = box_within(effect.box, viewport[0], viewport[1], viewport[2], viewport[3]);

    if (pixels && pixels_have_stencil(pixels)) {
        effect.reads = effect.writes =
            pixels->kind == PIXELS_STENCIL ? GL_STENCIL_BUFFER_BIT : DEPTH_STENCIL_BITS;
        return effect;
    }
    if (mask[0] || mask[1] || mask[2] || mask[3])
        effect.reads = effect.writes = GL_COLOR_BUFFER_BIT;
    if (target->depth && state->enabled[CAP_DEPTH_TEST]) {
        effect.reads |= GL_DEPTH_BUFFER_BIT;
        effect.writes |= state->depth.mask ? GL_DEPTH_BUFFER_BIT : 0;
    }
    if (target->stencil && state->enabled[CAP_STENCIL_TEST]) {
        const struct stencil_side *sides = state->stencil.side;
        effect.reads |= GL_STENCIL_BUFFER_BIT;
        if (changes_stencil(&sides[FRONT]) || changes_stencil(&sides[BACK]))
            effect.writes |= GL_STENCIL_BUFFER_BIT;
    }
    return effect;
}

const char *target_obstacle(const struct target *target)
{
    FOR_EACH_COLOR (i, target) {
        const struct image_info *info = target->color[i]->info;
        if (info->format != IMAGE_RGBA8)
            return "glBindFramebuffer(more than 8 bits a channel)";
        if (info->base == GL_LUMINANCE || info->base == GL_LUMINANCE_ALPHA ||
            info->base == GL_INTENSITY)
            return "glBindFramebuffer(luminance or intensity)";
    }
    return NULL;
}
