#include "server/sandbox/sandbox.h"

#include <errno.h>
#include <grp.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "proto/wire/sanitized.h"
#include "server/sandbox/mechanisms.h"

enum {
    NOBODY = 65534,
    MAX_DESCRIPTORS = 32,
};

#define MAX_CACHED_FILE (16 * MIB)

/* Address space beyond the private memory, for libraries and rings. */
#define MAPPING_ALLOWANCE ((uint64_t)2 << 30)

static bool become_nobody(bool caches)
{
    /* If this fails, Mesa does without the cache. */
    if (caches && chown(".", NOBODY, NOBODY) != 0)
        errno = 0;
    return setgroups(0, NULL) == 0 && setresgid(NOBODY, NOBODY, NOBODY) == 0 &&
           setresuid(NOBODY, NOBODY, NOBODY) == 0;
}

/* The capabilities go even where the user cannot be changed. */
static bool drop_privileges(bool caches)
{
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct capabilities[_LINUX_CAPABILITY_U32S_3] = {0};
    syscall(SYS_capget, &header, capabilities);

    /* A gateway without CAP_KILL could not end a process of another user. */
    bool left_root =
        geteuid() != 0 || ((capabilities[0].effective & BIT(CAP_KILL)) && become_nobody(caches));

    struct __user_cap_data_struct none[_LINUX_CAPABILITY_U32S_3] = {0};
    return syscall(SYS_capset, &header, none) == 0 && left_root;
}

unsigned sandbox_begin(bool caches)
{
    if (SANITIZED)
        return 0;
    unsigned held = drop_privileges(caches) ? SANDBOX_UNPRIVILEGED : 0;

    /* This keeps other processes of the same user out of this one's memory. */
    prctl(PR_SET_DUMPABLE, 0, 0, 0, 0);
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    return held | (restrict_files(caches) ? SANDBOX_LANDLOCK : 0);
}

static bool lower_limit(int resource, uint64_t value)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0)
        return false;
    limit.rlim_cur = limit.rlim_max = MIN(value, limit.rlim_max);
    return setrlimit(resource, &limit) == 0;
}

int sandbox_seal(unsigned held, uint64_t memory, enum file_access access)
{
    if (SANITIZED)
        return 0;

    /* RLIMIT_DATA counts what an honest process allocates. RLIMIT_AS counts the rest too. */
    if (!lower_limit(RLIMIT_DATA, memory) || !lower_limit(RLIMIT_AS, memory + MAPPING_ALLOWANCE) ||
        !lower_limit(RLIMIT_CORE, 0) ||
        !lower_limit(RLIMIT_FSIZE, access == FILES_CACHED ? MAX_CACHED_FILE : 0) ||
        !lower_limit(RLIMIT_NOFILE, MAX_DESCRIPTORS))
        return -1;
    return (int)(held | (restrict_calls(access) ? SANDBOX_SECCOMP : 0));
}
