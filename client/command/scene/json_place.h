/* Reads JSON values, and names the file, the place and what is allowed when one is wrong. Functions
 * give false after a complaint. */
#pragma once

#include <jansson.h>

#include "proto/base/common.h"

/* A value, and the way to it. It refers to its parent. */
struct place {
    json_t *value; /* NULL if it is absent. */
    const struct place *parent;
    const char *name; /* The file's at the top, a member's key, or NULL for an item of an array. */
    size_t index;
};

struct place place_member(const struct place *object, const char *key);
struct place place_item(const struct place *array, size_t index);

/* Complains of the place. */
bool place_fault(const struct place *place, const char *format, ...) PRINTF_LIKE(2, 3);

/* Complains that the value is not what the text describes, and shows what it is. */
bool place_expected(const struct place *place, const char *format, ...) PRINTF_LIKE(2, 3);

/* Checks that it is an object with no keys but these, which NULL ends. */
bool place_is_object(const struct place *place, const char *const *keys);

/* These take an absent value, and then leave the result as it is. */
bool place_is_array(const struct place *place, size_t most);
bool place_whole_number(const struct place *place, size_t low, size_t high, size_t *number);
bool place_choice(const struct place *place, const char *const *choices, size_t *choice);
bool place_truth(const struct place *place, bool *truth);
