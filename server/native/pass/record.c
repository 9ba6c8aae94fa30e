/* Finds the pass that a command belongs to, and records it there. */
#include "server/native/pass/pass.h"
#include "server/native/state/pixel_lights.h"

#include <string.h>

/* The parts that no render state depends on. */
#define PARTS_IGNORED                                                                              \
    (PART_FRAMEBUFFERS | PART_SELECTORS | PART_HINT | PART_PIXEL_TRANSFER | PART_ACCUM_CLEAR |     \
     PART_RASTER)

enum {
    /* So many primitives are worth waking a thread for: at the end of a batch, and inside one. */
    FEWEST_AHEAD = 1024,
    PLENTY_AHEAD = 16384,
    BINDINGS_SEARCHED = 32, /* A texture that was bound longer ago is bound again. */
};

static struct texture_binding *find_binding(const struct pass *pass,
                                            const struct texture_view *view)
{
    struct texture_binding *binding = pass ? pass->bindings : NULL;
    for (unsigned i = 0; binding && i < BINDINGS_SEARCHED; i++, binding = binding->next)
        if (binding->view == view)
            return binding;
    return NULL;
}

static bool samples_own_target(const struct pass *pass, const struct native_setup *setup)
{
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        const struct texture_view *view = setup->textures[unit];
        if (!view || find_binding(pass, view))
            continue;
        FOR_EACH_LEVEL (face, level, view)
            if (view->image[face][level] == setup->target.color ||
                view->image[face][level] == setup->target.depth_stencil)
                return true;
    }
    return false;
}

static struct texture_binding *bind_texture(struct pass *pass, struct texture_view *view)
{
    struct texture_binding *known = find_binding(pass, view);
    if (known)
        return known;
    struct texture_binding *binding = scratch_take(&pass->queue.scratch, sizeof *binding);
    if (!binding || !pass_hold(pass, view, 0))
        return NULL;
    binding_init(binding, view);
    binding->next = pass->bindings;
    pass->bindings = binding;
    pass->bindings_ready = false;
    FOR_EACH_LEVEL (face, level, view) {
        struct image *image = view->image[face][level];
        if (image->texels && !(image->readers & BIT(pass->slot)))
            pass->held_size += image_pixel_size(image->info.format) * image->info.width *
                               image->info.height * image->info.depth;
        image->readers |= BIT(pass->slot);
    }
    return binding;
}

static bool add_pixel_lights(struct pass *pass, struct render_state *render,
                             const struct native_setup *setup)
{
    const struct texture_binding *maps[LIGHT_COUNT] = {0};
    for (unsigned i = 0; i < LIGHT_COUNT; i++) {
        struct texture_view *map = setup->per_pixel->shadow[i].map;
        struct texture_binding *binding = map ? bind_texture(pass, map) : NULL;
        if (map && !binding)
            return false;
        if (binding)
            binding->casts_shadows = true;
        maps[i] = binding;
    }
    struct pixel_lights *lights = scratch_take(&pass->queue.scratch, pixel_lights_size(setup));
    if (lights)
        pixel_lights_init(lights, render, setup, maps);
    render->modulates = render->black_adds_alpha = false;
    return lights;
}

static bool add_render_state(struct pass *pass, const struct native_setup *setup)
{
    const struct texture_binding *textures[TEXTURE_UNITS] = {0};
    pass->queue.render = NULL;
    struct texture_binding *first =
        setup->textures[0] ? find_binding(pass, setup->textures[0]) : NULL;
    if (first && setup->state->enabled[CAP_BLEND] && setup->state->enabled[CAP_DEPTH_TEST])
        first->revisited = true;
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++)
        if (setup->textures[unit] && !(textures[unit] = bind_texture(pass, setup->textures[unit])))
            return false;
    struct render_state *render = scratch_take(&pass->queue.scratch, sizeof *render);
    if (!render || (setup->counter && !pass_hold(pass, setup->counter, 0)))
        return false;
    render_state_init(render, setup, textures);
    if (setup->per_pixel && render->gl.enabled[CAP_LIGHTING] &&
        !add_pixel_lights(pass, render, setup))
        return false;
    render->for_outlines = render;
    if (render->samples > 1 &&
        (render->gl.enabled[CAP_POLYGON_OFFSET_FILL] || render->gl.enabled[CAP_POLYGON_STIPPLE])) {
        struct render_state *outlines = scratch_take(&pass->queue.scratch, sizeof *outlines);
        if (!outlines)
            return false;
        *outlines = *render;
        outlines->gl.enabled[CAP_POLYGON_OFFSET_FILL] = outlines->gl.enabled[CAP_POLYGON_STIPPLE] =
            false;
        render->for_outlines = outlines;
    }
    pass->queue.render = render;
    pass->counts_samples |= setup->counter != NULL;
    return true;
}

