#include "server/explain/errors.h"

#include <stdio.h>
#include <string.h>

static const char lights[] = "GL_LIGHT0 to GL_LIGHT7";
static const char faces[] = "GL_FRONT, GL_BACK or GL_FRONT_AND_BACK";
static const char light_parameters[] =
    "GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_POSITION, GL_SPOT_DIRECTION, GL_SPOT_EXPONENT, "
    "GL_SPOT_CUTOFF, or GL_CONSTANT_, GL_LINEAR_ or GL_QUADRATIC_ATTENUATION";

/* Calls that take the same constants: first a light or a face, or else a parameter, or both. */
static const struct family {
    const char *prefix;
    const char *targets;
    const char *parameters;
} families[] = {
    {"glLightModel", NULL,
     "GL_LIGHT_MODEL_AMBIENT, GL_LIGHT_MODEL_LOCAL_VIEWER, GL_LIGHT_MODEL_TWO_SIDE or "
     "GL_LIGHT_MODEL_COLOR_CONTROL"},
    {"glLight", lights, light_parameters},
    {"glGetLight", lights, light_parameters},
    {"glMaterial", faces,
     "GL_AMBIENT, GL_DIFFUSE, GL_AMBIENT_AND_DIFFUSE, GL_SPECULAR, GL_EMISSION, GL_SHININESS or "
     "GL_COLOR_INDEXES"},
    {"glGetMaterial", "GL_FRONT or GL_BACK",
     "GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION, GL_SHININESS or GL_COLOR_INDEXES"},
    {"glColorMaterial", faces,
     "GL_AMBIENT, GL_DIFFUSE, GL_AMBIENT_AND_DIFFUSE, GL_SPECULAR or GL_EMISSION"},
    {"glShadeModel", NULL, "GL_FLAT or GL_SMOOTH"},
};

static const struct family *family_of(const struct call *call)
{
    static const struct family switches = {"", lights, NULL};
    if (call->opcode == OP_Enable || call->opcode == OP_Disable || call->opcode == OP_IsEnabled) {
        GLenum capability = call->args[0].u;
        return names_a_light(capability) || capability == GL_LIGHTING ? &switches : NULL;
    }
    for (const struct family *family = families; family < families + COUNT_OF(families); family++)
        if (!strncmp(call_info(call)->name, family->prefix, strlen(family->prefix)))
            return family;
    return NULL;
}

static unsigned constant_count(const struct family *family)
{
    return (family->targets != NULL) + (family->parameters != NULL);
}

static bool target_fits(const struct family *family, GLenum target)
{
    if (family->targets == lights)
        return target - GL_LIGHT0 < LIGHT_COUNT;
    return target == GL_FRONT || target == GL_BACK ||
           (target == GL_FRONT_AND_BACK && family->targets == faces);
}

static const char *range_of(GLenum parameter)
{
    if (parameter == GL_SPOT_CUTOFF)
        return "0 to 90, or 180";
    if (parameter == GL_SPOT_EXPONENT || parameter == GL_SHININESS)
        return "0 to 128";
    return "0 or more";
}

static bool takes_one_value(const struct call *call, const struct family *family)
{
    const struct call_info *info = call_info(call);
    unsigned last = constant_count(family);
    return last < info->param_count && info->params[last].role == ROLE_VALUE;
}

static void write_remedy(char *text, size_t size, const struct call *call,
                         const struct family *family, GLenum error)
{
    GLenum parameter = call->args[constant_count(family) - 1].u;
    if (error == GL_INVALID_OPERATION)
        snprintf(text, size, "it is not allowed between glBegin and glEnd; call it before glBegin");
    else if (error == GL_INVALID_VALUE)
        snprintf(text, size, "the allowed range is %s", range_of(parameter));
    else if (family->targets && !target_fits(family, call->args[0].u))
        snprintf(text, size, "pass %s", family->targets);
    else if (parameter == GL_LIGHT_MODEL_COLOR_CONTROL && !family->targets)
        snprintf(text, size, "pass GL_SINGLE_COLOR or GL_SEPARATE_SPECULAR_COLOR");
    else if (takes_one_value(call, family) && pname_count(parameter) > 1)
        snprintf(text, size, "this parameter has %u values; call %sv", pname_count(parameter),
                 call_info(call)->name);
    else
        snprintf(text, size, "pass %s", family->parameters ? family->parameters : lights);
}

/* A pointer is followed only for a wrong value, since otherwise it may have no size. */
static void write_value(char *text, size_t size, const struct call *call,
                        const struct family *family, GLenum error)
{
    unsigned at = constant_count(family);
    if (takes_one_value(call, family))
        snprintf(text, size, ", %g", call_number(call, at, 0));
    else if (error == GL_INVALID_VALUE && at < call_info(call)->param_count && call->args[at].in)
        snprintf(text, size, ", {%g}", call_number(call, at, 0));
    else
        snprintf(text, size, "%s", at < call_info(call)->param_count ? ", ..." : "");
}

void errors_see_call(struct adviser *adviser, const struct call *call, GLenum error)
{
    const struct family *family = family_of(call);
    if (!family || advised(adviser, FAILED_CALL))
        return;
    char value[32], remedy[256];
    write_value(value, sizeof value, call, family, error);
    write_remedy(remedy, sizeof remedy, call, family, error);
    bool two = constant_count(family) == 2;
    advise(adviser, FAILED_CALL, "%s(%s%s%s%s) raised %s and did nothing: %s",
           call_info(call)->name, name_of(call->args[0].u).text, two ? ", " : "",
           two ? name_of(call->args[1].u).text : "", value, name_of(error).text, remedy);
}
