#include "client/command/scene/import.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/memory.h"
#include "client/command/programs.h"

static void pass_on_warnings(const char *path, int log)
{
    lseek(log, 0, SEEK_SET);
    FILE *lines = must(fdopen(dup(log), "r"));
    for (char line[512]; fgets(line, sizeof line, lines);)
        complain("%s: %.*s", path, (int)strcspn(line, "\n"), line);
    fclose(lines);
}

static bool tell_failure(const char *path, int status, int log)
{
    if (WIFEXITED(status)) {
        char cause[512];
        read_last_line(log, cause, sizeof cause);
        return complain("%s: %s", path, *cause ? cause : "out of memory");
    }
    if (WTERMSIG(status) == SIGXCPU)
        return complain("%s: reading it does not come to an end: it may be damaged", path);
    if (WTERMSIG(status) == SIGKILL)
        return complain("%s: its reader was killed, perhaps for lack of memory", path);
    return complain("%s: its reader crashed (%s): it may be damaged", path,
                    strsignal(WTERMSIG(status)));
}

static bool run_importer(struct model *model, char *program, const char *path, int log)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC))
        return complain("%s: %s", path, strerror(errno));
    fcntl(ends[0], F_SETPIPE_SZ, MIB);
    char *arguments[] = {program, (char *)path, NULL};
    pid_t importer = launch_program(&(struct launch){
        arguments, .streams = {STDIN_FILENO, ends[1], log}, .orphan_signal = SIGKILL});
    int error = errno;
    close(ends[1]);
    bool whole = model_read(model, ends[0]);
    close(ends[0]);
    if (importer < 0)
        return complain("cannot run %s: %s", program, strerror(error));

    int status = await_program(importer);
    if (status || !whole)
        return tell_failure(path, status, log);
    pass_on_warnings(path, log);
    return true;
}

bool import_mesh(struct model *model, const char *path)
{
    char *program = find_beside(PATH_TO_HELPERS, ".", "farlight-import");
    if (!program)
        return complain("%s: farlight-import, which reads meshes, is not installed", path);
    int log = memfd_create("farlight-import-log", MFD_CLOEXEC);
    bool imported = log >= 0 ? run_importer(model, program, path, log)
                             : complain("%s: %s", path, strerror(errno));
    if (log >= 0)
        close(log);
    free(program);
    return imported;
}
