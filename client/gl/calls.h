/* The one routine behind the generated entry points: it answers a call from the mirror if it can,
 * and otherwise sends it. */
#pragma once

#include "client/gl/context.h"

/* Makes a call in this thread's context, and returns its result. The pointers are the program's,
 * and `args` may be changed. */
uint32_t calls_make(enum opcode opcode, union arg *args);

/* The same for a caller that has entered the context. */
uint32_t calls_run(fl_context *context, const struct call *call);

/* Sends a call that has no payload, and waits for a reply of at most `limit` bytes. The mirror
 * raises its error. NULL if it raised one, or if the session failed. */
const Wire__Reply *calls_ask(fl_context *context, const struct call *call, size_t limit);

/* Sends a glFinish, and waits only for earlier ones. */
void calls_pace(fl_context *context);

/* Asks for the last argument of a call, which is of SIZE_OF_OBJECT and is expected to be an image,
 * or else `size` bytes. */
void calls_fetch(fl_context *context, const struct call *call, const struct image_layout *image,
                 size_t size);

/* Sends a call that the mirror has dealt with, wanting no reply. `sizes` is from call_input_sizes.
 */
void calls_send(fl_context *context, const struct call *call, const size_t *sizes);
