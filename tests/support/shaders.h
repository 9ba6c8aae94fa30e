/* Shaders with which a test sends a draw to Mesa. */
#pragma once

#include <farlight.h>

static inline GLuint fragment_program(const char *text)
{
    GLuint shader = flCreateShader(GL_FRAGMENT_SHADER);
    GLuint program = flCreateProgram();
    flShaderSource(shader, 1, &text, NULL);
    flCompileShader(shader);
    flAttachShader(program, shader);
    flLinkProgram(program);
    flDeleteShader(shader);
    return program;
}

/* It draws what no program would, but for textures and fog. */
static inline GLuint plain_program(void)
{
    return fragment_program("void main() { gl_FragColor = gl_Color; }");
}
