/* Display lists. A list holds calls as they came, so they take effect under the state of the time
 * when it runs. */
#pragma once

#include "proto/state/machine.h"

/* These add to the machine's open list. */
void list_add_call(struct machine *machine, const struct call *call, const size_t *sizes);
void list_add_draw(struct machine *machine, void *geometry);

/* Takes a struct list, or NULL. */
void list_free(void *list);

/* Gives a free name an empty list, as glGenLists does. False if memory ran out. */
bool list_reserve(struct machine *machine, GLuint name);
