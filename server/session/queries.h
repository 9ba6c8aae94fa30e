/* A context's occlusion queries. */
#pragma once

#include "server/engines/query.h"

/* All zeros is a context with none. */
struct queries {
    struct map by_name; /* Holds each struct query. */
    struct query *active;
    GLuint active_name;
};

void queries_destroy(struct queries *queries);

/* As machine_apply, for the calls about queries. */
GLenum queries_apply(struct queries *queries, struct engines *engines, const struct call *call,
                     uint32_t *result);
