#include "server/native/fragment/combine.h"

/* One argument of a combiner, for the channels of every vector in a bundle. */
struct argument {
    const vfloat *color[BUNDLE];
    bool takes_alpha;
    bool inverted;
};

static const vfloat black[4];

/* A unit that does not texture gives zeros, as in Mesa. */
static const vfloat *source_color(const struct render_state *render, unsigned stage, GLenum source,
                                  const struct combiner_sources *sources, size_t i)
{
    if (source == GL_PRIMARY_COLOR)
        return sources->primary[i];
    if (source == GL_TEXTURE)
        return sources->lookups[stage][i].texel;
    for (unsigned other = 0; other < render->stage_count; other++)
        if (render->stage[other].slot == SLOT_TEXCOORD + source - GL_TEXTURE0)
            return sources->lookups[other][i].texel;
    return black;
}

static unsigned argument_count(GLenum mode)
{
    return mode == GL_REPLACE ? 1 : mode == GL_INTERPOLATE ? 3 : 2;
}

INLINE vfloat value_of(const struct argument *argument, size_t i, unsigned c)
{
    vfloat value = argument->color[i][argument->takes_alpha ? 3 : c];
    return argument->inverted ? 1 - value : value;
}

/* Table 3.24, before the scale. */
INLINE vfloat combine_channel(GLenum mode, const struct argument arguments[3], size_t i, unsigned c)
{
    vfloat first = value_of(&arguments[0], i, c);
    if (mode == GL_REPLACE)
        return first;
    vfloat second = value_of(&arguments[1], i, c);
    switch (mode) {
    case GL_MODULATE:
        return first * second;
    case GL_ADD:
        return first + second;
    case GL_ADD_SIGNED:
        return first + second - 0.5F;
    case GL_SUBTRACT:
        return first - second;
    case GL_INTERPOLATE:
        return mix(second, first, value_of(&arguments[2], i, c));
    default:
        break;
    }
    vfloat sum = splat(0);
    for (unsigned k = 0; k < 3; k++)
        sum += (value_of(&arguments[0], i, k) - 0.5F) * (value_of(&arguments[1], i, k) - 0.5F);
    return 4 * sum;
}

void TIERED(combine_stage)(const struct render_state *render, unsigned stage,
                           const struct combiner_sources *sources, struct bundle *bundle)
{
    const struct texture_unit *unit = render->stage[stage].unit;
    vfloat constant[4];
    for (unsigned c = 0; c < 4; c++)
        constant[c] = splat(unit->env_color[c]);

    const GLenum mode = unit->combine[0].mode;
    const bool one_for_all = mode == GL_DOT3_RGBA || mode == GL_DOT3_RGBA_EXT;
    vfloat results[BUNDLE][4];
    for (unsigned is_alpha = 0; is_alpha < 2; is_alpha++) {
        const struct combine *how = &unit->combine[is_alpha && !one_for_all];
        const bool unscaled = how->mode == GL_DOT3_RGB_EXT || how->mode == GL_DOT3_RGBA_EXT;
        const float scale = unscaled ? 1 : unit->combine[is_alpha].scale;
        struct argument arguments[3];
        for (unsigned k = 0; k < argument_count(how->mode); k++) {
            GLenum source = how->source[k];
            GLenum operand = how->operand[k];
            arguments[k].takes_alpha = operand == GL_SRC_ALPHA || operand == GL_ONE_MINUS_SRC_ALPHA;
            arguments[k].inverted =
                operand == GL_ONE_MINUS_SRC_COLOR || operand == GL_ONE_MINUS_SRC_ALPHA;
            for (size_t i = 0; i < bundle->count; i++)
                arguments[k].color[i] = source == GL_PREVIOUS ? bundle->fragments[i].color
                                        : source == GL_CONSTANT
                                            ? constant
                                            : source_color(render, stage, source, sources, i);
        }
        for (size_t i = 0; i < bundle->count; i++)
            for (unsigned c = is_alpha ? 3 : 0; c < 3 + is_alpha; c++)
                results[i][c] = saturate(combine_channel(how->mode, arguments, i, c) * scale);
    }
    for (size_t i = 0; i < bundle->count; i++)
        memcpy(bundle->fragments[i].color, results[i], sizeof results[i]);
}
