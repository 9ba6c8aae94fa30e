/* Passes calls on to Mesa, and sees to those whose wire form is not their C form. */
#include <stdlib.h>
#include <string.h>

#include "proto/calls/image.h"
#include "server/gl3/window.h"
#include "server/mesa/forward.h"

static bool names_its_version(const char *text)
{
    bool in_directive = false;
    for (const char *end;;) {
        text += strspn(text, " \t\r\n\v\f");
        if (strncmp(text, "//", 2) == 0) {
            text += strcspn(text, "\r\n");
        } else if (strncmp(text, "/*", 2) == 0 && (end = strstr(text + 2, "*/"))) {
            text = end + 2;
        } else if (*text == '#' && !in_directive) {
            in_directive = true;
            text++;
        } else {
            return in_directive && strncmp(text, "version", strlen("version")) == 0;
        }
    }
}

/* Mesa's context takes a shader that names no version for one of OpenGL, so it is lent one. */
static GLenum compile_for_es(GLuint shader)
{
    GLint size = 0;
    if (gl.IsShader(shader))
        gl.GetShaderiv(shader, GL_SHADER_SOURCE_LENGTH, &size);
    char *text = calloc((size_t)size + 1, 1);
    if (!text)
        return GL_OUT_OF_MEMORY;
    if (size)
        gl.GetShaderSource(shader, size, NULL, text);
    const GLchar *marked[] = {"#version 100\n#line 1\n", text};
    bool lent = size && !names_its_version(text);
    if (lent)
        gl.ShaderSource(shader, 2, marked, NULL);
    gl.CompileShader(shader);
    if (lent)
        gl.ShaderSource(shader, 1, marked + 1, NULL);
    free(text);
    return gl.GetError();
}

static GLenum set_varyings(GLuint program, const char *joined, GLenum mode)
{
    size_t count = 0;
    for (const char *c = joined; *c; c++)
        count += *c == '\n';
    const char **names = malloc(count * sizeof *names + strlen(joined) + 1);
    if (!names)
        return GL_OUT_OF_MEMORY;
    char *rest = memcpy(names + count, joined, strlen(joined) + 1);
    for (size_t i = 0; i < count; i++)
        names[i] = strsep(&rest, "\n");
    gl.TransformFeedbackVaryings(program, (GLsizei)count, names, mode);
    free(names);
    return gl.GetError();
}

static GLenum get_block_parameter(const union arg *args)
{
    GLint count = 1;
    if (args[2].u == GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES)
        gl.GetActiveUniformBlockiv(args[0].u, args[1].u, GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, &count);
    GLenum error = gl.GetError();
    if (error || count != args[3].i)
        return error ? error : GL_INVALID_VALUE;
    gl.GetActiveUniformBlockiv(args[0].u, args[1].u, args[2].u, args[4].out);
    return gl.GetError();
}

static GLenum create(struct gl3_context *context, GLuint name, GLenum shader_type)
{
    if (!name || name_in_mesa(context, NAMES_PROGRAM, name) != ~0U)
        return GL_INVALID_OPERATION;
    GLuint made = shader_type ? gl.CreateShader(shader_type) : gl.CreateProgram();
    GLenum error = gl.GetError();
    return error ? error : names_add(context, NAMES_PROGRAM, name, made);
}

/* A call that makes or deletes a list of names. */
static GLenum run_on_names(struct gl3_context *context, const struct call *call)
{
    const struct call_info *info = call_info(call);
    if (strncmp(info->name, "glGen", strlen("glGen")) != 0) {
        names_delete(context, call);
        return gl.GetError();
    }
    GLenum error = GL_NO_ERROR;
    for (unsigned i = 0; !error && i < call->args[0].u; i++)
        error = names_generate(context, info->params[1].names, (GLuint)call_number(call, 1, i));
    return error;
}

/* Mesa would use a base level beyond the last as an index. */
static bool sets_base_too_high(const struct call *call)
{
    const enum opcode opcode = call->opcode;
    return (opcode == OP_TexParameterf || opcode == OP_TexParameterfv ||
            opcode == OP_TexParameteri || opcode == OP_TexParameteriv ||
            opcode == OP_TexParameterIiv || opcode == OP_TexParameterIuiv) &&
           call->args[1].u == GL_TEXTURE_BASE_LEVEL && call_number(call, 2, 0) > TEXTURE_LEVELS - 1;
}

