/* The GL front end, as the drop-in libraries see it. It holds a session's contexts and the
 * geometry cache, and it defines every fl* GL function, fl_context_new, fl_context_free,
 * fl_make_current, fl_query_light and fl_get_proc_address. */
#pragma once

#include <farlight.h>
#include <stdbool.h>

/* Lets this thread bind a context that another has left current. */
void front_end_take_over(fl_context *context);

/* Unbinds this thread's context without touching it, since another thread has taken it over. */
void front_end_drop_current(void);

/* Raises a GL error in this thread's context, if it has one. */
void front_end_raise(GLenum error);

/* A glFinish that nothing can observe. It keeps the program in step with the server, as a swap
 * does, and waits for no round trip. */
void front_end_pace(void);

/* True once if this thread's context may have drawn on its surface's front buffer since it was last
 * asked. It takes the session's lock itself. */
bool front_end_drew_front(void);

/* The same for drawing of any kind, anywhere. */
bool front_end_drew(void);
