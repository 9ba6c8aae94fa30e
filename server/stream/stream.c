#include "server/stream/stream.h"

#include <stdlib.h>

#include "proto/base/map.h"
#include "server/stream/background.h"
#include "server/stream/shrink.h"

enum {
    JPEG_QUALITY = 92,        /* When the client asks for JPEG by name. */
    REST_MICROS = 250000,     /* A window that has not changed for so long is at rest. */
    ANNOUNCE_MICROS = 250000, /* How often the client gets an empty message to time the link by. */
    /* A window is mended in steps, so that the link is free soon after it moves again. Each has
     * as many tiles as its budget holds at this size, which is half of raw. */
    STEP_MICROS = 50000,
    MENDED_TILE_SIZE = TILE_SIDE * TILE_SIDE * 3 / 2,
};

struct stream {
    struct pool *pool;
    struct outlet outlet;
    Wire__Codec codec;
    struct sender *sender;         /* Owned. Each of these two is made when first needed. */
    struct background *background; /* Owned. */
    struct map replicas;           /* Owned, by surface. */
    struct shrinker shrinker;
    struct bytes views; /* A struct tile for each of a picture's. */
    uint64_t announced_micros;
};

/* A picture on its way into a replica. */
struct intake {
    const struct picture *picture;
    struct tile *views;
    struct replica *replica;
};

struct stream *stream_new(struct pool *pool, const struct outlet *outlet)
{
    struct stream *stream = malloc(sizeof *stream);
    if (stream)
        *stream = (struct stream){.pool = pool, .outlet = *outlet};
    return stream;
}

static void release_replica(void *replica)
{
    replica_free(replica);
}

void stream_free(struct stream *stream)
{
    if (!stream)
        return;
    background_free(stream->background);
    sender_free(stream->sender);
    map_destroy(&stream->replicas, release_replica);
    shrinker_destroy(&stream->shrinker);
    bytes_destroy(&stream->views);
    free(stream);
}

void stream_set_codec(struct stream *stream, Wire__Codec codec)
{
    stream->codec = codec;
}

void stream_drain(struct stream *stream)
{
    if (stream->background)
        background_finish(stream->background);
}

void stream_forget(struct stream *stream, uint32_t surface)
{
    stream_drain(stream);
    replica_free(map_take(&stream->replicas, surface));
}

static struct shipment shipment_for(uint32_t surface, uint32_t width, uint32_t height)
{
    struct shipment shipment = {.header = WIRE__FRAME__INIT, .wanted = FIDELITY_EXACT};
    shipment.header.surface = surface;
    shipment.header.width = width;
    shipment.header.height = height;
    return shipment;
}

/* Turns a shipment of a window into the next step of mending it. */
static void plan_mending(struct shipment *shipment)
{
    struct replica *replica = shipment->replica;
    replica_spoil(replica, replica->budget ? replica->budget / MENDED_TILE_SIZE + 1 : SIZE_MAX);
    replica->mend_micros = now_micros() + STEP_MICROS;
    shipment->wanted = FIDELITY_LOSSY;
    shipment->codec = WIRE__CODEC__CODEC_ZSTD;
    shipment->quality = 0;
    shipment->opaque = true;
}

/* Mends the windows that are at rest. Only the background sends lossy windows. */
int stream_rest(struct stream *stream)
{
    uint64_t wait = UINT64_MAX;
    for (size_t i = 0; stream->background && i < stream->replicas.capacity; i++) {
        struct replica *replica = stream->replicas.entries[i].value;
        if (!replica || !replica->window)
            continue;
        if (background_is_busy(stream->background))
            return STEP_MICROS / 1000;
        if (!replica_count(replica, FIDELITY_LOSSY))
            continue;
        uint64_t now = now_micros();
        if (now >= replica->mend_micros) {
            struct shipment shipment =
                shipment_for(replica->surface, replica->width, replica->height);
            shipment.header.refinement = true;
            shipment.replica = replica;
            plan_mending(&shipment);
            background_start(stream->background, &shipment, 0);
        }
        wait = MIN(wait, replica->mend_micros - now);
    }
    return wait == UINT64_MAX ? -1 : (int)(wait / 1000) + 1;
}

/* Finds the replica that this picture builds on, or starts one. It drains the stream. */
static struct replica *replica_for(struct stream *stream, const struct shipment *shipment,
                                   bool window)
{
    const Wire__Frame *header = &shipment->header;
    stream_drain(stream);
    struct replica *replica = map_get(&stream->replicas, header->surface);
    if (replica && replica->width == header->width && replica->height == header->height &&
        replica->window == window && replica->opaque == shipment->opaque)
        return replica;
    stream_forget(stream, header->surface);
    replica = replica_new(header->surface, header->width, header->height);
    if (!replica || !map_put(&stream->replicas, header->surface, replica)) {
        replica_free(replica);
        return NULL;
    }
    replica->window = window;
    replica->opaque = shipment->opaque;
    return replica;
}

