/* What the outcome of each call depends on, and what each call changes of that. A call that is not
 * named here depends on all of it, and changes it for good. */
#include "client/gl3/context.h"

#include "proto/calls/uniforms.h"

/* The slots of the objects' fingerprint. */
enum slot_kind {
    OF_LEVEL,
    OF_MIPMAPS,
    OF_PARAMETER,
    OF_SAMPLER,
    OF_STORAGE,
    OF_ATTACHMENT,
    OF_DRAW_BUFFERS,
    OF_READ_BUFFER,
    OF_BLOCK,
};

static uint64_t slot_of(enum slot_kind kind, uint64_t object, uint64_t part)
{
    return hash_pair(hash_pair(kind, object), part);
}

/* Each context has a default framebuffer of its own. */
static uint64_t framebuffer_key(const fl_context *context, GLenum target)
{
    const struct framebuffers *bound = &context->mirror.state.framebuffers;
    bool reads = target == GL_READ_FRAMEBUFFER;
    GLuint name = reads ? bound->read : bound->draw;
    return name ? name : BIT(32) + context->id;
}

static uint64_t surface_key(const fl_surface *surface)
{
    return surface ? BIT(32) + surface_facts(surface)->flags : 0;
}

static uint64_t state_key(const fl_context *context)
{
    uint64_t key = hash_pair(fingerprint_value(&context->group->gl3->objects),
                             fingerprint_value(&context->gl3->activity));
    key = hash_pair(key, hash_pair(framebuffer_key(context, GL_DRAW_FRAMEBUFFER),
                                   framebuffer_key(context, GL_READ_FRAMEBUFFER)));
    return hash_pair(key, hash_pair(surface_key(context->draw), surface_key(context->read)));
}

uint64_t gl3_draw_key(const fl_context *context)
{
    /* A second source of colour limits the draw buffers. */
    uint64_t blending = gl3_setting_key(context->gl3, GL_BLEND_SRC_RGB, false);
    return hash_pair(hash_pair(state_key(context), blending),
                     hash_pair(context->program.name, context->gl3->draw_mode));
}

/* The arguments that can be wrong, as a hash. Those that change from frame to frame mostly cannot.
 */
static uint64_t hash_fallible(const struct call *call)
{
    enum opcode opcode = call->opcode;
    const union arg *args = call->args;
    if (opcode == OP_Viewport || opcode == OP_Scissor)
        return hash_pair(opcode, args[2].i < 0 || args[3].i < 0);
    if (opcode == OP_ClearColor || opcode == OP_BlendColor || opcode == OP_PolygonOffset ||
        call_sets_raster_position(call))
        return hash_pair(opcode, 0);
    if (opcode == OP_BindBufferRange)
        return hash_pair(hash_pair(args[0].u, args[1].u),
                         hash_pair(args[3].u % 256, args[4].i > 0 ? args[4].u % 4 : 4));
    if (opcode >= OP_ClearBufferiv && opcode <= OP_ClearBufferfi)
        return hash_pair(opcode, hash_pair(args[0].u, args[1].u));
    return hash_call(call);
}

uint64_t gl3_call_key(const fl_context *context, const struct call *call)
{
    const struct call_info *info = call_info(call);
    const struct gl3_context *gl3 = context->gl3;
    struct uniform_type type;
    if (call->opcode == OP_UseProgram || uniform_type_given(call, &type))
        return 0;
    uint64_t key = hash_fallible(call);
    if (info->flags & CALL_SELF_CONTAINED)
        return call->opcode == OP_Enable || call->opcode == OP_Disable
                   ? hash_pair(key, gl3->active_unit >= TEXTURE_UNITS)
                   : key;
    switch (call->opcode) {
    case OP_BindFramebuffer:
    case OP_BindRenderbuffer:
    case OP_BindSampler:
    case OP_BindTexture:
        return hash_pair(key, context->group->gl3->objects.history);
    default:
        break;
    }
    uint64_t texture = info->param_count && info->params[0].is_enum
                           ? gl3_texture_key(context, call->args[0].u)
                           : 0;
    key = hash_pair(
        key, hash_pair(texture, hash_pair(gl3->active_unit >= TEXTURE_UNITS, gl3->renderbuffer)));
    return hash_pair(hash_pair(key, info->flags & CALL_DRAWS ? context->program.name : 0),
                     state_key(context));
}

static void attach(fl_context *context, const struct call *call, uint64_t value)
{
    struct fingerprint *objects = &context->group->gl3->objects;
    uint64_t framebuffer = framebuffer_key(context, call->args[0].u);
    GLenum point = call->args[1].u;
    if (point == GL_DEPTH_STENCIL_ATTACHMENT) {
        fingerprint_set(objects, slot_of(OF_ATTACHMENT, framebuffer, GL_STENCIL_ATTACHMENT), value);
        point = GL_DEPTH_ATTACHMENT;
    }
    fingerprint_set(objects, slot_of(OF_ATTACHMENT, framebuffer, point), value);
}

