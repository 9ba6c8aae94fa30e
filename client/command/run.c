/* farlight run: starts a program with the drop-in libraries in its way. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/commands.h"
#include "client/command/private_server.h"
#include "client/command/programs.h"
#include "client/command/stats.h"
#include "client/recording/recorder.h"

/* The statuses that a shell gives. */
enum {
    EXIT_CANNOT_RUN = 126,
    EXIT_NOT_FOUND = 127,
    EXIT_BY_SIGNAL = 128,
};

struct run {
    struct private_server server;
    struct recorder *recorder; /* Owned. While it is open, all sessions share the recording. */
    char *report_path;         /* Owned. Each session of the program's adds a line to this file. */
    FILE *report;              /* Owned. */
    FILE *stats;               /* Owned. NULL without --stats. */
};

/* Sets a variable, and frees the value. */
static void set_variable(const char *name, char *value)
{
    setenv(name, value, true);
    free(value);
}

/* The program may change its folder before it opens the file that the variable names. */
static void make_absolute(const char *name)
{
    const char *path = variable(name);
    char *folder = path && *path != '/' ? getcwd(NULL, 0) : NULL;
    if (folder)
        set_variable(name, text_of("%s/%s", folder, path));
    free(folder);
}

static bool use_drop_ins(void)
{
    char *folder = find_beside(PATH_TO_LIBRARIES, "../lib", "farlight");
    if (!folder)
        return complain("cannot find the drop-in libraries in %s/farlight, seen from this program",
                        PATH_TO_LIBRARIES);
    /* The loader would read these as separators, and quietly use the system's GL. */
    bool usable = !strpbrk(folder, ":;") ||
                  complain("libraries cannot be loaded from %s, which has : or ; in it", folder);
    const char *others = variable("LD_LIBRARY_PATH");
    set_variable("LD_LIBRARY_PATH",
                 others ? text_of("%s:%s", folder, others) : text_of("%s", folder));
    set_variable("__EGL_VENDOR_LIBRARY_FILENAMES", text_of("%s/egl_vendor.json", folder));
    setenv("__GLX_VENDOR_LIBRARY_NAME", "farlight", true);
    free(folder);
    return usable;
}

/* Finds a wrong address or token before the program has done anything. */
static bool try_server(void)
{
    fl_session *session = must(fl_session_new());
    fl_set_option(session, "record", "");
    bool reached = fl_connect(session) == FL_OK || complain("%s", fl_error(session));
    fl_session_free(session);
    return reached;
}

static bool start_recording(struct run *run, const char *path)
{
    int error = recorder_open(&run->recorder, path);
    if (error)
        return complain("cannot record to %s: %s", path, strerror(error));
    setenv("FARLIGHT_RECORD", path, true);
    return true;
}

static bool open_report(struct run *run)
{
    const char *folder = variable("TMPDIR") ? variable("TMPDIR") : "/tmp";
    run->report_path = text_of("%s/farlight-report-XXXXXX", folder);
    int file = mkostemp(run->report_path, O_CLOEXEC);
    if (file < 0)
        return complain("cannot make a file in %s: %s; set TMPDIR", folder, strerror(errno));
    run->report = must(fdopen(file, "r"));
    setenv("FARLIGHT_REPORT", run->report_path, true);
    return true;
}

static bool prepare(struct run *run, const struct options *options)
{
    if (options->stats && !(run->stats = stats_open(options->stats)))
        return false;
    bool served = variable("FARLIGHT_SERVER")
                      ? try_server()
                      : private_server_start(&run->server) && private_server_await(&run->server);
    if (!served || !use_drop_ins() || !open_report(run))
        return false;
    if (options->record && !start_recording(run, options->record))
        return false;
    if (options->explain)
        setenv("FARLIGHT_EXPLAIN", "1", true);
    make_absolute("FARLIGHT_RECORD");
    make_absolute("FARLIGHT_REPORT");
    make_absolute("FARLIGHT_TOKEN_FILE");
    make_absolute("FARLIGHT_TLS_CA");
    return true;
}

/* Runs the program to its end, and gives its status as a shell would. */
static int supervise(char *const *arguments)
{
    static const int awaited[] = {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    sigset_t signals, before;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(awaited); i++)
        sigaddset(&signals, awaited[i]);
    sigprocmask(SIG_BLOCK, &signals, &before);

    pid_t program = launch_program(&(struct launch){arguments, .streams = {0, 1, 2},
                                                    .mask = &before, .orphan_signal = SIGKILL});
    if (program < 0) {
        int error = errno;
        complain("cannot run %s: %s", arguments[0], strerror(error));
        return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
    }

    int status = 0;
    while (waitpid(program, &status, WNOHANG) == 0) {
        siginfo_t origin;
        int number = sigwaitinfo(&signals, &origin);
        /* A key such as Ctrl-C has reached the program already. */
        bool typed = (number == SIGINT || number == SIGQUIT) && origin.si_code == SI_KERNEL;
        if (number > 0 && number != SIGCHLD && !typed)
            kill(program, number);
    }
    return WIFSIGNALED(status) ? EXIT_BY_SIGNAL + WTERMSIG(status) : WEXITSTATUS(status);
}

static void read_report(FILE *report, json_t *total)
{
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, report) > 0) {
        json_t *figures = json_loads(line, 0, NULL);
        if (json_is_object(figures))
            stats_add(total, figures);
        json_decref(figures);
    }
    free(line);
}

/* False if a session failed, which its drop-in library has said, or a file was not saved. */
static bool finish(struct run *run, const struct options *options)
{
    json_t *total = stats_new();
    if (run->report) {
        read_report(run->report, total);
        fclose(run->report);
        unlink(run->report_path);
    }
    free(run->report_path);
    bool sound = !json_object_get(total, "error");
    if (run->stats && !stats_write(total, run->stats, options->stats))
        sound = false;
    json_decref(total);

    int error = recorder_close(run->recorder);
    if (error && sound)
        sound = complain("cannot record to %s: %s", options->record, strerror(error));
    private_server_stop(&run->server);
    return sound;
}

int command_run(const struct options *options)
{
    if (!options->operands[0]) {
        complain("name a program to run, as in 'farlight run -- glxgears'");
        return EXIT_USAGE;
    }
    struct run run = {0};
    int status = prepare(&run, options) ? supervise(options->operands) : EXIT_FAILURE;
    bool sound = finish(&run, options);
    return status == EXIT_SUCCESS && !sound ? EXIT_FAILURE : status;
}
