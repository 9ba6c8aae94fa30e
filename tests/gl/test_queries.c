/* glGet of every name, and errors in their order. */
#include "proto/calls/call.h"
#include "tests/gl/commands.h"
#include "tests/gl/twin.h"

/* Limits are each implementation's own. Mesa starts a mask with 8 bits where GL has all, and
 * transposes the first unit's texture matrix whichever is active. */
static bool may_differ(GLenum name)
{
    switch (name) {
    case GL_TRANSPOSE_TEXTURE_MATRIX:
    case GL_POINT_SIZE_RANGE:
    case GL_ALIASED_POINT_SIZE_RANGE:
    case GL_POINT_SIZE_MAX:
    case GL_MAX_CLIP_PLANES:
    case GL_MAX_TEXTURE_STACK_DEPTH:
    case GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS:
    case GL_NUM_COMPRESSED_TEXTURE_FORMATS:
    case GL_COMPRESSED_TEXTURE_FORMATS:
    case GL_STENCIL_VALUE_MASK:
    case GL_STENCIL_WRITEMASK:
    case GL_STENCIL_BACK_VALUE_MASK:
    case GL_STENCIL_BACK_WRITEMASK:
        return true;
    default:
        return false;
    }
}

static void see_every_name(void)
{
    for (GLenum name = 0; name < 0x10000; name++) {
        if (!(enum_apis(name) & API_GL21) || may_differ(name))
            continue;
        float values[20];
        for (size_t i = 0; i < COUNT_OF(values); i++)
            values[i] = -7;
        gl.GetFloatv(name, values);
        SEE_ERROR(name);
        SEE_FLOATS(values, COUNT_OF(values), name);
    }
}

static void first_values(struct dice *dice)
{
    (void)dice;
    see_every_name();
}

/* Until it is asked, Mesa does not see that the colour needs popping. Until the mode is set again,
 * it keeps to the matrix of the texture unit that was active before a pop. */
static void wake_mesa(void)
{
    float values[4];
    if (!twin_on_mesa())
        return;
    gl.GetFloatv(GL_CURRENT_COLOR, values);
    gl.GetFloatv(GL_MATRIX_MODE, values);
    gl.MatrixMode((GLenum)values[0]);
}

static void errors_and_state_after_random_calls(struct dice *dice)
{
    for (unsigned i = 0; i < 300; i++) {
        /* Mesa loses changes when pushes are nested. */
        commands_make_one(dice, false);
        wake_mesa();
        if (chance(dice, 0.3))
            SEE_ERROR(i);
    }
    SEE_ERROR(0);
    see_every_name();
}

static void client_state_inside_a_primitive(struct dice *dice)
{
    (void)dice;
    gl.Begin(GL_POINTS);
    gl.EnableClientState(GL_COLOR_ARRAY);
    gl.End();
    SEE_ERROR(0);
    SEE_VALUE(gl.IsEnabled(GL_COLOR_ARRAY), 0);

    gl.NewList(1, GL_COMPILE);
    gl.DrawArrays(GL_POINTS, 0, 1);
    gl.EndList();
    SEE_ERROR(0);
    gl.Begin(GL_POINTS);
    gl.CallList(1);
    gl.End();
}

int main(void)
{
    const struct twin_test tests[] = {
        TWIN(first_values, 1),
        TWIN(errors_and_state_after_random_calls, 4),
        TWIN(client_state_inside_a_primitive, 1),
    };
    return twin_main(tests, COUNT_OF(tests));
}
