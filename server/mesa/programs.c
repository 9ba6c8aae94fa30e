#include "server/mesa/programs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/mesa/functions.h"

struct sampler_uniform {
    GLint location;
    enum texture_target target;
};

/* Mesa gathers small bitmaps, and 22.3 crashes if it draws them after the program has changed. */
static void use_program(struct mesa *mesa, GLuint name)
{
    if (mesa->has_bitmaps)
        gl.Flush();
    mesa->has_bitmaps = false;
    gl.UseProgram(name);
}

static void program_free(void *program)
{
    bytes_destroy(&((struct program *)program)->samplers);
    free(program);
}

static void names_destroy(void *object)
{
    struct program_names *names = object;
    if (names->by_name.count && mesa_use(names->mesa)) {
        program_select(names->mesa, NULL);
        FOR_EACH_VALUE (const struct program, program, &names->by_name) {
            if (gl.IsProgram(program->mesa_name))
                gl.DeleteProgram(program->mesa_name);
            else if (gl.IsShader(program->mesa_name))
                gl.DeleteShader(program->mesa_name);
        }
    }
    map_destroy(&names->by_mesa_name, NULL);
    map_destroy(&names->by_name, program_free);
}

bool programs_init(struct programs *programs, struct mesa *mesa, const struct programs *share)
{
    *programs = (struct programs){
        .names = share ? share->names : counted_new(sizeof *programs->names, names_destroy)};
    if (share)
        counted_retain(programs->names);
    if (programs->names)
        programs->names->mesa = mesa;
    return programs->names != NULL;
}

GLuint programs_mesa_name(const struct programs *programs, GLuint name)
{
    const struct program *program = map_get(&programs->names->by_name, name);
    return program ? program->mesa_name : name ? ~0U : 0;
}

static GLuint client_name_of(const struct programs *programs, GLuint mesa_name)
{
    const struct program *program = map_get(&programs->names->by_mesa_name, mesa_name);
    return program ? program->name : mesa_name ? ~0U : 0;
}

GLenum programs_create(struct programs *programs, GLuint name, GLenum shader_type)
{
    struct program_names *names = programs->names;
    if (!name || map_get(&names->by_name, name))
        return GL_INVALID_OPERATION;
    struct program *program = calloc(1, sizeof *program);
    if (!program || !map_put(&names->by_name, name, program)) {
        free(program);
        return GL_OUT_OF_MEMORY;
    }
    program->name = name;
    program->mesa_name = shader_type ? gl.CreateShader(shader_type) : gl.CreateProgram();
    return program->mesa_name && map_put(&names->by_mesa_name, program->mesa_name, program)
               ? GL_NO_ERROR
               : GL_OUT_OF_MEMORY;
}

/* A shader outlives its deletion while it is attached, and keeps its name. */
static void forget_if_gone(struct program_names *names, GLuint mesa_name)
{
    struct program *program = gl.IsProgram(mesa_name) || gl.IsShader(mesa_name)
                                  ? NULL
                                  : map_take(&names->by_mesa_name, mesa_name);
    if (program)
        program_free(map_take(&names->by_name, program->name));
}

static GLenum delete_if_unused(struct program_names *names, const struct program *program)
{
    if (!program->deleted || program->users)
        return GL_NO_ERROR;
    GLuint mesa_name = program->mesa_name;
    if (names->mesa->program == mesa_name)
        program_select(names->mesa, NULL);
    GLuint shader;
    GLsizei count = 0;
    while (gl.GetAttachedShaders(mesa_name, 1, &count, &shader), count > 0) {
        gl.DetachShader(mesa_name, shader);
        forget_if_gone(names, shader);
        count = 0;
    }
    gl.DeleteProgram(mesa_name);
    forget_if_gone(names, mesa_name);
    return gl.GetError();
}

GLenum programs_delete(struct programs *programs, GLuint name, bool shader)
{
    struct program *program = map_get(&programs->names->by_name, name);
    if (!program)
        return name ? GL_INVALID_VALUE : GL_NO_ERROR;
    if (shader != gl.IsShader(program->mesa_name))
        return GL_INVALID_OPERATION;
    program->deleted = true;
    if (!shader)
        return delete_if_unused(programs->names, program);
    gl.DeleteShader(program->mesa_name);
    forget_if_gone(programs->names, program->mesa_name);
    return gl.GetError();
}

GLenum programs_use(struct programs *programs, GLuint name)
{
    struct program *old = programs->in_use;
    struct program *program = map_get(&programs->names->by_name, name);
    use_program(programs->names->mesa, programs_mesa_name(programs, name));
    GLenum error = gl.GetError();
    if (error)
        return error;
    programs->in_use = program;
    programs->names->mesa->program = program ? program->mesa_name : 0;
    if (program)
        program->users++;
    if (!old)
        return GL_NO_ERROR;
    old->users--;
    return delete_if_unused(programs->names, old);
}

void programs_destroy(struct programs *programs)
{
    if (programs->in_use && mesa_use(programs->names->mesa))
        programs_use(programs, 0);
    counted_release(programs->names);
}

