/* Lighting per pixel, shadow maps and the probe. */
#include "tests/fuzz/invent.h"

enum {
    MAP_NAME = 9,
    MOST_FACES = 3,
};

static void invent_map(struct bytes *out, uint32_t faces)
{
    uint32_t side = 15 + roll(30);
    CALL(out, BindTexture, GL_TEXTURE_2D, MAP_NAME);
    CALL(out, TexParameteri, GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    CALL(out, TexImage2D, GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT24, side, side * faces, 0,
         GL_DEPTH_COMPONENT, GL_UNSIGNED_BYTE, one_in(2));
}

static void invent_probe(struct bytes *out)
{
    Wire__Probe probe = WIRE__PROBE__INIT;
    probe.format = roll(wire__probe__format__descriptor.n_values);
    probe.x = roll(40);
    probe.y = roll(40);
    probe.shrink = one_in(3) ? roll(6) : 0;
    Wire__Control control = WIRE__CONTROL__INIT;
    control.body_case = WIRE__CONTROL__BODY_PROBE;
    control.probe = &probe;
    script_add_control(out, &control);
}

void invent_pixel_lighting(struct bytes *out)
{
    float matrices[16 * MOST_FACES];
    roll_array(TYPE_FLOAT, matrices, COUNT_OF(matrices));
    for (size_t i = 0, is_plain = one_in(2); is_plain && i < 16; i++)
        matrices[i] = i % 5 == 0 ? 1 : 0;
    uint32_t faces = 1 + roll(MOST_FACES);
    Wire__Shadow shadow = WIRE__SHADOW__INIT, *shadows = &shadow;
    shadow.light = one_in(4) ? roll(9) : 0;
    shadow.texture = MAP_NAME;
    shadow.n_matrices = 16 * (size_t)faces;
    shadow.matrices = matrices;

    Wire__Lighting lighting = WIRE__LIGHTING__INIT;
    lighting.per_pixel = !one_in(5);
    lighting.n_shadows = lighting.per_pixel && one_in(2);
    lighting.shadows = &shadows;
    lighting.only_shadows = lighting.n_shadows && one_in(4);
    if (lighting.n_shadows)
        invent_map(out, faces);
    Wire__Control control = WIRE__CONTROL__INIT;
    control.body_case = WIRE__CONTROL__BODY_LIGHTING;
    control.lighting = &lighting;
    script_add_control(out, &control);
    if (one_in(2))
        invent_probe(out);
    CALL(out, Enable, GL_LIGHTING);
    CALL(out, Enable, GL_LIGHT0);
    invent_draw(out);
}
