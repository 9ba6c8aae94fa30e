/* An object as one frame shows it, and the GL calls that draw its parts. */
#pragma once

#include "client/command/scene/camera.h"
#include "client/command/scene/uploads.h"

struct showing {
    const struct model *model;
    const struct uploaded *uploaded;
    struct object values;
    uint64_t given;
    float matrix[16]; /* From the model into eye space. */
    bool outside;     /* The camera is not within it. */
    bool keeps_alpha; /* The picture will have alpha. */
    float side;       /* The shorter one of the picture, in samples. */
    int samples;
};

/* One for each of the scene's objects, for the caller to free. It also loads the projection. */
struct showing *show_objects(const struct scene *scene, const struct uploaded *uploaded,
                             const struct view *view, size_t frame, int samples);

/* Whether the scene gives the object a colour, which replaces the materials of its mesh. */
bool is_recolored(const struct showing *showing);

/* What is left of a part's material. */
struct material shown_material(const struct showing *showing, const struct part *part);

/* Sets the matrix and the arrays. */
void showing_begin(const struct showing *showing);

/* Sets what decides which pixels a part covers: its sides, its width, its texture and its alpha. */
void showing_set_coverage(const struct showing *showing, const struct part *part,
                          const struct material *material);

/* Draws all of a part, or `count` indices of it from memory unless those are NULL. */
void showing_draw(const struct showing *showing, const struct part *part, const uint32_t *indices,
                  size_t count);

/* It leaves the modelview as the matrix in use. */
void load_projection(const float matrix[16]);

void switch_to(unsigned capability, bool on);

/* NO_IMAGE turns texturing off. */
void showing_use_image(const struct showing *showing, int32_t image);
