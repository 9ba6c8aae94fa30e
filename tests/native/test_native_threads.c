/* The pool, and how many threads a session takes. */
#include <ftw.h>
#include <limits.h>
#include <sched.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/native/pool.h"
#include "server/native/processors.h"

#include <cmocka.h>

enum {
    THREADS = 4,
    JOBS = 100,
};

struct tally {
    _Atomic unsigned runs[JOBS];
    _Atomic bool working[THREADS];
    _Atomic unsigned clashes;
    _Atomic unsigned arrived;
};

static void count_job(void *user, size_t index, unsigned thread)
{
    struct tally *tally = user;
    tally->clashes += atomic_exchange(&tally->working[thread], true);
    tally->runs[index]++;
    tally->working[thread] = false;
}

static void each_job_runs_once(void **state)
{
    (void)state;
    struct pool *pool = pool_new(THREADS);
    for (size_t round = 0; round < 2000; round++) {
        struct tally tally = {0};
        pool_run(pool, round % JOBS, count_job, &tally);
        for (size_t i = 0; i < JOBS; i++)
            assert_int_equal(tally.runs[i], i < round % JOBS);
        assert_int_equal(tally.clashes, 0);
    }
    pool_free(pool);
}

/* It ends only once every thread is inside it. */
static void meet(void *user, size_t index, unsigned thread)
{
    (void)index;
    struct tally *tally = user;
    tally->runs[thread]++;
    for (tally->arrived++; tally->arrived < THREADS;)
        usleep(100);
}

static void all_threads_work_and_then_sleep(void **state)
{
    (void)state;
    struct pool *pool = pool_new(THREADS);
    struct tally tally = {0};
    pool_run(pool, THREADS, meet, &tally);
    for (unsigned thread = 0; thread < THREADS; thread++)
        assert_int_equal(tally.runs[thread], 1);
    clock_t before = clock();
    usleep(200000);
    assert_in_range(clock() - before, 0, CLOCKS_PER_SEC / 50);
    pool_free(pool);
}

static void the_count_follows_the_affinity(void **state)
{
    (void)state;
    cpu_set_t allowed;
    cpu_set_t one = {0};
    assert_int_equal(sched_getaffinity(0, sizeof allowed, &allowed), 0);
    unsigned quota = processors_in_quota("/proc/self/cgroup", "/sys/fs/cgroup");
    assert_int_equal(pool_available_threads(), MIN((unsigned)CPU_COUNT(&allowed), quota));
    CPU_SET(sched_getcpu(), &one);
    assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
    assert_int_equal(pool_available_threads(), 1);
    assert_int_equal(sched_setaffinity(0, sizeof allowed, &allowed), 0);
}

static void write_file(const char *root, const char *name, const char *text)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    // NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): the assertion does not return
    fputs(text, file);
    fclose(file);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void the_count_follows_the_tightest_quota(void **state)
{
    (void)state;
    static const struct {
        const char *membership;
        const char *files[2][2];
        unsigned processors;
    } cases[] = {
        {"0::/a/b\n", {{"a/b/cpu.max", "max 100000\n"}}, UINT_MAX},
        {"0::/a/b\n", {{"a/b/cpu.max", "250000 100000\n"}}, 3},
        {"0::/a/b\n", {{"a/b/cpu.max", "800000 100000\n"}, {"a/cpu.max", "100000 50000\n"}}, 2},
        {"0::/not/mounted\n", {{"cpu.max", "1000 100000\n"}}, 1},
        {"3:cpuset:/\n2:cpu,cpuacct:/a\n",
         {{"cpu/a/cpu.cfs_quota_us", "400000\n"}, {"cpu/a/cpu.cfs_period_us", "100000\n"}},
         4},
        {"2:cpu:/\n",
         {{"cpu/cpu.cfs_quota_us", "-1\n"}, {"cpu/cpu.cfs_period_us", "100000\n"}},
         UINT_MAX},
        {"nonsense\n", {{"cpu.max", "100000 100000\n"}}, UINT_MAX},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char root[] = "/tmp/farlight-cgroup-XXXXXX";
        char membership[PATH_MAX];
        assert_non_null(mkdtemp(root));
        snprintf(membership, sizeof membership, "%s/membership", root);
        write_file(root, "membership", cases[i].membership);
        for (size_t k = 0; k < 2 && cases[i].files[k][0]; k++)
            write_file(root, cases[i].files[k][0], cases[i].files[k][1]);
        unsigned processors = processors_in_quota(membership, root);
        nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
        assert_int_equal(processors, cases[i].processors);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_job_runs_once),
        cmocka_unit_test(all_threads_work_and_then_sleep),
        cmocka_unit_test(the_count_follows_the_affinity),
        cmocka_unit_test(the_count_follows_the_tightest_quota),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