/* The pass for a command that draws, with its render state. NULL if there is nothing to draw on. */
static struct pass *enter(struct native *native, const struct native_setup *setup)
{
    const struct render_target *target = &setup->target;
    if (target_is_void(target)) {
        native->current = NULL;
        return NULL;
    }
    target_release_readers(target);
    struct pass *pass = target_find_pass(target);
    native->drawn = true;
    if (pass && pass == native->current && pass->queue.render &&
        !(setup->changed & ~(PARTS_OF_A_DRAW | PARTS_IGNORED)) &&
        render_state_has_objects(pass->queue.render, setup) &&
        pixel_lights_suit(pass->queue.render, setup))
        return pass;

    bool feeds_back = samples_own_target(pass, setup);
    if (feeds_back)
        pass_finish(pass);
    if (feeds_back || !pass)
        pass = pass_open(native, target);
    native->current = pass;
    if (!pass)
        return NULL;
    pass->closed = feeds_back;
    return native_afford(native, add_render_state(pass, setup)) ? pass : NULL;
}

static void note_writes(struct pass *pass, struct box box, bool color, bool depth, bool stencil)
{
    const bool writes[BUFFER_COUNT] = {color, depth, stencil};
    for (enum buffer i = 0; i < BUFFER_COUNT; i++)
        if (writes[i])
            pass->written[i] = box_join(pass->written[i], box);
}

/* An object that others hold too costs the pass nothing. */
static bool hold_data(struct pass *pass, struct counted *object)
{
    return !object || pass_hold(pass, object, object->holders == 1 ? object->size : 0);
}

void native_draw(struct native *native, const struct native_setup *setup, const struct draw *draw,
                 void *holder)
{
    struct pass *pass = enter(native, setup);
    const struct operation *before = pass ? pass->queue.last : NULL;
    if (!pass || !native_afford(native, hold_data(pass, holder) &&
                                            queue_draw(&pass->queue, setup->state, draw)))
        return;
    const struct render_state *render = pass->queue.render;
    note_writes(pass, render->reach, render->color_mask, render->writes_depth,
                render->writes_stencil);
    if (pass->queue.last != before)
        history_note(&native->history, setup, draw, pass->queue.last);
    pass_get_ahead(pass, PLENTY_AHEAD);
}

static void record_pixels(struct native *native, const struct native_setup *setup,
                          struct pixel_rectangle *pixels)
{
    struct pass *pass = enter(native, setup);
    if (!pass || !native_afford(native, hold_data(pass, &pixels->counted) &&
                                            queue_pixels(&pass->queue, setup->state, pixels)))
        return;
    const struct render_state *render = pass->queue.render;
    history_forget(&native->history, setup->target.color);
    history_forget(&native->history, setup->target.depth_stencil);
    note_writes(pass, pixels_box(render->bounds, setup->state, pixels), render->color_mask,
                render->writes_depth, render->writes_stencil);
}

/* They are drawn in a state of their own, in which every test passes and no colour is written. */
static void record_stencil_pixels(struct native *native, const struct native_setup *setup,
                                  struct pixel_rectangle *pixels)
{
    struct gl_state state = *setup->state;
    memset(state.enabled, 0, sizeof state.enabled);
    memset(state.color.mask, 0, sizeof state.color.mask);
    state.enabled[CAP_SCISSOR_TEST] = setup->state->enabled[CAP_SCISSOR_TEST];
    state.enabled[CAP_DEPTH_TEST] = pixels->kind == PIXELS_DEPTH_STENCIL;
    state.enabled[CAP_STENCIL_TEST] = true;
    state.depth.func = GL_ALWAYS;
    state.stencil.side[FRONT].depth_pass = GL_REPLACE;
    record_pixels(
        native,
        &(struct native_setup){.target = setup->target, .state = &state, .changed = PART_ALL},
        pixels);
    native->current = NULL;
}

void native_pixels(struct native *native, const struct native_setup *setup,
                   struct pixel_rectangle *pixels)
{
    (pixels_have_stencil(pixels) ? record_stencil_pixels : record_pixels)(native, setup, pixels);
}

void native_get_ahead(struct native *native)
{
    if (native->current)
        pass_get_ahead(native->current, FEWEST_AHEAD);
}

void native_finish(struct native *native)
{
    for (unsigned slot = 0; slot < MAX_PASSES; slot++)
        if (native->waiting & BIT(slot) && native->passes[slot]->counts_samples)
            pass_finish(native->passes[slot]);
}
