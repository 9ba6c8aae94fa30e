#include "client/gl/buffers.h"

#include <stdlib.h>
#include <string.h>

#include "client/gl/calls.h"

/* A buffer that is drawn from this often without a write has settled. */
#define SETTLED_DRAWS 16

static void forget_sent(struct buffer *buffer)
{
    free(buffer->sent);
    buffer->sent = NULL;
}

void buffer_assign(struct front_end *front_end, struct buffer **holder, struct buffer *buffer)
{
    struct buffer *old = *holder;
    *holder = buffer;
    if (buffer)
        buffer->holders++;
    if (!old || --old->holders > 0)
        return;
    for (struct buffer **link = &front_end->outdated; old->listed && *link;
         link = &(*link)->next_outdated) {
        if (*link == old) {
            *link = old->next_outdated;
            break;
        }
    }
    if (old->remote)
        uploads_free_buffer(&front_end->uploads, old->remote);
    free(old->sent);
    free(old->data);
    free(old);
}

void buffer_note_write(fl_context *context, struct buffer *buffer, size_t offset, size_t size)
{
    struct front_end *front_end = context->front_end;
    bool clean = buffer->dirty_from == buffer->dirty_to;
    if (size) {
        buffer->dirty_from = clean ? offset : MIN(buffer->dirty_from, offset);
        buffer->dirty_to = clean ? offset + size : MAX(buffer->dirty_to, offset + size);
    }
    buffer->version = ++front_end->last_version;
    buffer->draws_since_write = 0;
    if (buffer->attached && !buffer->listed) {
        buffer->listed = true;
        buffer->next_outdated = front_end->outdated;
        front_end->outdated = buffer;
    }
}

/* GL leaves the contents open when there are no data. A buffer that goes as differences keeps them,
 * and any other becomes zeros, which cost nothing to send. */
bool buffer_specify(fl_context *context, struct buffer *buffer, size_t size, const void *data)
{
    if (!buffer->data || size != buffer->size) {
        uint8_t *storage = calloc(1, size + 1);
        if (!storage)
            return false;
        free(buffer->data);
        buffer->data = storage;
        buffer->size = size;
        forget_sent(buffer);
    } else if (!data && !buffer->sent) {
        memset(buffer->data, 0, size);
    }
    if (!buffer->sent) {
        buffer->anew = true;
        buffer->dirty_from = buffer->dirty_to = 0;
    }
    if (data)
        memmove(buffer->data, data, size);
    buffer->stale = false;
    buffer_note_write(context, buffer, 0, data ? size : 0);
    return true;
}

void buffer_write(fl_context *context, struct buffer *buffer, size_t offset, size_t size,
                  const void *data)
{
    /* Programs often write what is there already. */
    if (!size || (!buffer->stale && memcmp(buffer->data + offset, data, size) == 0))
        return;
    memmove(buffer->data + offset, data, size);
    buffer_note_write(context, buffer, offset, size);
    /* Two writes must not be joined across bytes that only the server has. */
    if (buffer->stale)
        buffer_send(context, buffer, 0);
}

uint8_t *buffer_contents(fl_context *context, struct buffer *buffer)
{
    if (buffer->stale) {
        union arg args[] = {{.u = buffer->remote},
                            {.u = (GLuint)MIN(buffer->size, INT32_MAX)},
                            {.out = buffer->data}};
        calls_fetch(context, &(struct call){OP_GetBufferSubData, args}, NULL, args[1].u);
        buffer->version = ++context->front_end->last_version;
        buffer->stale = false;
    }
    return buffer->data;
}

void buffer_note_stale(struct buffer *buffer)
{
    buffer->stale = buffer->size > 0;
    forget_sent(buffer);
}

GLenum buffer_locate(fl_context *context, struct buffer *buffer, void **pointer, size_t size,
                     bool writing)
{
    if (!buffer)
        return GL_NO_ERROR;
    size_t offset = size ? (uintptr_t)*pointer : 0;
    if (buffer->mapping.access || offset > buffer->size || size > buffer->size - offset)
        return GL_INVALID_OPERATION;
    *pointer = buffer->data ? buffer_contents(context, buffer) + offset : NULL;
    if (writing)
        buffer_note_write(context, buffer, offset, size);
    return GL_NO_ERROR;
}

static bool is_outdated(const struct buffer *buffer)
{
    return !buffer->remote || buffer->anew || buffer->dirty_from != buffer->dirty_to;
}

/* A buffer that changes once is likely to change again, so on a slow link it then gets a copy. */
uint32_t buffer_send(fl_context *context, struct buffer *buffer, size_t element_size)
{
    struct uploads *uploads = &context->front_end->uploads;
    if (!is_outdated(buffer))
        return buffer->remote;
    bool again = buffer->remote;
    if (!again)
        buffer->remote = uploads_new_id(uploads);
    struct upload upload = {.id = buffer->remote,
                            .data = buffer->data ? buffer->data : (const uint8_t *)"",
                            .size = buffer->size,
                            .from = buffer->dirty_from,
                            .to = buffer->dirty_to,
                            .element_size = element_size,
                            .base = buffer->sent ? buffer->remote : 0,
                            .old = buffer->sent};
    upload.anew =
        !again || buffer->anew || (!buffer->sent && upload.to - upload.from == upload.size);
    uploads_send(uploads, &upload);
    buffer->anew = false;
    buffer->dirty_from = buffer->dirty_to = 0;
    if (again && !buffer->sent && !buffer->stale && commands_are_compressed(context->session)) {
        buffer->sent = malloc(buffer->size + 1);
        upload.from = 0;
        upload.to = buffer->size;
    }
    if (buffer->sent)
        memcpy(buffer->sent + upload.from, upload.data + upload.from, upload.to - upload.from);
    return buffer->remote;
}

uint32_t buffer_remote(fl_context *context, struct buffer *buffer, size_t used, size_t element_size)
{
    if (is_outdated(buffer) && used < buffer->size / 8 &&
        buffer->draws_since_write++ < SETTLED_DRAWS)
        return 0;
    return buffer_send(context, buffer, element_size);
}

void buffers_send_outdated(fl_context *context)
{
    for (struct buffer **first = &context->front_end->outdated; *first;
         *first = (*first)->next_outdated) {
        buffer_send(context, *first, 0);
        (*first)->listed = false;
    }
}