/* The slot of the objects that a call sets whatever it held, or 0. */
static uint64_t slot_set_by(const fl_context *context, const struct call *call)
{
    const union arg *args = call->args;
    switch (call->opcode) {
    case OP_TexImage1D:
    case OP_TexImage2D:
    case OP_TexImage3D:
    case OP_CopyTexImage2D:
    case OP_CompressedTexImage2D:
        return slot_of(OF_LEVEL, gl3_texture_key(context, args[0].u),
                       hash_pair(args[0].u, args[1].u));
    case OP_TexImage2DMultisample:
    case OP_TexBuffer:
        return slot_of(OF_LEVEL, gl3_texture_key(context, args[0].u), args[0].u);
    case OP_TexParameterf:
    case OP_TexParameterfv:
    case OP_TexParameteri:
    case OP_TexParameteriv:
        return args[1].u == GL_TEXTURE_SWIZZLE_RGBA
                   ? 0
                   : slot_of(OF_PARAMETER, gl3_texture_key(context, args[0].u), args[1].u);
    case OP_SamplerParameterf:
    case OP_SamplerParameterfv:
    case OP_SamplerParameteri:
    case OP_SamplerParameteriv:
        return slot_of(OF_SAMPLER, args[0].u, args[1].u);
    case OP_RenderbufferStorage:
    case OP_RenderbufferStorageMultisample:
        return slot_of(OF_STORAGE, context->gl3->renderbuffer, 0);
    case OP_DrawBuffer:
    case OP_DrawBuffers:
        return slot_of(OF_DRAW_BUFFERS, framebuffer_key(context, GL_DRAW_FRAMEBUFFER), 0);
    case OP_ReadBuffer:
        return slot_of(OF_READ_BUFFER, framebuffer_key(context, GL_READ_FRAMEBUFFER), 0);
    case OP_UniformBlockBinding:
        return slot_of(OF_BLOCK, args[0].u, args[1].u);
    default:
        return 0;
    }
}

static bool changes_nothing(const struct call *call)
{
    const struct call_info *info = call_info(call);
    struct uniform_type type;
    switch (call->opcode) {
    case OP_BindFramebuffer:
    case OP_BindRenderbuffer:
    case OP_BindSampler:
    case OP_BindTexture:
    case OP_CompressedTexSubImage2D:
    case OP_CopyTexSubImage2D:
    case OP_CopyTexSubImage3D:
    case OP_GenFramebuffers:
    case OP_GenQueries:
    case OP_GenRenderbuffers:
    case OP_GenSamplers:
    case OP_GenTextures:
    case OP_InvalidateFramebuffer:
    case OP_QueryCounter:
    case OP_TexEnvf:
    case OP_TexEnvfv:
    case OP_TexEnvi:
    case OP_TexSubImage1D:
    case OP_TexSubImage2D:
    case OP_TexSubImage3D:
    case OP_UseProgram:
        return true;
    default:
        return (info->flags & (CALL_SELF_CONTAINED | CALL_DRAWS | CALL_IN_PRIMITIVE)) ||
               uniform_type_given(call, &type);
    }
}

/* False if the call is not one that starts, steers or stops an activity. */
static bool note_activity(fl_context *context, const struct call *call)
{
    struct fingerprint *activity = &context->gl3->activity;
    const union arg *args = call->args;
    uint64_t feedback = hash_pair(OP_BeginTransformFeedback, context->gl3->feedback_name);
    switch (call->opcode) {
    case OP_BeginQuery:
    case OP_EndQuery:
        fingerprint_set(activity, args[0].u, call->opcode == OP_BeginQuery ? hash_call(call) : 0);
        return true;
    case OP_BeginConditionalRender:
    case OP_EndConditionalRender:
        fingerprint_set(activity, OP_BeginConditionalRender,
                        call->opcode == OP_BeginConditionalRender);
        return true;
    case OP_BindBufferRange:
        if (args[0].u == GL_TRANSFORM_FEEDBACK_BUFFER)
            fingerprint_set(activity, hash_pair(feedback, args[1].u), args[2].u != 0);
        return true;
    case OP_BindTransformFeedback:
        fingerprint_set(activity, OP_BindTransformFeedback, args[1].u);
        return true;
    case OP_BeginTransformFeedback:
    case OP_PauseTransformFeedback:
    case OP_ResumeTransformFeedback:
        fingerprint_set(activity, feedback,
                        hash_pair(fingerprint_get(activity, feedback),
                                  hash_pair(hash_call(call), context->program.name)));
        return true;
    case OP_EndTransformFeedback:
        fingerprint_set(activity, feedback, 0);
        return true;
    default:
        return false;
    }
}

void gl3_note_effects(fl_context *context, const struct call *call)
{
    struct fingerprint *objects = &context->group->gl3->objects;
    gl3_note_setting(context->gl3, call);
    if (changes_nothing(call) || note_activity(context, call))
        return;
    const union arg *args = call->args;
    uint64_t slot = slot_set_by(context, call);
    if (slot) {
        fingerprint_set(objects, slot, hash_call(call));
        return;
    }
    uint64_t texture;
    switch (call->opcode) {
    case OP_FramebufferRenderbuffer:
    case OP_FramebufferTexture:
    case OP_FramebufferTexture2D:
    case OP_FramebufferTextureLayer:
        attach(context, call, hash_call(call));
        break;
    case OP_GenerateMipmap:
        texture = gl3_texture_key(context, args[0].u);
        slot = slot_of(OF_LEVEL, texture, hash_pair(args[0].u, 0));
        fingerprint_set(objects, slot_of(OF_MIPMAPS, texture, 0),
                        hash_pair(fingerprint_get(objects, slot), objects->history));
        break;
    default:
        objects->history++;
    }
}
