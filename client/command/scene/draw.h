/* A scene as GL calls, in the current context. */
#pragma once

#include "client/command/scene/scene.h"

/* The GL names of one asset's buffers and textures. */
struct uploaded {
    unsigned buffers[2];
    unsigned *textures; /* Owned. */
};

/* Sends the models and sets what all frames share. It gives one item for each asset. */
struct uploaded *scene_upload(const struct scene *scene);
void uploaded_free(struct uploaded *uploaded, const struct scene *scene);

/* A frame owes nothing to those before it, so that any subset gives the same pictures. Its colours
 * are weighted by alpha. */
void scene_draw(const struct scene *scene, const struct uploaded *uploaded, size_t frame);
