/* Works out a Description by the same queries that a program would make one at a time. */
#pragma once

#include "proto/calls/call.h"
#include "proto/wire/message.h"

/* Makes a query in a context, and returns its result. */
typedef uint32_t description_query(void *context, const struct call *call);

/* NULL where the schema says that there is none, or if memory ran out. It is to be freed with
 * description_free, which takes NULL too. */
Wire__Description *description_new(GLuint name, description_query *query, void *context);
void description_free(Wire__Description *description);
