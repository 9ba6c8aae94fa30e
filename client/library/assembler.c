#include "client/library/assembler.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

const char assembler_no_memory[] = "out of memory for a frame";

static void release_held(void *value)
{
    struct held_picture *held = value;
    if (held)
        free(held->pixels);
    free(held);
}

void assembler_destroy(struct assembler *assembler)
{
    patch_decoder_free(assembler->decoder);
    map_destroy(&assembler->held, release_held);
}

void assembler_forget(struct assembler *assembler, uint32_t surface)
{
    if (assembler->open && assembler->request.surface == surface)
        assembler->target.top_row = NULL;
    release_held(map_take(&assembler->held, surface));
}

static size_t size_of(const fl_frame *frame)
{
    return (size_t)frame->width * frame->height * 4;
}

static void paint_on_held(struct assembler *assembler, struct held_picture *held)
{
    assembler->request = held->request;
    assembler->frame = &held->frame;
    assembler->target =
        (struct pixel_target){held->pixels, (ptrdiff_t)held->frame.width * 4, PIXELS_RGBA};
    held->frame.pixels = held->pixels;
    held->frame.changed = (struct rectangle){0};
}

/* A refinement can cross the freeing of its surface on the wire. It is then passed over. */
static const char *open_refinement(struct assembler *assembler, const Wire__Frame *part)
{
    struct held_picture *held = map_get(&assembler->held, part->surface);
    assembler->partial = true;
    if (!held) {
        assembler->request = (struct request){
            .surface = part->surface, .width = part->width, .height = part->height};
        assembler->target.top_row = NULL;
        return NULL;
    }
    if (!held->request.window)
        return "a refinement of what is no window";
    paint_on_held(assembler, held);
    return NULL;
}

static const char *open_held(struct assembler *assembler, const struct request *request)
{
    struct held_picture *held = map_get(&assembler->held, request->surface);
    if (!held) {
        held = calloc(1, sizeof *held);
        if (!held || !map_put(&assembler->held, request->surface, held)) {
            free(held);
            return assembler_no_memory;
        }
    }
    bool fits = held->pixels && held->request.width == request->width &&
                held->request.height == request->height;
    assembler->partial = fits && held->request.incremental && request->incremental;
    held->request = *request;
    if (!fits) {
        held->frame = (fl_frame){.width = (int)request->width, .height = (int)request->height};
        free(held->pixels);
        held->pixels = calloc(1, size_of(&held->frame));
        if (!held->pixels)
            return assembler_no_memory;
    }
    paint_on_held(assembler, held);
    return NULL;
}

static const char *open_requested(struct assembler *assembler, const Wire__Frame *part,
                                  const struct request *next, uint32_t max_side)
{
    if (!next || next->surface != part->surface)
        return "a frame that was not asked for";
    if (!part->width || !part->height || part->width > max_side || part->height > max_side)
        return "a frame of an impossible size";
    struct request request = *next;
    if (!request.width) {
        request.width = part->width;
        request.height = part->height;
    }
    if (request.incremental || !request.order.target.top_row)
        return open_held(assembler, &request);

    assembler_forget(assembler, request.surface);
    assembler->partial = false;
    assembler->request = request;
    assembler->target = request.order.target;
    assembler->direct = (fl_frame){.width = (int)request.width, .height = (int)request.height};
    assembler->frame = &assembler->direct;
    return NULL;
}

static struct rectangle enclose(struct rectangle a, struct rectangle b)
{
    if (!a.width)
        return b;
    struct rectangle both = {.x = MIN(a.x, b.x), .y = MIN(a.y, b.y)};
    both.width = MAX(a.x + a.width, b.x + b.width) - both.x;
    both.height = MAX(a.y + a.height, b.y + b.height) - both.y;
    return both;
}

static const char *paint(struct assembler *assembler, const Wire__Frame *part)
{
    uint64_t area = (uint64_t)part->width * part->height;
    size_t at = 0;
    for (size_t i = 0; i < part->n_patches; i++) {
        const Wire__Patch *patch = part->patches[i];
        if ((uint64_t)patch->x + patch->width > part->width ||
            (uint64_t)patch->y + patch->height > part->height)
            return "a patch outside its frame";
        if (patch->size > part->data.len - at)
            return "a patch without its data";
        assembler->painted += (uint64_t)patch->width * patch->height;
        if (assembler->painted > area)
            return "more patches than a frame has room for";
        const uint8_t *data = patch->size ? part->data.data + at : (const uint8_t *)"";
        errno = 0;
        const char *fault = patch_paint(assembler->decoder, patch, data, &assembler->target);
        if (fault)
            return errno == ENOMEM ? assembler_no_memory : fault;
        at += patch->size;
        assembler->frame->changed = enclose(assembler->frame->changed, patch_area(patch));
    }
    if (part->last && !assembler->partial && assembler->painted < area)
        return "a frame with holes";
    return NULL;
}

const char *assembler_add(struct assembler *assembler, const Wire__Frame *part,
                          const struct request *next, uint32_t max_side)
{
    if (!assembler->decoder)
        assembler->decoder = patch_decoder_new();
    if (!assembler->decoder)
        return assembler_no_memory;
    if (!assembler->open) {
        const char *fault = part->refinement ? open_refinement(assembler, part)
                                             : open_requested(assembler, part, next, max_side);
        if (fault)
            return fault;
        assembler->open = true;
        assembler->refinement = part->refinement;
        assembler->painted = 0;
    }
    const struct request *request = &assembler->request;
    if (part->surface != request->surface || (bool)part->refinement != assembler->refinement)
        return "the parts of two frames mixed";
    if (part->width != request->width || part->height != request->height)
        return "a frame of the wrong size";
    if (!assembler->target.top_row)
        return NULL;
    const char *fault = paint(assembler, part);
    if (!fault && part->last && request->order.target.top_row && assembler->frame->pixels)
        frame_copy(assembler->frame, (struct rectangle){0, 0, part->width, part->height},
                   &request->order.target);
    return fault;
}

void assembler_deliver(struct assembler *assembler)
{
    assembler->open = false;
    const struct frame_order *order = &assembler->request.order;
    if (!assembler->target.top_row || !order->callback)
        return;
    fl_frame bare = *assembler->frame;
    bare.pixels = NULL;
    order->callback(order->user, order->target.top_row ? &bare : assembler->frame);
}

int fl_frame_width(const fl_frame *frame)
{
    return frame->width;
}

int fl_frame_height(const fl_frame *frame)
{
    return frame->height;
}

const uint8_t *fl_frame_pixels(const fl_frame *frame)
{
    return frame->pixels;
}

void frame_copy(const fl_frame *frame, struct rectangle area, const struct pixel_target *target)
{
    struct pixel_source source = {.stride = (ptrdiff_t)frame->width * 4, .channels = 4};
    source.top_row = frame->pixels + area.y * source.stride + (size_t)area.x * 4;
    pixels_copy(target, area, &source);
}
