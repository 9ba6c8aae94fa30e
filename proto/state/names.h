/* GL's names for the entries of the state's arrays. */
#pragma once

#include "proto/state/state.h"

struct capability_name {
    GLenum name;
    GLbitfield group; /* The attribute group that saves it, besides GL_ENABLE_BIT. */
};

struct capability_name capability_name(enum capability capability);

extern const GLenum target_names[TARGET_COUNT];
extern const GLenum hint_names[HINT_COUNT];
extern const GLenum pixel_transfer_names[PIXEL_TRANSFER_COUNT];

/* Where `name` stands among `count` names, or `count` if it is not there. */
static inline unsigned name_position(const GLenum *names, unsigned count, GLenum name)
{
    unsigned position = 0;
    while (position < count && names[position] != name)
        position++;
    return position;
}

/* The capability with this name, or CAP_COUNT. */
enum capability capability_named(GLenum name);
