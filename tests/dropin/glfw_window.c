/* A GLFW program that asks for a core profile and falls back to OpenGL 2.1. With the argument "egl"
 * it uses EGL in place of GLX. It shows a triangle until it is stopped. */
#include <GLFW/glfw3.h>
#include <stdlib.h>
#include <string.h>

static GLFWwindow *open_window(int major, int minor, int profile)
{
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, major);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, minor);
    glfwWindowHint(GLFW_OPENGL_PROFILE, profile);
    return glfwCreateWindow(320, 240, "triangle", NULL, NULL);
}

static void draw(void)
{
    glClearColor(0.2F, 0.2F, 0.2F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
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
    GLFWwindow *window = open_window(3, 3, GLFW_OPENGL_CORE_PROFILE);
    if (!window)
        window = open_window(2, 1, GLFW_OPENGL_ANY_PROFILE);
    if (!window)
        return EXIT_FAILURE;
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
    while (!glfwWindowShouldClose(window)) {
        draw();
        glfwSwapBuffers(window);
        glfwPollEvents();
    }
    glfwTerminate();
    return EXIT_SUCCESS;
}
