/* Turns Call, Light and GetLight messages into checked calls, and sends their answers. */
#include <stdlib.h>
#include <string.h>

#include "server/mesa/forward.h"
#include "server/session/description.h"
#include "server/session/gl3.h"

struct decoded {
    struct call call;
    union arg args[CALL_MAX_ARGS];
    size_t sizes[CALL_MAX_ARGS];
    double values[16]; /* An input that a name sizes, with zeros behind it. */
};

/* Sets each argument, and each input to the bytes that came for it, whose lengths go in `given`. */
static bool take_arguments(struct session *session, const Wire__Call *wire, struct decoded *out,
                           size_t given[CALL_MAX_ARGS])
{
    const struct call_info *info = call_info(&out->call);
    const struct blob *staged = wire->buffer ? map_get(&session->buffers, wire->buffer) : NULL;
    if (wire->n_args != info->param_count || (wire->buffer && !staged))
        return false;
    size_t next = 0;
    for (unsigned i = 0; i < info->param_count; i++) {
        const struct param *param = &info->params[i];
        union arg *arg = &out->args[i];
        arg->bits = param->role >= ROLE_INPUT ? 0 : wire->args[i];
        if (param->role != ROLE_INPUT || !wire->args[i])
            continue;
        if (staged) {
            arg->in = staged->data;
            given[i] = staged->size;
            staged = NULL;
        } else if (next < wire->n_data) {
            given[i] = wire->data[next].len;
            arg->in = given[i] ? wire->data[next].data : (const void *)out->values;
            next++;
        } else {
            return false;
        }
        if (param->rule == SIZE_STRING && (!given[i] || ((const char *)arg->in)[given[i] - 1]))
            return false;
    }
    return next == wire->n_data && !staged;
}

/* Returns the GL error of a call that cannot run. If the message is at fault, the session fails. */
static GLenum decode(struct session *session, const Wire__Call *wire, struct decoded *out)
{
    const struct call_info *info = wire->opcode < OP_COUNT ? &call_table[wire->opcode] : NULL;
    if (!info || !info->name || (info->flags & CALL_CLIENT_ONLY)) {
        session_malformed(session, "no call has opcode %u on the wire", wire->opcode);
        return GL_INVALID_OPERATION;
    }
    enum api api = session->current->api;
    if (!(info->apis & api)) {
        session_malformed(session, "%s is no call of this kind of context", info->name);
        return GL_INVALID_OPERATION;
    }
    out->call = (struct call){wire->opcode, out->args};
    size_t given[CALL_MAX_ARGS] = {0};
    if (!take_arguments(session, wire, out, given)) {
        session_malformed(session, "the arguments do not fit %s", info->name);
        return GL_INVALID_OPERATION;
    }
    GLenum error = call_input_sizes(api, &out->call, out->sizes);
    for (unsigned i = 0; !error && i < info->param_count; i++) {
        if (given[i] != out->sizes[i]) {
            session_malformed(session, "%s needs %zu bytes, and got %zu", info->name, out->sizes[i],
                              given[i]);
            return GL_INVALID_OPERATION;
        }
        if (given[i] && info->params[i].rule == SIZE_OF_PNAME)
            out->args[i].in = memcpy(out->values, out->args[i].in, given[i]);
    }
    return error;
}

static GLenum object_size(struct context *context, const struct call *call, size_t *size)
{
    if (context->gl3)
        return gl3_object_size(context, call, size);
    GLenum outcome = machine_output_size(&context->machine, call, size);
    if (outcome != OUTCOME_FOREIGN)
        return outcome;
    return context_use_mesa(context, call_info(call)->name)
               ? mesa_uniform_size(programs_mesa_name(&context->programs, call->args[0].u),
                                   call->args[1].i, size)
               : GL_INVALID_OPERATION;
}

/* Gives every output zeroed memory, also one that the client does not want. A readback finds its
 * own. */
static GLenum make_outputs(struct context *context, struct decoded *decoded)
{
    const struct call_info *info = call_info(&decoded->call);
    if (machine_in_primitive(&context->machine))
        return GL_INVALID_OPERATION;
    for (unsigned i = 0; i < info->param_count; i++) {
        const struct param *param = &info->params[i];
        size_t *size = &decoded->sizes[i];
        if (param->role != ROLE_OUTPUT)
            continue;
        GLenum error = call_payload_size(context->api, &decoded->call, i, size);
        if (param->rule == SIZE_OF_OBJECT)
            error = object_size(context, &decoded->call, size);
        if (error || context->session->readback)
            return error;
        if (param->rule == SIZE_AT_MOST)
            decoded->args[param->reads[0]].u = (uint32_t)(*size / value_size(param->type));
        decoded->args[i].out = calloc(1, *size + OUTPUT_SLACK);
        if (!session_afford(context->session, decoded->args[i].out, info->name))
            return GL_OUT_OF_MEMORY;
    }
    return GL_NO_ERROR;
}

/* An output that may be left short ends with its text, or has its count in the output before it. */
static size_t size_written(const struct decoded *decoded, unsigned index)
{
    const struct param *param = &call_info(&decoded->call)->params[index];
    size_t size = decoded->sizes[index];
    if (param->rule != SIZE_AT_MOST)
        return size;
    size_t used = param->type == TYPE_CHAR
                      ? strnlen(decoded->args[index].out, size) + 1
                      : *(GLuint *)decoded->args[index - 1].out * value_size(param->type);
    return MIN(used, size);
}

