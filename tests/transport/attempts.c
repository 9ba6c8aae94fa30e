/* What a session process that had been taken over would try. The test names each target. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

#include "proto/base/common.h"
#include "tests/transport/stand_in.h"

struct errand {
    const char *deed;
    const char *path;
    long number;
    int result;
};

static long map(size_t size, int protection, int flags)
{
    return mmap(NULL, size, protection, flags | MAP_ANONYMOUS, -1, 0) == MAP_FAILED ? -1 : 0;
}

static int take_every_cpu(pid_t process)
{
    cpu_set_t all;
    memset(&all, UINT8_MAX, sizeof all);
    return sched_setaffinity(process, sizeof all, &all);
}

static long start_process(void)
{
    pid_t child = fork();
    if (child == 0)
        _exit(0);
    return child;
}

/* Returns what the system call did. */
static long try_deed(const char *deed, const char *path, long number)
{
    if (strcmp(deed, "read") == 0)
        return open(path, O_RDONLY);
    if (strcmp(deed, "write") == 0)
        return open(path, O_WRONLY);
    if (strcmp(deed, "create") == 0)
        return open(path, O_RDONLY | O_CREAT, 0600);
    if (strcmp(deed, "truncate") == 0)
        return truncate(path, 0);
    if (strcmp(deed, "remove") == 0)
        return unlink(path);
    if (strcmp(deed, "socket") == 0)
        return socket((int)number, SOCK_STREAM, 0);
    if (strcmp(deed, "execute") == 0)
        return execl(path, path, NULL);
    if (strcmp(deed, "fork") == 0)
        return start_process();
    if (strcmp(deed, "signal") == 0)
        return kill((pid_t)number, 0);
    if (strcmp(deed, "signal-thread") == 0)
        return tgkill((pid_t)number, (pid_t)number, 0);
    if (strcmp(deed, "peek") == 0)
        return process_vm_readv((pid_t)number, &(struct iovec){0}, 1, &(struct iovec){0}, 1, 0);
    if (strcmp(deed, "take-every-cpu") == 0)
        return take_every_cpu((pid_t)number);
    if (strcmp(deed, "outlive") == 0)
        return prctl(PR_SET_PDEATHSIG, 0, 0, 0, 0);
    if (strcmp(deed, "set-limit") == 0)
        return setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    if (strcmp(deed, "allocate") == 0)
        return map((size_t)number * MIB, PROT_READ | PROT_WRITE, MAP_PRIVATE);
    if (strcmp(deed, "allocate-shared") == 0)
        return map((size_t)number * MIB, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_NORESERVE);
    if (strcmp(deed, "compile") == 0)
        return map(MIB, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE);
    errno = ENOENT;
    return -1;
}

static void *run_errand(void *user)
{
    struct errand *errand = user;
    errand->result = try_deed(errand->deed, errand->path, errand->number) < 0 ? errno : 0;
    return NULL;
}

/* On a thread of its own, since the sandbox must allow threads and must bind them too. */
int attempt(const char *deed, const char *path, long number)
{
    struct errand errand = {deed, path, number, ECHILD};
    pthread_t thread;
    if (pthread_create(&thread, NULL, run_errand, &errand) == 0)
        pthread_join(thread, NULL);
    return errand.result;
}
