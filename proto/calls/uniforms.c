#include "proto/calls/uniforms.h"

#include <gl3.h>
#include <string.h>

static const struct uniform_type types[] = {
    {GL_FLOAT, UNIFORM_FLOAT, 1, 1},
    {GL_FLOAT_VEC2, UNIFORM_FLOAT, 1, 2},
    {GL_FLOAT_VEC3, UNIFORM_FLOAT, 1, 3},
    {GL_FLOAT_VEC4, UNIFORM_FLOAT, 1, 4},
    {GL_INT, UNIFORM_INT, 1, 1},
    {GL_INT_VEC2, UNIFORM_INT, 1, 2},
    {GL_INT_VEC3, UNIFORM_INT, 1, 3},
    {GL_INT_VEC4, UNIFORM_INT, 1, 4},
    {GL_UNSIGNED_INT, UNIFORM_UINT, 1, 1},
    {GL_UNSIGNED_INT_VEC2, UNIFORM_UINT, 1, 2},
    {GL_UNSIGNED_INT_VEC3, UNIFORM_UINT, 1, 3},
    {GL_UNSIGNED_INT_VEC4, UNIFORM_UINT, 1, 4},
    {GL_BOOL, UNIFORM_BOOL, 1, 1},
    {GL_BOOL_VEC2, UNIFORM_BOOL, 1, 2},
    {GL_BOOL_VEC3, UNIFORM_BOOL, 1, 3},
    {GL_BOOL_VEC4, UNIFORM_BOOL, 1, 4},
    {GL_FLOAT_MAT2, UNIFORM_FLOAT, 2, 2},
    {GL_FLOAT_MAT3, UNIFORM_FLOAT, 3, 3},
    {GL_FLOAT_MAT4, UNIFORM_FLOAT, 4, 4},
    {GL_FLOAT_MAT2x3, UNIFORM_FLOAT, 2, 3},
    {GL_FLOAT_MAT2x4, UNIFORM_FLOAT, 2, 4},
    {GL_FLOAT_MAT3x2, UNIFORM_FLOAT, 3, 2},
    {GL_FLOAT_MAT3x4, UNIFORM_FLOAT, 3, 4},
    {GL_FLOAT_MAT4x2, UNIFORM_FLOAT, 4, 2},
    {GL_FLOAT_MAT4x3, UNIFORM_FLOAT, 4, 3},
};

static bool is_sampler(GLenum name)
{
    return (name >= GL_SAMPLER_1D && name <= GL_SAMPLER_2D_RECT_SHADOW) ||
           (name >= GL_SAMPLER_1D_ARRAY && name <= GL_SAMPLER_CUBE_SHADOW) ||
           (name >= GL_INT_SAMPLER_1D && name <= GL_UNSIGNED_INT_SAMPLER_BUFFER) ||
           (name >= GL_SAMPLER_2D_MULTISAMPLE &&
            name <= GL_UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY);
}

const struct uniform_type *uniform_type_of(GLenum name)
{
    static const struct uniform_type sampler = {GL_NONE, UNIFORM_SAMPLER, 1, 1};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (types[i].name == name)
            return &types[i];
    return is_sampler(name) ? &sampler : NULL;
}

/* The names say it all: glUniform3iv, glUniformMatrix4fv, glUniformMatrix2x3fv. */
bool uniform_type_given(const struct call *call, struct uniform_type *type)
{
    const char *name = call_info(call)->name;
    if (strncmp(name, "glUniform", strlen("glUniform")) != 0)
        return false;
    name += strlen("glUniform");
    bool is_matrix = *name == 'M';
    name += is_matrix ? strlen("Matrix") : 0;
    if (*name < '1' || *name > '4')
        return false;
    *type = (struct uniform_type){
        .kind = name[1] == 'i'   ? UNIFORM_INT
                : name[1] == 'u' ? UNIFORM_UINT
                                 : UNIFORM_FLOAT,
        .columns = (uint8_t)(is_matrix ? name[0] - '0' : 1),
        .rows = (uint8_t)(name[name[1] == 'x' ? 2 : 0] - '0'),
    };
    return true;
}

size_t variable_stem_length(const char *name)
{
    size_t length = strlen(name);
    return length > 3 && strcmp(name + length - 3, "[0]") == 0 ? length - 3 : length;
}
