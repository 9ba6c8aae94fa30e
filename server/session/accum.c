#include "server/session/accum.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "server/engines/effect.h"
#include "server/session/surface.h"
#include "server/session/targets.h"

/* The part of the surface that the operations reach. It is empty if there is nothing to do. */
static struct box accum_box(struct context *context)
{
    struct surface *surface = context->draw;
    if (!surface || !surface->visual.accum || context->machine.draw_framebuffer)
        return (struct box){0};
    if (!surface->accum)
        surface->accum = calloc((size_t)box_area(surface->box), sizeof(int16_t[4]));
    if (!session_afford(context->session, surface->accum, "an accumulation buffer"))
        return (struct box){0};
    return scissored(&context->machine.state, surface->box);
}

static int16_t *accum_row(const struct surface *surface, struct box box, size_t row)
{
    return surface->accum +
           4 * (((size_t)box.bottom + row) * box_width(surface->box) + (size_t)box.left);
}

/* Rounds into [low, high]. NaN gives `low`. */
static long limit(float value, float low, float high)
{
    return lrintf(value > low ? MIN(value, high) : low);
}

void accum_clear(struct context *context)
{
    const struct box box = accum_box(context);
    int16_t value[4];
    for (unsigned i = 0; i < 4; i++)
        value[i] = (int16_t)lrintf(context->machine.state.accum_clear[i] * INT16_MAX);
    for (size_t row = 0; !box_is_empty(box) && row < box_height(box); row++)
        for (size_t x = 0; x < box_width(box); x++)
            memcpy(accum_row(context->draw, box, row) + 4 * x, value, sizeof value);
}

/* Only the scissor box and the colour mask act on what GL_RETURN writes. */
static void give_back(struct context *context, struct box box, struct slice to, float value)
{
    const bool *mask = context->machine.state.color.mask;
    const size_t stride = 4 * box_width(box);
    uint8_t *colors = rows_fetch(to, box);
    if (!colors)
        return;
    for (size_t row = 0; row < box_height(box); row++) {
        const int16_t *sums = accum_row(context->draw, box, row);
        for (size_t i = 0; i < stride; i++)
            if (mask[i % 4])
                colors[row * stride + i] =
                    (uint8_t)limit((float)sums[i] * value * 255 / INT16_MAX, 0, 255);
    }
    rows_write(to, box, (struct conversion){.from = coding_of(IMAGE_RGBA8)}, colors, stride);
    free(colors);
}

/* Every other operation is: old * keep + colour * take + add. */
static void accumulate(struct context *context, struct box box, GLenum op, float value)
{
    const struct target source = read_target(context);
    const bool reads = op == GL_ACCUM || op == GL_LOAD;
    const size_t stride = 4 * box_width(box);
    uint8_t *colors = reads && context->read == context->draw && source.color[0]
                          ? rows_fetch(read_slice(&source, GL_RGBA), box)
                          : NULL;
    if (reads && !colors)
        return;
    float keep = op == GL_LOAD ? 0 : op == GL_MULT ? value : 1;
    float take = value * INT16_MAX / 255;
    float add = op == GL_ADD ? value * INT16_MAX : 0;
    for (size_t row = 0; row < box_height(box); row++) {
        int16_t *sums = accum_row(context->draw, box, row);
        for (size_t i = 0; i < stride; i++) {
            float more = colors ? (float)colors[row * stride + i] * take : add;
            sums[i] = (int16_t)limit((float)sums[i] * keep + more, -INT16_MAX, INT16_MAX);
        }
    }
    free(colors);
}

void accum_operate(struct context *context, GLenum op, float value)
{
    const struct box box = accum_box(context);
    if (box_is_empty(box))
        return;
    context->draw->captured = context->draw->leans_on_past = true;
    if (op != GL_RETURN) {
        accumulate(context, box, op, value);
    } else if (target_note_writes(context, GL_COLOR_BUFFER_BIT)) {
        const struct target target = draw_target(context);
        FOR_EACH_COLOR (i, &target)
            give_back(context, box, (struct slice){target.color[i], 0}, value);
    }
}
