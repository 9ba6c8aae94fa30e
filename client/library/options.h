/* A session's options, from fl_set_option and from the environment. */
#pragma once

#include <farlight.h>

#include "proto/base/common.h"

enum option {
    OPTION_SERVER,
    OPTION_TOKEN,
    OPTION_TOKEN_FILE,
    OPTION_TLS,
    OPTION_TLS_CA,
    OPTION_ENGINE,
    OPTION_CODEC,
    OPTION_LIGHTING,
    OPTION_RECORD,
    OPTION_COUNT
};

/* All zeros has none set. */
struct options {
    char *values[OPTION_COUNT]; /* Owned. */
};

void options_destroy(struct options *options);

/* Fills `values` with what holds now, NULL standing for a default, or refuses a wrong one. They
 * last while the options and the environment do. */
fl_result options_resolve(fl_session *session, const char *values[OPTION_COUNT]);

/* The position of a resolved value among the option's words, which is its number on the wire. */
int option_number(enum option option, const char *value);
