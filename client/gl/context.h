/* A GL context on the client: the mirror of the server's state machine, and the state that only the
 * client has. Functions that take a context need the session's lock, unless they say otherwise. */
#pragma once

#include "client/gl/arrays.h"
#include "client/gl/cache.h"
#include "client/gl/hooks.h"
#include "client/gl/images.h"
#include "client/gl/programs.h"
#include "client/library/commands.h"
#include "proto/base/reentry.h"
#include "proto/state/gather.h"
#include "proto/state/machine.h"

struct front_end {
    fl_session *session;
    struct map contexts;   /* Owns each, by its id. */
    fl_context *selected;  /* The one that the server runs commands in. */
    uint32_t last_context; /* An id. */
    uint64_t last_version; /* Of a buffer's contents. */
    struct uploads uploads;
    struct cache cache;
    struct buffer *outdated; /* The first attached buffer whose remote copy is out of date. */
    struct range_cache ranges;
    struct bytes scratch; /* For context_scratch. */
};

/* What contexts that share objects have in common, besides what their machines do. */
struct group {
    unsigned users;
    struct map buffers;      /* Holds each struct buffer. */
    struct map descriptions; /* Of shaders and programs, for programs.c. */
    GLuint last_name[NAME_KINDS];
    struct gl3_group *gl3; /* The hooks' own. */
};

/* All that glPushClientAttrib saves. */
struct client_state {
    struct vertex_arrays arrays;
    struct pixel_store pack;
    struct pixel_store unpack;
};

/* Memory of the program's that glRenderMode fills. */
struct records {
    void *values;
    size_t size;
};

struct fl_context {
    struct machine mirror; /* First, so that the machine's owner can find the rest. */
    struct front_end *front_end;
    fl_session *session;
    struct group *group;
    enum api api;
    const struct gl3_hooks *hooks; /* NULL in OpenGL 2.1. */
    struct gl3_context *gl3;       /* Their own. */
    uint32_t id;
    fl_surface *draw; /* Either may be NULL. */
    fl_surface *read;
    bool current; /* On some thread. */

    GLenum outcome;     /* Of the mirror's last call. */
    bool error_unknown; /* The server's first error may be one that the mirror cannot see. */
    struct program_use program;
    bool drew;
    bool drew_front;
    struct records selection;
    struct records feedback;

    struct gather gather; /* Primitives that have not been sent. Only its own thread uses it. */

    bool spilled;   /* The open list ends in a glBegin that was sent as a call. */
    uint64_t known; /* The slots whose values at this point of the open list are `latest`. */
    float latest[SLOT_COUNT][4];

    struct client_state client;
    struct {
        GLbitfield groups;
        struct client_state state;
    } saved[ATTRIBUTE_STACK_DEPTH];
    unsigned saved_count;
};

extern FAST_THREAD_LOCAL fl_context *current_context;

/* Takes the lock for this thread's context, and sends the vertices that it has gathered. NULL if
 * there is no context, or the call is re-entered. */
fl_context *context_enter(void);

/* The same for a call that is an error between glBegin and glEnd, where it gives NULL. */
fl_context *context_enter_outside_primitive(void);

/* The same for a function that is an error in a kind of context that does not have it. */
fl_context *context_enter_for(enum opcode opcode);

/* As fl_context_new, for any API. `hooks` is NULL for OpenGL 2.1. */
fl_context *context_create(fl_session *session, fl_context *share, enum api api,
                           const struct gl3_hooks *hooks);

/* Fills `names` with ones that are not in use, as the glGen call of this opcode does. */
void names_generate(enum opcode opcode, enum name_kind kind, GLsizei n, GLuint *names);

/* Keeps that away from a name that the program chose itself. */
void names_avoid(fl_context *context, enum name_kind kind, GLuint name);

/* Raises `error`, unless it is GL_NO_ERROR, and releases the lock. `context` is what
 * context_enter gave, NULL included. */
void context_leave(fl_context *context, GLenum error);

/* Raises an error here and, in its turn, on the server. */
void context_raise(fl_context *context, GLenum error);

/* Room for repacked data, which lasts until the next call. NULL if memory ran out. */
void *context_scratch(fl_context *context, size_t size);

/* Passes on whether there was memory for `what`, and fails the session if not. */
bool context_afford(fl_context *context, bool afforded, const char *what);
