/* The GL front end, as the rest of the library sees it. It holds a session's contexts and the
 * geometry cache, and it defines every fl* GL function, fl_context_new, fl_context_free,
 * fl_make_current, fl_query_light and fl_get_proc_address. */
#pragma once

#include <farlight.h>
#include <stdbool.h>

struct front_end;

/* NULL if memory ran out. */
struct front_end *front_end_new(fl_session *session);

/* Frees the contexts too, and sends nothing. */
void front_end_free(struct front_end *front_end);

/* Turns the vertices that this thread's context has gathered into commands. It comes before any
 * command that must follow them, such as a Present. It needs the session's lock. */
void front_end_flush(struct front_end *front_end);

/* Unbinds a surface that is about to be freed. It needs the session's lock. */
void front_end_forget_surface(struct front_end *front_end, const fl_surface *surface);

/* True once if this thread's context may have drawn on its surface's front buffer since it was last
 * asked. It takes the session's lock itself. */
bool front_end_drew_front(void);

/* The same for drawing of any kind, anywhere. */
bool front_end_drew(void);
