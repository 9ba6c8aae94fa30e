#include "server/mesa/forward.h"

#include <string.h>

#include "server/mesa/functions.h"

/* Only Mesa knows a uniform's type. It writes the same whatever was there, and leaves the rest. */
static size_t uniform_count(GLuint program, GLint location)
{
    GLint trials[2][OUTPUT_SLACK / sizeof(GLint)];
    for (int i = 0; i < 2; i++) {
        memset(trials[i], i, sizeof trials[i]);
        gl.GetUniformiv(program, location, trials[i]);
    }
    size_t count = 0;
    while (count < MAX_UNIFORM_VALUES && trials[0][count] == trials[1][count])
        count++;
    return count;
}

GLenum mesa_uniform_size(GLuint program, GLint location, size_t *size)
{
    *size = uniform_count(program, location) * sizeof(GLint);
    return gl.GetError();
}

GLenum mesa_forward(struct programs *programs, const struct call *call, uint32_t *result)
{
    const struct call_info *info = call_info(call);
    union arg args[CALL_MAX_ARGS] = {0};
    for (unsigned i = 0; i < info->param_count; i++) {
        args[i] = call->args[i];
        if (info->params[i].role == ROLE_PROGRAM)
            args[i].u = programs_mesa_name(programs, args[i].u);
    }
    switch (call->opcode) {
    case OP_CreateShader:
        if (args[0].u != GL_VERTEX_SHADER && args[0].u != GL_FRAGMENT_SHADER)
            return GL_INVALID_ENUM;
        return programs_create(programs, args[1].u, args[0].u);
    case OP_CreateProgram:
        return programs_create(programs, args[0].u, GL_NONE);
    case OP_UseProgram:
        return programs_use(programs, call->args[0].u);
    case OP_DeleteProgram:
    case OP_DeleteShader:
        return programs_delete(programs, call->args[0].u, call->opcode == OP_DeleteShader);
    case OP_LinkProgram:
        if (program_has_blocks(args[0].u))
            program_select(programs->names->mesa, NULL);
        break;
    case OP_ShaderSource:
        gl.ShaderSource(args[0].u, 1, (const GLchar *[]){args[1].in}, NULL);
        return gl.GetError();
    default:
        break;
    }
    *result = mesa_invoke(call->opcode, args);
    GLenum error = gl.GetError();
    if (!error)
        programs_follow(programs, call);
    return error;
}

void mesa_fetch_raster(struct raster_position *raster)
{
    GLboolean valid = GL_FALSE;
    gl.GetBooleanv(GL_CURRENT_RASTER_POSITION_VALID, &valid);
    raster->valid = valid;
    raster->unknown = false;
    if (!valid)
        return;
    gl.GetFloatv(GL_CURRENT_RASTER_POSITION, raster->window);
    gl.GetFloatv(GL_CURRENT_RASTER_DISTANCE, &raster->distance);
    gl.GetFloatv(GL_CURRENT_RASTER_COLOR, raster->color);
    gl.GetFloatv(GL_CURRENT_RASTER_SECONDARY_COLOR, raster->secondary_color);
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        gl.ActiveTexture(GL_TEXTURE0 + unit);
        gl.GetFloatv(GL_CURRENT_RASTER_TEXTURE_COORDS, raster->texcoord[unit]);
    }
}
