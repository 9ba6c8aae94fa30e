/* A program of OpenGL 3.3 or ES 3.0 that prints all that it sees, for comparing with llvmpipe. */
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <stdbool.h>

enum {
    SIDE = 64
};

extern bool is_es;

/* Makes a call, and prints its error if it has one, as PyOpenGL would. */
#define CHECKED(call) ((call), see_error(__LINE__))

void see_error(int line);
void see_picture(void);

/* `captured` names an output for transform feedback, or is NULL. */
GLuint program_new(const char *vertex, const char *fragment, const char *captured);

/* Each takes a count of frames, or a seed. */
void play_scene(unsigned frames);
void play_feedback(unsigned frames);
void play_mistakes(unsigned seed);
void play_fixed_function(unsigned frames);
void play_saved_bindings(unsigned rounds);
void play_lighting_queries(unsigned unused);
