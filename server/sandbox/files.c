/* Landlock: a session process may read what Mesa needs to load, and may change only its cache. */
#include <fcntl.h>
#include <linux/landlock.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "proto/base/common.h"
#include "server/sandbox/mechanisms.h"

static const char *const readable[] = {
    "/lib",
    "/lib64",
    "/usr/lib",
    "/usr/lib64",
    "/usr/local/lib",
    "/usr/local/lib64",
    "/usr/share/glvnd",
    "/etc/glvnd",
    "/etc/ld.so.cache",
    "/proc/cpuinfo",
    "/sys/devices/system/cpu",
};

static void allow(int rules, const char *path, uint64_t changes)
{
    int place = open(path, O_PATH | O_CLOEXEC);
    if (place < 0)
        return;
    struct landlock_path_beneath_attr rule = {LANDLOCK_ACCESS_FS_READ_FILE | changes, place};
    struct stat file;
    if (fstat(place, &file) == 0 && S_ISDIR(file.st_mode))
        rule.allowed_access |= LANDLOCK_ACCESS_FS_READ_DIR;
    syscall(SYS_landlock_add_rule, rules, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    close(place);
}

bool restrict_files(bool caches)
{
    /* These are all the rights of Landlock's first version. The calls that later versions govern
     * are left to seccomp. */
    struct landlock_ruleset_attr governed = {
        .handled_access_fs = (LANDLOCK_ACCESS_FS_MAKE_SYM << 1) - 1,
    };
    int rules = (int)syscall(SYS_landlock_create_ruleset, &governed, sizeof governed, 0);
    if (rules < 0)
        return false;
    for (size_t i = 0; i < COUNT_OF(readable); i++)
        allow(rules, readable[i], 0);
    if (caches)
        allow(rules, ".",
              LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_MAKE_REG |
                  LANDLOCK_ACCESS_FS_MAKE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE);
    bool restricted = syscall(SYS_landlock_restrict_self, rules, 0) == 0;
    close(rules);
    return restricted;
}
