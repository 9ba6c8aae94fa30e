/* Gets a surface's pixels out, whichever engine has them: to memory, to Mesa and to the client. */
#include <stdlib.h>
#include <string.h>

#include "proto/codec/pixels.h"
#include "server/session/surface.h"

#define MAX_PEEKS 4

/* Copies the part of a tile that lies in a rectangle into the rectangle's packed rows. */
static void copy_tile(struct tile tile, unsigned column, unsigned row, const GLint box[4],
                      uint32_t *pixels)
{
    GLint left = (GLint)column * TILE_SIDE;
    GLint bottom = (GLint)row * TILE_SIDE;
    GLint x = MAX(left, box[0]);
    size_t width = (size_t)(MIN(left + TILE_SIDE, box[0] + box[2]) - x);
    for (GLint y = MAX(bottom, box[1]); y < MIN(bottom + TILE_SIDE, box[1] + box[3]); y++) {
        uint32_t *out = pixels + (size_t)(y - box[1]) * (size_t)box[2] + (x - box[0]);
        if (tile.pixels)
            memcpy(out, tile.pixels + (size_t)(y - bottom) * tile.stride + (x - left),
                   width * sizeof *out);
        else
            for (size_t i = 0; i < width; i++)
                out[i] = tile.color;
    }
}

static struct tile tile_of_canvas(void *self, unsigned column, unsigned row, unsigned thread)
{
    return image_tile(((struct surface *)self)->canvas.color, column, row, thread);
}

static struct tile tile_of_swap(void *self, unsigned column, unsigned row, unsigned thread)
{
    struct surface *surface = self;
    struct tile tile = image_tile(surface->canvas.color, column, row, thread);
    copy_tile(tile, column, row, (GLint[]){0, 0, surface->target.width, surface->target.height},
              surface->front);
    return tile;
}

/* `self` is a view of the whole picture. */
static struct tile tile_of_rows(void *self, unsigned column, unsigned row, unsigned thread)
{
    (void)thread;
    struct tile tile = *(const struct tile *)self;
    tile.pixels += (row * tile.stride + column) * TILE_SIDE;
    return tile;
}

static struct tile tile_of_front(void *self, unsigned column, unsigned row, unsigned thread)
{
    const struct surface *surface = self;
    struct tile whole = {.pixels = surface->front, .stride = (size_t)surface->target.width};
    return tile_of_rows(&whole, column, row, thread);
}

static bool make_front(struct surface *surface)
{
    if (surface->front)
        return true;
    size_t area = surface_area(surface);
    surface->front = calloc(area, sizeof *surface->front);
    for (size_t i = 0; surface->front && surface->target.visual.opaque && i < area; i++)
        surface->front[i] = COLOR_ALPHA;
    return session_afford(surface->session, surface->front, "a front buffer");
}

static bool read_from_mesa(struct surface *surface, enum plane plane, const GLint box[4],
                           uint32_t *pixels)
{
    return session_afford(surface->session, mesa_target_read(&surface->target, plane, box, pixels),
                          "reading a frame");
}

bool surface_read(struct surface *surface, enum plane plane, const GLint box[4], uint32_t *pixels)
{
    if (plane == PLANE_FRONT ? surface->front_stale : surface->fallback != NULL)
        return read_from_mesa(surface, plane, box, pixels);
    if (!(plane == PLANE_FRONT ? make_front(surface) : surface_finish(surface)))
        return false;
    for (unsigned row = (unsigned)box[1] / TILE_SIDE; (GLint)row * TILE_SIDE < box[1] + box[3];
         row++) {
        for (unsigned column = (unsigned)box[0] / TILE_SIDE;
             (GLint)column * TILE_SIDE < box[0] + box[2]; column++) {
            struct tile tile =
                (plane == PLANE_FRONT ? tile_of_front : tile_of_canvas)(surface, column, row, 0);
            copy_tile(tile, column, row, box, pixels);
        }
    }
    return true;
}

static bool copy_to_mesa(struct surface *surface, struct mesa_group *group, enum plane plane,
                         const GLint box[4])
{
    uint32_t *pixels = malloc((size_t)box[2] * (size_t)box[3] * sizeof *pixels);
    bool copied =
        pixels && (plane == PLANE_DEPTH_STENCIL ? surface_finish(surface)
                                                : surface_read(surface, plane, box, pixels));
    if (copied && plane == PLANE_DEPTH_STENCIL)
        image_read(surface->canvas.depth_stencil,
                   (struct box){box[0], box[1], box[0] + box[2], box[1] + box[3]}, 0, RESOLVED,
                   pixels, 4 * (ptrdiff_t)box[2]);
    copied = copied && mesa_target_write(&surface->target, group, plane, box, pixels);
    free(pixels);
    return session_afford(surface->session, copied, "a frame in Mesa");
}