static uint32_t query(void *context, const struct call *call)
{
    struct context *self = context;
    return context_submit(self, call, NULL) ? 0 : self->machine.result;
}

static void send_answer(struct context *context, const Wire__Call *wire,
                        const struct decoded *decoded, GLenum error)
{
    const struct call_info *info = call_info(&decoded->call);
    ProtobufCBinaryData data[CALL_MAX_ARGS];
    Wire__Reply reply = WIRE__REPLY__INIT;
    reply.ticket = wire->ticket;
    reply.error = error;
    reply.result = error ? 0 : context->machine.result;
    reply.data = data;
    for (unsigned i = 0; !error && !context->session->readback && i < info->param_count; i++)
        if (info->params[i].role == ROLE_OUTPUT && wire->args[i])
            data[reply.n_data++] =
                (ProtobufCBinaryData){size_written(decoded, i), decoded->args[i].out};
    if (!error && decoded->call.opcode == OP_RenderMode) {
        data[0] =
            (ProtobufCBinaryData){context->feedback.finished.size, context->feedback.finished.data};
        reply.n_data = 1;
    }
    if (wire->describe && !machine_in_primitive(&context->machine))
        reply.description = description_new(wire->describe, query, context);
    reply.failed_calls = context->failed_calls;
    if (reply.description || context->gl3)
        reply.first_error = context->machine.error;
    session_reply(context->session, &reply);
    description_free(reply.description);
}

/* Makes a glReadPixels that names a codec into one of 8-bit RGBA. */
static struct readback plan_readback(struct session *session, const Wire__Call *wire,
                                     union arg *args)
{
    if (MIN(args[2].i, args[3].i) < 1 || MAX(args[2].i, args[3].i) > MAX_VIEWPORT_SIDE)
        session_malformed(session, "a glReadPixels of %dx%d cannot have a codec", args[2].i,
                          args[3].i);
    struct readback readback = {wire->codec, args[4].u == GL_RGB || args[4].u == GL_BGR};
    args[4].u = GL_RGBA;
    args[5].u = GL_UNSIGNED_BYTE;
    return readback;
}

void run_call(struct session *session, const Wire__Call *wire)
{
    struct context *context = session->current;
    struct decoded decoded = {0};
    GLenum error = decode(session, wire, &decoded);
    bool as_picture =
        !session->failed && wire->opcode == OP_ReadPixels && wire->codec && wire->ticket;
    struct readback readback =
        as_picture ? plan_readback(session, wire, decoded.args) : (struct readback){0};
    if (session->failed)
        return;
    session->readback = as_picture ? &readback : NULL;
    const struct call_info *info = call_info(&decoded.call);
    if (!error && (info->flags & CALL_ANSWERS))
        error = make_outputs(context, &decoded);
    error = error ? context_refuse(context, &decoded.call, error)
                  : context_submit(context, &decoded.call, decoded.sizes);
    if (wire->ticket && !session->failed)
        send_answer(context, wire, &decoded, error);
    for (unsigned i = 0; (info->flags & CALL_ANSWERS) && i < info->param_count; i++)
        if (info->params[i].role == ROLE_OUTPUT)
            free(decoded.args[i].out);
    session->readback = NULL;
}

void run_light(struct session *session, const Wire__Light *wire)
{
    size_t count = wire->scalar ? 1 : pname_count(wire->pname);
    if (wire->n_floats + wire->n_ints != count || (wire->n_floats && wire->n_ints)) {
        session_malformed(session, "a Light for parameter 0x%x needs %zu floats or %zu ints",
                          wire->pname, count, count);
        return;
    }
    union arg args[3] = {{.u = wire->light}, {.u = wire->pname}};
    struct call call = {.args = args};
    if (wire->scalar) {
        call.opcode = wire->n_ints ? OP_Lighti : OP_Lightf;
        args[2] =
            wire->n_ints ? (union arg){.i = wire->ints[0]} : (union arg){.f = wire->floats[0]};
    } else {
        call.opcode = wire->n_ints ? OP_Lightiv : OP_Lightfv;
        args[2].in = wire->n_ints ? (const void *)wire->ints : wire->floats;
    }
    context_submit(session->current, &call, (size_t[]){0, 0, count * sizeof(GLfloat)});
}

void run_get_light(struct session *session, const Wire__GetLight *wire)
{
    GLfloat floats[4];
    GLint ints[4];
    union arg args[3] = {{.u = wire->light}, {.u = wire->pname}, {.out = floats}};
    Wire__LightState state = WIRE__LIGHT_STATE__INIT;
    state.ticket = wire->ticket;
    state.error = context_submit(session->current, &(struct call){OP_GetLightfv, args}, NULL);
    if (!state.error) {
        args[2].out = ints;
        context_submit(session->current, &(struct call){OP_GetLightiv, args}, NULL);
        state.n_floats = state.n_ints = pname_count(wire->pname);
        state.floats = floats;
        state.ints = ints;
    }
    Wire__ServerMessage message = WIRE__SERVER_MESSAGE__INIT;
    message.body_case = WIRE__SERVER_MESSAGE__BODY_LIGHT_STATE;
    message.light_state = &state;
    session->outlet.send(session->outlet.self, &message);
}
