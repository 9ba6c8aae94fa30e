/* Turns a take into the commands that make some of its frames, with all drawing switched off that
 * cannot show in them. It knows nothing of servers. */
#pragma once

#include "client/recording/recording.h"

/* Where the commands go. A function returns false to stop the play. */
struct stage {
    /* Asked of each frame of the take before any command is given. */
    bool (*wants)(void *self, size_t frame);
    /* A command that asks for no answer. */
    bool (*run)(void *self, const Wire__Command *command);
    /* A wanted frame, by the Present or the glReadPixels that asks for it. */
    bool (*present)(void *self, size_t frame, const Wire__Present *present);
    bool (*read)(void *self, size_t frame, const Wire__Call *call);
    void *self;
};

/* Plays a take from its start to its last wanted frame. Returns NULL if that was reached or the
 * stage stopped the play, and otherwise what went wrong. */
const char *play_take(struct recording *recording, const struct take *take,
                      const struct stage *stage);
