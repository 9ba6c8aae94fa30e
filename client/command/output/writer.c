#include "client/command/output/writer.h"

#include <errno.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "client/command/base/complain.h"
#include "client/command/base/file.h"
#include "client/command/base/memory.h"
#include "proto/base/io.h"
#include "proto/base/map.h"

enum {
    MAX_THREADS = 8
};

struct slot {
    bool used;
    struct bytes pixels;
    struct picture picture;
    struct destination destination;
};

/* Picture n lies in slot n modulo slot_count. */
struct writer {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    pthread_t threads[MAX_THREADS];
    size_t thread_count;
    struct slot slots[MAX_THREADS + 1];
    size_t slot_count;
    size_t added;
    size_t taken;
    bool closing;
    atomic_bool failed;
    struct writer_times times;
    struct progress *progress;
    int quality;

    pthread_mutex_t streaming;
    size_t next_ticket;
    struct map early; /* struct bytes, by ticket: files that wait for their turn. */
};

static void fail(struct writer *writer, const char *path, int error)
{
    if (!atomic_exchange(&writer->failed, true))
        complain("cannot write %s: %s", path ? path : "to standard output",
                 error == EOVERFLOW ? "a PNG mask holds 65,535 objects: use .npy"
                                    : strerror(error));
}

static void free_early(void *file)
{
    bytes_destroy(file);
    free(file);
}

/* Takes a file over, which is empty for a ticket that is skipped, and writes all whose turn it is.
 */
static void stream(struct writer *writer, size_t ticket, struct bytes *file)
{
    struct bytes *own = allocate(1, sizeof *own);
    *own = *file;
    *file = (struct bytes){0};
    pthread_mutex_lock(&writer->streaming);
    must(map_put(&writer->early, ticket, own) ? own : NULL);
    for (; (own = map_take(&writer->early, writer->next_ticket)); writer->next_ticket++) {
        int error = writer->failed ? 0 : write_all(STDOUT_FILENO, own->data, own->size);
        if (error)
            fail(writer, NULL, error);
        if (!writer->failed && own->size)
            progress_advance(writer->progress);
        free_early(own);
    }
    pthread_mutex_unlock(&writer->streaming);
}

void writer_skip(struct writer *writer, size_t ticket)
{
    stream(writer, ticket, &(struct bytes){0});
}

static struct writer_times save(struct writer *writer, struct encoder *encoder, size_t number)
{
    struct slot *slot = &writer->slots[number % writer->slot_count];
    const struct destination *to = &slot->destination;
    struct bytes *file = &encoder->png.file;
    uint64_t start = now_micros();
    int error =
        writer->failed ? 0 : format_encode(encoder, to->format, &slot->picture, writer->quality);
    uint64_t encoded = now_micros();

    if (!error && !writer->failed && to->path)
        error = file_replace(to->path, file->data, file->size);
    if (error)
        fail(writer, to->path, error);
    else if (!to->path)
        stream(writer, to->ticket, file);
    else if (!writer->failed && slot->picture.layer == LAYER_COLOR)
        progress_advance(writer->progress);
    free(to->path);
    return (struct writer_times){(encoded - start) / 1e6, (now_micros() - encoded) / 1e6};
}

static void *work(void *self)
{
    struct writer *writer = self;
    struct encoder encoder = {0};
    pthread_mutex_lock(&writer->lock);
    while (writer->taken < writer->added || !writer->closing) {
        if (writer->taken == writer->added) {
            pthread_cond_wait(&writer->changed, &writer->lock);
            continue;
        }
        size_t number = writer->taken++;
        pthread_mutex_unlock(&writer->lock);
        struct writer_times times = save(writer, &encoder, number);
        pthread_mutex_lock(&writer->lock);
        writer->times.encoding += times.encoding;
        writer->times.saving += times.saving;
        writer->slots[number % writer->slot_count].used = false;
        pthread_cond_broadcast(&writer->changed);
    }
    pthread_mutex_unlock(&writer->lock);
    encoder_destroy(&encoder);
    return NULL;
}

struct writer *writer_new(struct progress *progress, int quality)
{
    cpu_set_t processors;
    size_t wanted = sched_getaffinity(0, sizeof processors, &processors)
                        ? MAX_THREADS
                        : MIN((size_t)CPU_COUNT(&processors), MAX_THREADS);
    struct writer *writer = allocate(1, sizeof *writer);
    *writer = (struct writer){.lock = PTHREAD_MUTEX_INITIALIZER,
                              .changed = PTHREAD_COND_INITIALIZER,
                              .slot_count = wanted + 1,
                              .progress = progress,
                              .quality = quality,
                              .streaming = PTHREAD_MUTEX_INITIALIZER};
    while (writer->thread_count < wanted &&
           !pthread_create(&writer->threads[writer->thread_count], NULL, work, writer))
        writer->thread_count++;
    if (writer->thread_count)
        return writer;
    free(writer);
    complain("cannot start a thread to encode pictures");
    return NULL;
}

void writer_add(struct writer *writer, const struct picture *picture,
                const struct destination *destination)
{
    pthread_mutex_lock(&writer->lock);
    struct slot *slot = &writer->slots[writer->added % writer->slot_count];
    while (slot->used)
        pthread_cond_wait(&writer->changed, &writer->lock);
    pthread_mutex_unlock(&writer->lock);

    slot->pixels.size = 0;
    size_t size = (size_t)picture->width * (size_t)picture->height * 4;
    if (!bytes_append(&slot->pixels, picture->pixels, size)) {
        fail(writer, destination->path, ENOMEM);
        free(destination->path);
        return;
    }
    slot->picture = *picture;
    slot->picture.pixels = slot->pixels.data;
    slot->destination = *destination;

    pthread_mutex_lock(&writer->lock);
    slot->used = true;
    writer->added++;
    pthread_cond_broadcast(&writer->changed);
    pthread_mutex_unlock(&writer->lock);
}

bool writer_has_failed(struct writer *writer)
{
    return writer->failed;
}

bool writer_finish(struct writer *writer, struct writer_times *times)
{
    pthread_mutex_lock(&writer->lock);
    writer->closing = true;
    pthread_cond_broadcast(&writer->changed);
    pthread_mutex_unlock(&writer->lock);
    for (size_t i = 0; i < writer->thread_count; i++)
        pthread_join(writer->threads[i], NULL);
    *times = writer->times;
    return !writer->failed;
}

void writer_free(struct writer *writer)
{
    if (!writer)
        return;
    for (size_t i = 0; i < writer->slot_count; i++)
        bytes_destroy(&writer->slots[i].pixels);
    map_destroy(&writer->early, free_early);
    free(writer);
}
