#include "server/session/replay.h"

#include <string.h>

#include "server/mesa/functions.h"

#define ALL_BUFFERS (GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)

/* Attaches the surface and fills it. `state` is changed to do so, and is then the context's. */
static bool fill(struct surface *surface, struct mesa_context *mesa, struct gl_state *state)
{
    if (!mesa_attach_draw(mesa, &surface->target, GL_BACK))
        return false;
    state->enabled[CAP_SCISSOR_TEST] = false;
    state->framebuffers.draw = 0;
    memset(state->color.mask, true, sizeof state->color.mask);
    memcpy(state->color.clear, surface->fill.color, sizeof state->color.clear);
    state->depth.mask = true;
    state->depth.clear = surface->fill.depth;
    state->stencil.side[FRONT].write_mask = ~0U;
    state->stencil.clear = surface->fill.stencil;
    mesa_sync(mesa, state, PART_ALL);
    gl.Clear(ALL_BUFFERS);
    return true;
}

static void draw_bitmap(struct mesa_context *servant, const struct gl_state *state,
                        const struct bitmap *bitmap)
{
    /* The raster position takes the current colour, and its depth goes through the range. */
    struct gl_state placing = *state;
    memcpy(placing.current[SLOT_COLOR], bitmap->color, sizeof bitmap->color);
    placing.viewport.depth_range[0] = 0;
    placing.viewport.depth_range[1] = 1;
    mesa_sync(servant, &placing, PART_CURRENT | PART_VIEWPORT);
    gl.WindowPos3d(bitmap->x, bitmap->y, bitmap->depth);
    mesa_sync(servant, state, PART_CURRENT | PART_VIEWPORT);
    gl.Bitmap((GLsizei)bitmap->width, (GLsizei)bitmap->height, 0, 0, 0, 0, bitmap->bits);
}

bool replay_on_mesa(struct surface *surface, struct context *context)
{
    struct journal_cursor cursor = {.state = context->machine.state};
    /* A clear alone is not worth a change of context. */
    if (surface->journal.entries.size == 0) {
        context->unsynced = PART_ALL;
        return fill(surface, context->mesa, &cursor.state);
    }

    /* The client's context may by now have a program, a query or another raster position. */
    struct mesa_group *group = context->mesa->group;
    state_init(&cursor.state);
    if (!fill(surface, &group->servant, &cursor.state))
        return false;
    const struct snapshot *in_scratch[TEXTURE_UNITS] = {0};
    struct command command;
    struct snapshot *textures[TEXTURE_UNITS] = {0};
    for (uint32_t parts; journal_next(&surface->journal, &cursor, &command, &parts);) {
        if ((parts & PART_UNIT) || memcmp(textures, command.textures, sizeof textures) != 0) {
            memcpy(textures, command.textures, sizeof textures);
            if (!mesa_textures_restore(group, &cursor.state, textures, in_scratch))
                return false;
            parts |= PART_UNIT;
        }
        mesa_sync(&group->servant, &cursor.state, parts);
        if (command.kind == COMMAND_DRAW)
            mesa_draw(&group->servant, &command.geometry->draw);
        else if (command.kind == COMMAND_BITMAP)
            draw_bitmap(&group->servant, &cursor.state, &command.bitmap->bitmap);
        else
            gl.Clear(command.buffers);
    }
    return gl.GetError() == GL_NO_ERROR;
}