/* A program that reads one small part, as for picking, is spared a copy of the whole. One that goes
 * on reading is not. */
static bool is_peek(struct surface *surface, const GLint box[4])
{
    return box && surface_holds(surface, box) &&
           (size_t)box[2] * (size_t)box[3] < surface_area(surface) / MAX_PEEKS &&
           surface->peeks++ < MAX_PEEKS;
}

bool surface_show_mesa(struct surface *surface, struct mesa_group *group, unsigned planes,
                       const GLint box[4])
{
    const GLint whole[4] = {0, 0, surface->target.width, surface->target.height};
    unsigned has =
        (surface->fallback ? BIT(PLANE_MAIN) | BIT(PLANE_DEPTH_STENCIL) : surface->copied) |
        (surface->front_in_mesa ? BIT(PLANE_FRONT) : 0);
    bool peek = is_peek(surface, box);
    FOR_EACH_BIT (plane, planes & ~has)
        if (!copy_to_mesa(surface, group, plane, peek ? box : whole))
            return false;
    if (!peek) {
        surface->copied |= planes & ~BIT(PLANE_FRONT);
        surface->front_in_mesa |= (planes & BIT(PLANE_FRONT)) != 0;
    }
    return true;
}

/* Does the swap, or leaves it to the picture's tiles, and says where they come from. */
static bool prepare(struct surface *surface, const Wire__Present *request, struct picture *picture)
{
    const GLint whole[4] = {0, 0, surface->target.width, surface->target.height};
    bool two = surface->target.visual.double_buffered;
    bool swap = two && request->swap;
    if (request->discard && (!swap || surface->session->skipping))
        return true;
    if ((two || surface->fallback) && !make_front(surface))
        return false;

    picture->tile = tile_of_front;
    if (two && !swap) {
        bool read =
            !surface->front_stale || surface_read(surface, PLANE_FRONT, whole, surface->front);
        surface->front_stale = picture->independent = false;
        return read;
    }
    surface->front_in_mesa = surface->front_stale = false;
    if (surface->fallback || request->discard)
        return surface_read(surface, PLANE_MAIN, whole, surface->front);
    surface_play(surface);
    image_prepare(surface->canvas.color,
                  (struct box){0, 0, surface->target.width, surface->target.height});
    picture->tile = swap ? tile_of_swap : tile_of_canvas;
    return true;
}

static void send_picture(struct session *session, const Wire__Present *request,
                         const struct picture *picture)
{
    uint64_t start = now_micros();
    const char *fault = stream_check(request, picture);
    if (fault)
        session_malformed(session, "%s", fault);
    else
        session_afford(session, stream_present(session->stream, request, picture),
                       "sending a frame");
    /* The frame reports this time itself. */
    session->busy_since += now_micros() - start;
}

void surface_present(struct surface *surface, const Wire__Present *request)
{
    struct session *session = surface->session;
    struct picture picture = {
        .width = (uint32_t)surface->target.width,
        .height = (uint32_t)surface->target.height,
        .self = surface,
        .independent = surface->restarted && !surface->leans_on_past,
        .captured = surface->captured,
    };
    surface->restarted = surface->leans_on_past = surface->captured = false;
    surface->presents += session->drawn;
    if (!prepare(surface, request, &picture))
        return;
    session_picture_done(session, surface->fallback);
    if (request->discard)
        return;
    send_picture(session, request, &picture);
    if (picture.tile != tile_of_front && !session->failed)
        surface_finish(surface);
}

static void send_readback(struct session *session, struct picture picture)
{
    Wire__Present request = WIRE__PRESENT__INIT;
    request.codec = session->readback->codec;
    request.incremental = request.codec != WIRE__CODEC__CODEC_RAW;
    picture.opaque = session->readback->opaque;
    send_picture(session, &request, &picture);
}

void readback_send_canvas(struct surface *surface)
{
    surface_play(surface);
    image_prepare(surface->canvas.color,
                  (struct box){0, 0, surface->target.width, surface->target.height});
    session_picture_done(surface->session, NULL);
    send_readback(surface->session, (struct picture){.width = (uint32_t)surface->target.width,
                                                     .height = (uint32_t)surface->target.height,
                                                     .tile = tile_of_canvas,
                                                     .self = surface});
    if (!surface->session->failed)
        surface_finish(surface);
}

void readback_send_rows(struct session *session, const uint32_t *pixels, uint32_t width,
                        uint32_t height)
{
    struct tile whole = {.pixels = pixels, .stride = width};
    send_readback(
        session,
        (struct picture){.width = width, .height = height, .tile = tile_of_rows, .self = &whole});
}
