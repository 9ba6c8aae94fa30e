/* How the machine makes, holds and drops objects. */
#pragma once

#include "proto/state/objects.h"

/* NULL if memory ran out. The caller holds it. */
struct texture *texture_new(GLuint name, enum texture_target target);

/* These store an object, or NULL, in a place that holds it, and drop the one that was there. */
void hold_texture(const struct machine *machine, struct texture **place, struct texture *texture);
void hold_renderbuffer(const struct machine *machine, struct renderbuffer **place,
                       struct renderbuffer *renderbuffer);
void hold_framebuffer(const struct machine *machine, struct framebuffer **place,
                      struct framebuffer *framebuffer);
void hold_attachment(const struct machine *machine, struct attachment *place,
                     struct attachment attachment);

/* Gives a level another definition. Its storage stays if it still fits. */
void level_define(const struct machine *machine, struct level *level, struct level definition);

/* Whether so many images of this definition are within the size that one object may have. */
bool level_fits(const struct level *level, unsigned count);

/* Joins the objects of `share`, or starts new ones. False if memory ran out. */
bool objects_join(struct machine *machine, const struct machine *share);

/* Drops all that the machine has bound, and with the last machine all that it shared. */
void objects_leave(struct machine *machine);
