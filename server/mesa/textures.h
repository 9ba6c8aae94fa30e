/* Mesa keeps every texture, and converts every format. The native pipeline samples snapshots, which
 * are read back from Mesa when a texture is first drawn with after a change. */
#pragma once

#include "server/memory/counted.h"
#include "server/mesa/context.h"
#include "server/native/texture_view.h"

struct texture_level {
    const uint32_t *texels; /* Packed rows, as in an IMAGE_RGBA8. */
    uint32_t width;
    uint32_t height;
};

struct texture_copy {
    enum texture_target target;
    GLenum format;
    GLenum min_filter, mag_filter, wrap[2];
    float border_color[4];
    float min_lod, max_lod, lod_bias;
    unsigned level_count;
    struct texture_level level[TEXTURE_LEVELS];
};

struct snapshot {
    struct counted counted;
    struct texture_copy texture;
    struct texture_view *view; /* Held, or NULL until it is drawn with. */
    GLuint name;
    unsigned base_level;
    struct blob *texels; /* Held. */
};

/* Notes the textures that a call, which Mesa has run, may have changed. */
void mesa_textures_note(struct mesa_context *context, const struct machine *machine,
                        const struct call *call);

/* Finds what each unit textures with, or NULL. The snapshots last until the next note, unless they
 * are held. It returns NULL, or the GL call whose texture no snapshot can stand for. */
const char *mesa_textures_find(struct mesa_context *context, const struct machine *machine,
                               struct snapshot *found[TEXTURE_UNITS]);

/* Has the servant, which is in use, texture with these snapshots and no others. It sets the units'
 * switches in `state`, for mesa_sync to send. `in_scratch` starts as all NULL, and spares a run of
 * calls from copying the same snapshot twice. False if memory ran out. */
bool mesa_textures_restore(struct mesa_group *group, struct gl_state *state,
                           struct snapshot *const snapshots[TEXTURE_UNITS],
                           const struct snapshot *in_scratch[TEXTURE_UNITS]);

void mesa_textures_destroy(struct mesa_group *group);
