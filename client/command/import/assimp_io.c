#include "client/command/import/assimp_io.h"

#include <assimp/cfileio.h>
#include <assimp/postprocess.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "client/command/base/memory.h"
#include "client/command/base/path.h"
#include "client/command/import/files.h"
#include "proto/wire/sanitized.h"

/* Sound files need under a tenth of this time, and under half of this memory. */
enum {
    BASE_SECONDS = 7, /* And one more for each MiB that is read. */
    BYTES_FOR_A_BYTE = 200,
};
#define BASE_MEMORY (1024 * MIB)

struct reading {
    struct aiFileIO io;
    const struct given_file *files;
    size_t count;
    struct rusage before;
    size_t bytes_read;
};

struct cursor {
    struct aiFile file;
    struct given_file contents;
    struct bytes loaded; /* The contents, unless they were given. */
    size_t offset;
};

static void set_limit(int resource, rlim_t amount)
{
    struct rlimit limit;
    getrlimit(resource, &limit);
    limit.rlim_cur = MIN(amount, limit.rlim_max);
    setrlimit(resource, &limit);
}

static void allow_for(struct reading *reading, size_t size)
{
    const struct rusage *before = &reading->before;
    reading->bytes_read += size;
    set_limit(RLIMIT_CPU, (size_t)(before->ru_utime.tv_sec + before->ru_stime.tv_sec) +
                              BASE_SECONDS + reading->bytes_read / MIB);
    /* AddressSanitizer cannot live under a limit on memory. */
    if (!SANITIZED)
        set_limit(RLIMIT_DATA, 3 * KIB * (size_t)before->ru_maxrss + BASE_MEMORY +
                                   BYTES_FOR_A_BYTE * reading->bytes_read);
}

static size_t cursor_read(struct aiFile *file, char *data, size_t size, size_t count)
{
    struct cursor *cursor = (struct cursor *)file;
    count = size ? MIN(count, (cursor->contents.size - cursor->offset) / size) : 0;
    if (count)
        memcpy(data, (const char *)cursor->contents.data + cursor->offset, size * count);
    cursor->offset += size * count;
    return count;
}

static size_t cursor_tell(struct aiFile *file)
{
    return ((struct cursor *)file)->offset;
}

static size_t cursor_size(struct aiFile *file)
{
    return ((struct cursor *)file)->contents.size;
}

static enum aiReturn cursor_seek(struct aiFile *file, size_t offset, enum aiOrigin origin)
{
    if (origin != aiOrigin_SET)
        offset += origin == aiOrigin_CUR ? cursor_tell(file) : cursor_size(file);
    if (offset > cursor_size(file))
        return aiReturn_FAILURE;
    ((struct cursor *)file)->offset = offset;
    return aiReturn_SUCCESS;
}

static struct aiFile *cursor_open(struct aiFileIO *io, const char *path, const char *mode)
{
    struct reading *reading = (struct reading *)io;
    struct cursor cursor = {.file = {.ReadProc = cursor_read,
                                     .TellProc = cursor_tell,
                                     .FileSizeProc = cursor_size,
                                     .SeekProc = cursor_seek}};
    if (*mode != 'r')
        return NULL;
    for (size_t i = 0; i < reading->count; i++) {
        if (!strcmp(path_leaf(path), path_leaf(reading->files[i].path)))
            cursor.contents = reading->files[i];
    }
    if (!cursor.contents.path) {
        if (!load_named("", path, &cursor.loaded) &&
            !load_named(reading->files->path, path, &cursor.loaded))
            return NULL;
        cursor.contents = (struct given_file){.data = cursor.loaded.data, cursor.loaded.size};
        allow_for(reading, cursor.loaded.size);
    }
    return memcpy(allocate(1, sizeof cursor), &cursor, sizeof cursor);
}

static void cursor_close(struct aiFileIO *io, struct aiFile *file)
{
    (void)io;
    bytes_destroy(&((struct cursor *)file)->loaded);
    free(file);
}

const struct aiScene *assimp_import(const struct given_file *files, size_t count)
{
    struct reading reading = {{cursor_open, cursor_close, NULL}, files, .count = count};
    getrusage(RUSAGE_SELF, &reading.before);
    for (size_t i = 0; i < count; i++)
        allow_for(&reading, files[i].size);
    const struct aiScene *scene = aiImportFileEx(files->path, aiProcess_GenUVCoords, &reading.io);
    set_limit(RLIMIT_CPU, RLIM_INFINITY);
    set_limit(RLIMIT_DATA, RLIM_INFINITY);
    return scene;
}
