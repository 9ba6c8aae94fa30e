/* The inside of a context after OpenGL 2.1. Mesa judges most of its calls, and the client keeps
 * what it keeps in any context: arrays, buffers and names. Functions need the session's lock. */
#pragma once

#include "client/gl/buffers.h"
#include "client/gl3/memo.h"
#include "proto/state/gl3.h"

enum {
    /* Mesa's own limits are lower, and it judges the calls. */
    MAX_IMAGE_UNITS = 256,
    MAX_UNIFORM_BINDINGS = 128,

    TEXTURE_TARGETS = 10,
    BUFFER_TARGETS = 5,
    UNKNOWN_MODE = 0xffff,
};

struct feedback_object {
    struct buffer *buffers[FEEDBACK_BINDINGS]; /* Held. */
    bool active;
};

struct gl3_group {
    struct fingerprint objects; /* Of all in them that can make a call fail. */
    struct map extents;         /* Owns the greatest sides that each texture has been given. */
    struct map fences;          /* Those that exist, by their handles. */
};

/* What glPushAttrib saves of the state that the client follows. */
struct saved_bindings {
    GLbitfield groups;
    unsigned active_unit;
    GLuint textures[MAX_IMAGE_UNITS][TEXTURE_TARGETS];
    bool draws_front;
};

struct gl3_context {
    bool forward_compatible;

    /* As the program's calls have set them, supposing that those worked. */
    unsigned active_unit;
    GLuint textures[MAX_IMAGE_UNITS][TEXTURE_TARGETS];
    GLuint renderbuffer;
    GLuint feedback_name;
    bool draws_front;
    bool restart;
    bool fixed_restart;
    GLuint restart_index;
    double attributes[GENERIC_ATTRIBUTES][4];
    struct bytes saved; /* A stack of struct saved_bindings. */

    struct buffer *buffers[BUFFER_TARGETS]; /* Held, as the next are. */
    struct buffer *uniform_buffers[MAX_UNIFORM_BINDINGS];
    struct map feedback_objects; /* Owns each. */
    struct map vertex_arrays;    /* Owns each. The bound one's arrays are in the client state. */

    GLenum draw_mode;            /* Of the draw that the mirror is running, or UNKNOWN_MODE. */
    struct fingerprint settings; /* Each by its own slot. */
    struct fingerprint activity; /* Queries, transform feedback and conditional rendering. */
    struct memo memo;
};

/* ---- mirror.c ---- */

void gl3_run(struct machine *machine, const struct call *call);
void gl3_run_draw(struct machine *machine, void *geometry);

/* Tells the texture that a target names on the active unit from all others. 0 for no target. */
uint64_t gl3_texture_key(const fl_context *context, GLenum target);

/* The name of the texture that a name of glGet asks for. False if it asks for something else. */
bool gl3_texture_binding(const fl_context *context, GLenum pname, GLuint *name);

/* ---- effects.c ---- */

/* The key under which the memo has a call in the present state, if its outcome depends on nothing
 * but what that stands for. Otherwise 0. */
uint64_t gl3_call_key(const fl_context *context, const struct call *call);
uint64_t gl3_draw_key(const fl_context *context);

/* Changes the fingerprints as a call changes the state. */
void gl3_note_effects(fl_context *context, const struct call *call);

/* ---- settings.c ---- */

void gl3_note_setting(struct gl3_context *gl3, const struct call *call);

/* Stands for all that decides a name of glGet, or of glIsEnabled if `is_switch`. 0 if that is more
 * than the settings. */
uint64_t gl3_setting_key(const struct gl3_context *gl3, GLenum pname, bool is_switch);

/* ---- queries.c ---- */

bool gl3_answer(fl_context *context, const struct call *call);
void gl3_learn(fl_context *context, const struct call *call, const Wire__Reply *reply);
const char *gl3_string(const fl_context *context, GLenum name);

/* ---- textures.c ---- */

void gl3_note_extents(fl_context *context, const struct call *call);
GLenum gl3_texture_layout(fl_context *context, const struct call *call, struct image_layout *image);

/* ---- bindings.c ---- */

struct buffer **gl3_buffer_binding(fl_context *context, GLenum target);

/* Where the buffer at an index of a target is held, or NULL. */
struct buffer **gl3_indexed_binding(fl_context *context, GLenum target, GLuint index);

/* Lets go of one buffer, or of all if it is NULL. */
void gl3_unbind_buffer(fl_context *context, const struct buffer *buffer);

/* The transform feedback object that is bound. NULL if memory ran out. */
struct feedback_object *gl3_feedback_object(fl_context *context);
void gl3_forget_feedback_object(fl_context *context, GLuint name);

/* ---- vertex_arrays.c ---- */

GLenum gl3_bind_vertex_array(fl_context *context, GLuint name);
void gl3_destroy_vertex_arrays(fl_context *context);

/* ---- draws.c ---- */

GLenum gl3_draw(fl_context *context, const struct array_draw *draw);
