/* The camera, a light or an object over time. Each is a row of numbers, which move one by one. */
#pragma once

#include "proto/base/bytes.h"

struct camera {
    float position[3];
    float target[3];
    float up[3];
    float fov;   /* Degrees from the bottom of the picture to its top. */
    float orbit; /* Degrees that the position is turned about the target and `up`. */
};

/* The parameters of glLight. */
struct light {
    float position[4];
    float ambient[4];
    float diffuse[4];
    float specular[4];
    float spot_direction[3];
    float spot_exponent;
    float spot_cutoff;
    float constant_attenuation;
    float linear_attenuation;
    float quadratic_attenuation;
};

struct object {
    float translate[3];
    float rotate[3]; /* Degrees. It turns about z first, then x, then y. */
    float scale[3];
    float color[4];
    float ambient[4];
    float specular[4];
    float emission[4];
    float shininess;
};

union values {
    struct camera camera;
    struct light light;
    struct object object;
    float numbers[32];
};

/* The bit that stands for a member's first number, as in VALUE_BIT(object.color). */
#define VALUE_BIT(member) BIT(offsetof(union values, member) / sizeof(float))

/* How the numbers arrive at a keyframe. */
enum ease {
    EASE_LINEAR,
    EASE_SMOOTH,
    EASE_STEP,
};

struct keyframe {
    size_t frame;
    enum ease ease;
    uint64_t given; /* A bit for each number that it sets. */
    union values values;
};

struct track {
    union values start;     /* At frame 0, unless a keyframe there says otherwise. */
    uint64_t given;         /* A bit for each number that the scene sets, here or in a keyframe. */
    struct bytes keyframes; /* struct keyframe, by rising frame. */
};

/* The values at a frame, or between two. After its last keyframe a number stays as it is. */
union values track_at(const struct track *track, double frame);
