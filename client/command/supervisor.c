#include "client/command/supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/programs.h"

/* The statuses that a shell gives. */
enum {
    EXIT_CANNOT_RUN = 126,
    EXIT_NOT_FOUND = 127,
    EXIT_BY_SIGNAL = 128,
};

/* From a supervisor that lingers: its value is the command's status. */
#define SIGNAL_OF_STATUS SIGRTMIN

static sigset_t awaited_signals(void)
{
    const int numbers[] = {SIGCHLD, SIGHUP,  SIGINT,  SIGQUIT,
                           SIGTERM, SIGUSR1, SIGUSR2, SIGNAL_OF_STATUS};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        sigaddset(&signals, numbers[i]);
    return signals;
}

/* Collects every child that has ended. Gives the status of `child` if it is among them, or -1. */
static int reap(pid_t child)
{
    int found = -1;
    int status;
    for (pid_t ended; (ended = waitpid(-1, &status, WNOHANG)) > 0;)
        if (ended == child)
            found = WIFSIGNALED(status) ? EXIT_BY_SIGNAL + WTERMSIG(status) : WEXITSTATUS(status);
    return found;
}

/* Passes signals on to a child until it has a status: those from `sender`, or any if that is 0. */
static int relay_signals(pid_t child, pid_t sender)
{
    sigset_t signals = awaited_signals();
    int status;
    while ((status = reap(child)) < 0) {
        siginfo_t origin;
        int number = sigwaitinfo(&signals, &origin);
        if (number < 0 || number == SIGCHLD)
            continue;
        if (number == SIGNAL_OF_STATUS && !sender && origin.si_pid == child)
            return origin.si_value.sival_int;
        /* A key such as Ctrl-C has reached the program already. */
        bool typed = (number == SIGINT || number == SIGQUIT) && origin.si_code == SI_KERNEL;
        if (!typed && (!sender || origin.si_pid == sender))
            kill(child, number);
    }
    return status;
}

bool supervisor_start(struct supervisor *supervisor)
{
    sigset_t signals = awaited_signals();
    sigprocmask(SIG_BLOCK, &signals, &supervisor->first_mask);
    supervisor->front = getpid();
    pid_t child = fork();
    if (child < 0)
        return complain("cannot start a process: %s", strerror(errno));
    if (child > 0)
        _exit(relay_signals(child, 0));

    sigprocmask(SIG_SETMASK, &supervisor->first_mask, NULL);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != supervisor->front)
        _exit(EXIT_FAILURE);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    return true;
}

int supervisor_run(const struct supervisor *supervisor, char *const *arguments)
{
    sigset_t signals = awaited_signals();
    sigprocmask(SIG_BLOCK, &signals, NULL);
    pid_t program =
        launch_program(&(struct launch){arguments, .streams = {0, 1, 2},
                                        .mask = &supervisor->first_mask, .orphan_signal = SIGKILL});
    if (program > 0)
        return relay_signals(program, supervisor->front);
    int error = errno;
    complain("cannot run %s: %s", arguments[0], strerror(error));
    return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}

/* Orphans become this process's children, so it has some while any descendant lives. */
static bool has_children_but(pid_t server)
{
    reap(0);
    FILE *list = fopen("/proc/thread-self/children", "re");
    if (!list)
        return false;
    char word[16];
    bool found = false;
    while (!found && fscanf(list, "%15s", word) == 1)
        found = strtol(word, NULL, 10) != server;
    fclose(list);
    return found;
}

/* Whoever reads the command's output waits for every process that holds it. */
static void let_go_of_streams(void)
{
    fflush(NULL);
    int null = open("/dev/null", O_RDWR | O_CLOEXEC);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        dup2(null, stream);
    close(null);
}

void supervisor_linger(const struct supervisor *supervisor, int status, pid_t server)
{
    if (!has_children_but(server))
        return;
    prctl(PR_SET_PDEATHSIG, 0);
    let_go_of_streams();
    sigqueue(supervisor->front, SIGNAL_OF_STATUS, (union sigval){.sival_int = status});
    sigset_t signals = awaited_signals();
    while (has_children_but(server) && sigwaitinfo(&signals, NULL) != SIGTERM)
        continue;
}
