/* The framebuffer configurations of GLX and EGL, and the rules that both use to choose among them.
 * A configuration is a set of surface flags. */
#pragma once

#include "proto/base/common.h"

#pragma GCC visibility push(default)

enum {
    PLAIN_CONFIG_COUNT = 24, /* The rest are the same again, but multisampled. */
    CONFIG_COUNT = 2 * PLAIN_CONFIG_COUNT,
    CONFIG_DONT_CARE = -1,
    CONFIG_MAX_SIDE = 16384,
    CONFIG_MAX_PIXELS = CONFIG_MAX_SIDE * CONFIG_MAX_SIDE
};

/* They run from the least to the most, which is the order that GLX and EGL both prefer. */
unsigned dropin_config_flags(int index);

enum match {
    MATCH_EXACT,
    MATCH_AT_LEAST,
    MATCH_MASK,
    MATCH_IGNORED
};

/* An attribute of configurations, and how a program's wish for it is judged. */
struct config_attribute {
    int name;
    enum match match;
    int wish;      /* What a program that does not name the attribute gets to wish. */
    int value;     /* What a configuration has, */
    unsigned flag; /* unless it lacks this flag, when it has 0. CONFIG_ALPHA is one too. */
};

/* The opposite of FL_OPAQUE. */
#define CONFIG_ALPHA 0x100U

/* What one of GLX and EGL says of its configurations. */
struct config_rules {
    const struct config_attribute *attributes;
    size_t count;
    int end; /* What ends a list of names and values. */
    int id;  /* The attribute that, when it is wished for, is the only one that counts. */

    /* May replace the table's value, for an attribute that needs more than the flags. */
    void (*refine)(const void *config, int name, int *value);
};

/* Looks a name up in a list of names and values, which may be NULL. The last mention counts. */
int dropin_list_value(const int *list, int end, int name, int otherwise);

/* Whether each name in the list is an attribute of configurations. */
bool dropin_config_list_is_valid(const struct config_rules *rules, const int *list);

/* False if configurations have no such attribute. `config` is only passed on to `refine`. */
bool dropin_config_value(const struct config_rules *rules, const void *config, unsigned flags,
                         int name, int *value);

/* With NULL for the wishes, every one matches. Only the server knows whether it can multisample,
 * so a configuration that does, and matches otherwise, opens the session. */
bool dropin_config_matches(const struct config_rules *rules, const void *config, unsigned flags,
                           const int *wishes);

#pragma GCC visibility pop
