#include "server/mesa/forward.h"

#include <string.h>

#include "proto/calls/image.h"
#include "server/mesa/functions.h"

static GLint get_integer(GLenum pname)
{
    GLint value = 0;
    gl.GetIntegerv(pname, &value);
    return value;
}

/* An unknown name becomes one that Mesa does not know either. */
static GLuint translate(const struct map *names, GLuint name)
{
    GLuint other = (GLuint)(uintptr_t)map_get(names, name);
    return other || !name ? other : ~0U;
}

static bool remember(struct map *names, GLuint name, GLuint other)
{
    return map_put(names, name,
                   (void *)(uintptr_t)other); // NOLINT(performance-no-int-to-ptr): a name
}

static GLenum name_program(struct mesa_group *group, GLuint name, GLuint made)
{
    if (made &&
        !(remember(&group->programs, name, made) && remember(&group->program_names, made, name)))
        return GL_OUT_OF_MEMORY;
    return gl.GetError();
}

/* One that is still in use outlives its deletion, and keeps its name. */
static void forget_program(struct mesa_group *group, GLuint name, GLuint deleted)
{
    if (!gl.IsProgram(deleted) && !gl.IsShader(deleted)) {
        map_take(&group->programs, name);
        map_take(&group->program_names, deleted);
    }
}

/* Mesa keeps the pointer, so the old buffer goes only once it has taken the new one. */
static GLenum replace_buffer(struct bytes *buffer, const struct call *call)
{
    GLsizei size = call->args[0].i;
    struct bytes fresh = {0};
    if (size < 0)
        return GL_INVALID_VALUE;
    void *values =
        (size_t)size * 4 <= CALL_MAX_PAYLOAD ? bytes_extend(&fresh, (size_t)size * 4) : NULL;
    if (!values)
        return GL_OUT_OF_MEMORY;
    memset(values, 0, fresh.size);
    if (call->opcode == OP_SelectBuffer)
        gl.SelectBuffer(size, values);
    else
        gl.FeedbackBuffer(size, call->args[1].u, values);
    GLenum error = gl.GetError();
    bytes_destroy(error ? &fresh : buffer);
    if (!error)
        *buffer = fresh;
    return error;
}

const void *mesa_render_records(const struct mesa_context *context, GLenum mode, GLint result,
                                size_t *size)
{
    const struct bytes *buffer = mode == GL_SELECT ? &context->selection : &context->feedback;
    size_t capacity = mode == GL_RENDER ? 0 : buffer->size / 4;
    size_t used = result < 0 ? capacity : mode == GL_SELECT ? 0 : (size_t)result;
    /* A hit is a count of names, two depths and the names. */
    for (GLint hit = 0; mode == GL_SELECT && hit < result && used < capacity; hit++)
        used += 3 + (size_t)((const GLuint *)buffer->data)[used];
    *size = MIN(used, capacity) * 4;
    return buffer->data;
}

static GLenum texture_size(const struct call *call, size_t *size)
{
    const union arg *args = call->args;
    GLint sides[3] = {0};
    /* GL allows none of these, and Mesa would write more than the size that is worked out here. */
    bool indices = call->opcode == OP_GetTexImage &&
                   (args[2].u == GL_COLOR_INDEX || args[2].u == GL_STENCIL_INDEX);
    if (args[0].u == GL_TEXTURE_CUBE_MAP || indices)
        return GL_INVALID_ENUM;
    if (call->opcode == OP_GetCompressedTexImage) {
        gl.GetTexLevelParameteriv(args[0].u, args[1].i, GL_TEXTURE_COMPRESSED_IMAGE_SIZE, sides);
        *size = (size_t)sides[0];
        return gl.GetError();
    }
    gl.GetTexLevelParameteriv(args[0].u, args[1].i, GL_TEXTURE_WIDTH, &sides[0]);
    gl.GetTexLevelParameteriv(args[0].u, args[1].i, GL_TEXTURE_HEIGHT, &sides[1]);
    gl.GetTexLevelParameteriv(args[0].u, args[1].i, GL_TEXTURE_DEPTH, &sides[2]);
    struct image_layout image;
    GLenum error = gl.GetError();
    if (!error)
        error = image_describe(&image, sides, args[2].u, args[3].u);
    if (!error)
        *size = image_size(&image);
    return error;
}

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

