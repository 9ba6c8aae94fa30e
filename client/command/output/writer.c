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
#include "client/command/output/png.h"

enum {
    MAX_THREADS = 8
};

struct slot {
    bool used;
    struct bytes pixels;
    struct picture picture;
    char *path; /* Owned. */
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
    size_t finished;
    bool closing;
    atomic_bool failed;
    struct writer_times times;
    struct progress *progress;
};

static void fail(struct writer *writer, const char *path, int error)
{
    if (!atomic_exchange(&writer->failed, true))
        complain("cannot write %s: %s", path ? path : "to standard output", strerror(error));
}

/* PNG holds colours as they were before alpha weighted them. */
static void divide_by_alpha(uint8_t *pixels, size_t size)
{
    for (uint8_t *pixel = pixels; pixel < pixels + size; pixel += 4) {
        unsigned alpha = pixel[3];
        for (int i = 0; i < 3 && alpha != 0 && alpha != 255; i++)
            pixel[i] = (uint8_t)MIN((pixel[i] * 255U + alpha / 2) / alpha, 255);
    }
}

static void await_turn(struct writer *writer, size_t number)
{
    pthread_mutex_lock(&writer->lock);
    while (writer->finished != number)
        pthread_cond_wait(&writer->changed, &writer->lock);
    pthread_mutex_unlock(&writer->lock);
}

static struct writer_times save(struct writer *writer, struct png_encoder *encoder, size_t number)
{
    struct slot *slot = &writer->slots[number % writer->slot_count];
    uint64_t start = now_micros();
    if (slot->picture.premultiplied)
        divide_by_alpha(slot->pixels.data, slot->pixels.size);
    if (!writer->failed && !png_encode(encoder, &slot->picture))
        fail(writer, slot->path, ENOMEM);
    uint64_t encoded = now_micros();

    if (!slot->path)
        await_turn(writer, number);
    if (!writer->failed) {
        const struct bytes *file = &encoder->file;
        int error = slot->path ? file_replace(slot->path, file->data, file->size)
                               : write_all(STDOUT_FILENO, file->data, file->size);
        if (error)
            fail(writer, slot->path, error);
        else
            progress_advance(writer->progress);
    }
    free(slot->path);
    return (struct writer_times){(encoded - start) / 1e6, (now_micros() - encoded) / 1e6};
}

static void *work(void *self)
{
    struct writer *writer = self;
    struct png_encoder encoder = {0};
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
        writer->finished++;
        pthread_cond_broadcast(&writer->changed);
    }
    pthread_mutex_unlock(&writer->lock);
    png_encoder_destroy(&encoder);
    return NULL;
}

struct writer *writer_new(struct progress *progress)
{
    cpu_set_t processors;
    size_t wanted = sched_getaffinity(0, sizeof processors, &processors)
                        ? MAX_THREADS
                        : MIN((size_t)CPU_COUNT(&processors), MAX_THREADS);
    struct writer *writer = allocate(1, sizeof *writer);
    *writer = (struct writer){.lock = PTHREAD_MUTEX_INITIALIZER,
                              .changed = PTHREAD_COND_INITIALIZER,
                              .slot_count = wanted + 1,
                              .progress = progress};
    while (writer->thread_count < wanted &&
           !pthread_create(&writer->threads[writer->thread_count], NULL, work, writer))
        writer->thread_count++;
    if (writer->thread_count)
        return writer;
    free(writer);
    complain("cannot start a thread to encode pictures");
    return NULL;
}

void writer_add(struct writer *writer, const struct picture *picture, char *path)
{
    pthread_mutex_lock(&writer->lock);
    struct slot *slot = &writer->slots[writer->added % writer->slot_count];
    while (slot->used)
        pthread_cond_wait(&writer->changed, &writer->lock);
    pthread_mutex_unlock(&writer->lock);

    slot->pixels.size = 0;
    size_t size = (size_t)picture->width * (size_t)picture->height * 4;
    if (!bytes_append(&slot->pixels, picture->pixels, size)) {
        fail(writer, path, ENOMEM);
        free(path);
        return;
    }
    slot->picture = *picture;
    slot->picture.pixels = slot->pixels.data;
    slot->path = path;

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
    for (size_t i = 0; i < writer->slot_count; i++)
        bytes_destroy(&writer->slots[i].pixels);
    *times = writer->times;
    bool saved = !writer->failed;
    free(writer);
    return saved;
}
