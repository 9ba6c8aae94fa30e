/* gl3_program core|compatibility|es|unnamed|4.5 PLAY NUMBER */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/gl3/program.h"

bool is_es;

void see_error(int line)
{
    GLenum error = glGetError();
    if (error)
        printf("line %d: error %#x\n", line, error);
}

void see_picture(void)
{
    static uint8_t pixels[SIDE * SIDE * 4];
    CHECKED(glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, pixels));
    printf("picture ");
    for (size_t i = 0; i < sizeof pixels; i++)
        printf("%02x", pixels[i]);
    printf("\n");
}

GLuint program_new(const char *vertex, const char *fragment, const char *captured)
{
    const char *start =
        is_es ? "#version 300 es\nprecision highp float; precision highp int;" : "#version 330\n";
    GLuint program = glCreateProgram();
    for (int i = 0; i < 2; i++) {
        GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 2, (const char *[]){start, i ? fragment : vertex}, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    if (captured)
        glTransformFeedbackVaryings(program, 1, &captured, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (!linked)
        abort();
    return program;
}

static bool start(const char *kind)
{
    is_es = strcmp(kind, "es") == 0;
    bool core = strcmp(kind, "compatibility") != 0;
    bool too_new = strcmp(kind, "4.5") == 0;
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    const EGLint wishes[] = {EGL_SURFACE_TYPE,
                             EGL_PBUFFER_BIT,
                             EGL_RENDERABLE_TYPE,
                             is_es ? EGL_OPENGL_ES3_BIT : EGL_OPENGL_BIT,
                             EGL_RED_SIZE,
                             8,
                             EGL_ALPHA_SIZE,
                             8,
                             EGL_DEPTH_SIZE,
                             24,
                             EGL_NONE};
    const EGLint desktop[] = {EGL_CONTEXT_MAJOR_VERSION,
                              too_new ? 4 : 3,
                              EGL_CONTEXT_MINOR_VERSION,
                              too_new ? 5 : 3,
                              EGL_CONTEXT_OPENGL_PROFILE_MASK,
                              core ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT
                                   : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT,
                              EGL_NONE};
    const EGLint es[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    EGLConfig config;
    EGLint count = 0;
    if (!eglInitialize(display, NULL, NULL) ||
        !eglBindAPI(is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API) ||
        !eglChooseConfig(display, wishes, &config, 1, &count) || !count)
        return false;
    EGLContext context = eglCreateContext(display, config, NULL,
                                          is_es                          ? es
                                          : strcmp(kind, "unnamed") == 0 ? NULL
                                                                         : desktop);
    EGLSurface surface = eglCreatePbufferSurface(
        display, config, (EGLint[]){EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_NONE});
    return context && eglMakeCurrent(display, surface, surface, context);
}

static void play_version(unsigned unused)
{
    (void)unused;
    puts((const char *)glGetString(GL_VERSION));
}

int main(int count, char **words)
{
    static const struct {
        const char *name;
        void (*play)(unsigned number);
    } plays[] = {
        {"scene", play_scene},
        {"feedback", play_feedback},
        {"mistakes", play_mistakes},
        {"fixed-function", play_fixed_function},
        {"lighting-queries", play_lighting_queries},
        {"saved-bindings", play_saved_bindings},
        {"version", play_version},
    };
    if (count != 4 || !start(words[1]))
        return EXIT_FAILURE;
    for (size_t i = 0; i < sizeof plays / sizeof *plays; i++)
        if (strcmp(words[2], plays[i].name) == 0)
            plays[i].play((unsigned)strtoul(words[3], NULL, 10));
    return EXIT_SUCCESS;
}
