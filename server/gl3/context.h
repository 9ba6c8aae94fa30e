/* The inside of a context after OpenGL 2.1. Functions that take one need it in use. */
#pragma once

#include "server/gl3/gl3.h"
#include "server/mesa/arrays.h"
#include "server/mesa/functions.h"

/* Clients choose their own names for objects. All zeros is an empty table. */
struct names {
    struct map to_mesa;
    struct map to_client;
};

/* Contexts that share objects. */
struct gl3_group {
    struct gl3 *gl3;
    struct gl3_group *next;
    struct gl3_context *contexts;
    struct names names[NAME_KINDS];

    struct map twins;        /* Owns each, by the id of its buffer... */
    struct twin *outdated;   /* ...and those in this list whose buffer is gone. */
    struct window *windows;  /* Those that have storage here. */
    struct bytes orphans[2]; /* Textures, and renderbuffers, of windows that have left. */
};

/* A framebuffer object that stands for the default framebuffer. */
struct stand_in {
    GLuint name;
    struct window *window; /* Or NULL. It may be gone, unless gl3_enter has just come. */
    uint64_t storage;      /* As in struct window. */
    bool resolved;         /* It has the single samples of a multisampled window. */
    bool bound;
    GLenum buffers[MAX_DRAW_BUFFERS]; /* The draw buffers or the read buffer, by the program's
                                         names. */
};

struct gl3_context {
    struct gl3_group *group;
    struct gl3_context *next;
    enum api api;
    void *handle;         /* Owned: the platform's. */
    struct names queries; /* These two kinds of object are not shared. */
    struct names feedback_objects;

    struct stand_in draw;
    struct stand_in read;
    GLuint resolvers[2]; /* Framebuffer objects between a window's two kinds of storage. */
    bool had_window;
    bool double_buffered; /* The last window was. */

    bool in_primitive;
    GLuint program; /* Mesa's name for the one in use. */
    bool relinked;  /* It had uniform blocks, and Mesa still has its code from before a link. */
    struct mesa_arrays arrays;
    GLuint blank; /* Mesa's buffer for the uniform bindings at which the program has none. */
};

/* ---- context.c ---- */

/* Puts some context of a group in use. NULL if Mesa would not. */
struct gl3_context *group_use(struct gl3_group *group);

/* Readies all that a command may draw with or on, and counts it. False if it is not to draw. */
bool context_prepare_draw(struct gl3_context *context);

/* Does glLinkProgram. The second comes before shaders run, and is false if they cannot. */
void context_link(struct gl3_context *context, GLuint program);
bool context_prepare_program(struct gl3_context *context);

static inline GLint get_integer(GLenum pname)
{
    GLint value = 0;
    gl.GetIntegerv(pname, &value);
    return value;
}

/* ---- names.c ---- */

/* An unknown name becomes one that Mesa does not know either, or 0 for the client. */
GLuint name_in_mesa(struct gl3_context *context, enum name_kind kind, GLuint name);
GLuint name_in_client(struct gl3_context *context, enum name_kind kind, GLuint mesa_name);

/* These return the GL error. The first takes a name that Mesa has just made. */
GLenum names_add(struct gl3_context *context, enum name_kind kind, GLuint name, GLuint mesa_name);
GLenum names_generate(struct gl3_context *context, enum name_kind kind, GLuint name);
void names_delete(struct gl3_context *context, const struct call *call);
void names_forget(struct gl3_context *context, enum name_kind kind, GLuint name);

/* Copies a call's arguments, with Mesa's names for the client's. */
GLenum names_translate(struct gl3_context *context, const struct call *call,
                       union arg args[CALL_MAX_ARGS]);

/* Puts the client's names in the answer to a query. */
void names_mend_answer(struct gl3_context *context, const struct call *call);

void names_destroy(struct names *names);

/* ---- buffers.c ---- */

/* Runs a call that names one of the session's buffers, or gives OUTCOME_FOREIGN. */
GLenum buffers_apply(struct gl3_context *context, const struct call *call);

/* Brings Mesa's buffer objects up to date. */
void buffers_push(struct gl3_context *context);

/* Copies what transform feedback has written into the session's buffers. */
void buffers_pull(struct gl3_context *context);

void buffers_destroy(struct gl3_group *group);

/* ---- copies.c ---- */

/* Runs or refuses a copy of pixels that Mesa would get wrong, or gives OUTCOME_FOREIGN. */
GLenum copies_apply(const struct call *call);

/* ---- framebuffer.c ---- */

void framebuffer_init(struct gl3_context *context);
void framebuffer_set_windows(struct gl3_context *context, struct window *draw, struct window *read);

/* Runs a call that means something else on the default framebuffer, or gives OUTCOME_FOREIGN. */
GLenum framebuffer_apply(struct gl3_context *context, const struct call *call);

/* Keeps up with any other call that has succeeded, and mends its answer. */
void framebuffer_follow(struct gl3_context *context, const struct call *call);

/* These come before a command that draws, and one that reads. Only a blit can read samples. */
void framebuffer_prepare_draw(struct gl3_context *context);
void framebuffer_prepare_read(struct gl3_context *context, bool samples);
