#include "server/native/pass/history.h"

#include <stdlib.h>
#include <string.h>

#include "server/native/state/opacity.h"

void history_forget(struct history *history, const struct image *image)
{
    history->era += image && (image == history->color || image == history->depth);
}

void history_destroy(struct history *history)
{
    free(history->draws);
    *history = (struct history){0};
}

static bool gives_full_alpha(const struct native_setup *setup, const struct draw *draw,
                             const struct operation *operation)
{
    const struct render_state *render = operation->render;
    for (unsigned i = 0; i < render->stage_count; i++)
        if (render->stage[i].texture->format != GL_RGB &&
            render->stage[i].texture->format != GL_LUMINANCE)
            return false;
    return render->modulates && render->merging <= MERGE_ADD && render->color_mask & ALPHA_BITS &&
           draw_is_opaque(render, setup->state, draw, operation->primitive_count);
}

static bool is_plainly_placed(const struct operation *operation)
{
    const struct render_state *render = operation->render;
    return operation->mesh && render->testing == TEST_DEPTH && !render->clip_planes &&
           !render->gl.enabled[CAP_POLYGON_OFFSET_FILL];
}

static struct history_view view_of(const struct render_state *render)
{
    struct history_view view = {.viewport = render->gl.viewport,
                                .bounds = render->bounds,
                                .depth_func = render->gl.depth.func,
                                .multisample = render->multisample,
                                .window = render->window};
    memcpy(view.projection, render->gl.projection, sizeof view.projection);
    return view;
}

/* The first of the two places that a draw may have. */
static struct remembered_draw *find_places(const struct history *history,
                                           const struct operation *operation,
                                           struct remembered_draw *draw)
{
    *draw = (struct remembered_draw){.era = history->era,
                                     .mesh = operation->mesh->serial,
                                     .culled_sides = operation->render->culled_sides,
                                     .front_face = operation->render->gl.polygon.front_face};
    memcpy(draw->modelview, operation->modelview, sizeof draw->modelview);
    uint64_t last_column[2];
    memcpy(last_column, draw->modelview + 12, sizeof last_column);
    return history->draws +
           hash_mix(hash_mix(draw->mesh, last_column[0]), last_column[1]) % (REMEMBERED_DRAWS - 1);
}

static void remember(struct history *history, const struct history_view *view,
                     const struct operation *operation)
{
    if (!has_same_bytes(view, &history->view, sizeof *view)) {
        history->view = *view;
        history->depth_flip = operation->render->depth_flip;
        history->era++;
    }
    if (!history->draws && !(history->draws = calloc(REMEMBERED_DRAWS, sizeof *history->draws)))
        return;
    struct remembered_draw draw;
    struct remembered_draw *places = find_places(history, operation, &draw);
    places[places->era == history->era] = draw;
}

static bool remembers(const struct history *history, const struct history_view *view,
                      const struct operation *operation)
{
    if (!history->draws || !has_same_bytes(view, &history->view, sizeof *view))
        return false;
    struct remembered_draw draw;
    const struct remembered_draw *places = find_places(history, operation, &draw);
    return has_same_bytes(places, &draw, sizeof draw) ||
           has_same_bytes(places + 1, &draw, sizeof draw);
}

void history_note(struct history *history, const struct native_setup *setup,
                  const struct draw *draw, struct operation *operation)
{
    const struct render_state *render = operation->render;
    const struct render_target *target = &setup->target;
    if (render->samples == 1)
        return;
    if (target->color != history->color || target->depth_stencil != history->depth) {
        history->color = target->color;
        history->depth = target->depth_stencil;
        history->era++;
    }
    bool has_full_alpha = gives_full_alpha(setup, draw, operation);
    bool may_lower_alpha =
        !has_full_alpha && render->color_mask & ALPHA_BITS && render->merging != MERGE_ADD;
    bool may_recede = render->writes_depth &&
                      (!render->hides_behind || render->depth_flip != history->depth_flip);
    history->era += may_lower_alpha || may_recede;
    if (!is_plainly_placed(operation))
        return;
    const struct history_view view = view_of(render);
    operation->repeats =
        render->black_adds_alpha && render->lit_sides == 1 && remembers(history, &view, operation);
    if (!operation->repeats && has_full_alpha && render->writes_depth && !render->discards &&
        render->sample_mask == ALL_SAMPLES)
        remember(history, &view, operation);
}
