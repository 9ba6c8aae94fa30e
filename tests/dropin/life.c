/* A program that does to its process what its argument says: it forks, starts itself, closes
 * descriptors and so on. It exits with 0 only if each of its frames was right. */
#include "tests/dropin/life.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    NO_CONTEXT = 3,
    WRONG_FRAME = 4,
    WRONG_DESCRIPTOR = 5,
    SIGNALLED = 6,
    WORKERS = 130,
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

static void draw_three(void)
{
    draw_frames(3);
}

static void exit_on_signal(int number)
{
    (void)number;
    exit(SIGNALLED); /* NOLINT(bugprone-signal-handler, cert-sig30-c, cert-msc54-cpp) */
}

static void tidy_up(void)
{
    glDeleteLists(1, 1);
    door_close();
}

static void draw_until_signal(void)
{
    signal(SIGINT, exit_on_signal);
    atexit(tidy_up);
    draw_for_ever();
}

static void draw_without_streams(void)
{
    for (int stream = 0; stream < 3; stream++)
        close(stream);
    start();
    for (int frame = 0; frame < 20; frame++) {
        draw_frames(1);
        for (int stream = 0; stream < 3; stream++)
            if (fcntl(stream, F_GETFD) >= 0)
                exit(WRONG_DESCRIPTOR);
    }
}

/* The numbers then go to a file of the program's, which must stay open and empty. */
static void close_all_descriptors(void)
{
    draw_frames(2);
    closefrom(3);
    int file = memfd_create("own", 0);
    for (int number = file + 1; number < 100; number++)
        if (dup(file) < 0)
            exit(WRONG_DESCRIPTOR);
    draw_frames(3);
    if (lseek(file, 0, SEEK_END) != 0)
        exit(WRONG_DESCRIPTOR);
}

static void await_children(void)
{
    for (int status; wait(&status) > 0;)
        if (status)
            exit(WRONG_FRAME);
}

static void fork_for_each_picture(void)
{
    for (int i = 0; i < 10; i++) {
        if (fork() == 0) {
            start();
            draw_frames(1);
            _exit(EXIT_SUCCESS);
        }
        await_children();
    }
}

/* Each worker keeps its context until the parent closes the pipe. */
static void fork_workers(void)
{
    int drawn[2];
    int hold[2];
    char byte = 0;
    if (pipe(drawn) != 0 || pipe(hold) != 0)
        exit(EXIT_FAILURE);
    for (int i = 0; i < WORKERS; i++) {
        if (fork() == 0) {
            close(hold[1]);
            bool opened = door_open();
            if (write(drawn[1], &byte, 1) != 1 || !opened)
                _exit(NO_CONTEXT);
            draw_frames(1);
            _exit((int)read(hold[0], &byte, 1));
        }
        if (read(drawn[0], &byte, 1) != 1)
            exit(EXIT_FAILURE);
    }
    close(hold[1]);
    await_children();
}

/* The test stops the server meanwhile, so this fills every queue and then blocks. */
static void *flood(void *unused)
{
    static GLubyte texels[256 * 256 * 4];
    start();
    for (unsigned i = 0;; i++) {
        for (size_t at = 0; at < sizeof texels; at++)
            texels[at] = (GLubyte)((at + i) * (at + i) * 2654435761U >> 19);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 256, 256, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    }
    return unused;
}

static void exit_with_full_queue(void)
{
    puts("ready");
    fflush(stdout);
    getchar();
    pthread_t thread;
    pthread_create(&thread, NULL, flood, NULL);
    sleep(1);
}

static void name_renderer(void)
{
    const char *path = getenv("LD_LIBRARY_PATH");
    printf("%s\n%s\n", path ? path : "unset", glGetString(GL_RENDERER));
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*act)(void);
        bool starts_itself;
    } acts[] = {
        {"frames", draw_three, false},
        {"dark", light_without_lights, false},
        {"for-ever", draw_for_ever, false},
        {"idle", draw_and_idle, false},
        {"signal", draw_until_signal, false},
        {"close-all", close_all_descriptors, false},
        {"flood", exit_with_full_queue, false},
        {"renderer", name_renderer, false},
        {"no-streams", draw_without_streams, true},
        {"fork-each", fork_for_each_picture, true},
        {"workers", fork_workers, true},
    };
    const char *how = argc > 1 ? argv[1] : "frames";
    for (size_t i = 0; i < sizeof acts / sizeof acts[0]; i++) {
        if (strcmp(how, acts[i].name) == 0) {
            if (!acts[i].starts_itself)
                start();
            acts[i].act();
            return EXIT_SUCCESS;
        }
    }
    start();
    be_parent(how, argv[0]);
    return EXIT_SUCCESS;
}
