/* farlight run: starts a program with the drop-in libraries in its way. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/commands.h"
#include "client/command/drop_ins.h"
#include "client/command/private_server.h"
#include "client/command/stats.h"
#include "client/command/supervisor.h"
#include "client/recording/recorder.h"

struct run {
    struct private_server server;
    struct recorder *recorder; /* Owned. While it is open, all sessions share the recording. */
    char *report_path;         /* Owned. Each session of the program's adds a line to this file. */
    FILE *report;              /* Owned. */
    FILE *stats;               /* Owned. NULL without --stats. */
};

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
    if (!served || !drop_ins_use(true) || !open_report(run))
        return false;
    if (options->record && !start_recording(run, options->record))
        return false;
    if (options->explain)
        setenv("FARLIGHT_EXPLAIN", "1", true);
    drop_ins_anchor_paths();
    return true;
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

/* False if a session failed, which its drop-in library has said, or the figures were not saved. */
static bool sum_up(struct run *run, const struct options *options)
{
    json_t *total = stats_new();
    if (run->report)
        read_report(run->report, total);
    bool sound = !json_object_get(total, "error");
    if (run->stats && !stats_write(total, run->stats, options->stats))
        sound = false;
    json_decref(total);
    return sound;
}

/* False if the recording was not saved. */
static bool clean_up(struct run *run, const struct options *options)
{
    if (run->report) {
        fclose(run->report);
        unlink(run->report_path);
    }
    free(run->report_path);
    int error = recorder_close(run->recorder);
    private_server_stop(&run->server);
    return !error || complain("cannot record to %s: %s", options->record, strerror(error));
}

int command_run(const struct options *options)
{
    if (!options->operands[0]) {
        complain("name a program to run, as in 'farlight run -- glxgears'");
        return EXIT_USAGE;
    }
    struct supervisor supervisor;
    if (!supervisor_start(&supervisor))
        return EXIT_FAILURE;
    struct run run = {0};
    int status =
        prepare(&run, options) ? supervisor_run(&supervisor, options->operands) : EXIT_FAILURE;
    if (!sum_up(&run, options) && status == EXIT_SUCCESS)
        status = EXIT_FAILURE;
    supervisor_linger(&supervisor, status, run.server.process);
    return clean_up(&run, options) || status != EXIT_SUCCESS ? status : EXIT_FAILURE;
}