static GLenum invoke(struct gl3_context *context, const struct call *call, uint32_t *result)
{
    const struct call_info *info = call_info(call);
    union arg args[CALL_MAX_ARGS] = {0};
    if (info->param_count == 2 && info->params[1].names && info->params[1].role == ROLE_INPUT)
        return run_on_names(context, call);
    GLenum error = names_translate(context, call, args);
    if (error)
        return error;
    switch (call->opcode) {
    case OP_CreateShader:
        return args[0].u ? create(context, args[1].u, args[0].u) : GL_INVALID_ENUM;
    case OP_CreateProgram:
        return create(context, args[0].u, GL_NONE);
    case OP_ShaderSource:
        gl.ShaderSource(args[0].u, 1, (const GLchar *[]){args[1].in}, NULL);
        break;
    case OP_CompileShader:
        if (context->api == API_ES)
            return compile_for_es(args[0].u);
        gl.CompileShader(args[0].u);
        break;
    case OP_LinkProgram:
        context_link(context, args[0].u);
        break;
    case OP_TransformFeedbackVaryings:
        return set_varyings(args[0].u, args[1].in, args[2].u);
    case OP_GetUniformIndices:
        gl.GetUniformIndices(args[0].u, 1, (const GLchar *[]){args[1].in}, args[2].out);
        break;
    case OP_GetActiveUniformBlockiv:
        return get_block_parameter(args);
    case OP_PrioritizeTextures:
        return GL_NO_ERROR;
    case OP_Enable:
    case OP_Disable:
        /* Each draw says whether it restarts, and has been checked by that. */
        if (args[0].u != GL_PRIMITIVE_RESTART && args[0].u != GL_PRIMITIVE_RESTART_FIXED_INDEX)
            mesa_invoke(call->opcode, args);
        break;
    case OP_Vertex4fv:
        if (context->in_primitive)
            gl.Vertex4fv(args[0].in);
        else
            gl.VertexAttrib4fv(0, args[0].in);
        break;
    default:
        if (sets_base_too_high(call))
            gl.TexParameteri(args[0].u, args[1].u, TEXTURE_LEVELS - 1);
        else
            *result = mesa_invoke(call->opcode, args);
    }
    return context->in_primitive ? GL_NO_ERROR : gl.GetError();
}

static GLenum begin(struct gl3_context *context, GLenum mode)
{
    /* Mesa has no way to tell whether glBegin worked, but a draw of nothing fails alike. */
    gl.DrawArrays(mode, 0, 0);
    GLenum error = gl.GetError();
    context->in_primitive = !error && context_prepare_draw(context);
    if (context->in_primitive)
        gl.Begin(mode);
    return error;
}

/* Outside the compatibility profile, a depth texture is red. */
static void follow_texture_image(const struct gl3_context *context, const struct call *call)
{
    GLenum target = call->args[0].u;
    bool is_face =
        target >= GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
    bool of_extension = context->api == API_ES && (call->args[2].u == GL_DEPTH_COMPONENT ||
                                                   call->args[2].u == GL_DEPTH_STENCIL);
    if (context->api != API_COMPATIBILITY && !target_is_proxy(target))
        gl.TexParameteri(is_face ? GL_TEXTURE_CUBE_MAP : target, GL_DEPTH_TEXTURE_MODE,
                         of_extension ? GL_LUMINANCE : GL_RED);
}

static void follow(struct gl3_context *context, const struct call *call, uint32_t *result)
{
    const union arg *args = call->args;
    GLuint name;
    switch (call->opcode) {
    case OP_UseProgram:
        context->program = name_in_mesa(context, NAMES_PROGRAM, args[0].u);
        context->relinked = false;
        break;
    case OP_DeleteProgram:
    case OP_DeleteShader:
        name = name_in_mesa(context, NAMES_PROGRAM, args[0].u);
        if (!gl.IsProgram(name) && !gl.IsShader(name))
            names_forget(context, NAMES_PROGRAM, args[0].u);
        break;
    case OP_EndTransformFeedback:
    case OP_PauseTransformFeedback:
        buffers_pull(context);
        break;
    case OP_CheckFramebufferStatus:
        if (*result != GL_FRAMEBUFFER_COMPLETE &&
            (args[0].u == GL_READ_FRAMEBUFFER ? context->read : context->draw).bound)
            *result = GL_FRAMEBUFFER_UNDEFINED;
        break;
    case OP_CopyTexImage1D:
    case OP_CopyTexImage2D:
    case OP_TexImage1D:
    case OP_TexImage2D:
    case OP_TexImage3D:
    case OP_TexStorage1D:
    case OP_TexStorage2D:
    case OP_TexStorage3D:
        follow_texture_image(context, call);
        break;
    default:
        if (call_info(call)->flags & CALL_ANSWERS)
            names_mend_answer(context, call);
        framebuffer_follow(context, call);
    }
}

