#include "client/command/programs.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/command/base/memory.h"

char *find_beside(const char *installed, const char *built, const char *name)
{
    char *self = realpath("/proc/self/exe", NULL);
    if (!self)
        return NULL;
    *strrchr(self, '/') = '\0';
    const char *folders[] = {installed, built};
    char *found = NULL;
    for (size_t i = 0; i < COUNT_OF(folders) && !found; i++) {
        char *path = text_of("%s/%s/%s", self, folders[i], name);
        found = realpath(path, NULL);
        free(path);
    }
    free(self);
    return found;
}

/* Runs in the child, and returns only on failure. */
static void become_program(const struct launch *launch, pid_t parent)
{
    if (prctl(PR_SET_PDEATHSIG, launch->orphan_signal) || getppid() != parent)
        return;
    /* A session of its own would be scheduled apart, and so escape the user's `nice`. */
    if (launch->own_group && setpgid(0, 0))
        return;
    for (int stream = 0; stream < 3; stream++) {
        if (dup2(launch->streams[stream], stream) < 0)
            return;
    }
    if (launch->kept && fcntl(launch->kept, F_SETFD, 0))
        return;
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, launch->mask ? launch->mask : &none, NULL);
    execvp(launch->arguments[0], launch->arguments);
}

pid_t launch_program(const struct launch *launch)
{
    /* The pipe closes with the exec, or else brings its error. */
    int report[2];
    if (pipe2(report, O_CLOEXEC))
        return -1;
    pid_t parent = getpid(), child = fork();
    int error = errno;
    if (child == 0) {
        become_program(launch, parent);
        error = errno;
        _exit(write(report[1], &error, sizeof error) < 0 ? 126 : 127);
    }
    close(report[1]);
    if (child > 0 && TEMP_FAILURE_RETRY(read(report[0], &error, sizeof error)) > 0) {
        await_program(child);
        child = -1;
    }
    close(report[0]);
    errno = error;
    return child;
}

int await_program(pid_t program)
{
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(program, &status, 0));
    return status;
}

void read_last_line(int file, char *line, size_t capacity)
{
    off_t start = lseek(file, 0, SEEK_END) - (off_t)capacity + 1;
    ssize_t length = pread(file, line, capacity - 1, MAX(start, 0));
    while (length > 0 && line[length - 1] == '\n')
        length--;
    line[MAX(length, 0)] = '\0';
    const char *last = strrchr(line, '\n');
    if (last)
        memmove(line, last + 1, strlen(last));
}