static bool send_now(struct stream *stream, const Wire__Present *request, struct shipment *shipment)
{
    if (!stream->sender)
        stream->sender = sender_new(stream->pool, &stream->outlet);
    bool incremental = request->incremental || request->window;
    if (incremental)
        shipment->replica = replica_for(stream, shipment, request->window);
    else
        stream_forget(stream, request->surface);
    if (!stream->sender || (incremental && !shipment->replica))
        return false;
    sender_send(stream->sender, shipment);
    return picture_is_whole(shipment->picture);
}

static void draw_tile(void *user, size_t index, unsigned thread)
{
    (void)thread;
    const struct intake *intake = user;
    const struct picture *picture = intake->picture;
    unsigned columns = tiles_along(picture->width);
    intake->views[index] = picture->tile(picture->self, index % columns, index / columns);
}

static void keep_tile(void *user, size_t index, unsigned thread)
{
    (void)thread;
    const struct intake *intake = user;
    replica_update(intake->replica, index, intake->views[index]);
}

/* The picture is drawn while the last one is still being encoded, and only then copied. */
static bool send_later(struct stream *stream, const Wire__Present *request,
                       struct shipment *shipment)
{
    const struct picture *picture = shipment->picture;
    size_t count = (size_t)tiles_along(picture->width) * tiles_along(picture->height);
    if (!stream->background)
        stream->background = background_new(pool_threads(stream->pool), &stream->outlet);
    if (!stream->background || !bytes_reserve(&stream->views, count * sizeof(struct tile)))
        return false;
    struct intake intake = {.picture = picture, .views = (struct tile *)stream->views.data};
    uint64_t begun = now_micros();
    pool_run(stream->pool, count, draw_tile, &intake);
    shipment->header.draw_micros = now_micros() - begun;

    struct replica *replica = replica_for(stream, shipment, request->window);
    if (!replica || !picture_is_whole(picture))
        return false;
    intake.replica = replica;
    pool_run(stream->pool, count, keep_tile, &intake);
    shipment->picture = NULL;
    shipment->replica = replica;

    size_t budget = 0;
    replica->budget = request->budget;
    if (replica_count(replica, FIDELITY_STALE)) {
        replica->mend_micros = now_micros() + REST_MICROS;
        if (request->window && shipment->codec == WIRE__CODEC__CODEC_ZSTD)
            budget = request->budget;
    } else if (request->window && now_micros() >= replica->mend_micros) {
        /* A program that swaps the same picture again and again leaves the session no rest. */
        plan_mending(shipment);
    }
    background_start(stream->background, shipment, budget);
    return true;
}

const char *stream_check(const Wire__Present *request, const struct picture *picture)
{
    unsigned factor = MAX(request->shrink, 1);
    if ((unsigned)request->codec > WIRE__CODEC__CODEC_JPEG)
        return "a frame was asked for in an unknown codec";
    if (factor > SHRINK_MAX)
        return "a frame can be shrunk by a factor of at most 4";
    if (picture->width % factor || picture->height % factor)
        return "the factor that shrinks a frame must divide both its sides";
    return NULL;
}

static Wire__Codec codec_for(const struct stream *stream, const Wire__Present *request)
{
    Wire__Codec codec = request->codec ? request->codec : stream->codec;
    return codec ? codec : WIRE__CODEC__CODEC_RAW;
}

bool stream_takes_rows(const struct stream *stream, const Wire__Present *request)
{
    return codec_for(stream, request) == WIRE__CODEC__CODEC_RAW && request->shrink <= 1;
}

bool stream_present(struct stream *stream, const Wire__Present *request,
                    const struct picture *picture)
{
    struct picture shown = *picture;
    if (request->shrink > 1 && !shrinker_wrap(&stream->shrinker, &shown, request->shrink))
        return false;

    struct shipment shipment = shipment_for(request->surface, shown.width, shown.height);
    shipment.header.independent = shown.independent;
    shipment.header.captured = shown.captured;
    shipment.picture = &shown;
    shipment.codec = codec_for(stream, request);
    shipment.quality = shipment.codec == WIRE__CODEC__CODEC_JPEG ? JPEG_QUALITY : 0;
    shipment.opaque = request->window || picture->opaque;
    bool compressed = shipment.codec != WIRE__CODEC__CODEC_RAW;
    if (shipment.quality || (request->window && compressed))
        shipment.wanted = FIDELITY_LOSSY;
    shipment.announce = now_micros() - stream->announced_micros >= ANNOUNCE_MICROS;
    if (shipment.announce)
        stream->announced_micros = now_micros();

    bool later = request->window || (request->streamed && request->incremental);
    return compressed && later ? send_later(stream, request, &shipment)
                               : send_now(stream, request, &shipment);
}
