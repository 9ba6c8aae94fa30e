/* The typed commands: lights, contexts, surfaces and frames. */
#include "tests/fuzz/invent.h"
#include "tests/fuzz/trial.h"

static uint32_t roll_id(void)
{
    return one_in(2) ? 1 : roll(4);
}

void invent_light(struct bytes *out)
{
    float floats[4];
    int32_t ints[4];
    roll_array(TYPE_FLOAT, floats, COUNT_OF(floats));
    roll_array(TYPE_INT, ints, COUNT_OF(ints));
    Wire__Light light = WIRE__LIGHT__INIT;
    light.light = GL_LIGHT0 + (one_in(2) ? 0 : roll(9));
    light.pname = GL_AMBIENT + roll(11);
    light.scalar = one_in(5);
    light.floats = floats;
    light.ints = ints;
    *(one_in(4) ? &light.n_ints : &light.n_floats) = light.scalar ? 1 : pname_count(light.pname);

    Wire__GetLight query = WIRE__GET_LIGHT__INIT;
    query.ticket = 1;
    query.light = light.light;
    query.pname = light.pname;

    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_LIGHT;
    command.light = &light;
    if (one_in(8)) {
        command.body_case = WIRE__COMMAND__BODY_GET_LIGHT;
        command.get_light = &query;
    }
    script_add_command(out, &command);
}

static Wire__SetSurface invent_surface(void)
{
    Wire__SetSurface surface = WIRE__SET_SURFACE__INIT;
    surface.id = roll_id();
    surface.width = 1 + roll(140);
    surface.height = 1 + roll(140);
    surface.double_buffered = one_in(2);
    surface.depth = one_in(2);
    surface.stencil = one_in(2);
    surface.accum = one_in(2);
    surface.opaque = one_in(2);
    surface.samples = one_in(4) ? 4 : 0;
    return surface;
}

static Wire__Present invent_present(void)
{
    Wire__Present present = WIRE__PRESENT__INIT;
    present.surface = roll_id();
    present.swap = one_in(2);
    present.discard = one_in(4);
    present.codec = roll(wire__codec__descriptor.n_values);
    present.shrink = one_in(3) ? roll(5) : 0;
    present.incremental = one_in(2);
    present.streamed = one_in(2);
    present.window = one_in(4);
    present.budget = one_in(2) ? roll(2000) : 0;
    return present;
}

void invent_window(struct bytes *out)
{
    Wire__SetSurface surface = invent_surface();
    surface.id = 2 + roll(2);
    Wire__Control control = WIRE__CONTROL__INIT;
    control.body_case = WIRE__CONTROL__BODY_SET_SURFACE;
    control.set_surface = &surface;
    script_add_control(out, &control);

    Wire__MakeCurrent current = WIRE__MAKE_CURRENT__INIT;
    current.context = 1;
    current.draw = surface.id;
    current.read = roll(2);
    control.body_case = WIRE__CONTROL__BODY_MAKE_CURRENT;
    control.make_current = &current;
    script_add_control(out, &control);

    Wire__Present present = invent_present();
    present.surface = surface.id;
    present.shrink = 0;
    control.body_case = WIRE__CONTROL__BODY_PRESENT;
    control.present = &present;
    for (int frame = 0; frame < 2; frame++) {
        invent_draw(out);
        script_add_control(out, &control);
    }
}

void invent_control(struct bytes *out)
{
    Wire__SetSurface surface = invent_surface();
    Wire__NewContext context = WIRE__NEW_CONTEXT__INIT;
    context.id = 2 + roll(2);
    context.share = roll(3);
    context.api = trial_api == API_GL21 ? 0 : roll(wire__api__descriptor.n_values);
    Wire__MakeCurrent current = WIRE__MAKE_CURRENT__INIT;
    current.context = roll_id();
    current.draw = roll_id();
    current.read = roll_id();
    Wire__Present present = invent_present();

    Wire__Control control = WIRE__CONTROL__INIT;
    control.body_case =
        one_in(3) ? WIRE__CONTROL__BODY_PRESENT : 1 + roll(wire__control__descriptor.n_fields);
    switch (control.body_case) {
    case WIRE__CONTROL__BODY_NEW_CONTEXT:
        control.new_context = &context;
        break;
    case WIRE__CONTROL__BODY_SET_SURFACE:
        control.set_surface = &surface;
        break;
    case WIRE__CONTROL__BODY_MAKE_CURRENT:
        control.make_current = &current;
        break;
    case WIRE__CONTROL__BODY_PRESENT:
        control.present = &present;
        break;
    case WIRE__CONTROL__BODY_SKIP_DRAWING:
        control.skip_drawing = one_in(2);
        break;
    default:
        control.fence = roll_id(); /* All the others are one number. */
    }
    script_add_control(out, &control);
}
