#include "server/explain/lights.h"

#include <math.h>
#include <string.h>

enum {
    SAMPLED_FACES = 16
};

/* Lights a few times brighter than white are used on purpose. */
static const float least_byte_color = 16;
static const float bright_scene_ambient = 0.5F;

/* The greatest of red, green and blue if all three could be bytes, and otherwise 0. */
static float byte_color_peak(const float color[3])
{
    float peak = 0;
    for (unsigned i = 0; i < 3; i++) {
        if (!(color[i] >= 0 && color[i] <= 255))
            return 0;
        peak = fmaxf(peak, color[i]);
    }
    return peak;
}

static void advise_range(struct adviser *adviser, GLenum light, GLenum pname, const float color[3])
{
    advise(adviser, COLOR_RANGE,
           "the %s of %s is (%g, %g, %g), which looks like a 0..255 colour, but full brightness is "
           "1; call glLightfv with (%.3g, %.3g, %.3g, 1)",
           name_of(pname).text, name_of(light).text, color[0], color[1], color[2], color[0] / 255,
           color[1] / 255, color[2] / 255);
}

void lights_see_call(struct light_watch *watch, struct adviser *adviser, const struct call *call)
{
    GLenum light = call->args[0].u, pname = call->args[1].u;
    if (pname != GL_AMBIENT && pname != GL_DIFFUSE && pname != GL_SPECULAR)
        return;
    watch->colored[light - GL_LIGHT0] = true;

    float color[4];
    for (unsigned i = 0; i < 4; i++)
        color[i] = (float)call_number(call, 2, i);
    float peak = byte_color_peak(color);
    if (call->opcode == OP_Lightiv && peak > 0)
        advise(adviser, INTEGER_COLOR,
               "glLightiv(%s, %s) got (%g, %g, %g), which is almost black, because full brightness "
               "is 2147483647; call glLightfv with values from 0 to 1",
               name_of(light).text, name_of(pname).text, color[0], color[1], color[2]);
    else if (call->opcode == OP_Lightfv && (peak == 255 || (peak > 1 && color[3] == 255)))
        advise_range(adviser, light, pname, color);
}

/* The most that the light is attenuated at a sample of the draw's vertices, as a divisor. */
static float greatest_dimming(const struct light *light, const struct watched_draw *watched)
{
    if (light->position[3] == 0)
        return 1;
    vector place = vector_of(light->position) / light->position[3];
    float far = 0;
    struct face_walk walk = face_walk_start(watched->draw, SAMPLED_FACES);
    for (struct face face; face_walk_next(&walk, &face);) {
        vector vertex = vertex_position(watched, watched->state->modelview, face.corner[0]);
        far = fmaxf(far, length(vertex - place));
    }
    return light->constant_attenuation +
           far * (light->linear_attenuation + far * light->quadratic_attenuation);
}

/* A colour that only may be in bytes waits for its frame, since attenuation can call for it. */
static void note_glare(struct glare *glare, const struct light *light,
                       const struct watched_draw *watched)
{
    const float *colors[] = {light->ambient, light->diffuse, light->specular};
    for (unsigned i = 0; i < COUNT_OF(colors); i++) {
        if (byte_color_peak(colors[i]) < least_byte_color)
            continue;
        glare->pname = GL_AMBIENT + i;
        memcpy(glare->color, colors[i], sizeof glare->color);
        glare->dimming = fmaxf(glare->dimming, greatest_dimming(light, watched));
    }
}

/* A scene's ambient light that the program has made bright counts as a source. */
static bool emits(const struct watched_draw *watched)
{
    const struct gl_state *state = watched->state;
    for (unsigned i = 0; i < 3; i++)
        if (state->lighting.ambient[i] >= bright_scene_ambient)
            return true;
    GLenum faces = state->lighting.two_side ? GL_FRONT_AND_BACK : GL_FRONT;
    uint64_t slots = material_slots(faces, GL_EMISSION);
    if (slots & (watched->draw->slots | state_tracked_slots(state)))
        return true;
    FOR_EACH_BIT (slot, slots)
        if (has_color(state_attribute(state, slot)))
            return true;
    return false;
}

void lights_see_draw(struct light_watch *watch, struct adviser *adviser,
                     const struct watched_draw *watched)
{
    const struct gl_state *state = watched->state;
    bool lit = false;
    for (unsigned i = 0; i < LIGHT_COUNT; i++) {
        const struct light *light = &state->light[i];
        if (!state->enabled[CAP_LIGHT0 + i])
            continue;
        lit = true;
        note_glare(&watch->frame.glare[i], light, watched);
        if (!watch->colored[i] && !has_color(light->diffuse))
            advise(adviser, BLACK_LIGHT,
                   "GL_LIGHT%u is enabled and was never given a colour, and only GL_LIGHT0 starts "
                   "white; call glLightfv(GL_LIGHT%u, GL_DIFFUSE, color)",
                   i, i);
    }
    watch->frame.lit |= lit;
    watch->frame.unlit |= !lit && !emits(watched) && texturing_of(state) != MIXED;
    watch->frame.layered |= state->enabled[CAP_BLEND] || state->enabled[CAP_STENCIL_TEST] ||
                            state->enabled[CAP_ALPHA_TEST] || state->depth.func != GL_LESS;
}

void lights_see_frame(struct light_watch *watch, struct adviser *adviser)
{
    /* Shadows are drawn by a pass with the lights off, over or under a lit one. */
    bool shadow_pass = watch->frame.lit && watch->frame.layered;
    if (watch->frame.unlit && !shadow_pass)
        advise(adviser, NO_LIGHT,
               "GL_LIGHTING is on, but no light is enabled and nothing emits, so lit faces "
               "are nearly black; call glEnable(GL_LIGHT0)");
    for (unsigned i = 0; i < LIGHT_COUNT; i++) {
        const struct glare *glare = &watch->frame.glare[i];
        if (glare->pname && byte_color_peak(glare->color) >= least_byte_color * glare->dimming)
            advise_range(adviser, GL_LIGHT0 + i, glare->pname, glare->color);
    }
    memset(&watch->frame, 0, sizeof watch->frame);
}
