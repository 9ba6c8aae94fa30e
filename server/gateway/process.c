#include "server/gateway/process.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "proto/base/text.h"
#include "proto/wire/message.h"
#include "proto/wire/sanitized.h"
#include "server/gateway/log.h"
#include "server/gateway/variables.h"

/* farlight-session is beside farlightd in a build tree, and under libexec once installed. */
static void find_program(char path[PATH_MAX])
{
    static char folder[PATH_MAX / 2];
    if (!folder[0]) {
        size_t size = sizeof folder;
        char *slash = uv_exepath(folder, &size) == 0 ? strrchr(folder, '/') : NULL;
        if (slash)
            *slash = 0;
    }
    snprintf(path, PATH_MAX, "%s/farlight-session", folder);
    if (access(path, X_OK) != 0)
        snprintf(path, PATH_MAX, "%s/" BIN_TO_LIBEXEC "/farlight/farlight-session", folder);
}

static void on_closed(uv_handle_t *handle)
{
    struct process *process = handle->data;
    if (--process->open_handles == 0)
        free(process);
}

static void explain_exit(struct process *process, int64_t status, int signal)
{
    const struct channel_report *report = &process->channel.page->report;
    uint32_t cause = report->cause;
    copy_printable(process->failure, sizeof process->failure, report->failure);
    process->cause = WIRE__FAILURE__CAUSE__CAUSE_LOST;
    if (process->failure[0] && cause <= WIRE__FAILURE__CAUSE__CAUSE_LOST)
        process->cause = (Wire__Failure__Cause)cause;
    else if (signal)
        snprintf(process->failure, sizeof process->failure,
                 "the session's process was killed by signal %d (%s)", signal, strsignal(signal));
    else
        snprintf(process->failure, sizeof process->failure,
                 "the session's process exited with status %d", (int)status);
}

static void on_exit_of(uv_process_t *handle, int64_t status, int signal)
{
    struct process *process = handle->data;
    process->exited = true;
    uv_close((uv_handle_t *)handle, on_closed);
    if (process->changed) {
        explain_exit(process, status, signal);
        process->changed(process->user, process);
    }
}

static void on_call(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    struct process *process = poll->data;
    eventfd_t calls;
    eventfd_read(process->event, &calls);
    process->channel.page->called = 0;
    process->changed(process->user, process);
}

static int spawn(struct process *process, uv_loop_t *loop, char *path, const char *cache,
                 int memory)
{
    char *variables[MAX_VARIABLES];
    variables_choose(variables, !process->thrifty);

    /* What the process printed would be taken for the log, so only a sanitizer gets to. */
    uv_stdio_container_t descriptors[] = {
        [STDERR_FILENO] = {SANITIZED ? UV_INHERIT_FD : UV_IGNORE, .data.fd = STDERR_FILENO},
        [CHANNEL_MEMORY_FD] = {UV_INHERIT_FD, .data.fd = memory},
        [CHANNEL_EVENT_FD] = {UV_INHERIT_FD, .data.fd = process->event},
    };
    uv_process_options_t options = {
        .exit_cb = on_exit_of,
        .file = path,
        .args = (char *[]){path, NULL},
        .env = variables,
        .cwd = cache ? cache : "/",
        .stdio_count = COUNT_OF(descriptors),
        .stdio = descriptors,
    };
    int error = uv_spawn(loop, &process->handle, &options);
    process->handle.data = process;
    process->open_handles++;
    process->exited = error != 0;
    if (error)
        uv_close((uv_handle_t *)&process->handle, on_closed);
    else
        clock_getcpuclockid(process->handle.pid, &process->cpu_clock);
    return error;
}

/* Returns 0 or a libuv error. What it has made by then is for process_free to undo. */
static int start(struct process *process, uv_loop_t *loop, const struct settings *settings,
                 char *path, const char *cache)
{
    process->event = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (process->event < 0)
        return -errno;
    int error = uv_poll_init(loop, &process->calls, process->event);
    if (error) {
        close(process->event);
        return error;
    }
    process->calls.data = process;
    process->open_handles++;
    uv_poll_start(&process->calls, UV_READABLE, on_call);

    int memory = channel_create(&process->channel, settings->max_message_mib * MIB);
    error = -errno;
    if (memory >= 0) {
        process->channel.page->setup = (struct channel_setup){
            .limits = {.max_frame_side = settings->max_frame_side,
                       .max_list_depth = settings->max_list_depth,
                       .threads = settings->threads,
                       .shaders = !settings->no_shaders},
            .memory = (uint64_t)settings->max_memory_mib * MIB,
            .gateway = getpid(),
            .caches_shaders = cache != NULL,
            .warm = settings->warm > 0 && !process->thrifty,
        };
        error = spawn(process, loop, path, cache, memory);
        close(memory);
    }
    return error;
}

struct process *process_new(uv_loop_t *loop, const struct settings *settings, bool thrifty,
                            const char *cache, process_changed *changed, void *user)
{
    char path[PATH_MAX];
    find_program(path);
    struct process *process = malloc(sizeof *process);
    if (!process)
        return NULL;
    *process =
        (struct process){.thrifty = thrifty, .exited = true, .changed = changed, .user = user};
    int error = start(process, loop, settings, path, cache);
    if (!error)
        return process;
    if (log_has_room())
        LOG(LEVEL_ERROR, "process_failed", LOG_STRING("program", path),
            LOG_STRING("error", uv_strerror(error)));
    process_free(process);
    return NULL;
}

void process_kill(struct process *process)
{
    if (!process->exited)
        uv_process_kill(&process->handle, SIGKILL);
}

void process_free(struct process *process)
{
    if (process->open_handles == 0) {
        free(process);
        return;
    }
    process->changed = NULL;
    channel_destroy(&process->channel);
    process_kill(process);
    uv_close((uv_handle_t *)&process->calls, on_closed);
    close(process->event);
}

uint64_t process_cpu_millis(const struct process *process)
{
    struct timespec used = {0};
    if (!process->exited)
        clock_gettime(process->cpu_clock, &used);
    return (uint64_t)used.tv_sec * 1000 + (uint64_t)used.tv_nsec / 1000000;
}
