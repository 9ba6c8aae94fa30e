#include "client/command/import/draco_decoder.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "client/command/base/file.h"
#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/import/ply_item.h"
#include "client/command/import/verdict.h"
#include "proto/wire/text_file.h"

/* Gives an errno value if it cannot be started. */
static int run(char *input, char *output)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    char *arguments[] = {"draco_decoder", "-i", input, "-o", output, NULL};
    pid_t process;
    int error = posix_spawnp(&process, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (!error)
        waitpid(process, NULL, 0);
    return error;
}

/* The program writes only to a file, and tells the format from its name. */
static struct bytes convert_to_ply(const void *stream, size_t size)
{
    char *folder = path_join(getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp", "farlight-XXXXXX");
    if (!mkdtemp(folder))
        give_up("cannot make %s to decode it in: %s", folder, strerror(errno));
    char *input = path_join(folder, "mesh.drc"), *output = path_join(folder, "mesh.ply");
    struct bytes ply = {0};
    int error = file_replace(input, stream, size);
    error = error ? error : run(input, output);
    if (!error && file_load(output, SIZE_MAX / 8, &ply))
        bytes_destroy(&ply);
    char *const paths[] = {input, output, folder};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        remove(paths[i]);
        free(paths[i]);
    }
    if (error)
        give_up("its Draco mesh needs draco_decoder, of the package draco, which cannot be run: %s",
                strerror(error));
    return ply;
}

bool draco_decoder_indices(const void *stream, size_t size, struct bytes *indices)
{
    struct bytes ply = convert_to_ply(stream, size);
    if (!ply.size)
        return false;
    struct ply_header header;
    ply_header_read(&header, &(struct bytes){ply.data, MIN(ply.size, 4 * KIB), 0}, ply.size);
    struct ply_cursor cursor = {&header, ply_body(&ply), (const char *)ply.data + ply.size};
    struct ply_item item = {0};
    indices->size = 0;
    FOR_EACH (struct ply_element, element, header.elements) {
        for (size_t i = 0; i < element->count; i++) {
            ply_item_take(&item, &cursor, element);
            if (element->kind == KIND_FACE)
                need_memory(bytes_append(indices, item.corners.data, item.corners.size));
        }
    }
    bytes_destroy(&ply);
    return true;
}
