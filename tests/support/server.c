#include "tests/support/server.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "proto/base/common.h"

char *test_server_program = FARLIGHTD_PATH;

static void require(bool condition, const char *otherwise)
{
    if (!condition) {
        fprintf(stderr, "%s: %s\n", test_server_program, otherwise);
        exit(EXIT_FAILURE);
    }
}

/* As clean_environment in harness.py. Unsetting a variable may move the others. */
static void forget_settings(void)
{
    for (size_t i = 0; environ[i];) {
        char name[64];
        bool setting = sscanf(environ[i++], "%63[^=]", name) == 1 &&
                       strncmp(name, "FARLIGHT_", strlen("FARLIGHT_")) == 0;
        if (setting && strcmp(name, "FARLIGHT_BUILD") != 0 && strcmp(name, "FARLIGHT_TIER") != 0 &&
            strcmp(name, "FARLIGHT_MESA") != 0 && getenv(name) && unsetenv(name) == 0)
            i = 0;
    }
}

void test_server_start(struct test_server *server, ...)
{
    forget_settings();
    char *arguments[64] = {test_server_program, "--listen=127.0.0.1:0", "--ready-fd=1",
                           "--log-level=error", "--exit-with-parent"};
    size_t count = 0;
    while (arguments[count])
        count++;
    va_list flags;
    va_start(flags, server);
    while (count < COUNT_OF(arguments) - 1 && (arguments[count] = va_arg(flags, char *)))
        count++;
    va_end(flags);

    int ready[2];
    require(pipe2(ready, O_CLOEXEC) == 0, "there is no pipe for it");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ready[1], STDOUT_FILENO);
    require(posix_spawn(&server->pid, test_server_program, &actions, NULL, arguments, environ) == 0,
            "it cannot be run");
    posix_spawn_file_actions_destroy(&actions);
    close(ready[1]);

    FILE *lines = fdopen(ready[0], "r");
    require(lines && fscanf(lines, "%79s", server->address) == 1, "it did not start");
    fclose(lines);
}

void test_server_stop(struct test_server *server)
{
    int status = -1;
    kill(server->pid, SIGINT);
    waitpid(server->pid, &status, 0);
    require(status == 0, "it did not stop cleanly");
}
