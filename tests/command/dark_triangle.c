/* An OSMesa program that draws two frames of a lit triangle, and forgets to enable a light. With an
 * argument it draws with a program, which takes Mesa. */
#include <dlfcn.h>
#include <farlight_gl.h>
#include <stdio.h>

#define CALL(name, result, ...) ((result(*)(__VA_ARGS__))dlsym(library, #name))

int main(int count, char **arguments)
{
    (void)arguments;
    static GLubyte pixels[16 * 16 * 4];
    void *library = dlopen("libOSMesa.so.8", RTLD_NOW);
    void *context = library ? CALL(OSMesaCreateContextExt, void *, GLenum, int, int, int,
                                   void *)(GL_RGBA, 24, 0, 0, NULL)
                            : NULL;
    /* Some programs carry on like this when they get no context. */
    if (!context)
        return 0;
    CALL(OSMesaMakeCurrent, GLboolean, void *, void *, GLenum, int, int)
    (context, pixels, GL_UNSIGNED_BYTE, 16, 16);
    puts(CALL(glGetString, const char *, GLenum)(GL_RENDERER));

    CALL(glEnable, void, GLenum)(GL_LIGHTING);
    if (count > 1) {
        GLuint program = CALL(glCreateProgram, GLuint, void)();
        CALL(glLinkProgram, void, GLuint)(program);
        CALL(glUseProgram, void, GLuint)(program);
    }
    for (int frame = 0; frame < 2; frame++) {
        CALL(glClear, void, GLbitfield)(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        CALL(glBegin, void, GLenum)(GL_TRIANGLES);
        for (int corner = 0; corner < 3; corner++)
            CALL(glVertex2i, void, int, int)(corner == 1, corner == 2);
        CALL(glEnd, void, void)();
        CALL(glFinish, void, void)();
    }
    CALL(OSMesaDestroyContext, void, void *)(context);
    return 0;
}
