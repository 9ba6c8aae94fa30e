#include "server/explain/explain.h"

#include <stdlib.h>

#include "server/explain/colors.h"
#include "server/explain/errors.h"
#include "server/explain/lights.h"
#include "server/explain/normals.h"
#include "server/explain/spots.h"
#include "server/explain/whiteness.h"

struct explainer {
    struct adviser adviser;
    struct light_watch lights;
    struct color_watch colors;
    struct normal_watch normals;
    struct spot_watch spots;
    struct white_watch whiteness;
    bool per_pixel;
};

struct explainer *explainer_new(explain_report *report, void *user)
{
    struct explainer *explainer = calloc(1, sizeof *explainer);
    if (explainer)
        explainer->adviser = (struct adviser){.report = report, .user = user};
    return explainer;
}

void explainer_free(struct explainer *explainer)
{
    free(explainer);
}

void explain_per_pixel(struct explainer *explainer, bool per_pixel)
{
    explainer->per_pixel = per_pixel;
}

void explain_call(struct explainer *explainer, const struct gl_state *state,
                  const struct call *call, GLenum error)
{
    const struct call_info *info = call_info(call);
    if (error)
        errors_see_call(&explainer->adviser, call, error);
    else if (call->opcode == OP_Lightfv || call->opcode == OP_Lightiv)
        lights_see_call(&explainer->lights, &explainer->adviser, call);
    else if (call->opcode == OP_Materialfv || call->opcode == OP_Materialiv)
        colors_see_call(&explainer->colors, state, call);
    else if (call->opcode == OP_Bitmap)
        colors_see_unlit(&explainer->colors, vector_of(state->current[SLOT_COLOR]));
    else if (info->flags & CALL_ATTRIBUTE && info->slot == SLOT_NORMAL)
        explainer->normals.given = true;
    else if (info->flags & CALL_ATTRIBUTE && info->slot == SLOT_COLOR)
        colors_see_color(&explainer->colors);
}

/* False where the lit colour cannot be seen: it is masked, or a texture takes its place. */
static bool shows_lighting(const struct gl_state *state)
{
    const bool *mask = state->color.mask;
    return state->enabled[CAP_LIGHTING] && (mask[0] || mask[1] || mask[2]) &&
           texturing_of(state) != REPLACED;
}

/* False where only ambient light and emission count, so that normals make no difference. */
static bool depends_on_normals(const struct watched_draw *watched)
{
    const struct gl_state *state = watched->state;
    bool shines = false, reflects = false;
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        shines |= state->enabled[CAP_LIGHT0 + i] &&
                  (has_color(state->light[i].diffuse) || has_color(state->light[i].specular));
    FOR_EACH_BIT (slot,
                  material_slots(GL_FRONT, GL_DIFFUSE) | material_slots(GL_FRONT, GL_SPECULAR))
        reflects |= has_color(state_attribute(state, slot));
    return shines && (reflects || watched->draw->slots & (BIT(SLOT_COLOR) | MATERIAL_SLOTS));
}

static void see_unlit_draw(struct explainer *explainer, const struct watched_draw *watched)
{
    const struct draw *draw = watched->draw;
    const struct run *last = draw->run_count ? &draw->runs[draw->run_count - 1] : NULL;
    if (last && last->count) {
        uint32_t vertex = draw_vertex(draw, (size_t)last->first + last->count - 1);
        colors_see_unlit(&explainer->colors, vertex_attribute(watched, SLOT_COLOR, vertex));
    }
}

void explain_draw(struct explainer *explainer, const struct gl_state *state,
                  const struct draw *draw)
{
    const struct watched_draw watched = {state, draw};
    explainer->normals.given |= draw_array(draw, SLOT_NORMAL) != NULL;
    if (!shows_lighting(state)) {
        see_unlit_draw(explainer, &watched);
        return;
    }
    lights_see_draw(&explainer->lights, &explainer->adviser, &watched);
    colors_see_draw(&explainer->colors, &explainer->adviser, &watched);
    if (!explainer->per_pixel)
        spots_see_draw(&explainer->spots, &explainer->adviser, &watched);
    if (!depends_on_normals(&watched))
        return;
    normals_see_draw(&explainer->normals, &explainer->adviser, &watched);
    whiteness_see_draw(&explainer->whiteness, &watched);
}

void explain_frame(struct explainer *explainer)
{
    lights_see_frame(&explainer->lights, &explainer->adviser);
    colors_see_frame(&explainer->colors);
    normals_see_frame(&explainer->normals, &explainer->adviser);
    spots_see_frame(&explainer->spots);
    whiteness_see_frame(&explainer->whiteness, &explainer->adviser);
}
