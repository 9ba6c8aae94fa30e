#include "client/gl/calls.h"

#include "client/gl/buffers.h"
#include "client/gl/outputs.h"
#include "client/gl/vertices.h"
#include "proto/wire/message.h"

/* A smaller glReadPixels is not worth encoding. */
#define LEAST_PICTURE_PIXELS 4096

static const size_t no_inputs[CALL_MAX_ARGS];

/* A call on its way out. A large first input goes ahead of it, in a buffer. */
struct outgoing {
    Wire__Call wire;
    uint64_t args[CALL_MAX_ARGS];
    ProtobufCBinaryData data[CALL_MAX_ARGS];
};

static uint32_t stage_input(fl_context *context, const struct call *call, unsigned index,
                            size_t size)
{
    struct uploads *uploads = &context->front_end->uploads;
    struct upload upload = {uploads_new_id(uploads), call->args[index].in, size, .to = size,
                            .anew = true};
    struct image_layout image;
    if (param_is_image(&call_info(call)->params[index]) &&
        !image_of_call(context->api, &image, call, index))
        upload.element_size = image.pixel_size;
    uploads_send(uploads, &upload);
    return upload.id;
}

static void outgoing_init(struct outgoing *out, fl_context *context, const struct call *call,
                          const size_t *sizes)
{
    const struct call_info *info = call_info(call);
    out->wire = (Wire__Call)WIRE__CALL__INIT;
    out->wire.opcode = call->opcode;
    out->wire.n_args = info->param_count;
    out->wire.args = out->args;
    out->wire.data = out->data;
    for (unsigned i = 0; i < info->param_count; i++) {
        const struct param *param = &info->params[i];
        union arg arg = call->args[i];
        out->args[i] = param->role >= ROLE_INPUT    ? arg.in != NULL
                       : param->type == TYPE_DOUBLE ? arg.bits
                                                    : arg.u;
        if (param->role != ROLE_INPUT || !arg.in)
            continue;
        if (sizes[i] > MESSAGE_PART_SIZE) {
            out->wire.buffer = stage_input(context, call, i, sizes[i]);
        } else {
            out->data[out->wire.n_data++] = (ProtobufCBinaryData){sizes[i], (uint8_t *)arg.in};
        }
    }
}

static void outgoing_destroy(const struct outgoing *out, fl_context *context)
{
    if (out->wire.buffer)
        uploads_free_buffer(&context->front_end->uploads, out->wire.buffer);
}

static void send_light(fl_context *context, const struct call *call)
{
    const struct param *param = &call_info(call)->params[2];
    Wire__Light light = WIRE__LIGHT__INIT;
    light.light = call->args[0].u;
    light.pname = call->args[1].u;
    light.scalar = param->role == ROLE_VALUE;
    size_t count = light.scalar ? 1 : pname_count(light.pname);
    void *values = light.scalar ? &call->args[2] : call->args[2].out;
    if (param->type == TYPE_FLOAT) {
        light.n_floats = count;
        light.floats = values;
    } else {
        light.n_ints = count;
        light.ints = values;
    }
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_LIGHT;
    command.light = &light;
    commands_add(context->session, &command);
}

void calls_send(fl_context *context, const struct call *call, const size_t *sizes)
{
    if (call->opcode >= OP_Lightf && call->opcode <= OP_Lightiv) {
        send_light(context, call);
        return;
    }
    struct outgoing out;
    outgoing_init(&out, context, call, sizes);
    commands_add_call(context->session, &out.wire);
    outgoing_destroy(&out, context);
}

static void take_reply(fl_context *context, const struct call *call, const Wire__Reply *reply,
                       GLuint described)
{
    bool has_description = described && reply->description;
    if (reply->error)
        machine_raise(&context->mirror, reply->error);
    if (has_description)
        programs_learn(context, described, reply->description);
    if (has_description || context->hooks) {
        context->mirror.error = reply->first_error;
        context->error_unknown = false;
    }
    if (context->hooks)
        context->hooks->learn(context, call, reply);
}

static const Wire__Reply *ask(fl_context *context, const struct call *call, const size_t *sizes,
                              size_t limit)
{
    struct outgoing out;
    outgoing_init(&out, context, call, sizes);
    out.wire.describe = programs_wanted(context, call);
    const Wire__Reply *reply = commands_ask(context->session, &out.wire, limit);
    outgoing_destroy(&out, context);
    if (reply)
        take_reply(context, call, reply, out.wire.describe);
    return reply && !reply->error ? reply : NULL;
}

const Wire__Reply *calls_ask(fl_context *context, const struct call *call, size_t limit)
{
    return ask(context, call, no_inputs, limit);
}

void calls_pace(fl_context *context)
{
    Wire__Call finish = WIRE__CALL__INIT;
    finish.opcode = OP_Finish;
    commands_pace(context->session, &finish);
}

