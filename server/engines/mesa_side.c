#include "server/engines/mesa_side.h"

#include <string.h>

#include "server/engines/journal.h"
#include "server/engines/query.h"
#include "server/engines/texture.h"
#include "server/mesa/functions.h"

bool mesa_may_draw(struct engines *engines, const char *reason)
{
    if (!engines_allow_mesa(engines, reason))
        return false;
    if (!engines->tally.fallback)
        engines->tally.fallback = reason;
    return engines_use_mesa(engines, reason);
}

static struct mesa_attachment place_in_mesa(struct resource *resource, uint32_t layer)
{
    /* Mesa lets a level be attached only if the texture's other levels and its sampler suit it. */
    if (resource->store->texture)
        texture_define(resource->engines, resource->store->texture, false);
    resource_define(resource);
    struct mesa_attachment place = resource->in_mesa.place;
    place.layer = (GLint)layer;
    return place;
}

void attach_in_mesa(struct engines *engines, GLenum binding, const struct target *target)
{
    struct mesa_framebuffer framebuffer = {.flipped = target->window};
    FOR_EACH_COLOR (i, target) {
        framebuffer.attachment[i] = place_in_mesa(target->color[i], target->layer[i]);
        framebuffer.padded = target->color[i]->in_mesa.padded;
    }
    if (target->depth)
        framebuffer.attachment[ATTACHMENT_DEPTH] = place_in_mesa(target->depth_stencil, 0);
    if (target->stencil)
        framebuffer.attachment[ATTACHMENT_STENCIL] = place_in_mesa(target->depth_stencil, 0);
    mesa_attach(&engines->mesa, binding, &framebuffer);
}

static void hand_over_depth_stencil(struct resource *resource, const struct effect *effect,
                                    const char *reason)
{
    const struct journal *journal = resource->journal;
    GLbitfield writes = effect->writes & DEPTH_STENCIL_BITS;
    place_in_mesa(resource, 0);
    if ((effect->reads & GL_DEPTH_BUFFER_BIT) && journal && journal->drawn) {
        journal_replay(resource);
        resource_give_to_mesa(resource, journal->reach, reason);
        resource_note(resource, ENGINE_MESA, region_of(journal->reach, 0, GL_DEPTH_BUFFER_BIT));
        journal_note_write(resource, GL_DEPTH_BUFFER_BIT);
    }
    resource_push(resource);
    resource->drawn_by |= BIT(ENGINE_MESA);
    if (!writes)
        return;
    if (writes & GL_DEPTH_BUFFER_BIT)
        resource_give_to_mesa(resource, effect->reach, reason);
    resource_note(resource, ENGINE_MESA, region_of(effect->box, 0, writes));
    journal_note_write(resource, writes);
}

void hand_to_mesa(const struct target *target, const struct effect *effect, const char *reason)
{
    if (target->depth_stencil && (effect->reads & DEPTH_STENCIL_BITS))
        hand_over_depth_stencil(target->depth_stencil, effect, reason);
    FOR_EACH_COLOR (i, target) {
        struct resource *color = target->color[i];
        /* Samples cannot come back from Mesa, so neither may the stencil values that go with them.
         */
        if (!(effect->writes & GL_COLOR_BUFFER_BIT) && color->info->samples == 1)
            continue;
        place_in_mesa(color, 0);
        resource_push(color);
        resource_note(color, ENGINE_MESA,
                      region_of(effect->box, target->layer[i], GL_COLOR_BUFFER_BIT));
        resource_give_to_mesa(color, effect->reach, reason);
        color->drawn_by |= BIT(ENGINE_MESA);
    }
}

void bind_textures_in_mesa(struct engines *engines, const struct command *command)
{
    const struct machine *machine = command->machine;
    struct program *program = command->program;
    if (program && !engines_afford(engines, program_find_units(program), "a program"))
        return;
    for (enum texture_target target = 0; target < TARGET_COUNT; target++) {
        uint32_t units = program ? program->units[target] : 0;
        for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++)
            units |= (uint32_t)machine->state.unit[unit].enabled[target] << unit;
        FOR_EACH_BIT (unit, units)
            texture_bind(engines, unit, target, machine->bound[unit][target]);
    }
}

bool enter_mesa(struct engines *engines, const struct command *command, const char *reason)
{
    if (!mesa_may_draw(engines, reason))
        return false;
    const struct effect effect = effect_of(command);
    hand_to_mesa(command->target, &effect, reason);
    bind_textures_in_mesa(engines, command);
    attach_in_mesa(engines, GL_DRAW_FRAMEBUFFER, command->target);
    if (!program_select(&engines->mesa, command->program))
        engines_fail(engines, FAILURE_UNSUPPORTED,
                     "a program whose last link failed cannot be drawn with after another");
    mesa_sync(&engines->mesa, &command->machine->state, 0);
    query_count_in_mesa(engines, command->query);
    return !engines->failure;
}

void draw_pixels_in_mesa(struct mesa *mesa, const struct pixel_rectangle *pixels,
                         const float *fine_colors)
{
    const GLsizei width = (GLsizei)pixels->width;
    const GLsizei height = (GLsizei)pixels->height;
    mesa_place_raster(mesa, pixels->x, pixels->y);
    if (pixels->kind == PIXELS_BITMAP) {
        gl.Bitmap(width, height, 0, 0, 0, 0, pixels->data);
        for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++)
            mesa->has_bitmaps |=
                memchr(mesa->applied.unit[unit].enabled, true, TARGET_COUNT) != NULL;
        mesa->has_bitmaps |= mesa->program != 0;
    } else if (pixels->kind == PIXELS_COLOR) {
        gl.DrawPixels(width, height, GL_RGBA, fine_colors ? GL_FLOAT : GL_UNSIGNED_BYTE,
                      fine_colors ? (const void *)fine_colors : pixels->data);
    } else if (pixels->kind == PIXELS_DEPTH_STENCIL) {
        gl.DrawPixels(width, height, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV,
                      pixels->data);
    } else {
        const bool stencil = pixels->kind == PIXELS_STENCIL;
        const size_t count = (size_t)pixels->width * pixels->height;
        if (!bytes_reserve(&mesa->converted, count * sizeof(uint32_t))) {
            library_lacked_memory = true;
            return;
        }
        uint32_t *words = (uint32_t *)mesa->converted.data;
        for (size_t i = 0; i < count; i++)
            words[i] = ((const uint32_t *)pixels->data)[2 * i + stencil];
        gl.DrawPixels(width, height, stencil ? GL_STENCIL_INDEX : GL_DEPTH_COMPONENT,
                      stencil ? GL_UNSIGNED_INT : GL_FLOAT, words);
    }
}
