#include "server/explain/colors.h"

enum {
    SAMPLED_FACES = 32
};

static const GLenum property_names[] = {
    [MATERIAL_AMBIENT] = GL_AMBIENT,
    [MATERIAL_DIFFUSE] = GL_DIFFUSE,
    [MATERIAL_SPECULAR] = GL_SPECULAR,
    [MATERIAL_EMISSION] = GL_EMISSION,
};

static bool differ(vector a, vector b)
{
    return length(a - b) > 0.02F;
}

void colors_see_call(struct color_watch *watch, const struct gl_state *state,
                     const struct call *call)
{
    uint64_t slots = material_slots(call->args[0].u, call->args[1].u);
    uint64_t lost = slots & state_tracked_slots(state);
    watch->diffuse_set |= (slots & material_slots(GL_FRONT_AND_BACK, GL_DIFFUSE)) != 0;
    watch->lost = (watch->lost & ~slots) | lost;
    FOR_EACH_BIT (slot, lost)
        for (unsigned i = 0; i < 3; i++)
            watch->wanted[slot - SLOT_MATERIAL][i] =
                value_normalize(call_info(call)->params[2].type, call_number(call, 2, i));
}

void colors_see_color(struct color_watch *watch)
{
    watch->lost = 0;
}

void colors_see_unlit(struct color_watch *watch, vector color)
{
    watch->has_leftover = true;
    watch->leftover = color;
}

/* A program that gives glColor and glMaterial the same colour loses nothing. */
static void check_overridden(const struct color_watch *watch, struct adviser *adviser,
                             const struct watched_draw *watched, uint32_t vertex)
{
    uint64_t tracked = state_tracked_slots(watched->state);
    uint64_t per_vertex = tracked & watched->draw->slots;
    FOR_EACH_BIT (slot, watch->lost | per_vertex) {
        vector used = vertex_attribute(watched, tracked & BIT(slot) ? SLOT_COLOR : slot, vertex);
        vector wanted = watched->draw->slots & BIT(slot) ? vertex_attribute(watched, slot, vertex)
                                                         : watch->wanted[slot - SLOT_MATERIAL];
        if (differ(used, wanted))
            advise(adviser, MATERIAL_OVERRIDDEN,
                   "glMaterial set %s to (%.3g, %.3g, %.3g) while GL_COLOR_MATERIAL was tracking "
                   "it, so it had no effect; call glColor instead, or first "
                   "glDisable(GL_COLOR_MATERIAL)",
                   name_of(property_names[(slot - SLOT_MATERIAL) % MATERIAL_PROPERTIES]).text,
                   wanted[0], wanted[1], wanted[2]);
    }
}

static void check_ignored(struct color_watch *watch, struct adviser *adviser, vector color)
{
    if (watch->has_leftover && !differ(color, watch->leftover))
        return;
    if (!watch->has_first)
        watch->first = color;
    watch->has_first = true;
    if (differ(color, watch->first))
        advise(adviser, COLOR_IGNORED,
               "lit vertices carry several colours, but lighting uses only the material, which is "
               "still its first grey; call glEnable(GL_COLOR_MATERIAL)");
}

void colors_see_draw(struct color_watch *watch, struct adviser *adviser,
                     const struct watched_draw *watched)
{
    const struct gl_state *state = watched->state;
    uint64_t diffuse = material_slots(GL_FRONT_AND_BACK, GL_DIFFUSE);
    watch->diffuse_set |= (diffuse & (watched->draw->slots | state_tracked_slots(state))) != 0;
    if (draw_array(watched->draw, SLOT_COLOR))
        colors_see_color(watch);
    bool may_ignore = !watch->diffuse_set && !state->enabled[CAP_COLOR_MATERIAL];

    struct face_walk walk = face_walk_start(watched->draw, SAMPLED_FACES);
    for (struct face face; face_walk_next(&walk, &face); watch->lost = 0) {
        for (unsigned i = 0; i < 3; i++) {
            check_overridden(watch, adviser, watched, face.corner[i]);
            if (may_ignore)
                check_ignored(watch, adviser,
                              vertex_attribute(watched, SLOT_COLOR, face.corner[i]));
        }
    }
}

void colors_see_frame(struct color_watch *watch)
{
    watch->has_first = false;
}
