/* The names of objects. The client chooses its own, so that making one needs no round trip. */
#include "server/gl3/context.h"

#define NO_SUCH_NAME (~0U)

static struct names *names_of(struct gl3_context *context, enum name_kind kind)
{
    if (kind == NAMES_QUERY)
        return &context->queries;
    return kind == NAMES_TRANSFORM_FEEDBACK ? &context->feedback_objects
                                            : &context->group->names[kind];
}

static GLuint find(const struct map *map, GLuint name)
{
    return (GLuint)(uintptr_t)map_get(map, name);
}

static bool remember(struct map *map, GLuint name, GLuint other)
{
    return map_put(map, name,
                   (void *)(uintptr_t)other); // NOLINT(performance-no-int-to-ptr): a name
}

void names_destroy(struct names *names)
{
    map_destroy(&names->to_mesa, NULL);
    map_destroy(&names->to_client, NULL);
}

GLuint name_in_mesa(struct gl3_context *context, enum name_kind kind, GLuint name)
{
    GLuint found = find(&names_of(context, kind)->to_mesa, name);
    return found || !name ? found : NO_SUCH_NAME;
}

GLuint name_in_client(struct gl3_context *context, enum name_kind kind, GLuint mesa_name)
{
    return find(&names_of(context, kind)->to_client, mesa_name);
}

void names_forget(struct gl3_context *context, enum name_kind kind, GLuint name)
{
    struct names *names = names_of(context, kind);
    map_take(&names->to_client, (uintptr_t)map_take(&names->to_mesa, name));
}

/* A shader or a program can outlive its deletion. Its name is forgotten when Mesa uses it again. */
GLenum names_add(struct gl3_context *context, enum name_kind kind, GLuint name, GLuint mesa_name)
{
    struct names *names = names_of(context, kind);
    names_forget(context, kind, name);
    names_forget(context, kind, name_in_client(context, kind, mesa_name));
    bool added = mesa_name && remember(&names->to_mesa, name, mesa_name) &&
                 remember(&names->to_client, mesa_name, name);
    return added ? GL_NO_ERROR : GL_OUT_OF_MEMORY;
}

GLenum names_generate(struct gl3_context *context, enum name_kind kind, GLuint name)
{
    void (*const generators[NAME_KINDS])(GLsizei, GLuint *) = {
        [NAMES_TEXTURE] = gl.GenTextures,
        [NAMES_BUFFER] = gl.GenBuffers,
        [NAMES_QUERY] = gl.GenQueries,
        [NAMES_FRAMEBUFFER] = gl.GenFramebuffers,
        [NAMES_RENDERBUFFER] = gl.GenRenderbuffers,
        [NAMES_SAMPLER] = gl.GenSamplers,
        [NAMES_TRANSFORM_FEEDBACK] = gl.GenTransformFeedbacks,
    };
    GLuint made = 0;
    if (name_in_mesa(context, kind, name) != NO_SUCH_NAME)
        return GL_NO_ERROR;
    generators[kind](1, &made);
    return names_add(context, kind, name, made);
}

void names_delete(struct gl3_context *context, const struct call *call)
{
    enum name_kind kind = call_info(call)->params[1].names;
    for (unsigned i = 0; i < call->args[0].u; i++) {
        GLuint name = (GLuint)call_number(call, 1, i);
        GLuint deleted = find(&names_of(context, kind)->to_mesa, name);
        if (deleted)
            mesa_invoke(call->opcode, (union arg[]){{.i = 1}, {.in = &deleted}});
        if (kind != NAMES_TRANSFORM_FEEDBACK || !gl.IsTransformFeedback(deleted))
            names_forget(context, kind, name);
    }
}

static bool makes_its_object(enum opcode opcode)
{
    return opcode == OP_BindTexture || opcode == OP_BindFramebuffer ||
           opcode == OP_BindRenderbuffer || opcode == OP_BeginQuery;
}