void calls_fetch(fl_context *context, const struct call *call, const struct image_layout *image,
                 size_t size)
{
    struct output output = {.size = image ? image_size(image) : size, .is_image = image != NULL};
    if (image)
        output.image = *image;
    GLenum error = output_locate(context, call, call_info(call)->param_count - 1U, &output);
    const Wire__Reply *reply = error ? NULL : calls_ask(context, call, output.size);
    if (error)
        context_raise(context, error);
    if (reply)
        outputs_deliver(context, call, reply, &output, output.memory ? 1 : 0);
}

/* Has a large glReadPixels of 8-bit colours sent as frames are. False if it is anything else. */
static bool read_as_picture(fl_context *context, const struct call *call,
                            const struct output *output)
{
    const struct image_layout *image = &output->image;
    struct pixel_target target;
    if (image->width * image->height < LEAST_PICTURE_PIXELS ||
        MAX(image->width, image->height) > commands_server(context->session)->max_frame_side ||
        !image_as_target(image, &context->client.pack, call->args[4].u, call->args[5].u,
                         output->memory, &target))
        return false;
    struct outgoing out;
    outgoing_init(&out, context, call, no_inputs);
    const Wire__Reply *reply = commands_ask_pixels(context->session, &out.wire, &target);
    if (reply)
        take_reply(context, call, reply, 0);
    return true;
}

static uint32_t result_of_failure(enum opcode opcode)
{
    bool gives_a_place = opcode == OP_GetUniformLocation || opcode == OP_GetAttribLocation ||
                         opcode == OP_GetFragDataLocation || opcode == OP_GetFragDataIndex ||
                         opcode == OP_GetUniformBlockIndex;
    return gives_a_place ? ~0U : 0;
}

static uint32_t query(fl_context *context, const struct call *call, const size_t *sizes)
{
    struct output outputs[CALL_MAX_ARGS];
    size_t count = 0;
    GLenum error = outputs_find(context, call, outputs, &count);
    if (error) {
        context_raise(context, machine_refusal(&context->mirror, call, error));
        return 0;
    }
    if (!machine_in_primitive(&context->mirror) &&
        (client_state_answer(context, call) || programs_answer(context, call) ||
         (context->hooks && context->hooks->answer(context, call))))
        return context->mirror.result;
    uint8_t stipple[sizeof context->mirror.state.polygon_stipple];
    if (call->opcode == OP_GetPolygonStipple && !context->hooks)
        call->args[0].out = stipple;
    machine_submit(&context->mirror, call, sizes);
    if (context->outcome == GL_NO_ERROR && call->opcode == OP_GetPolygonStipple && count)
        image_scatter(&outputs->image, &context->client.pack, stipple, outputs->memory);
    if (context->outcome == GL_NO_ERROR)
        return context->mirror.result;
    if (outcome_is_error(context->outcome)) {
        /* The server is to raise the same error, and may explain it. */
        calls_send(context, call, sizes);
        return 0;
    }

    if (call->opcode == OP_ReadPixels && count && read_as_picture(context, call, outputs))
        return 0;

    size_t limit = 0;
    for (size_t i = 0; i < count; i++)
        limit += outputs[i].size;
    const Wire__Reply *reply = ask(context, call, sizes, limit);
    if (reply) {
        outputs_deliver(context, call, reply, outputs, count);
        return reply->result;
    }
    /* A program must not wait for ever for the result of a query that is lost. */
    if ((call->opcode == OP_GetQueryObjectiv || call->opcode == OP_GetQueryObjectuiv) &&
        call->args[1].u == GL_QUERY_RESULT_AVAILABLE && fl_status(context->session) != FL_OK)
        *(GLint *)call->args[2].out = GL_TRUE;
    return result_of_failure(call->opcode);
}

uint32_t calls_run(fl_context *context, const struct call *call)
{
    size_t sizes[CALL_MAX_ARGS];
    GLenum error = call_info(call)->apis & context->api ? images_resolve_inputs(context, call)
                                                        : GL_INVALID_OPERATION;
    if (!error)
        error = call_input_sizes(context->api, call, sizes);
    /* Only a first input can be large, and this is the one call with two. */
    if (!error && call->opcode == OP_PrioritizeTextures && sizes[1] > MESSAGE_PART_SIZE / 2)
        error = GL_OUT_OF_MEMORY;
    /* An older server has no such opcode. */
    if (call->opcode == OP_ClipControl && !context->mirror.later_extensions)
        error = GL_INVALID_OPERATION;
    if (error) {
        context_raise(context, machine_refusal(&context->mirror, call, error));
        return 0;
    }
    buffers_send_outdated(context);
    if (call_info(call)->flags & CALL_ANSWERS)
        return query(context, call, sizes);
    calls_send(context, call, sizes);
    machine_submit(&context->mirror, call, sizes);
    if (context->mirror.list.open)
        vertices_note_listed(context, call);
    return 0;
}

uint32_t calls_make(enum opcode opcode, union arg *args)
{
    const struct call call = {opcode, args};
    if (call_sets_material(&call) && vertices_take_material(&call))
        return 0;
    fl_context *context = context_enter();
    if (!context)
        return 0;
    uint32_t result = calls_run(context, &call);
    context_leave(context, GL_NO_ERROR);
    return result;
}
