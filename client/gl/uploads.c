#include "client/gl/uploads.h"

#include "client/gl/context.h"

/* Less than this is not worth splitting into planes. */
#define LEAST_PLANES_SIZE (4 * KIB)

void uploads_destroy(struct uploads *uploads)
{
    bytes_destroy(&uploads->free_ids);
    filter_destroy(&uploads->filter);
    *uploads = (struct uploads){0};
}

uint32_t uploads_new_id(struct uploads *uploads)
{
    if (uploads->free_ids.size == 0)
        return ++uploads->last_id;
    uploads->free_ids.size -= sizeof(uint32_t);
    return *(uint32_t *)(uploads->free_ids.data + uploads->free_ids.size);
}

void uploads_free_buffer(struct uploads *uploads, uint32_t id)
{
    if (!uploads->session)
        return;
    commands_control(uploads->session, FREE_BUFFER, .free_buffer = id);
    /* Without the memory, the id is merely not used again. */
    bytes_append(&uploads->free_ids, &id, sizeof id);
}

bool uploads_can_differ(const struct uploads *uploads)
{
    return commands_server(uploads->session)->capabilities & CAPABILITY_COMPRESSION;
}

static Wire__Command command_of(Wire__Upload *upload)
{
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_UPLOAD;
    command.upload = upload;
    return command;
}

static size_t send_part(struct uploads *uploads, const struct upload *upload, Wire__Upload *plain)
{
    Wire__Upload filtered = *plain;
    filtered.copy_of = plain->fresh ? upload->base : 0;
    bool differs = upload->base &&
                   filter_to_difference(&uploads->filter, &filtered, upload->old + plain->offset);
    bool split = !differs && plain->data.len >= LEAST_PLANES_SIZE &&
                 commands_are_compressed(uploads->session) &&
                 filter_to_planes(&uploads->filter, &filtered, upload->element_size);
    Wire__Command commands[] = {command_of(plain), command_of(&filtered)};
    if (differs || split || filtered.copy_of)
        commands_add_filtered(uploads->session, &commands[0], &commands[1]);
    else
        commands_add(uploads->session, &commands[0]);
    return filtered.data.len;
}

size_t uploads_send(struct uploads *uploads, const struct upload *upload)
{
    Wire__Upload part = WIRE__UPLOAD__INIT;
    size_t sent = 0;
    part.buffer = upload->id;
    part.fresh = upload->anew;
    for (part.offset = upload->from; part.fresh || part.offset < upload->to;
         part.offset += part.data.len) {
        part.size = part.fresh ? upload->size : 0;
        part.data.data = (uint8_t *)upload->data + part.offset;
        part.data.len = MIN(upload->to - part.offset, MESSAGE_PART_SIZE);
        sent += send_part(uploads, upload, &part);
        part.fresh = false;
    }
    return sent;
}
