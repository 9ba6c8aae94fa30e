/* The buffers that a client fills for its draws and calls to refer to. */
#include <string.h>

#include "proto/codec/filters.h"
#include "server/session/parts.h"

void run_upload(struct session *session, const Wire__Upload *wire)
{
    struct blob *blob = map_get(&session->buffers, wire->buffer);
    const struct blob *base = map_get(&session->buffers, wire->copy_of);
    uint64_t size = wire->fresh ? wire->size : blob ? blob->size : 0;
    uint64_t reach = filter_reach(wire);
    if (wire->copy_of && !(wire->fresh && base && base != blob && base->size == size))
        session_malformed(session, "buffer %u cannot start as buffer %u", wire->buffer,
                          wire->copy_of);
    else if (reach == UINT64_MAX)
        session_malformed(session, "an Upload's data do not fit its spans or its elements");
    else if (!wire->buffer || !(blob || wire->fresh) || wire->offset > size ||
             reach > size - wire->offset)
        session_malformed(session, "an Upload lies outside buffer %u", wire->buffer);
    if (session->failed)
        return;

    gl3_note_upload(&session->gl3, wire->buffer, wire->fresh ? 0 : wire->offset,
                    wire->fresh ? size : wire->offset + reach);
    if (wire->fresh) {
        counted_disown(map_take(&session->buffers, wire->buffer));
        blob = blob_new(size);
    } else if (!blob_prepare_write(&blob)) {
        blob = NULL;
    }
    bool stored = blob && map_put(&session->buffers, wire->buffer, blob);
    session_afford(session, stored, "a buffer");
    if (!stored) {
        counted_release(blob);
        return;
    }
    if (base)
        memcpy(blob->data, base->data, size);
    filter_apply(wire, blob->data + wire->offset);
}
