/* Watches one pixel of every colour buffer, to say why it has its colour. Draws are traced through
 * the native pipeline. Whatever else changes the pixel is found by looking, and only named. */
#pragma once

#include "server/engines/blit.h"

struct probe;

struct probe_options {
    uint32_t x, y;   /* From the top left. */
    unsigned shrink; /* They count squares of this side, of which one pixel is watched. */
    bool json;
};

/* It watches the engines' draws until it is freed. NULL if memory ran out. */
struct probe *probe_new(struct engines *engines, const struct probe_options *options);

/* It takes NULL. */
void probe_free(struct probe *probe);

/* Each of these comes after what it tells of. */
void probe_see_clear(struct probe *probe, const struct command *command, GLbitfield buffers);
void probe_see_blit(struct probe *probe, const struct blit *blit);
void probe_see_copy(struct probe *probe, const struct resource *to, const struct resource *from);

/* Whether a box of a buffer holds the pixel, or the buffer does not. */
bool probe_concerns(const struct probe *probe, const struct resource *color, struct box box);

/* The answer for a buffer as it is now, from malloc. NULL if memory ran out. */
char *probe_answer(struct probe *probe, struct resource *color, uint32_t layer);
