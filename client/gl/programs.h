/* What the client knows of compiled shaders and linked programs. The reply to the first question
 * about one describes it, and from that the client answers the rest, and judges glUniform and
 * draws. A description is dropped at any call that could outdate it. */
#pragma once

#include <farlight.h>
#include <farlight.pb-c.h>

#include "proto/base/map.h"
#include "proto/calls/call.h"

/* A context's last glUseProgram. All zeros is none. */
struct program_use {
    GLuint name;
    bool doubtful; /* It may have failed, which leaves an earlier program in use. */
};

void programs_destroy(struct map *descriptions);

/* ---- programs.c ---- */

/* What the reply to a call should describe, or 0. */
GLuint programs_wanted(const fl_context *context, const struct call *call);
void programs_learn(fl_context *context, GLuint name, const Wire__Description *wire);

/* Follows a call that the mirror has left to Mesa. It returns the call's GL error, or
 * OUTCOME_FOREIGN if only Mesa can tell. */
GLenum programs_apply(fl_context *context, const struct call *call);

/* Whether the program in use, if there is one, is sure not to make a draw fail. */
bool programs_can_draw(const fl_context *context);

/* NULL if there is none. */
const Wire__Description *programs_description(const fl_context *context, GLuint name);

/* The uniform that has a location in a program that is described, or NULL. */
const Wire__Variable *programs_uniform_at(const fl_context *context, GLuint name, GLint location);

/* ---- program_queries.c ---- */

/* Answers a query if a description can. */
bool programs_answer(fl_context *context, const struct call *call);

/* How many values a uniform has, or 0 if there is no such uniform. It may ask the server. */
size_t programs_uniform_size(fl_context *context, GLuint name, GLint location);

/* ---- shaders.c ---- */

/* Makes a glGetUniform call. Only the uniform's type says how much room the program has made. */
void programs_get_uniform(enum opcode opcode, GLuint program, GLint location, void *values);
