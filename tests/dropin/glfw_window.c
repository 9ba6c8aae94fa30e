/* A GLFW program that asks for a core profile of OpenGL 3.3 if it has the argument "core", and
 * otherwise for one of 4.6, and falls back to OpenGL 2.1. With the argument "egl" it uses EGL in
 * place of GLX. It shows a triangle until it is stopped. */
#define GL_GLEXT_PROTOTYPES
#include <GLFW/glfw3.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static GLFWwindow *open_window(int major, int minor, int profile)
{
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, major);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, minor);
    glfwWindowHint(GLFW_OPENGL_PROFILE, profile);
    return glfwCreateWindow(320, 240, "triangle", NULL, NULL);
}

static void set_up_core(void)
{
    static const char *const texts[] = {
        "#version 330\nout vec3 color; void main() { color = vec3(equal(ivec3(gl_VertexID), "
        "ivec3(0, 1, 2)));"
        "gl_Position = vec4(0.8 * (color.g - color.r), 1.6 * color.b - 0.8, 0, 1); }",
        "#version 330\nin vec3 color; out vec4 pixel; void main() { pixel = vec4(color, 1); }",
    };
    GLuint program = glCreateProgram();
    for (int i = 0; i < 2; i++) {
        GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &texts[i], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    GLuint arrays;
    glGenVertexArrays(1, &arrays);
    glBindVertexArray(arrays);
}

static void draw(bool core)
{
    glClearColor(0.2F, 0.2F, 0.2F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    if (core) {
        glDrawArrays(GL_TRIANGLES, 0, 3);
        return;
    }
    glBegin(GL_TRIANGLES);
    glColor3f(1, 0, 0);
    glVertex2f(-0.8F, -0.8F);
    glColor3f(0, 1, 0);
    glVertex2f(0.8F, -0.8F);
    glColor3f(0, 0, 1);
    glVertex2f(0, 0.8F);
    glEnd();
}

int main(int argc, char **argv)
{
    if (!glfwInit())
        return EXIT_FAILURE;
    if (argc > 1 && strcmp(argv[1], "egl") == 0)
        glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
    bool core = argc > 1 && strcmp(argv[1], "core") == 0;
    glfwWindowHint(GLFW_SAMPLES, core ? 4 : 0);
    GLFWwindow *window = open_window(core ? 3 : 4, core ? 3 : 6, GLFW_OPENGL_CORE_PROFILE);
    if (!window && !core)
        window = open_window(2, 1, GLFW_OPENGL_ANY_PROFILE);
    if (!window)
        return EXIT_FAILURE;
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
    if (core)
        set_up_core();
    while (!glfwWindowShouldClose(window)) {
        draw(core);
        glfwSwapBuffers(window);
        glfwPollEvents();
    }
    glfwTerminate();
    return EXIT_SUCCESS;
}
