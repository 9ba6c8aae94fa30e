#include "server/explain/advice.h"

#include <stdarg.h>
#include <stdio.h>

static const char *const codes[] = {
    [NO_LIGHT] = "no-light",
    [BLACK_LIGHT] = "black-light",
    [COLOR_IGNORED] = "color-ignored",
    [MATERIAL_OVERRIDDEN] = "material-overridden",
    [SCALED_NORMALS] = "scaled-normals",
    [NO_NORMALS] = "no-normals",
    [INWARD_NORMALS] = "inward-normals",
    [INTEGER_COLOR] = "integer-color",
    [COLOR_RANGE] = "color-range",
    [SPOT_MISSES_VERTICES] = "spot-misses-vertices",
    [WASHED_OUT] = "washed-out",
    [FAILED_CALL] = "gl-error",
};

void advise(struct adviser *adviser, enum mistake mistake, const char *format, ...)
{
    if (advised(adviser, mistake))
        return;
    adviser->reported |= BIT(mistake);

    char text[512];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    adviser->report(adviser->user, codes[mistake], text);
}

/* clang-format off */
#define NAMED(value) {value, #value}
static const struct {
    GLenum value;
    const char *name;
} names[] = {
    NAMED(GL_AMBIENT), NAMED(GL_DIFFUSE), NAMED(GL_SPECULAR), NAMED(GL_POSITION),
    NAMED(GL_SPOT_DIRECTION), NAMED(GL_SPOT_EXPONENT), NAMED(GL_SPOT_CUTOFF),
    NAMED(GL_CONSTANT_ATTENUATION), NAMED(GL_LINEAR_ATTENUATION), NAMED(GL_QUADRATIC_ATTENUATION),
    NAMED(GL_EMISSION), NAMED(GL_SHININESS), NAMED(GL_AMBIENT_AND_DIFFUSE), NAMED(GL_COLOR_INDEXES),
    NAMED(GL_FRONT), NAMED(GL_BACK), NAMED(GL_FRONT_AND_BACK), NAMED(GL_LIGHTING),
    NAMED(GL_LIGHT_MODEL_AMBIENT), NAMED(GL_LIGHT_MODEL_LOCAL_VIEWER),
    NAMED(GL_LIGHT_MODEL_TWO_SIDE), NAMED(GL_LIGHT_MODEL_COLOR_CONTROL), NAMED(GL_FLAT),
    NAMED(GL_SMOOTH), NAMED(GL_INVALID_ENUM), NAMED(GL_INVALID_VALUE), NAMED(GL_INVALID_OPERATION),
};
/* clang-format on */

struct enum_name name_of(GLenum value)
{
    struct enum_name name;
    snprintf(name.text, sizeof name.text, "0x%X", value);
    if (value - GL_LIGHT0 < LIGHT_COUNT)
        snprintf(name.text, sizeof name.text, "GL_LIGHT%u", value - GL_LIGHT0);
    else if (names_a_light(value))
        snprintf(name.text, sizeof name.text, "GL_LIGHT0 + %u", value - GL_LIGHT0);
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (names[i].value == value)
            snprintf(name.text, sizeof name.text, "%s", names[i].name);
    return name;
}
