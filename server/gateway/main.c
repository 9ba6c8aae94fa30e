/* farlightd: sets up the process, and runs the gateway. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/gateway/gateway.h"
#include "server/gateway/health.h"
#include "server/gateway/log.h"
#include "server/gateway/variables.h"

static void prepare_descriptors(void)
{
    /* A socket that took the number of a closed standard error would be sent the log. */
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0)
            open("/dev/null", O_RDWR);

    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/* The starter may have blocked or ignored signals, and both are inherited. */
static void prepare_signals(void)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGINT, SIG_DFL);
    signal(SIGPIPE, SIG_IGN);
}

int main(int argc, char **argv)
{
    struct settings settings;
    settings_read(&settings, argc, argv);
    if (settings.check_health)
        return check_health(settings.admin) ? EXIT_SUCCESS : EXIT_FAILURE;

    log_configure(settings.log_format, settings.log_level);
    prepare_descriptors();
    prepare_signals();
    variables_forget_drop_ins();
    if (settings.ready_fd && fcntl((int)settings.ready_fd, F_GETFD) < 0) {
        LOG(LEVEL_ERROR, "cannot_start", LOG_STRING("error", "--ready-fd is not open"));
        return EXIT_FAILURE;
    }
    return gateway_run(&settings) ? EXIT_SUCCESS : EXIT_FAILURE;
}
