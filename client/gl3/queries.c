/* The queries that the client answers: from what it keeps itself, or from the memo. */
#include <string.h>

#include "client/gl/calls.h"
#include "client/gl3/context.h"

struct extensions {
    const char *const *names;
    size_t count;
};

static struct extensions extensions_of(enum api api)
{
    static const char *const compatibility[] = {API_COMPATIBILITY_EXTENSIONS};
    static const char *const core[] = {API_CORE_EXTENSIONS};
    static const char *const es[] = {API_ES_EXTENSIONS};
    if (api == API_ES)
        return (struct extensions){es, COUNT_OF(es)};
    return api == API_CORE ? (struct extensions){core, COUNT_OF(core)}
                           : (struct extensions){compatibility, COUNT_OF(compatibility)};
}

const char *gl3_string(const fl_context *context, GLenum name)
{
    bool es = context->api == API_ES;
    bool core = context->api == API_CORE;
    switch (name) {
    case GL_VERSION:
        return es     ? "OpenGL ES 3.0 farlight " FARLIGHT_VERSION
               : core ? "3.3 (Core Profile) farlight " FARLIGHT_VERSION
                      : "3.3 (Compatibility Profile) farlight " FARLIGHT_VERSION;
    case GL_SHADING_LANGUAGE_VERSION:
        return es ? "OpenGL ES GLSL ES 3.00" : "3.30";
    case GL_EXTENSIONS:
        return es ? API_ES_EXTENSION_NAMES : core ? NULL : API_COMPATIBILITY_EXTENSION_NAMES;
    default:
        return NULL;
    }
}

const GLubyte *flGetStringi(GLenum name, GLuint index)
{
    fl_context *context = context_enter_for(OP_GetStringi);
    if (!context)
        return NULL;
    struct extensions extensions = extensions_of(context->api);
    GLenum error = name != GL_EXTENSIONS       ? GL_INVALID_ENUM
                   : index >= extensions.count ? GL_INVALID_VALUE
                                               : GL_NO_ERROR;
    context_leave(context, error);
    return error ? NULL : (const GLubyte *)extensions.names[index];
}

static GLuint name_in(struct buffer *const *binding)
{
    return *binding ? (*binding)->name : 0;
}

/* What only the client has. */
static bool find_own(fl_context *context, GLenum pname, GLuint *value)
{
    const struct gl3_context *gl3 = context->gl3;
    bool es = context->api == API_ES;
    const GLuint values[][2] = {
        {GL_MAJOR_VERSION, 3},
        {GL_MINOR_VERSION, es ? 0 : 3},
        {GL_CONTEXT_FLAGS, gl3->forward_compatible ? GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT : 0},
        {GL_CONTEXT_PROFILE_MASK, context->api == API_CORE ? GL_CONTEXT_CORE_PROFILE_BIT
                                                           : GL_CONTEXT_COMPATIBILITY_PROFILE_BIT},
        {GL_NUM_EXTENSIONS, (GLuint)extensions_of(context->api).count},
        {GL_NUM_COMPRESSED_TEXTURE_FORMATS,
         es ? GL_COMPRESSED_SRGB8_ALPHA8_ETC2_EAC - GL_COMPRESSED_R11_EAC + 1 : 3},
        {GL_NUM_PROGRAM_BINARY_FORMATS, 0},
        {GL_NUM_SHADER_BINARY_FORMATS, 0},
        {GL_MAX_VERTEX_ATTRIBS, GENERIC_ATTRIBUTES},
        {GL_VERTEX_ARRAY_BINDING, context->client.arrays.object},
        {GL_PRIMITIVE_RESTART, gl3->restart},
        {GL_PRIMITIVE_RESTART_FIXED_INDEX, gl3->fixed_restart},
        {GL_PRIMITIVE_RESTART_INDEX, gl3->restart_index},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        if (values[i][0] == pname) {
            *value = values[i][1];
            return true;
        }
    }
    GLenum target = pname == GL_UNIFORM_BUFFER_BINDING              ? GL_UNIFORM_BUFFER
                    : pname == GL_TRANSFORM_FEEDBACK_BUFFER_BINDING ? GL_TRANSFORM_FEEDBACK_BUFFER
                                                                    : pname;
    struct buffer **binding = pname == GL_UNIFORM_BUFFER || pname == GL_TRANSFORM_FEEDBACK_BUFFER
                                  ? NULL
                                  : gl3_buffer_binding(context, target);
    if (binding)
        *value = name_in(binding);
    return binding;
}

static bool answer_own(fl_context *context, const struct call *call)
{
    GLenum pname = call->args[0].u;
    GLuint value;
    if (pname == GL_COMPRESSED_TEXTURE_FORMATS) {
        static const GLenum s3tc[] = {GL_COMPRESSED_RGB_S3TC_DXT1_EXT,
                                      GL_COMPRESSED_RGBA_S3TC_DXT3_EXT,
                                      GL_COMPRESSED_RGBA_S3TC_DXT5_EXT};
        find_own(context, GL_NUM_COMPRESSED_TEXTURE_FORMATS, &value);
        for (GLuint i = 0; i < value; i++)
            value_store(call_info(call)->params[1].type, call->args[1].out, i,
                        context->api == API_ES ? GL_COMPRESSED_R11_EAC + i
                                               : s3tc[i % COUNT_OF(s3tc)],
                        false);
        return true;
    }
    bool found = find_own(context, pname, &value);
    if (found)
        answer_whole_number(call, value);
    return found || pname == GL_PROGRAM_BINARY_FORMATS || pname == GL_SHADER_BINARY_FORMATS;
}