static bool runs_shaders(const struct call *call)
{
    enum opcode opcode = call->opcode;
    return opcode == OP_Begin || opcode == OP_EvalMesh1 || opcode == OP_EvalMesh2 ||
           opcode == OP_Bitmap || opcode == OP_DrawPixels || opcode == OP_CopyPixels ||
           call_sets_raster_position(call);
}

GLenum gl3_call(struct gl3_context *context, const struct call *call, uint32_t *result)
{
    unsigned flags = call_info(call)->flags;
    if (runs_shaders(call) && !context_prepare_program(context))
        return GL_INVALID_OPERATION;
    if (call->opcode == OP_Begin)
        return begin(context, call->args[0].u);
    if (call->opcode == OP_End) {
        gl3_interrupt(context);
        return GL_NO_ERROR;
    }
    if (context->in_primitive)
        return invoke(context, call, result);
    GLenum error = framebuffer_apply(context, call);
    if (error == OUTCOME_FOREIGN)
        error = buffers_apply(context, call);
    if (error != OUTCOME_FOREIGN)
        return error;

    if (call->opcode == OP_Accum && context->draw.bound && context->draw.window &&
        context->draw.window->visual.accum)
        engines_fail(
            context->group->gl3->engines, FAILURE_UNSUPPORTED,
            "glAccum needs a context of OpenGL 2.1: later ones have no accumulation buffer");
    if (call->opcode == OP_BeginTransformFeedback || call->opcode == OP_ResumeTransformFeedback ||
        call->opcode == OP_GetTexLevelParameteriv || call_sets_raster_position(call))
        buffers_push(context);
    if (flags & CALL_READS)
        framebuffer_prepare_read(context, call->opcode == OP_BlitFramebuffer);
    if ((flags & CALL_DRAWS) && !context_prepare_draw(context))
        return GL_NO_ERROR;
    error = copies_apply(call);
    if (error == OUTCOME_FOREIGN)
        error = invoke(context, call, result);
    if (!error)
        follow(context, call, result);
    return error;
}

static GLenum texture_size(const struct call *call, size_t *size)
{
    const union arg *args = call->args;
    bool compressed = call->opcode == OP_GetCompressedTexImage;
    GLint sides[3] = {0};
    /* GL allows none of these, and Mesa would write more than the size that is worked out here. */
    if (args[0].u == GL_TEXTURE_CUBE_MAP ||
        (!compressed && (args[2].u == GL_COLOR_INDEX || args[2].u == GL_STENCIL_INDEX)))
        return GL_INVALID_ENUM;
    gl.GetTexLevelParameteriv(args[0].u, args[1].i,
                              compressed ? GL_TEXTURE_COMPRESSED_IMAGE_SIZE : GL_TEXTURE_WIDTH,
                              &sides[0]);
    gl.GetTexLevelParameteriv(args[0].u, args[1].i, GL_TEXTURE_HEIGHT, &sides[1]);
    gl.GetTexLevelParameteriv(args[0].u, args[1].i, GL_TEXTURE_DEPTH, &sides[2]);
    GLenum error = gl.GetError();
    struct image_layout image = {0};
    if (!error && !compressed)
        error = image_describe_gl3(&image, sides, args[2].u, args[3].u);
    *size = error ? 0 : compressed ? (size_t)sides[0] : image_size(&image);
    return error;
}

GLenum gl3_output_size(struct gl3_context *context, const struct call *call, size_t *size)
{
    if (call->opcode == OP_GetTexImage || call->opcode == OP_GetCompressedTexImage)
        return texture_size(call, size);
    return mesa_uniform_size(name_in_mesa(context, NAMES_PROGRAM, call->args[0].u), call->args[1].i,
                             size);
}
