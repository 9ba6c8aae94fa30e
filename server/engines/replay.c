/* Plays a journal on Mesa, for its depth and stencil values alone. */
#include <string.h>

#include "server/engines/journal.h"
#include "server/engines/mesa_side.h"
#include "server/engines/query.h"
#include "server/engines/texture.h"
#include "server/mesa/functions.h"

static bool textures_are_unchanged(const struct journal *journal)
{
    FOR_EACH_ENTRY (entry, journal)
        for (int i = 0; entry->units && i < __builtin_popcount(entry->units); i++)
            if (texture_version(entry->textures[i].texture) != entry->textures[i].version)
                return false;
    return true;
}

static void attach(struct resource *resource, bool depth, bool stencil)
{
    struct mesa_framebuffer framebuffer = mesa_image_framebuffer(&resource->in_mesa, 0);
    if (!depth)
        framebuffer.attachment[ATTACHMENT_DEPTH] = (struct mesa_attachment){0};
    if (!stencil)
        framebuffer.attachment[ATTACHMENT_STENCIL] = (struct mesa_attachment){0};
    mesa_attach(&resource->engines->mesa, GL_DRAW_FRAMEBUFFER, &framebuffer);
}

static void fill(struct mesa *mesa, struct fill fill, GLbitfield buffer)
{
    struct gl_state state;
    state_init(&state);
    state.enabled[CAP_SCISSOR_TEST] = true;
    box_to_gl(fill.box, state.viewport.scissor);
    state.depth.clear = fill.value;
    state.stencil.clear = (GLint)fill.value;
    mesa_sync(mesa, &state, PART_ALL);
    gl.Clear(buffer);
}

static void take_state(struct gl_state *state, const struct journal_entry *entry)
{
    const uint8_t *saved = (const uint8_t *)(entry->textures + __builtin_popcount(entry->units));
    FOR_EACH_BIT (part, entry->parts) {
        struct state_span span = state_part_span(part);
        memcpy((uint8_t *)state + span.offset, saved, span.size);
        saved += span.size;
    }
}

/* A unit is left without a texture by binding an incomplete one to each of its targets. */
static void bind_textures(struct engines *engines, const struct journal_entry *entry)
{
    const struct sampled *next = entry->textures;
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        struct texture *texture = entry->units & BIT(unit) ? (next++)->texture : NULL;
        for (enum texture_target target = 0; target < TARGET_COUNT; target++)
            texture_bind(engines, unit, target,
                         texture && texture->target == target ? texture : NULL);
    }
}

static void play(struct resource *resource, const struct journal_entry *entry,
                 struct gl_state *state)
{
    struct mesa *mesa = &resource->engines->mesa;
    take_state(state, entry);
    bind_textures(resource->engines, entry);
    attach(resource, entry->depth, entry->stencil);
    bool lighting = state->enabled[CAP_LIGHTING];
    state->enabled[CAP_LIGHTING] &= entry->colored;
    mesa_sync(mesa, state,
              entry->parts | (mesa->applied.enabled[CAP_LIGHTING] != state->enabled[CAP_LIGHTING]
                                  ? PART_ENABLED
                                  : 0));
    state->enabled[CAP_LIGHTING] = lighting;
    if (entry->draw) {
        struct draw draw = *entry->draw;
        if (!entry->colored)
            draw.slots = BIT(SLOT_POSITION);
        mesa_draw(mesa, &draw);
    } else if (entry->holder) {
        draw_pixels_in_mesa(mesa, entry->holder, NULL);
    } else {
        gl.Clear(entry->cleared);
    }
}

void journal_replay(struct resource *resource)
{
    struct engines *engines = resource->engines;
    const struct journal *journal = resource->journal;
    if (!journal || !journal->drawn || !textures_are_unchanged(journal)) {
        resource_push(resource);
        return;
    }
    resource_note_match(resource, ENGINE_NATIVE,
                        region_of(journal->depth.box, 0, GL_DEPTH_BUFFER_BIT));
    resource_note_match(resource, ENGINE_NATIVE,
                        region_of(journal->stencil_known, 0, GL_STENCIL_BUFFER_BIT));
    resource_push(resource);
    if (engines->failure)
        return;

    query_count_in_mesa(engines, NULL);
    program_select(&engines->mesa, NULL);
    attach(resource, true, true);
    fill(&engines->mesa, journal->depth, GL_DEPTH_BUFFER_BIT);
    fill(&engines->mesa, journal->stencil, GL_STENCIL_BUFFER_BIT);
    struct gl_state state;
    state_init(&state);
    engines->mesa.stale_parts = PART_ALL;
    FOR_EACH_ENTRY (entry, journal)
        if (!engines->failure)
            play(resource, entry, &state);
    engines->mesa.stale_parts = PART_ALL;
    engines_check_mesa(engines);
}
