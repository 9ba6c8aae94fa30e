/* render --probe: the answer for each picture. */
#pragma once

#include "client/command/options.h"
#include "client/library/lighting.h"

/* The answer that came last. It belongs to the next picture. All zeros has none. */
struct probed {
    char *text; /* Owned. */
};

/* Has a session's answers come here, if --probe was given. The session fails if it cannot. */
void probed_watch(struct probed *probed, fl_session *session, unsigned shrink);

/* Prints the answer, if there is one, as that of an input's frame. */
void probed_print(struct probed *probed, const struct options *options, const char *input,
                  size_t frame);
