/* The keys of a scene file that keyframes can move. Functions give false after a complaint. */
#pragma once

#include "client/command/scene/json_place.h"
#include "client/command/scene/track.h"

enum form {
    NUMBER,
    CUTOFF, /* A number, or 180. */
    TRIPLE,
    SCALE,    /* A triple, or one number for all three. */
    POSITION, /* Four numbers, of which the last may be left at 1. */
    COLOR,    /* The same, or text. */
    GROUP,
};

/* An array of them ends with one that has no key. */
struct property {
    const char *key;
    size_t offset; /* In union values. */
    enum form form;
    float low;
    float high;
    const struct property *members;
};

extern const struct property camera_properties[], light_properties[], object_properties[];

/* Reads an object's properties and keyframes. It may also have the `others`, which NULL ends. */
bool read_track(const struct place *place, const struct property *properties,
                const char *const *others, struct track *track);

/* Reads a colour whose numbers lie from 0 to 1, if it is there. */
bool read_color(const struct place *place, float color[4]);
