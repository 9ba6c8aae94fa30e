/* A program that forks, starts itself, or draws for ever, as its argument says. It exits with 0
 * only if each of its frames was right. */
#include "tests/dropin/life.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    NO_CONTEXT = 3,
    WRONG_FRAME = 4
};

static void start(void)
{
    if (!door_open())
        exit(NO_CONTEXT);
}

static void begin_frame(GLubyte red)
{
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3ub(red, 0, 0);
    glRectf(-1, -1, 1, 1);
}

static void end_frame(GLubyte red)
{
    if (door_finish_frame() != red)
        exit(WRONG_FRAME);
}

static void draw_frames(int count)
{
    for (int i = 0; i < count; i++) {
        begin_frame(100 + i);
        end_frame(100 + i);
    }
}

static void be_child(const char *how, const char *self)
{
    if (strcmp(how, "exec") == 0)
        execl(self, self, "frames", NULL);
    if (strcmp(how, "fork-own") == 0)
        start();
    if (strcmp(how, "fork-idle") != 0)
        draw_frames(3);
    exit(EXIT_SUCCESS);
}

/* The child is made while the parent has commands that are not yet sent. */
static void be_parent(const char *how, const char *self)
{
    draw_frames(1);
    begin_frame(7);
    pid_t child = fork();
    if (child == 0)
        be_child(how, self);
    int status = 0;
    waitpid(child, &status, 0);
    end_frame(7);
    printf("child: %d\n", WIFEXITED(status) ? WEXITSTATUS(status) : -1);
}

static void light_without_lights(void)
{
    glEnable(GL_LIGHTING);
    begin_frame(1);
    glFinish();
}

static void draw_for_ever(void)
{
    draw_frames(1);
    puts("drawing");
    fflush(stdout);
    while (true)
        draw_frames(1);
}

static void draw_and_idle(void)
{
    draw_frames(2);
    puts("idle");
    fflush(stdout);
    getchar();
    draw_frames(1);
}

int main(int argc, char **argv)
{
    const char *how = argc > 1 ? argv[1] : "frames";
    start();
    if (strcmp(how, "frames") == 0)
        draw_frames(3);
    else if (strcmp(how, "dark") == 0)
        light_without_lights();
    else if (strcmp(how, "for-ever") == 0)
        draw_for_ever();
    else if (strcmp(how, "idle") == 0)
        draw_and_idle();
    else
        be_parent(how, argv[0]);
    return EXIT_SUCCESS;
}
