/* Random calls about textures, renderbuffers and framebuffer objects. A few are wrong.
 *
 * They leave no pixel undefined. Level 0 of an image is at least 16 pixels wide and high, and level
 * 1 at least 8. */
#pragma once

#include "tests/gl/functions.h"
#include "tests/support/dice.h"

enum {
    OBJECT_NAMES = 4 /* Of each kind, with 0. */
};

void objects_make_call(struct dice *dice);

/* Binds a framebuffer object with images that fit each other, for drawing and reading. */
void objects_make_framebuffer(struct dice *dice);

/* The target of an image of a 2D texture or, now and then, of any other. */
GLenum objects_image_target(struct dice *dice);

GLint objects_level_value(GLenum target, GLint level, GLenum name);

/* Whether the texture that is bound for an image's target may be attached to a framebuffer. */
bool objects_may_loop(GLenum image_target, GLenum framebuffer_target);

static inline GLenum objects_texture_target(GLenum image_target)
{
    return image_target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < 6 ? GL_TEXTURE_CUBE_MAP : image_target;
}
