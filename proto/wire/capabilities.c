#include "proto/wire/capabilities.h"

#include <string.h>

/* In the order of the bits. */
static char *const known[] = {"resume",           "compression", "programs", "multisample",
                              "later-extensions", "lighting",    "gl3"};
_Static_assert(COUNT_OF(known) == CAPABILITY_COUNT, "each capability has a name");

unsigned capabilities_named(char *const *names, size_t count)
{
    unsigned set = 0;
    for (size_t i = 0; i < count; i++)
        for (unsigned bit = 0; bit < CAPABILITY_COUNT; bit++)
            set |= (unsigned)(strcmp(names[i], known[bit]) == 0) << bit;
    return set;
}

size_t capabilities_list(unsigned set, char *names[CAPABILITY_COUNT])
{
    size_t count = 0;
    FOR_EACH_BIT (bit, set & CAPABILITIES_ALL)
        names[count++] = known[bit];
    return count;
}
