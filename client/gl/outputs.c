#include "client/gl/outputs.h"

#include <string.h>

#include "client/gl/buffers.h"

GLenum output_locate(fl_context *context, const struct call *call, unsigned index,
                     struct output *output)
{
    const struct param *param = &call_info(call)->params[index];
    bool pixels = output->is_image || call->opcode == OP_GetCompressedTexImage ||
                  (call->opcode >= OP_GetPixelMapfv && call->opcode <= OP_GetPixelMapusv);
    output->memory = call->args[index].out;
    output->may_be_short = param->rule == SIZE_AT_MOST;
    if (pixels) {
        const struct pixel_store *store = &context->client.pack;
        size_t reach = output->is_image ? image_reach(&output->image, store) : output->size;
        GLenum error = buffer_locate(context, store->buffer, &output->memory, reach, true);
        if (error)
            return error;
    }
    call->args[index].out = output->memory;
    bool needed =
        index + 1 == call_info(call)->param_count && output->size && !output->may_be_short;
    return needed && !output->memory ? GL_INVALID_VALUE : GL_NO_ERROR;
}

GLenum outputs_find(fl_context *context, const struct call *call, struct output *outputs,
                    size_t *count)
{
    const struct call_info *info = call_info(call);
    for (unsigned i = 0; i < info->param_count; i++) {
        if (info->params[i].role != ROLE_OUTPUT)
            continue;
        struct output *output = &outputs[*count];
        *output = (struct output){.is_image = param_is_image(&info->params[i])};
        GLenum error = call_payload_size(context->api, call, i, &output->size);
        if (info->params[i].rule == SIZE_OF_OBJECT)
            error = machine_output_size(&context->mirror, call, &output->size);
        if (!error && output->is_image)
            error = image_of_call(context->api, &output->image, call, i);
        if (!error)
            error = output_locate(context, call, i, output);
        if (error)
            return error;
        *count += output->memory != NULL;
    }
    return GL_NO_ERROR;
}

/* A program goes by the count that comes with a text or a list, and by the text's closing zero.
 * Such a call has its room as one argument, the count as the next, and the text or list last. */
static bool ends_in_room(const struct call *call, const Wire__Reply *reply)
{
    const struct call_info *info = call_info(call);
    const struct param *last = reply->n_data ? &info->params[info->param_count - 1] : NULL;
    if (!last || last->rule != SIZE_AT_MOST)
        return true;
    const union arg *room = &call->args[last->reads[0]];
    GLuint count = 0;
    if (room[1].out)
        memcpy(&count, reply->data[0].data, sizeof count);
    if (last->type != TYPE_CHAR || room->u == 0)
        return count <= room->u;
    ProtobufCBinaryData text = reply->data[reply->n_data - 1];
    bool wanted = call->args[info->param_count - 1].out;
    return count < room->u && (!wanted || (text.len && text.data[text.len - 1] == '\0'));
}

void outputs_deliver(fl_context *context, const struct call *call, const Wire__Reply *reply,
                     const struct output *outputs, size_t count)
{
    bool fits = reply->n_data == count;
    for (size_t i = 0; fits && i < count; i++)
        fits = reply->data[i].len == outputs[i].size ||
               (outputs[i].may_be_short && reply->data[i].len < outputs[i].size);
    fits = fits && ends_in_room(call, reply);
    if (!fits)
        commands_fail(context->session, FL_PROTOCOL, "the server's reply does not fit the call");
    for (size_t i = 0; fits && i < count; i++) {
        if (outputs[i].is_image)
            image_scatter(&outputs[i].image, &context->client.pack, reply->data[i].data,
                          outputs[i].memory);
        else if (reply->data[i].len)
            memcpy(outputs[i].memory, reply->data[i].data, reply->data[i].len);
    }
}
