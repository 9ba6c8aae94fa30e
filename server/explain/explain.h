/* Watches a session for the usual lighting mistakes, and reports each at most once. */
#pragma once

#include "proto/calls/call.h"
#include "proto/state/state.h"

struct explainer;

typedef void explain_report(void *user, const char *code, const char *text);

struct explainer *explainer_new(explain_report *report, void *user);
void explainer_free(struct explainer *explainer);

/* Says whether the draws that follow are lit at every pixel. At first they are not. */
void explain_per_pixel(struct explainer *explainer, bool per_pixel);

/* Takes each call after it has run, those from display lists too, with the error that it raised.
 * Attributes that were set between glBegin and glEnd may be seen only as arrays of a draw. */
void explain_call(struct explainer *explainer, const struct gl_state *state,
                  const struct call *call, GLenum error);

/* Takes each draw that the fixed-function pipeline shades, on either engine. */
void explain_draw(struct explainer *explainer, const struct gl_state *state,
                  const struct draw *draw);

/* Says that a picture is complete. */
void explain_frame(struct explainer *explainer);
