/* The GL front end, as the drop-in libraries see it. It holds a session's contexts and the
 * geometry cache, and it defines every fl* GL function, fl_context_new, fl_context_free,
 * fl_make_current, fl_query_light and fl_get_proc_address. */
#pragma once

#include <stdbool.h>

/* True once if this thread's context may have drawn on its surface's front buffer since it was last
 * asked. It takes the session's lock itself. */
bool front_end_drew_front(void);

/* The same for drawing of any kind, anywhere. */
bool front_end_drew(void);
