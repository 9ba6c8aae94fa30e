/* A scene's models as buffers and textures of the current context. */
#pragma once

#include "client/command/scene/scene.h"

/* The GL names of one asset's buffers and textures. */
struct uploaded {
    unsigned vertices;
    unsigned indices;
    unsigned *textures; /* Owned. */
};

/* It gives one item for each asset. */
struct uploaded *scene_upload(const struct scene *scene);

/* The objects themselves go with the context. */
void uploaded_free(struct uploaded *uploaded, const struct scene *scene);

/* What to say if an upload ends in GL_OUT_OF_MEMORY. */
#define SCENE_TOO_LARGE "it does not fit into the memory that the server allows a session"
