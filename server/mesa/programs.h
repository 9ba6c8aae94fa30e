/* Shaders and programs, which Mesa compiles and keeps. Clients choose their own names for them, in
 * a space for each group of contexts that share objects. Mesa's context must be in use. */
#pragma once

#include "server/memory/counted.h"
#include "server/mesa/context.h"

/* A shader or a program. */
struct program {
    GLuint name; /* The client's. */
    GLuint mesa_name;
    unsigned users; /* The contexts that have it in use. Mesa sees only one of them at a time. */
    bool deleted;   /* It goes when it has no user left. */

    bool samplers_known;
    bool units_known;
    struct bytes samplers;
    uint32_t units[TARGET_COUNT]; /* A bit for each unit in which it samples that target. */
};

/* A counted object. */
struct program_names {
    struct counted counted;
    struct mesa *mesa;
    struct map by_name; /* Owns each struct program. */
    struct map by_mesa_name;
};

/* What one of the session's contexts has of them. */
struct programs {
    struct program_names *names; /* Held. */
    struct program *in_use;      /* Or NULL. */
};

/* `share` may be NULL. False if memory ran out. These two see to Mesa's context themselves. */
bool programs_init(struct programs *programs, struct mesa *mesa, const struct programs *share);
void programs_destroy(struct programs *programs);

/* Mesa's name for one of the client's, and the reverse. An unknown name becomes one that the other
 * does not know either. */
GLuint programs_mesa_name(const struct programs *programs, GLuint name);

/* Each does the work of the GL calls of its name, and returns their error. */
GLenum programs_create(struct programs *programs, GLuint name, GLenum shader_type);
GLenum programs_use(struct programs *programs, GLuint name);
GLenum programs_delete(struct programs *programs, GLuint name, bool shader);

/* Keeps up with any other call about them that has succeeded, and mends its answer. */
void programs_follow(struct programs *programs, const struct call *call);

/* Has Mesa use a program, or none for NULL. False if its last link has failed. */
bool program_select(struct mesa *mesa, const struct program *program);

/* Linking such a program frees memory that Mesa reads at each draw with its old code. So no context
 * may draw with that code, as one would if the link fails. */
bool program_has_blocks(GLuint mesa_name);

/* Brings `units` up to date. False if memory ran out. */
bool program_find_units(struct program *program);
