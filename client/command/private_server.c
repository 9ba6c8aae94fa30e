#include "client/command/private_server.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/base/secret.h"
#include "client/command/options.h"
#include "client/command/programs.h"

enum {
    START_MILLISECONDS = 30000
};

/* These speak of another server. The variables that set limits still hold. */
static const char *const foreign_variables[] = {
    "FARLIGHT_ADMIN",  "FARLIGHT_TOKEN_FILE", "FARLIGHT_TLS",
    "FARLIGHT_TLS_CA", "FARLIGHT_TLS_CERT",   "FARLIGHT_TLS_KEY",
};

/* The server has one user, who may start a worker for each core of any node. */
static const char *const lifted_limits[][2] = {
    {"FARLIGHT_MAX_SESSIONS", "100000"},
    {"FARLIGHT_MAX_CONNECTIONS", "1000000"},
    {"FARLIGHT_MAX_HANDSHAKES_PER_SECOND", "0"},
};

/* The limits that the user has set stay. The rest are the server's alone. */
static unsigned lift_limits(void)
{
    unsigned lifted = 0;
    for (unsigned i = 0; i < COUNT_OF(lifted_limits); i++)
        if (!variable(lifted_limits[i][0]) &&
            !setenv(lifted_limits[i][0], lifted_limits[i][1], true))
            lifted |= 1U << i;
    return lifted;
}

static bool make_token(void)
{
    char token[SECRET_SIZE];
    return make_secret(token) && !setenv("FARLIGHT_TOKEN", token, true);
}

/* The flag that keeps compiled shaders beside Mesa's own, or that keeps none if Mesa would not. */
static char *cache_flag(void)
{
    const char *disabled = variable("MESA_SHADER_CACHE_DISABLE");
    const char *caches = variable("XDG_CACHE_HOME");
    const char *home = variable("HOME");
    if (variable("FARLIGHT_SHADER_CACHE") || !(caches || home) ||
        (disabled && (!strcasecmp(disabled, "true") || !strcmp(disabled, "1"))))
        return NULL;
    return text_of("--shader-cache=%s%s/farlight", caches ? caches : home, caches ? "" : "/.cache");
}

static pid_t launch_server(int log, int announcement)
{
    char *path = find_beside(".", ".", "farlightd");
    char *descriptor = text_of("%d", announcement);
    char *cache = cache_flag();
    char *arguments[] = {
        path ? path : "farlightd",
        "--listen=127.0.0.1:0",
        "--one-user",
        "--warm=0",
        /* A silent program is in a debugger. Loopback is cut only by a program that closes
         * descriptors that it does not know, and that one is back at once. */
        "--heartbeat-timeout=3600",
        "--resume-grace=2",
        "--log-level=error",
        "--log-format=text",
        "--ready-fd",
        descriptor,
        cache,
        NULL,
    };
    unsigned lifted = lift_limits();
    pid_t process =
        launch_program(&(struct launch){arguments, .streams = {log, log, log}, .kept = announcement,
                                        .own_group = true, .orphan_signal = SIGKILL});
    FOR_EACH_BIT (i, lifted)
        unsetenv(lifted_limits[i][0]);
    free(cache);
    free(descriptor);
    free(path);
    return process;
}

bool private_server_start(struct private_server *server)
{
    for (size_t i = 0; i < COUNT_OF(foreign_variables); i++)
        unsetenv(foreign_variables[i]);
    int ends[2];
    int log = memfd_create("farlightd-log", MFD_CLOEXEC);
    if (log < 0 || !make_token() || pipe2(ends, O_CLOEXEC))
        return complain("cannot start a private server: %s", strerror(errno));

    pid_t process = launch_server(log, ends[1]);
    int error = errno;
    close(ends[1]);
    if (process > 0) {
        *server = (struct private_server){process, ends[0], log};
        return true;
    }
    close(ends[0]);
    close(log);
    if (error == ENOENT)
        return complain("farlightd is not installed here: name a server with --server, or install "
                        "farlight-server");
    return complain("cannot start farlightd: %s", strerror(error));
}

bool private_server_await(struct private_server *server)
{
    if (server->announcement < 0)
        return true;
    char address[128] = "";
    struct pollfd wait = {server->announcement, POLLIN, 0};
    bool told = TEMP_FAILURE_RETRY(poll(&wait, 1, START_MILLISECONDS)) > 0 &&
                read(server->announcement, address, sizeof address - 1) > 0;
    if (!told) {
        char cause[512];
        read_last_line(server->log, cause, sizeof cause);
        return complain("the private server did not start: %s",
                        *cause ? cause : "it gave no cause");
    }
    close(server->announcement);
    server->announcement = -1;
    address[strcspn(address, "\n")] = '\0';
    return !setenv("FARLIGHT_SERVER", address, true);
}

bool private_server_has_died(const struct private_server *server)
{
    siginfo_t end = {0};
    return server->process &&
           !waitid(P_PID, (id_t)server->process, &end, WEXITED | WNOHANG | WNOWAIT) && end.si_pid;
}

void private_server_stop(struct private_server *server)
{
    if (!server->process)
        return;
    /* One that has been reaped already may have lost its number to another process. */
    if (waitpid(server->process, NULL, WNOHANG) == 0) {
        kill(server->process, SIGINT);
        await_program(server->process);
    }
    if (server->announcement >= 0)
        close(server->announcement);
    close(server->log);
    *server = (struct private_server){0};
}
