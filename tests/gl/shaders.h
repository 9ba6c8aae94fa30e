/* Shaders for the programs of these tests. */
#pragma once

#include "tests/gl/functions.h"

/* Links a program from the text of a vertex and a fragment shader. Either may be NULL. */
static inline GLuint shaders_link(const char *vertex, const char *fragment)
{
    GLuint program = gl.CreateProgram();
    for (unsigned i = 0; i < 2; i++) {
        const char *text = i ? fragment : vertex;
        if (!text)
            continue;
        GLuint shader = gl.CreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        gl.ShaderSource(shader, 1, &text, NULL);
        gl.CompileShader(shader);
        gl.AttachShader(program, shader);
    }
    gl.LinkProgram(program);
    return program;
}

#define SHRINKING_SHADER                                                                           \
    "void main() { gl_Position = ftransform() * vec4(0.5, 0.5, 1, 1); gl_FrontColor = "            \
    "gl_Color.bgra; }"
