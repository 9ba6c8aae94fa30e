#include "server/session/present.h"

#include "server/engines/rows.h"
#include "server/session/lighting.h"

static struct tile tile_of_image(void *image, unsigned column, unsigned row)
{
    return image_tile(image, column, row);
}

/* `self` is a view of the whole picture. */
static struct tile tile_of_rows(void *self, unsigned column, unsigned row)
{
    struct tile tile = *(const struct tile *)self;
    tile.pixels += (row * tile.stride + column) * TILE_SIDE;
    return tile;
}

static bool is_whole(void *engines)
{
    return !engines_failure(engines);
}

static void send_picture(struct session *session, const Wire__Present *request,
                         struct picture *picture)
{
    uint64_t start = now_micros();
    const char *fault = stream_check(request, picture);
    picture->is_whole = is_whole;
    picture->maker = &session->engines;
    if (fault) {
        session_malformed(session, "%s", fault);
    } else if (session_is_sound(session)) {
        bool sent = stream_present(session->stream, request, picture);
        if (session_is_sound(session))
            session_afford(session, sent, "sending a frame");
    }
    /* The frame reports this time itself. */
    session->busy_since += now_micros() - start;
}

static struct picture picture_of(struct image *image, uint32_t width, uint32_t height)
{
    image_prepare(image, (struct box){0, 0, (int32_t)width, (int32_t)height});
    return (struct picture){.width = width, .height = height, .tile = tile_of_image, .self = image};
}

/* A surface's picture on its way back from Mesa, a row of tiles at a time. */
struct pull {
    struct window *window; /* Where it is, or if NULL... */
    struct resource *from;
    struct image *front;  /* Where a swap puts it. If NULL, it stays in Mesa... */
    const uint32_t *rows; /* ...and these are the last row's pixels, or NULL after a failure. */
};

static void pull_row(void *self, unsigned row)
{
    struct pull *pull = self;
    if (pull->window) {
        window_pull_row(pull->window, pull->front, row);
        return;
    }
    pull->rows = resource_read_row(pull->from, row);
    if (pull->rows && pull->front)
        image_write(pull->front, resource_row(pull->from, row), 0, GL_COLOR_BUFFER_BIT, pull->rows,
                    (ptrdiff_t)(pull->from->info->width * sizeof *pull->rows));
}

static struct tile tile_of_pull(void *self, unsigned column, unsigned row)
{
    const struct pull *pull = self;
    if (pull->front)
        return image_tile(pull->front, column, row);
    return (struct tile){.pixels = pull->rows ? pull->rows + (size_t)column * TILE_SIDE : NULL,
                         .stride = pull->from->info->width};
}

/* Readies a swap to be done by a pull, if the back buffer is in Mesa. */
static bool swap_by_pull(struct surface *surface, struct pull *pull)
{
    pull->window = window_swap(surface->window) ? surface->window : NULL;
    if (!pull->window && !resource_is_all_in_mesa(surface->back))
        return false;
    pull->front =
        resource_overwrite(surface->front, region_of(surface->box, 0, GL_COLOR_BUFFER_BIT));
    image_finish(pull->front);
    image_prepare(pull->front, surface->box);
    return true;
}

void present_surface(struct surface *surface, const Wire__Present *request)
{
    struct session *session = surface->session;
    const bool swaps = surface->front && request->swap;
    const bool shows_back = swaps || !surface->front;
    const bool independent = surface->restarted && !surface->leans_on_past && shows_back;
    const bool captured = surface->captured;
    surface->restarted = surface->leans_on_past = surface->captured = false;

    if (session->probe && !request->discard)
        send_probed(session, shows_back ? surface->back : surface->front, 0);
    if (session->probe && swaps)
        probe_see_copy(session->probe, surface->front, surface->back);

    const uint32_t width = (uint32_t)surface->box.right, height = (uint32_t)surface->box.top;
    const bool by_rows = !request->discard && stream_takes_rows(session->stream, request);
    struct resource *shown = shows_back ? surface->back : surface->front;
    struct pull pull = {.from = shown};
    bool must_copy = swaps && !(request->discard && session->skipping);
    if (must_copy && swap_by_pull(surface, &pull)) {
        shown = surface->front;
        must_copy = false;
    } else if (!request->discard) {
        window_give_back(surface->window, shown);
    }
    for (unsigned row = 0; pull.front && !by_rows && row < tiles_along(height); row++)
        pull_row(&pull, row);

    if (request->discard) {
        session_picture_done(session);
    } else {
        struct picture picture = by_rows && (pull.front || resource_is_all_in_mesa(shown))
                                     ? (struct picture){.width = width,
                                                        .height = height,
                                                        .tile = tile_of_pull,
                                                        .self = &pull,
                                                        .fetch = pull_row}
                                     : picture_of(resource_pull(shown), width, height);
        picture.independent = independent;
        picture.captured = captured;
        session_picture_done(session);
        send_picture(session, request, &picture);
    }
    if (must_copy && !session->failed)
        rows_copy((struct slice){surface->front, 0}, 0, 0, (struct slice){surface->back, 0},
                  surface->box, GL_COLOR_BUFFER_BIT, NULL);
}

static void send_readback(struct session *session, struct picture picture)
{
    Wire__Present request = WIRE__PRESENT__INIT;
    request.codec = session->readback->codec;
    request.incremental = request.codec != WIRE__CODEC__CODEC_RAW;
    picture.opaque = session->readback->opaque;
    session_picture_done(session);
    send_picture(session, &request, &picture);
}

void present_image(struct session *session, struct image *image, uint32_t width, uint32_t height)
{
    send_readback(session, picture_of(image, width, height));
}

void present_rows(struct session *session, const uint32_t *pixels, uint32_t width, uint32_t height)
{
    struct tile whole = {.pixels = pixels, .stride = width};
    send_readback(
        session,
        (struct picture){.width = width, .height = height, .tile = tile_of_rows, .self = &whole});
}
