#include "client/link/outbox.h"

#include <stdlib.h>
#include <string.h>

#include "proto/wire/message.h"

bool outbox_init(struct outbox *outbox, size_t capacity)
{
    *outbox = (struct outbox){.ring = malloc(capacity), .capacity = capacity};
    return outbox->ring != NULL;
}

void outbox_destroy(struct outbox *outbox)
{
    free(outbox->ring);
}

size_t outbox_room(const struct outbox *outbox)
{
    return outbox->capacity - (size_t)(outbox->queued - outbox->released);
}

void outbox_add(struct outbox *outbox, const uint8_t *messages, size_t size)
{
    size_t at = outbox->queued % outbox->capacity;
    size_t first = MIN(size, outbox->capacity - at);
    memcpy(outbox->ring + at, messages, first);
    memcpy(outbox->ring, messages + first, size - first);
    outbox->queued += size;
}

void outbox_say(struct outbox *outbox, const Wire__ClientMessage *message)
{
    outbox->next_note.size = message_pack(outbox->next_note.data, &message->base);
}

/* Chooses what goes out next, once all before it has. False if there is nothing. */
static bool choose_next(struct outbox *outbox)
{
    if (outbox->next_note.size == 0) {
        outbox->run_end = outbox->queued;
        return outbox->sent < outbox->run_end;
    }
    outbox->note = outbox->next_note;
    outbox->note_sent = 0;
    outbox->next_note.size = 0;
    return true;
}

ssize_t outbox_flush(struct outbox *outbox, struct line *line)
{
    for (;;) {
        ssize_t count;
        if (outbox->note_sent < outbox->note.size) {
            count = line_write(line, outbox->note.data + outbox->note_sent,
                               outbox->note.size - outbox->note_sent);
            outbox->note_sent += (size_t)MAX(count, 0);
        } else if (outbox->sent < outbox->run_end) {
            size_t at = outbox->sent % outbox->capacity;
            count = line_write(line, outbox->ring + at,
                               MIN(outbox->run_end - outbox->sent, outbox->capacity - at));
            outbox->sent += (size_t)MAX(count, 0);
        } else if (choose_next(outbox)) {
            continue;
        } else {
            return 1;
        }
        if (count <= 0)
            return count;
        outbox->bytes_written += (size_t)count;
    }
}

bool outbox_release(struct outbox *outbox, uint64_t count)
{
    if (count > outbox->sent)
        return false;
    outbox->released = MAX(outbox->released, count);
    return true;
}

bool outbox_rewind(struct outbox *outbox, uint64_t received)
{
    if (received < outbox->released || received > outbox->queued)
        return false;
    outbox->sent = outbox->run_end = received;
    outbox->note.size = outbox->next_note.size = outbox->note_sent = 0;
    return true;
}
