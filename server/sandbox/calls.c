/* seccomp: the system calls that a session process may make. Any other fails with EPERM. */
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <seccomp.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "proto/base/common.h"
#include "server/sandbox/mechanisms.h"

static const int allowed[] = {
    /* Memory. Mesa's JIT makes some of it executable. */
    SCMP_SYS(brk),
    SCMP_SYS(madvise),
    SCMP_SYS(mmap),
    SCMP_SYS(mprotect),
    SCMP_SYS(mremap),
    SCMP_SYS(munmap),
    /* Threads and time. */
    SCMP_SYS(clock_getres),
    SCMP_SYS(clock_gettime),
    SCMP_SYS(clock_nanosleep),
    SCMP_SYS(exit),
    SCMP_SYS(exit_group),
    SCMP_SYS(futex),
    SCMP_SYS(gettimeofday),
    SCMP_SYS(nanosleep),
    SCMP_SYS(restart_syscall),
    SCMP_SYS(rseq),
    SCMP_SYS(rt_sigaction),
    SCMP_SYS(rt_sigprocmask),
    SCMP_SYS(rt_sigreturn),
    SCMP_SYS(sched_getaffinity),
    SCMP_SYS(sched_yield),
    SCMP_SYS(set_robust_list),
    /* Descriptors that it has. */
    SCMP_SYS(close),
    SCMP_SYS(fstat),
    SCMP_SYS(getdents64),
    SCMP_SYS(lseek),
    SCMP_SYS(pread64),
    SCMP_SYS(read),
    SCMP_SYS(write),
    SCMP_SYS(writev),
    /* Facts about itself and the machine. */
    SCMP_SYS(getcpu),
    SCMP_SYS(getegid),
    SCMP_SYS(geteuid),
    SCMP_SYS(getgid),
    SCMP_SYS(getpid),
    SCMP_SYS(getppid),
    SCMP_SYS(getrandom),
    SCMP_SYS(gettid),
    SCMP_SYS(getuid),
    SCMP_SYS(sysinfo),
    SCMP_SYS(uname),
};

/* What Mesa's cache needs besides opening files. Landlock governs each that takes a path. */
static const int for_the_cache[] = {
    SCMP_SYS(fallocate), SCMP_SYS(flock),   SCMP_SYS(ftruncate),
    SCMP_SYS(mkdir),     SCMP_SYS(mkdirat), SCMP_SYS(rename),
    SCMP_SYS(renameat),  SCMP_SYS(unlink),  SCMP_SYS(unlinkat),
};

/* A call that is allowed when some bits of one argument have a given value. */
struct condition {
    int call;
    unsigned argument;
    uint64_t mask;
    uint64_t value;
};

static bool allow_if(scmp_filter_ctx filter, struct condition condition)
{
    struct scmp_arg_cmp test = {condition.argument, SCMP_CMP_MASKED_EQ, condition.mask,
                                condition.value};
    return seccomp_rule_add_array(filter, SCMP_ACT_ALLOW, condition.call, 1, &test) == 0;
}

static bool allow(scmp_filter_ctx filter, int call)
{
    return seccomp_rule_add(filter, SCMP_ACT_ALLOW, call, 0) == 0;
}

/* Whether the process has all the CPUs that the kernel would give it, as those of its cpuset. */
static bool has_every_cpu(void)
{
    cpu_set_t given;
    cpu_set_t widest;
    memset(&widest, UINT8_MAX, sizeof widest);
    if (sched_getaffinity(0, sizeof given, &given) != 0 ||
        sched_setaffinity(0, sizeof widest, &widest) != 0)
        return false;
    if (sched_getaffinity(0, sizeof widest, &widest) == 0 && CPU_EQUAL(&given, &widest))
        return true;
    sched_setaffinity(0, sizeof given, &given);
    return false;
}

static bool add_rules(scmp_filter_ctx filter, enum file_access access)
{
    const struct condition conditions[] = {
        {SCMP_SYS(clone), 0, CLONE_THREAD, CLONE_THREAD},
        {SCMP_SYS(tgkill), 0, UINT32_MAX, (uint64_t)getpid()},
        {SCMP_SYS(prctl), 0, UINT32_MAX, PR_SET_NAME},
        {SCMP_SYS(prctl), 0, UINT32_MAX, PR_SET_THP_DISABLE},
        {SCMP_SYS(prlimit64), 2, UINT64_MAX, 0},
    };
    bool added = true;
    for (size_t i = 0; i < COUNT_OF(allowed); i++)
        added &= allow(filter, allowed[i]);
    for (size_t i = 0; i < COUNT_OF(conditions); i++)
        added &= allow_if(filter, conditions[i]);

    /* A thread may choose its own CPU, where that cannot take it to one that it was not given. */
    if (has_every_cpu())
        added &=
            allow_if(filter, (struct condition){SCMP_SYS(sched_setaffinity), 0, UINT32_MAX, 0});

    /* Mesa can be loaded late. Landlock governs no O_PATH open, and glibc's fstat is fstatat. */
    if (access != FILES_SHUT) {
        uint64_t forbidden = O_TRUNC | O_PATH | (access == FILES_CACHED ? 0 : O_ACCMODE | O_CREAT);
        added &= allow_if(filter, (struct condition){SCMP_SYS(openat), 2, forbidden, 0});
        added &= allow(filter, SCMP_SYS(newfstatat));
    }
    for (size_t i = 0; access == FILES_CACHED && i < COUNT_OF(for_the_cache); i++)
        added &= allow(filter, for_the_cache[i]);

    /* A filter cannot see the flags of clone3. This answer makes glibc use clone. */
    return added && seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(clone3), 0) == 0;
}

bool restrict_calls(enum file_access access)
{
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
    if (!filter)
        return false;
    bool loaded = seccomp_attr_set(filter, SCMP_FLTATR_CTL_TSYNC, 1) == 0 &&
                  seccomp_attr_set(filter, SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_KILL_PROCESS) == 0 &&
                  add_rules(filter, access) && seccomp_load(filter) == 0;
    seccomp_release(filter);
    return loaded;
}