static bool find_binding(const fl_context *context, GLenum pname, GLuint *name)
{
    const struct framebuffers *framebuffers = &context->mirror.state.framebuffers;
    switch (pname) {
    case GL_DRAW_FRAMEBUFFER_BINDING:
        *name = framebuffers->draw;
        return true;
    case GL_READ_FRAMEBUFFER_BINDING:
        *name = framebuffers->read;
        return true;
    case GL_RENDERBUFFER_BINDING:
        *name = context->gl3->renderbuffer;
        return true;
    default:
        return gl3_texture_binding(context, pname, name);
    }
}

static bool is_of_framebuffer(GLenum pname)
{
    return pname == GL_DRAW_BUFFER || pname == GL_READ_BUFFER || pname == GL_DOUBLEBUFFER ||
           pname == GL_STEREO || pname == GL_SAMPLES || pname == GL_SAMPLE_BUFFERS ||
           (pname >= GL_RED_BITS && pname <= GL_STENCIL_BITS) ||
           (pname >= GL_DRAW_BUFFER0 && pname <= GL_DRAW_BUFFER15) ||
           pname == GL_IMPLEMENTATION_COLOR_READ_TYPE ||
           pname == GL_IMPLEMENTATION_COLOR_READ_FORMAT;
}

/* The key of a query whose answer can be kept, or 0. `certain` is set if that holds even though
 * some call may have failed. */
static uint64_t key_of(const fl_context *context, const struct call *call, bool *certain)
{
    bool is_get = call_is_get(call);
    if (is_get || call->opcode == OP_IsEnabled) {
        GLenum pname = call->args[0].u;
        GLuint name;
        uint64_t setting =
            is_get && enum_is_limit(pname) ? 1 : gl3_setting_key(context->gl3, pname, !is_get);
        *certain = setting != 0;
        if (setting)
            return hash_pair(hash_call(call), setting);
        if (find_binding(context, pname, &name))
            return hash_pair(hash_call(call), hash_pair(name, context->gl3->settings.history));
        return is_of_framebuffer(pname) ? gl3_call_key(context, call) : 0;
    }
    *certain = false;
    switch (call->opcode) {
    case OP_CheckFramebufferStatus:
    case OP_GetActiveUniformBlockiv:
    case OP_GetActiveUniformsiv:
    case OP_GetFragDataLocation:
    case OP_GetFramebufferAttachmentParameteriv:
    case OP_GetRenderbufferParameteriv:
    case OP_GetTexLevelParameteriv:
    case OP_GetTexParameterfv:
    case OP_GetTexParameteriv:
    case OP_GetUniformBlockIndex:
    case OP_GetUniformIndices:
        return gl3_call_key(context, call);
    default:
        return 0;
    }
}

static bool answer_from_memo(fl_context *context, const struct call *call)
{
    bool certain;
    uint64_t key = key_of(context, call, &certain);
    const struct answer *answer =
        key && (certain || !context->error_unknown) ? memo_find(&context->gl3->memo, key) : NULL;
    if (!answer)
        return false;
    context->mirror.result = answer->result;
    if (answer->size)
        memcpy(call->args[call_info(call)->param_count - 1].out, answer->data, answer->size);
    return true;
}

bool gl3_answer(fl_context *context, const struct call *call)
{
    enum opcode opcode = call->opcode;
    const union arg *args = call->args;
    bool indexed =
        opcode == OP_GetIntegeri_v || opcode == OP_GetInteger64i_v || opcode == OP_GetBooleani_v;
    if (call_info(call)->param_count && call_info(call)->params[0].is_enum &&
        !(enum_apis(args[0].u) & context->api))
        return false;
    if (call_is_get(call) && answer_own(context, call))
        return true;
    if (opcode == OP_IsEnabled &&
        (args[0].u == GL_PRIMITIVE_RESTART || args[0].u == GL_PRIMITIVE_RESTART_FIXED_INDEX))
        return find_own(context, args[0].u, &context->mirror.result);
    if (indexed && (args[0].u == GL_UNIFORM_BUFFER_BINDING ||
                    args[0].u == GL_TRANSFORM_FEEDBACK_BUFFER_BINDING)) {
        /* The server judges the index. */
        GLenum target = args[0].u == GL_UNIFORM_BUFFER_BINDING ? GL_UNIFORM_BUFFER
                                                               : GL_TRANSFORM_FEEDBACK_BUFFER;
        struct buffer **binding = gl3_indexed_binding(context, target, args[1].u);
        if (binding && (*binding || calls_ask(context, call, sizeof(GLint64))))
            answer_whole_number(call, name_in(binding));
        return binding;
    }
    return answer_from_memo(context, call);
}

/* After a failure, the state is not what the fingerprints stand for. */
void gl3_learn(fl_context *context, const struct call *call, const Wire__Reply *reply)
{
    struct gl3_context *gl3 = context->gl3;
    if (!memo_settle(&gl3->memo, reply->failed_calls)) {
        fingerprint_restart(&gl3->settings);
        fingerprint_restart(&gl3->activity);
        fingerprint_restart(&context->group->gl3->objects);
        return;
    }
    const struct call_info *info = call_info(call);
    bool certain;
    uint64_t key = reply->error ? 0 : key_of(context, call, &certain);
    size_t size = 0;
    if (key && info->params[info->param_count - 1].role == ROLE_OUTPUT)
        call_payload_size(context->api, call, info->param_count - 1U, &size);
    if (key && (size ? reply->n_data == 1 && reply->data[0].len == size : !reply->n_data))
        memo_add(&gl3->memo, key, reply->result, size ? reply->data[0].data : NULL, size);
}
