/* Chooses the engine for a draw or a rectangle of pixels, and has it drawn. */
#include "server/engines/journal.h"
#include "server/engines/lighting.h"
#include "server/engines/mesa_side.h"
#include "server/engines/query.h"
#include "server/engines/texture.h"
#include "server/mesa/functions.h"

/* Colours come back from Mesa so often between two clears, and then stay there: a program that
 * takes turns with the engines would spend its time on copies. */
#define MAX_RETURNS 2

/* What keeps a command with Mesa, or NULL. */
static const char *obstacle_to(const struct engines *engines, const struct command *command,
                               const struct effect *effect)
{
    const struct target *target = command->target;
    if (engines->choice == ENGINE_MESA)
        return "engine osmesa";
    if (command->program)
        return "glUseProgram";
    if ((effect->reads & GL_DEPTH_BUFFER_BIT) && target->depth_stencil->fallback)
        return target->depth_stencil->fallback;
    FOR_EACH_COLOR (i, target) {
        const struct resource *color = target->color[i];
        if (color->fallback && (color->info->samples > 1 || color->returns == MAX_RETURNS))
            return color->fallback;
    }
    return target_obstacle(target);
}

static void take_from_mesa(struct resource *resource, struct region written)
{
    resource_pull(resource);
    resource->drawn_by |= BIT(ENGINE_NATIVE);
    if (written.buffers)
        resource_note(resource, ENGINE_NATIVE, written);
}

static void submit(struct engines *engines, const struct command *command,
                   struct native_setup *setup)
{
    setup->changed = engines->native_parts;
    engines->native_parts = 0;
    if (command->draw)
        native_draw(engines->native, setup, command->draw, command->holder);
    else
        native_pixels(engines->native, setup, command->pixels);
}

/* The pipeline draws on one colour buffer at a time. Each but the first needs the depth and stencil
 * values as the first will find them, so it draws before that, and on a copy. */
static void draw_on_other_buffer(struct engines *engines, const struct command *command,
                                 const struct effect *effect, struct native_setup setup,
                                 unsigned buffer)
{
    setup.target = render_target_of(command->target, buffer);
    setup.counter = NULL;
    struct image *copy = NULL;
    if (effect->writes & DEPTH_STENCIL_BITS) {
        copy = image_new(engines->native, command->target->depth_stencil->info);
        if (!engines_afford(engines, copy, "drawing"))
            return;
        image_copy(copy, effect->box.left, effect->box.bottom, setup.target.depth_stencil,
                   effect->box, DEPTH_STENCIL_BITS);
        setup.target.depth_stencil = copy;
    }
    submit(engines, command, &setup);
    counted_release(copy);
}

static void draw_natively(struct engines *engines, const struct command *command,
                          const struct effect *effect, struct native_setup *setup)
{
    const struct target *target = command->target;
    if (effect->reads & DEPTH_STENCIL_BITS)
        take_from_mesa(target->depth_stencil,
                       region_of(effect->box, 0, effect->writes & DEPTH_STENCIL_BITS));
    FOR_EACH_COLOR (i, target) {
        struct resource *color = target->color[i];
        if (!(effect->writes & GL_COLOR_BUFFER_BIT))
            break;
        color->returns += color->fallback != NULL;
        color->fallback = NULL;
        take_from_mesa(color, region_of(effect->box, target->layer[i], GL_COLOR_BUFFER_BIT));
        if (i > 0)
            draw_on_other_buffer(engines, command, effect, *setup, i);
    }
    if (engines->watcher)
        engines->watcher->see(engines->watcher, command, setup);
    submit(engines, command, setup);
}

static GLenum draw_in_mesa(struct engines *engines, const struct command *command,
                           const char *reason)
{
    lighting_see_mesa(engines, command, reason);
    if (engines->watcher)
        engines->watcher->see(engines->watcher, command, NULL);
    if (!enter_mesa(engines, command, reason))
        return GL_NO_ERROR;
    if (command->pixels)
        draw_pixels_in_mesa(&engines->mesa, command->pixels, command->fine_colors);
    GLenum error = command->draw ? mesa_draw(&engines->mesa, command->draw) : gl.GetError();
    engines_afford(engines, error != GL_OUT_OF_MEMORY, "drawing in Mesa");
    if (error == GL_INVALID_FRAMEBUFFER_OPERATION)
        engines_fail(engines, FAILURE_UNSUPPORTED,
                     "the server's Mesa cannot draw into this framebuffer object");
    return error;
}

static uint64_t vertices_of(const struct draw *draw)
{
    uint64_t count = 0;
    for (uint32_t i = 0; draw && i < draw->run_count; i++)
        count += draw->runs[i].count;
    return count;
}

GLenum engines_draw(struct engines *engines, const struct command *command)
{
    const struct effect effect = effect_of(command);
    if (box_is_empty(effect.box))
        return GL_NO_ERROR;
    struct texture *textures[TEXTURE_UNITS];
    struct native_setup setup = {.target = render_target_of(command->target, 0),
                                 .state = &command->machine->state,
                                 .counter = command->query ? command->query->counter : NULL};
    const char *obstacle = obstacle_to(engines, command, &effect);
    for (unsigned unit = 0; !obstacle && unit < TEXTURE_UNITS; unit++) {
        textures[unit] = unit_texture(engines, command->machine, unit);
        setup.textures[unit] = textures[unit] ? texture_pull(textures[unit]) : NULL;
    }

    enum engine engine = obstacle ? ENGINE_MESA : ENGINE_NATIVE;
    engines->tally.draws[engine]++;
    engines->tally.vertices[engine] += vertices_of(command->draw);
    if (obstacle)
        return draw_in_mesa(engines, command, obstacle);
    if (effect.writes & DEPTH_STENCIL_BITS)
        journal_add(command, textures, effect.reach, effect.writes);
    if (engines->lighting && (setup.per_pixel = lighting_for_native(engines, command)))
        setup.slots = command->draw->slots;
    draw_natively(engines, command, &effect, &setup);
    return GL_NO_ERROR;
}
