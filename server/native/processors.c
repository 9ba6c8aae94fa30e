#include "server/native/processors.h"

#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/native/pool.h"

/* Reads up to two numbers from the start of a file. A missing one, or a word, is 0. */
static void read_numbers(const char *folder, const char *name, long long numbers[2])
{
    char path[PATH_MAX + 32];
    char line[64] = "";
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (file) {
        if (!fgets(line, sizeof line, file))
            line[0] = '\0';
        (void)fclose(file);
    }
    char *rest;
    numbers[0] = strtoll(line, &rest, 10);
    numbers[1] = strtoll(rest, NULL, 10);
}

static unsigned quota_of(const char *folder)
{
    long long quota[2];
    read_numbers(folder, "cpu.max", quota);
    if (quota[0] <= 0) {
        long long period[2];
        read_numbers(folder, "cpu.cfs_quota_us", quota);
        read_numbers(folder, "cpu.cfs_period_us", period);
        quota[1] = period[0];
    }
    if (quota[0] <= 0 || quota[1] <= 0)
        return UINT_MAX;
    return (unsigned)MIN((quota[0] - 1) / quota[1] + 1, UINT_MAX);
}

/* A container may see only the top of its group's path, so each folder on the way up is tried. */
static unsigned tightest_quota(const char *root, const char *controller, const char *group)
{
    char folder[PATH_MAX];
    (void)snprintf(folder, sizeof folder, "%s%s%s", root, controller, group);
    const char *top = folder + strnlen(folder, strlen(root) + strlen(controller));
    unsigned tightest = UINT_MAX;
    for (;;) {
        unsigned quota = quota_of(folder);
        tightest = MIN(tightest, quota);
        char *slash = strrchr(folder, '/');
        if (!slash || slash < top)
            return tightest;
        *slash = '\0';
    }
}

static bool lists_cpu(char *controllers)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, "cpu") == 0)
            return true;
    return false;
}

unsigned processors_in_quota(const char *membership, const char *root)
{
    unsigned tightest = UINT_MAX;
    FILE *file = fopen(membership, "re");
    if (!file)
        return tightest;
    for (char line[PATH_MAX]; fgets(line, sizeof line, file);) {
        char *rest = line;
        strsep(&rest, ":");
        char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        if (!group)
            continue;
        bool unified = !*controllers;
        if (unified || lists_cpu(controllers)) {
            unsigned quota = tightest_quota(root, unified ? "" : "/cpu", group);
            tightest = MIN(tightest, quota);
        }
    }
    (void)fclose(file);
    return tightest;
}

unsigned pool_available_threads(void)
{
    cpu_set_t allowed;
    long count = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                     ? CPU_COUNT(&allowed)
                     : sysconf(_SC_NPROCESSORS_ONLN);
    unsigned quota = processors_in_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    return (unsigned)CLAMP(count, 1, (long)quota);
}
