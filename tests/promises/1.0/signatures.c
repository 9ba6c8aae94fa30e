/* The C interface of release 1.0. This stops compiling if farlight.h departs from it. */
#include <farlight.h>

#define HOLDS(condition) _Static_assert(condition, #condition)
#define HAS_TYPE(function, ...) HOLDS(__builtin_types_compatible_p(typeof(function), __VA_ARGS__))

HOLDS(FL_OK == 0 && FL_INVALID == 1 && FL_NO_MEMORY == 2 && FL_UNREACHABLE == 3);
HOLDS(FL_REFUSED == 4 && FL_LOST == 5 && FL_LIMIT == 6 && FL_UNSUPPORTED == 7);
HOLDS(FL_PROTOCOL == 8 && FL_IO == 9);
HOLDS(FL_DEPTH == 1 && FL_STENCIL == 2 && FL_ACCUM == 4 && FL_DOUBLE_BUFFER == 8);
HOLDS(FL_OPAQUE == 16);

HAS_TYPE(fl_version, const char *(void));
HAS_TYPE(fl_session_new, fl_session *(void));
HAS_TYPE(fl_session_free, void(fl_session *));
HAS_TYPE(fl_set_option, fl_result(fl_session *, const char *, const char *));
HAS_TYPE(fl_connect, fl_result(fl_session *));
HAS_TYPE(fl_status, fl_result(fl_session *));
HAS_TYPE(fl_error, const char *(fl_session *));
HAS_TYPE(fl_wait, fl_result(fl_session *));
HAS_TYPE(fl_stats, size_t(fl_session *, char *, size_t));

HAS_TYPE(fl_context_new, fl_context *(fl_session *, fl_context *));
HAS_TYPE(fl_context_free, void(fl_context *));
HAS_TYPE(fl_surface_new, fl_surface *(fl_session *, int, int, unsigned));
HAS_TYPE(fl_surface_resize, fl_result(fl_surface *, int, int));
HAS_TYPE(fl_surface_free, void(fl_surface *));
HAS_TYPE(fl_make_current, fl_result(fl_context *, fl_surface *, fl_surface *));
HAS_TYPE(fl_get_proc_address, void (*(const char *))(void));

HAS_TYPE(fl_read_frame, fl_result(fl_surface *, void *, ptrdiff_t));
HAS_TYPE(fl_frame_callback, void(void *, const fl_frame *));
HAS_TYPE(fl_stream_frame, fl_result(fl_surface *, fl_frame_callback *, void *));
HAS_TYPE(fl_frame_width, int(const fl_frame *));
HAS_TYPE(fl_frame_height, int(const fl_frame *));
HAS_TYPE(fl_frame_pixels, const uint8_t *(const fl_frame *));

HAS_TYPE(fl_light_callback, void(void *, GLenum, const GLfloat *, int));
HAS_TYPE(fl_query_light, fl_result(GLenum, GLenum, fl_light_callback *, void *));
HAS_TYPE(fl_explain_callback, void(void *, const char *, const char *));
HAS_TYPE(fl_explain, fl_result(fl_session *, fl_explain_callback *, void *));