GLenum names_translate(struct gl3_context *context, const struct call *call,
                       union arg args[CALL_MAX_ARGS])
{
    const struct call_info *info = call_info(call);
    for (unsigned i = 0; i < info->param_count; i++) {
        const struct param *param = &info->params[i];
        enum name_kind kind = param->role == ROLE_PROGRAM ? NAMES_PROGRAM : param->names;
        args[i] = call->args[i];
        if (!kind || param->role >= ROLE_INPUT)
            continue;
        if (makes_its_object(call->opcode) &&
            name_in_mesa(context, kind, args[i].u) == NO_SUCH_NAME) {
            GLenum error = context->api == API_CORE ? GL_INVALID_OPERATION
                                                    : names_generate(context, kind, args[i].u);
            if (error)
                return error;
        }
        args[i].u = name_in_mesa(context, kind, args[i].u);
    }
    return GL_NO_ERROR;
}

/* The kind of object whose name glGet gives. */
static enum name_kind kind_asked_for(GLenum pname)
{
    switch (pname) {
    case GL_TEXTURE_BINDING_1D:
    case GL_TEXTURE_BINDING_2D:
    case GL_TEXTURE_BINDING_3D:
    case GL_TEXTURE_BINDING_CUBE_MAP:
    case GL_TEXTURE_BINDING_RECTANGLE:
    case GL_TEXTURE_BINDING_1D_ARRAY:
    case GL_TEXTURE_BINDING_2D_ARRAY:
    case GL_TEXTURE_BINDING_BUFFER:
    case GL_TEXTURE_BINDING_2D_MULTISAMPLE:
    case GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY:
        return NAMES_TEXTURE;
    case GL_DRAW_FRAMEBUFFER_BINDING:
    case GL_READ_FRAMEBUFFER_BINDING:
        return NAMES_FRAMEBUFFER;
    case GL_RENDERBUFFER_BINDING:
        return NAMES_RENDERBUFFER;
    case GL_SAMPLER_BINDING:
        return NAMES_SAMPLER;
    case GL_TRANSFORM_FEEDBACK_BINDING:
        return NAMES_TRANSFORM_FEEDBACK;
    case GL_TEXTURE_BUFFER_DATA_STORE_BINDING:
        return NAMES_BUFFER;
    default:
        return pname == GL_CURRENT_PROGRAM ? NAMES_PROGRAM : NAMES_NONE;
    }
}

static void mend(struct gl3_context *context, enum name_kind kind, GLuint *name)
{
    *name = name_in_client(context, kind, *name);
}

void names_mend_answer(struct gl3_context *context, const struct call *call)
{
    const union arg *args = call->args;
    GLint type = GL_NONE;
    if (call_is_get(call) && kind_asked_for(args[0].u)) {
        answer_whole_number(call, name_in_client(context, kind_asked_for(args[0].u),
                                                 (GLuint)get_integer(args[0].u)));
    } else if (call->opcode == OP_GetTexLevelParameteriv &&
               args[2].u == GL_TEXTURE_BUFFER_DATA_STORE_BINDING) {
        mend(context, NAMES_BUFFER, args[3].out);
    } else if (call->opcode == OP_GetQueryiv && args[1].u == GL_CURRENT_QUERY) {
        mend(context, NAMES_QUERY, args[2].out);
    } else if (call->opcode == OP_GetAttachedShaders) {
        for (GLsizei i = 0; i < *(GLsizei *)args[2].out; i++)
            mend(context, NAMES_PROGRAM, (GLuint *)args[3].out + i);
    } else if (call->opcode == OP_GetFramebufferAttachmentParameteriv &&
               args[2].u == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) {
        gl.GetFramebufferAttachmentParameteriv(args[0].u, args[1].u,
                                               GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &type);
        mend(context, type == GL_TEXTURE ? NAMES_TEXTURE : NAMES_RENDERBUFFER, args[3].out);
    }
}
