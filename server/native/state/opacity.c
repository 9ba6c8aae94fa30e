#include "server/native/state/opacity.h"

#include "proto/state/runs.h"
#include "server/native/elements.h"

enum {
    /* An array is not searched for a draw that uses less of it than this allows. */
    VERTICES_TO_A_PRIMITIVE = 4
};

static bool keeps_alpha(const struct texture_stage *stage)
{
    const struct combine *alpha = &stage->unit->combine[1];
    if (stage->unit->env_mode != GL_COMBINE)
        return stage->unit->env_mode == GL_DECAL || stage->texture->format == GL_RGB ||
               stage->texture->format == GL_LUMINANCE;
    return stage->unit->combine[0].mode != GL_DOT3_RGBA && alpha->mode == GL_REPLACE &&
           alpha->source[0] == GL_PREVIOUS && alpha->operand[0] == GL_SRC_ALPHA;
}

static bool replaces(GLenum equation, GLenum source, GLenum destination)
{
    return equation == GL_FUNC_ADD && (source == GL_SRC_ALPHA || source == GL_ONE) &&
           (destination == GL_ONE_MINUS_SRC_ALPHA || destination == GL_ZERO);
}

bool blends_to_nothing(const struct render_state *render)
{
    const struct color_buffer *color = &render->gl.color;
    for (unsigned i = 0; i < render->stage_count; i++)
        if (!keeps_alpha(&render->stage[i]))
            return false;
    return !render->gl.enabled[CAP_COLOR_LOGIC_OP] &&
           replaces(color->equation_rgb, color->source_rgb, color->destination_rgb) &&
           replaces(color->equation_alpha, color->source_alpha, color->destination_alpha);
}

static bool has_full_alpha(const struct gl_state *state, const struct draw *draw, enum slot slot,
                           uint64_t primitives)
{
    const struct array *array = draw_array(draw, slot);
    if (!array || array->size < 4)
        return array || state_attribute(state, slot)[3] >= 1;
    bool full = draw->vertex_count <= VERTICES_TO_A_PRIMITIVE * primitives;
    for (uint32_t i = 0; full && i < draw->vertex_count; i++)
        full = element_of(array, i)[3] >= 1;
    return full;
}

bool draw_is_opaque(const struct render_state *render, const struct gl_state *state,
                    const struct draw *draw, uint64_t primitives)
{
    bool opaque = render->filled;
    for (uint32_t i = 0; opaque && i < draw->run_count; i++)
        opaque = run_arity(&draw->runs[i]) == 3;
    for (unsigned side = 0; opaque && side < render->lit_sides; side++) {
        enum slot slot = SLOT_MATERIAL + side * MATERIAL_PROPERTIES + MATERIAL_DIFFUSE;
        bool is_given = !render->gl.enabled[CAP_LIGHTING] || render->tracked_slots & BIT(slot);
        opaque = has_full_alpha(state, draw, is_given ? SLOT_COLOR : slot, primitives);
    }
    return opaque;
}
