/* What the native pipeline leaves to Mesa. */
#include "server/native/native.h"
#include "server/native/runs.h"

static const char *unit_obstacle(const struct texture_unit *unit)
{
    if (unit->env_mode != GL_MODULATE && unit->env_mode != GL_REPLACE &&
        unit->env_mode != GL_DECAL && unit->env_mode != GL_BLEND && unit->env_mode != GL_ADD)
        return "glTexEnv(GL_TEXTURE_ENV_MODE, GL_COMBINE)";
    return NULL;
}

/* What stands in the way of GL_POINT, GL_LINE or GL_FILL. */
static const char *mode_obstacle(const struct gl_state *state, GLenum mode)
{
    const float *attenuation = state->point.attenuation;
    if (mode == GL_POINT && state->enabled[CAP_POINT_SPRITE])
        return "glEnable(GL_POINT_SPRITE)";
    if (mode == GL_POINT && (attenuation[0] != 1 || attenuation[1] != 0 || attenuation[2] != 0))
        return "glPointParameter(GL_POINT_DISTANCE_ATTENUATION)";
    if (mode == GL_LINE && state->enabled[CAP_LINE_STIPPLE] &&
        (state->line.stipple_pattern & 0xffff) != 0xffff)
        return "glEnable(GL_LINE_STIPPLE)";
    if (mode == GL_FILL && state->enabled[CAP_POLYGON_STIPPLE])
        return "glEnable(GL_POLYGON_STIPPLE)";
    return NULL;
}

static const char *draw_obstacle(const struct gl_state *state, const struct draw *draw)
{
    const char *polygons = mode_obstacle(state, state->polygon.mode[FRONT]);
    const char *by_arity[] = {mode_obstacle(state, GL_POINT), mode_obstacle(state, GL_LINE),
                              polygons ? polygons
                                       : mode_obstacle(state, state->polygon.mode[BACK])};
    if (!by_arity[0] && !by_arity[1] && !by_arity[2])
        return NULL;
    for (uint32_t i = 0; i < draw->run_count; i++)
        if (by_arity[run_arity(&draw->runs[i]) - 1])
            return by_arity[run_arity(&draw->runs[i]) - 1];
    return NULL;
}

static const char *texture_obstacle(const struct texture_view *texture)
{
    if (texture->target == TARGET_3D)
        return "glEnable(GL_TEXTURE_3D)";
    if (texture->target == TARGET_RECTANGLE)
        return "glEnable(GL_TEXTURE_RECTANGLE_ARB)";
    for (unsigned axis = 0; axis < 2; axis++) {
        GLenum wrap = texture->sampler.wrap[axis];
        if (wrap != GL_REPEAT && wrap != GL_MIRRORED_REPEAT && wrap != GL_CLAMP &&
            wrap != GL_CLAMP_TO_EDGE && wrap != GL_CLAMP_TO_BORDER)
            return "glTexParameter(GL_TEXTURE_WRAP)";
    }
    return NULL;
}

const char *native_obstacle(const struct native_setup *setup, const struct draw *draw,
                            const struct pixel_rectangle *pixels)
{
    const struct gl_state *state = setup->state;

    if (setup->counter)
        return "glBeginQuery";
    if (pixels && pixels->kind != PIXELS_BITMAP)
        return "glDrawPixels";
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        if (!setup->textures[unit])
            continue;
        const char *obstacle = draw ? unit_obstacle(&state->unit[unit]) : "glBitmap with texturing";
        obstacle = obstacle ? obstacle : texture_obstacle(setup->textures[unit]);
        if (obstacle)
            return obstacle;
    }
    if (draw)
        return draw_obstacle(state, draw);
    if (state->enabled[CAP_FOG])
        return "glBitmap with GL_FOG";
    if (state->enabled[CAP_COLOR_SUM] ||
        (state->enabled[CAP_LIGHTING] && state->lighting.color_control != GL_SINGLE_COLOR))
        return "glBitmap with a secondary colour";
    return NULL;
}
