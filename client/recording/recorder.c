#include "client/recording/recorder.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

#include "client/recording/format.h"
#include "proto/base/bytes.h"
#include "proto/base/descriptor.h"
#include "proto/base/io.h"

/* The bytes of the file that serve as locks. The kernel frees those of a process that dies. */
enum file_lock {
    LOCK_PRESENT, /* Every open recorder shares it. */
    LOCK_WRITING, /* Whoever changes the file holds it alone. */
};

struct recorder {
    char *path;             /* Owned. From the root, or NULL if the file has no name. */
    struct descriptor file; /* None once abandoned. */
    int error;
    uint64_t end;       /* Up to here the file is known to hold whole blocks. */
    struct block last;  /* Its session is 0 until a block has been written. */
    ZSTD_CCtx *zstd;    /* Owned. */
    struct bytes block; /* Room for a header, then the payload that is being made. */

    pthread_mutex_t facts_mutex;
    struct bytes facts; /* They wait for the next message, so frames in flight bound them. */
    bool facts_lost;    /* Later ones would be taken for those of other frames. */
};

/* False only if another recorder is in the way. A file system without locks serves one recorder. */
static bool set_lock(int file, enum file_lock which, short type, int command)
{
    struct flock lock = {.l_type = type, .l_whence = SEEK_SET, .l_start = which, .l_len = 1};
    return TEMP_FAILURE_RETRY(fcntl(file, command, &lock)) == 0 ||
           (errno != EAGAIN && errno != EACCES);
}

/* Empties the file, if it is one that can be emptied, and writes the preamble. */
static int start_file(int file)
{
    if (ftruncate(file, 0) != 0 && errno != EINVAL)
        return errno;
    uint8_t preamble[PREAMBLE_SIZE];
    preamble_encode(preamble);
    return write_all(file, preamble, sizeof preamble);
}

static int join_file(int file)
{
    set_lock(file, LOCK_WRITING, F_WRLCK, F_OFD_SETLKW);
    int error = set_lock(file, LOCK_PRESENT, F_WRLCK, F_OFD_SETLK) ? start_file(file) : 0;
    set_lock(file, LOCK_PRESENT, F_RDLCK, F_OFD_SETLK);
    set_lock(file, LOCK_WRITING, F_UNLCK, F_OFD_SETLK);
    return error;
}

/* Steps over what other recorders have added, and drops a block that one left half written. */
static int find_end(struct recorder *recorder)
{
    struct stat status;
    if (fstat(recorder->file.number, &status) != 0)
        return errno;
    if (!S_ISREG(status.st_mode))
        return 0;
    uint64_t size = (uint64_t)status.st_size;
    struct block block;
    while (block_read(recorder->file.number, size, recorder->end, &block) == BLOCK_WHOLE)
        recorder->end += BLOCK_HEADER_SIZE + block.size;
    if (size < recorder->end)
        return ESTALE; /* Something that is no recorder has shortened the file. */
    return size == recorder->end || ftruncate(recorder->file.number, (off_t)recorder->end) == 0
               ? 0
               : errno;
}

/* Opens the file again if the program has closed it. */
static int regain_file(struct recorder *recorder)
{
    if (descriptor_get(&recorder->file) >= 0)
        return 0;
    if (!recorder->path)
        return EBADF;
    struct descriptor again = descriptor_adopt(open(recorder->path, O_RDWR | O_APPEND | O_CLOEXEC));
    if (again.number < 0)
        return errno;
    if (again.device != recorder->file.device || again.inode != recorder->file.inode) {
        descriptor_close(&again);
        return ESTALE;
    }
    recorder->file = again;
    set_lock(again.number, LOCK_PRESENT, F_RDLCK, F_OFD_SETLK);
    return 0;
}

