/* without landlock|seccomp PROGRAM...: runs a program as if the kernel lacked the mechanism. */
#include <errno.h>
#include <seccomp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    if (argc < 3)
        return EXIT_FAILURE;
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
    if (strcmp(argv[1], "landlock") == 0) {
        seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(landlock_create_ruleset), 0);
    } else {
        seccomp_rule_add(filter, SCMP_ACT_ERRNO(ENOSYS), SCMP_SYS(seccomp), 0);
        seccomp_rule_add(filter, SCMP_ACT_ERRNO(EINVAL), SCMP_SYS(prctl), 1,
                         SCMP_A0(SCMP_CMP_EQ, PR_SET_SECCOMP, 0));
    }
    if (seccomp_load(filter) == 0)
        execv(argv[2], argv + 2);
    return EXIT_FAILURE;
}
