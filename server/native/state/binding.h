/* A texture as one pass samples it. */
#pragma once

#include "server/native/storage/storage.h"
#include "server/native/texture_view.h"

enum {
    FACE_STRIDE = 16 /* From one face's levels to the next's. */
};
_Static_assert((int)FACE_STRIDE >= (int)TEXTURE_LEVELS, "the levels fit");

/* One axis of one level. A place along it is in 256ths of a texel, from the centre of the first. */
struct level_axis {
    float scale;    /* From a coordinate to that. */
    int32_t size;   /* In texels. */
    int32_t period; /* Added to a place below 0: the whole length if it repeats, or else 0. */
    int32_t last;   /* The greatest place. */
};

enum {
    SHARE_BITS = 8,
    WHOLE_SHARE = 1 << SHARE_BITS,
};

struct texture_binding {
    struct texture_binding *next; /* Of the same pass. */
    struct texture_view *view;    /* The pass holds it. */
    enum texture_target target;
    struct sampler sampler;
    const struct image *base; /* The first level of the first face. */
    GLenum format; /* GL_ALPHA, _LUMINANCE, _LUMINANCE_ALPHA, _INTENSITY, _RGB or _RGBA. */
    int32_t size[3];
    unsigned level_count;
    struct level_axis axes[TEXTURE_LEVELS][2];
    float border_color[4]; /* With the channels that a texel of the format would have. */
    bool has_border;       /* A filter may reach it. */
    bool revisited;        /* A draw that blends has it, and so had an earlier one. */
    /* The rest is set just before the pass runs. */
    bool ready;
    struct casters *casters;      /* If there are these, they stand for the texels. */
    bool casts_shadows;           /* It is a light's shadow map... */
    struct shadow_bounds *bounds; /* ...and may have these, which the pass holds. */
    /* By face and level, as struct image has them. */
    const uint32_t *texels[CUBE_FACES * FACE_STRIDE];
};

void binding_init(struct texture_binding *binding, struct texture_view *view);

/* Runs the next statement for each face and level of a view. */
#define FOR_EACH_LEVEL(face, level, view)                                                          \
    for (unsigned(face) = 0; (face) < ((view)->target == TARGET_CUBE_MAP ? CUBE_FACES : 1U);       \
         (face)++)                                                                                 \
        for (unsigned(level) = 0; (level) < (view)->level_count; (level)++)

static inline bool binding_compares(const struct texture_binding *binding)
{
    return image_has_depth(binding->base) && binding->sampler.compare_mode != GL_NONE;
}

static inline bool binding_gives_pixels(const struct texture_binding *binding)
{
    return binding->base->info.format == IMAGE_RGBA8 && binding->target != TARGET_3D;
}

/* Whether the filter depends on how far apart the fragments lie in the texture. */
static inline bool binding_needs_steps(const struct texture_binding *binding)
{
    return binding->sampler.min_filter != binding->sampler.mag_filter;
}
