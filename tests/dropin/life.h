/* What life.c needs of the door that it is linked with. */
#pragma once

#include <GL/gl.h>
#include <stdbool.h>

/* Makes a new context current. False if there is none to be had. */
bool door_open(void);

/* Unbinds and destroys it, as a toolkit does at exit. */
void door_close(void);

/* Ends a frame as that door's programs do, and returns the red of one of its pixels. */
GLubyte door_finish_frame(void);
