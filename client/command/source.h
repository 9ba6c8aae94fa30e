/* Where `farlight render` gets its pictures from: a mesh, a scene or a recording. */
#pragma once

#include <farlight.h>

#include "proto/base/common.h"

/* The rendering of one source: which of its frames are missing, and where they go. */
struct job;

/* Packed rows of R, G, B, A bytes, the top row first. */
struct picture {
    const uint8_t *pixels;
    int width;
    int height;
    bool alpha;         /* Whether the fourth byte is saved. */
    bool premultiplied; /* The colours are weighted by it. */
};

/* A source keeps this as the first member of a struct of its own. A function that opens one gives
 * NULL on failure, and has then said why with `complain`. */
struct source {
    size_t frames; /* They are numbered from 0. */
    bool flawed;   /* A part of the input is lost, which was said: the command fails in the end. */

    /* NULL, or the slow part of opening, which is left out if no frame is wanted. False after a
     * complaint. */
    bool (*load)(struct source *source);

    /* Delivers, in order, each frame that the job wants. If a server is lost on the way, this is
     * called again, and the job then wants only the rest. It stops early if a session fails, and
     * leaves the telling of that to the job. It gives NULL, or a fault of its own. What its frame
     * callbacks use must last until `free`, or until it has called fl_wait. */
    const char *(*render)(struct source *source, struct job *job);
    void (*free)(struct source *source);
};

/* Whether the frame is asked for and not yet delivered. */
bool job_wants(struct job *job, size_t frame);

/* Waits for the job's session, if it has one, ends it and opens another. `engine` is NULL, or the
 * one to use unless the user named one. The job owns the session. NULL if either session failed. */
fl_session *job_connect(struct job *job, const char *engine);

/* The same, for a source that frees all it makes there. Such sources share one session, which
 * costs more to start than a small mesh does to draw. */
fl_session *job_share_session(struct job *job);

/* Hands over a frame's picture, which is copied. A frame callback may call it. It waits while the
 * encoders are behind. */
void job_deliver(struct job *job, size_t frame, const struct picture *picture);

/* Whether there is no point in drawing on: the session has failed, or a picture was not saved. */
bool job_stopped(struct job *job);