/* Appends a block, whose payload lies behind the room for its header. */
static int write_block(struct recorder *recorder, enum block_kind kind, size_t size)
{
    int error = regain_file(recorder);
    if (error)
        return error;
    struct block *block = &recorder->last;
    uint8_t *bytes = recorder->block.data;
    block->kind = kind;
    block->size = (uint32_t)size;
    block->sum = checksum_add(block->sum, bytes + BLOCK_HEADER_SIZE, size);

    set_lock(recorder->file.number, LOCK_WRITING, F_WRLCK, F_OFD_SETLKW);
    error = find_end(recorder);
    if (!error) {
        if (!block->session)
            block->session = recorder->end;
        block_encode(block, bytes);
        error = write_all(recorder->file.number, bytes, BLOCK_HEADER_SIZE + size);
        recorder->end += BLOCK_HEADER_SIZE + size;
    }
    set_lock(recorder->file.number, LOCK_WRITING, F_UNLCK, F_OFD_SETLK);
    return error;
}

static int write_facts(struct recorder *recorder)
{
    pthread_mutex_lock(&recorder->facts_mutex);
    size_t size = recorder->facts.size;
    recorder->block.size = BLOCK_HEADER_SIZE;
    bool copied = bytes_append(&recorder->block, recorder->facts.data, size);
    recorder->facts.size = 0;
    pthread_mutex_unlock(&recorder->facts_mutex);
    if (!copied)
        return ENOMEM;
    return size ? write_block(recorder, BLOCK_FACTS, size) : 0;
}

static int write_message(struct recorder *recorder, const uint8_t *message, size_t size)
{
    if (size > RECORDING_MAX_MESSAGE)
        return EMSGSIZE;
    ZSTD_inBuffer in = {.src = message, .size = size};
    ZSTD_outBuffer out = {.size = ZSTD_compressBound(size)};
    recorder->block.size = BLOCK_HEADER_SIZE;
    out.dst = bytes_extend(&recorder->block, out.size);
    if (!out.dst || ZSTD_compressStream2(recorder->zstd, &out, &in, ZSTD_e_flush) != 0)
        return ENOMEM;
    return write_block(recorder, BLOCK_MESSAGE, out.pos);
}

static int prepare(struct recorder *recorder, const char *path)
{
    recorder->file = descriptor_adopt(open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
    if (recorder->file.number < 0)
        return errno;
    recorder->path = realpath(path, NULL);
    recorder->zstd = ZSTD_createCCtx();
    if (!recorder->zstd)
        return ENOMEM;
    ZSTD_CCtx_setParameter(recorder->zstd, ZSTD_c_windowLog, RECORDING_WINDOW_LOG);
    return join_file(recorder->file.number);
}

int recorder_open(struct recorder **recorder, const char *path)
{
    *recorder = malloc(sizeof **recorder);
    if (!*recorder)
        return ENOMEM;
    **recorder = (struct recorder){.end = PREAMBLE_SIZE, .facts_mutex = PTHREAD_MUTEX_INITIALIZER};
    int error = prepare(*recorder, path);
    if (error) {
        recorder_close(*recorder);
        *recorder = NULL;
    }
    return error;
}

int recorder_close(struct recorder *recorder)
{
    if (!recorder)
        return 0;
    int error = recorder->error;
    if (recorder->file.number >= 0) {
        if (!error && recorder->last.session) {
            error = write_facts(recorder);
            error = error ? error : write_block(recorder, BLOCK_END, 0);
        }
        /* A network file system may report a full disk only now. */
        if (!descriptor_close(&recorder->file) && !error)
            error = errno;
    }
    ZSTD_freeCCtx(recorder->zstd);
    bytes_destroy(&recorder->block);
    bytes_destroy(&recorder->facts);
    free(recorder->path);
    free(recorder);
    return error;
}

void recorder_abandon(struct recorder *recorder)
{
    descriptor_close(&recorder->file);
}

int recorder_message(struct recorder *recorder, const uint8_t *message, size_t size)
{
    if (recorder->file.number < 0)
        return 0;
    if (!recorder->error)
        recorder->error = write_facts(recorder);
    if (!recorder->error)
        recorder->error = write_message(recorder, message, size);
    return recorder->error;
}

void recorder_frame(struct recorder *recorder, bool independent, bool captured)
{
    uint8_t facts = (independent ? FACT_INDEPENDENT : 0) | (captured ? FACT_CAPTURED : 0);
    pthread_mutex_lock(&recorder->facts_mutex);
    recorder->facts_lost = recorder->facts_lost || !bytes_append(&recorder->facts, &facts, 1);
    pthread_mutex_unlock(&recorder->facts_mutex);
}