void programs_follow(struct programs *programs, const struct call *call)
{
    const union arg *args = call->args;
    struct program *named =
        call_info(call)->param_count && call_info(call)->params[0].role == ROLE_PROGRAM
            ? map_get(&programs->names->by_name, args[0].u)
            : NULL;
    if (call->opcode == OP_LinkProgram && named) {
        named->samplers_known = named->units_known = false;
    } else if ((call->opcode == OP_Uniform1i || call->opcode == OP_Uniform1iv) &&
               programs->in_use) {
        programs->in_use->units_known = false;
    } else if (call->opcode == OP_DetachShader) {
        forget_if_gone(programs->names, programs_mesa_name(programs, args[1].u));
    } else if (call->opcode == OP_GetProgramiv && named && args[1].u == GL_DELETE_STATUS) {
        *(GLint *)args[2].out = named->deleted;
    } else if (call->opcode == OP_GetAttachedShaders) {
        GLuint *shaders = args[3].out;
        for (GLsizei i = 0; i < *(GLsizei *)args[2].out; i++)
            shaders[i] = client_name_of(programs, shaders[i]);
    }
}

bool program_select(struct mesa *mesa, const struct program *program)
{
    GLuint name = program ? program->mesa_name : 0;
    if (mesa->program == name)
        return true;
    use_program(mesa, name);
    if (gl.GetError() != GL_NO_ERROR)
        return false;
    mesa->program = name;
    return true;
}

bool program_has_blocks(GLuint mesa_name)
{
    GLint count = 0;
    if (gl.IsProgram(mesa_name))
        gl.GetProgramiv(mesa_name, GL_ACTIVE_UNIFORM_BLOCKS, &count);
    return count > 0;
}

static enum texture_target target_of_type(GLenum type)
{
    switch (type) {
    case GL_SAMPLER_1D:
    case GL_SAMPLER_1D_SHADOW:
        return TARGET_1D;
    case GL_SAMPLER_2D:
    case GL_SAMPLER_2D_SHADOW:
        return TARGET_2D;
    case GL_SAMPLER_2D_RECT_ARB:
    case GL_SAMPLER_2D_RECT_SHADOW_ARB:
        return TARGET_RECTANGLE;
    case GL_SAMPLER_3D:
        return TARGET_3D;
    default:
        return type == GL_SAMPLER_CUBE ? TARGET_CUBE_MAP : TARGET_COUNT;
    }
}

/* `name` has room for an index behind the longest name. */
static bool add_samplers(struct program *program, GLuint uniform, char *name, GLsizei room)
{
    GLsizei length = 0;
    GLint count = 0;
    GLenum type = 0;
    gl.GetActiveUniform(program->mesa_name, uniform, room, &length, &count, &type, name);
    if (length > 3 && strcmp(name + length - 3, "[0]") == 0)
        length -= 3;
    for (GLint i = 0; target_of_type(type) != TARGET_COUNT && i < count; i++) {
        if (i > 0)
            (void)snprintf(name + length, (size_t)(room - length), "[%d]", i);
        struct sampler_uniform *added = bytes_extend(&program->samplers, sizeof *added);
        if (!added)
            return false;
        *added = (struct sampler_uniform){gl.GetUniformLocation(program->mesa_name, name),
                                          target_of_type(type)};
    }
    return true;
}

static bool find_samplers(struct program *program)
{
    GLint count = 0;
    GLint room = 0;
    gl.GetProgramiv(program->mesa_name, GL_ACTIVE_UNIFORMS, &count);
    gl.GetProgramiv(program->mesa_name, GL_ACTIVE_UNIFORM_MAX_LENGTH, &room);
    room += sizeof "[2147483647]";
    char *name = malloc((size_t)room);
    bool found = name != NULL;
    program->samplers.size = 0;
    for (GLint i = 0; found && i < count; i++)
        found = add_samplers(program, (GLuint)i, name, room);
    free(name);
    return found;
}

bool program_find_units(struct program *program)
{
    GLint linked = GL_FALSE;
    if (program->units_known)
        return true;
    program->units_known = true;
    gl.GetProgramiv(program->mesa_name, GL_LINK_STATUS, &linked);
    /* After a link has failed, the old code stays in use and can no longer be asked about. */
    memset(program->units, linked ? 0 : UINT8_MAX, sizeof program->units);
    if (!linked)
        return true;
    if (!program->samplers_known && !find_samplers(program))
        return false;
    program->samplers_known = true;
    const struct sampler_uniform *samplers = (const struct sampler_uniform *)program->samplers.data;
    for (size_t i = 0; i < program->samplers.size / sizeof *samplers; i++) {
        GLint unit = 0;
        if (samplers[i].location >= 0)
            gl.GetUniformiv(program->mesa_name, samplers[i].location, &unit);
        if ((GLuint)unit < IMAGE_UNITS)
            program->units[samplers[i].target] |= BIT(unit);
    }
    return true;
}