GLenum mesa_output_size(struct mesa_context *context, const struct call *call, size_t *size)
{
    const union arg *args = call->args;
    GLint order[2] = {0, 1};
    switch (call->opcode) {
    case OP_GetTexImage:
    case OP_GetCompressedTexImage:
        return texture_size(call, size);
    case OP_GetUniformfv:
    case OP_GetUniformiv:
        *size = uniform_count(translate(&context->group->programs, args[0].u), args[1].i);
        break;
    case OP_GetMapdv:
    case OP_GetMapfv:
    case OP_GetMapiv:
        gl.GetMapiv(args[0].u, GL_ORDER, order);
        *size = evaluator_answer_count(args[0].u, args[1].u, order);
        break;
    default:
        *size = (size_t)get_integer(pixel_map_size_name(args[0].u));
    }
    *size *= value_size(call_info(call)->params[call_info(call)->param_count - 1].type);
    return gl.GetError();
}

/* Keeps up with what a call that succeeded has done, and puts the client's names in its answers. */
static void follow(struct mesa_context *context, const struct call *call, const union arg *args)
{
    const struct map *names = &context->group->program_names;
    GLint query = 0;
    switch (call->opcode) {
    case OP_UseProgram:
        context->has_program = args[0].u != 0;
        break;
    case OP_DeleteProgram:
    case OP_DeleteShader:
        forget_program(context->group, call->args[0].u, args[0].u);
        break;
    case OP_BeginQuery:
    case OP_EndQuery:
    case OP_DeleteQueries:
        gl.GetQueryiv(GL_SAMPLES_PASSED, GL_CURRENT_QUERY, &query);
        context->in_query = query != 0;
        break;
    case OP_PopAttrib:
        context->draw.buffer = context->read.buffer = ATTACHMENT_UNKNOWN;
        break;
    case OP_GetAttachedShaders:
        for (GLsizei i = 0; i < *(GLsizei *)args[2].out; i++)
            ((GLuint *)args[3].out)[i] = translate(names, ((GLuint *)args[3].out)[i]);
        break;
    case OP_GetBooleanv:
    case OP_GetIntegerv:
    case OP_GetFloatv:
    case OP_GetDoublev:
        if (args[0].u == GL_CURRENT_PROGRAM)
            value_store(call_info(call)->params[1].type, args[1].out, 0,
                        translate(names, (GLuint)get_integer(GL_CURRENT_PROGRAM)), false);
        break;
    default:
        break;
    }
}

static GLenum delete_unreserved(const struct call *call)
{
    for (unsigned i = 0; i < call->args[0].u; i++) {
        GLuint name = (GLuint)call_number(call, 1, i);
        if (!name_is_reserved(name))
            mesa_invoke(call->opcode, (union arg[]){{.i = 1}, {.in = &name}});
    }
    return gl.GetError();
}

GLenum mesa_forward(struct mesa_context *context, const struct call *call, uint32_t *result)
{
    const struct call_info *info = call_info(call);
    union arg args[CALL_MAX_ARGS] = {0};
    for (unsigned i = 0; i < info->param_count; i++) {
        args[i] = call->args[i];
        if (info->params[i].role == ROLE_PROGRAM)
            args[i].u = translate(&context->group->programs, args[i].u);
    }
    switch (call->opcode) {
    case OP_CreateShader:
        if (args[0].u != GL_VERTEX_SHADER && args[0].u != GL_FRAGMENT_SHADER)
            return GL_INVALID_ENUM;
        return name_program(context->group, args[1].u, gl.CreateShader(args[0].u));
    case OP_CreateProgram:
        return name_program(context->group, args[0].u, gl.CreateProgram());
    case OP_ShaderSource:
        gl.ShaderSource(args[0].u, 1, (const GLchar *[]){args[1].in}, NULL);
        return gl.GetError();
    case OP_SelectBuffer:
        return replace_buffer(&context->selection, call);
    case OP_FeedbackBuffer:
        return replace_buffer(&context->feedback, call);
    case OP_DeleteTextures:
    case OP_DeleteFramebuffers:
        return delete_unreserved(call);
    case OP_BeginQuery:
    case OP_EndQuery:
        if (args[0].u != GL_SAMPLES_PASSED)
            return GL_INVALID_ENUM;
        break;
    case OP_PushAttrib:
        args[0].u &= FOREIGN_GROUPS;
        break;
    default:
        break;
    }
    *result = mesa_invoke(call->opcode, args);
    GLenum error = gl.GetError();
    /* Mesa can change the mode and raise an error too. */
    if (call->opcode == OP_RenderMode)
        context->render_mode = (GLenum)get_integer(GL_RENDER_MODE);
    if (!error)
        follow(context, call, args);
    return error;
}
