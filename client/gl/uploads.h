/* The buffers that the server keeps for this session: their ids, and how their bytes are sent. */
#pragma once

#include "client/library/commands.h"
#include "proto/codec/filters.h"

/* All zeros but for `session` is an empty one. */
struct uploads {
    fl_session *session; /* NULL once destroyed, and then nothing more is sent. */
    uint32_t last_id;
    struct bytes free_ids;
    struct filter filter;
};

/* Bytes `from` to `to` of a buffer. */
struct upload {
    uint32_t id;
    const uint8_t *data;
    size_t size;
    size_t from;
    size_t to;
    bool anew;           /* The buffer is first made, as zeros or as its base. */
    size_t element_size; /* If the data are an array, and otherwise 0. */
    uint32_t base;       /* 0, or a buffer of the same size that may be nearly the same... */
    const uint8_t *old;  /* ...and what that holds. */
};

void uploads_destroy(struct uploads *uploads);

/* An id that no buffer has, until uploads_free_buffer frees the buffer with it. */
uint32_t uploads_new_id(struct uploads *uploads);
void uploads_free_buffer(struct uploads *uploads, uint32_t id);

/* Whether the server takes an upload that has a base. */
bool uploads_can_differ(const struct uploads *uploads);

/* Returns the bytes of data that it took, before any compression. */
size_t uploads_send(struct uploads *uploads, const struct upload *upload);
