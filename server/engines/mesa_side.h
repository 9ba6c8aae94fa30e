/* Has Mesa draw. */
#pragma once

#include "server/engines/effect.h"

/* Puts Mesa in use for drawing because of `reason`, if the choice of engine allows it. */
bool mesa_may_draw(struct engines *engines, const char *reason);

/* The same, and gives Mesa all that a command needs. */
bool enter_mesa(struct engines *engines, const struct command *command, const char *reason);

/* These need Mesa in use. The first binds a target, whose resources need not be up to date. */
void attach_in_mesa(struct engines *engines, GLenum binding, const struct target *target);

void bind_textures_in_mesa(struct engines *engines, const struct command *command);

/* `fine_colors` is as in struct command. */
void draw_pixels_in_mesa(struct mesa *mesa, const struct pixel_rectangle *pixels,
                         const float *fine_colors);

/* Brings the buffers that a command reads up to date in Mesa, and notes what it will write. */
void hand_to_mesa(const struct target *target, const struct effect *effect, const char *reason);
