#include "server/probe/probe.h"

#include <stdlib.h>
#include <string.h>

#include "server/engines/effect.h"
#include "server/engines/rows.h"
#include "server/probe/answer.h"

enum {
    BUFFERS = 8, /* The story of one that was used longer ago is forgotten. */
    MAX_SHRINK = 4,
};

/* The watched pixel of one colour buffer. */
struct watch {
    const struct resource *color; /* Not held, and only compared. */
    uint64_t last_used;
    uint32_t draws;
    const char *suspect; /* What has drawn untraced since the pixel was last looked at, or NULL. */
    /* A multisampled pixel has no sample at its centre, so that one is kept here. */
    struct traced_pixel pixel;
    bool knows_depth;
    struct story story;
};

struct probe {
    struct draw_watcher watcher;
    struct engines *engines;
    struct probe_options options;
    uint64_t uses;
    struct watch watches[BUFFERS];
};

/* The square of a buffer that is asked about. Its middle pixel is the watched one. */
static struct box square_of(const struct probe *probe, const struct resource *color)
{
    const int32_t side = (int32_t)probe->options.shrink;
    int32_t left = (int32_t)probe->options.x * side;
    int32_t top = (int32_t)color->info->height - (int32_t)probe->options.y * side;
    return (struct box){left, top - side, left + side, top};
}

static struct box pixel_of(const struct probe *probe, const struct resource *color)
{
    const struct box square = square_of(probe, color);
    int32_t x = (square.left + square.right) / 2, y = (square.bottom + square.top) / 2;
    return (struct box){x, y, x + 1, y + 1};
}

/* NULL if the buffer is too small. */
static struct watch *watch_of(struct probe *probe, const struct resource *color)
{
    if (!color || !box_holds(resource_box(color), square_of(probe, color)))
        return NULL;
    struct watch *found = probe->watches;
    for (struct watch *watch = found; watch < probe->watches + BUFFERS && found->color != color;
         watch++)
        found = watch->color == color || watch->last_used < found->last_used ? watch : found;
    if (found->color != color) {
        memset(found, 0, sizeof *found);
        found->color = color;
    }
    found->last_used = ++probe->uses;
    return found;
}

static struct layer *add_layer(struct story *story, bool hides_rest)
{
    for (unsigned i = 0; hides_rest && i < story->layer_count; i++)
        story->hidden += !story->layers[i].cause;
    if (hides_rest)
        story->layer_count = 0;
    if (story->layer_count == MAX_LAYERS)
        memmove(story->layers, story->layers + 1, --story->layer_count * sizeof story->layers[0]);
    return &story->layers[story->layer_count++];
}

static void read_colors(struct slice from, struct box box, uint32_t *pixels)
{
    rows_read(from, box, (struct conversion){.to = coding_of(IMAGE_RGBA8)}, pixels,
              box_width(box) * sizeof *pixels);
}

/* Brings the story up to what the buffer holds. */
static void look(const struct probe *probe, struct watch *watch, struct slice from)
{
    struct story *story = &watch->story;
    if (from.resource->info->samples > 1 && story->layer_count && !watch->suspect)
        return;
    uint32_t pixel = 0;
    read_colors(from, pixel_of(probe, from.resource), &pixel);
    if (!story->layer_count || pixel != watch->pixel.color)
        *add_layer(story, false) = (struct layer){
            .cause = watch->suspect ? watch->suspect : "something that the probe did not see",
            .result = color_of_pixel(pixel)};
    watch->pixel.color = pixel;
    watch->suspect = NULL;
}

/* One draw on its way through the pipeline. */
struct tracer {
    struct trace trace;
    struct probe *probe;
    struct watch *watch;
    const struct command *command;
    const struct native_setup *setup;
};

static void read_depth(struct watch *watch, struct resource *resource, struct box pixel)
{
    uint32_t words[2] = {0};
    image_read(resource_pull(resource), pixel, 0, RESOLVED, words, sizeof words);
    bool packed = resource->info->format == IMAGE_DEPTH24_STENCIL8;
    watch->pixel.depth = packed ? words[0] >> 8 : words[0];
    watch->pixel.stencil = words[packed ? 0 : 1] & 0xff;
    watch->knows_depth = resource->info->samples > 1;
}

static void begin_trace(struct trace *trace)
{
    struct tracer *tracer = (struct tracer *)trace;
    const struct target *target = tracer->command->target;
    look(tracer->probe, tracer->watch, (struct slice){target->color[0], target->layer[0]});
    const bool *enabled = tracer->setup->state->enabled;
    if (target->depth_stencil && (enabled[CAP_DEPTH_TEST] || enabled[CAP_STENCIL_TEST]) &&
        !tracer->watch->knows_depth)
        read_depth(tracer->watch, target->depth_stencil, pixel_of(tracer->probe, target->color[0]));
    trace->pixel = tracer->watch->pixel;
}

static void take_fragment(struct trace *trace, const struct traced_fragment *fragment)
{
    struct tracer *tracer = (struct tracer *)trace;
    struct watch *watch = tracer->watch;
    const struct gl_state *state = tracer->setup->state;
    const bool *mask = state->color.mask;
    watch->pixel = trace->pixel;
    watch->story.hidden += !fragment->passed;
    if (!fragment->passed || !(mask[0] || mask[1] || mask[2] || mask[3]))
        return;
    struct layer *layer = add_layer(&watch->story, !lets_pixel_through(state));
    layer_init(layer, &(struct watched_draw){state, tracer->command->draw},
               tracer->setup->per_pixel, fragment, trace->pixel.color);
    layer->draw = watch->draws;
}

static void see_draw(struct draw_watcher *watcher, const struct command *command,
                     const struct native_setup *setup)
{
    struct probe *probe = (struct probe *)watcher;
    FOR_EACH_COLOR (i, command->target) {
        struct watch *watch = watch_of(probe, command->target->color[i]);
        if (!watch)
            continue;
        watch->draws += command->draw != NULL;
        if (!setup || !command->draw || i > 0) {
            watch->suspect = command->program  ? "a shader"
                             : command->pixels ? "glBitmap, glDrawPixels or glCopyPixels"
                             : setup           ? "a draw into several buffers"
                                               : "a draw in Mesa";
            continue;
        }
        const struct box pixel = pixel_of(probe, command->target->color[0]);
        struct tracer tracer = {{pixel.left, pixel.bottom, begin_trace, take_fragment, {0}},
                                probe,
                                watch,
                                command,
                                setup};
        native_trace(probe->engines->native, setup, command->draw, &tracer.trace);
    }
}

struct probe *probe_new(struct engines *engines, const struct probe_options *options)
{
    struct probe *probe = calloc(1, sizeof *probe);
    if (!probe)
        return NULL;
    probe->watcher.see = see_draw;
    probe->engines = engines;
    probe->options = *options;
    probe->options.shrink = CLAMP(options->shrink, 1, MAX_SHRINK);
    engines->watcher = &probe->watcher;
    return probe;
}

void probe_free(struct probe *probe)
{
    if (probe)
        probe->engines->watcher = NULL;
    free(probe);
}

void probe_see_clear(struct probe *probe, const struct command *command, GLbitfield buffers)
{
    const struct target *target = command->target;
    const struct gl_state *state = &command->machine->state;
    const bool *mask = state->color.mask;
    FOR_EACH_COLOR (i, target) {
        struct watch *watch = watch_of(probe, target->color[i]);
        if (!watch || !box_holds(scissored(state, target->box), pixel_of(probe, target->color[i])))
            continue;
        watch->knows_depth &= !(buffers & DEPTH_STENCIL_BITS);
        if (!(buffers & GL_COLOR_BUFFER_BIT))
            continue;
        if (mask[0] && mask[1] && mask[2])
            watch->draws = watch->story.hidden = watch->story.layer_count = 0;
        watch->suspect = "glClear";
        look(probe, watch, (struct slice){target->color[i], target->layer[i]});
    }
}

void probe_see_copy(struct probe *probe, const struct resource *to, const struct resource *from)
{
    const struct watch *source = watch_of(probe, from);
    struct watch *copy = watch_of(probe, to);
    if (!source || !copy)
        return;
    copy->story = source->story;
    copy->pixel = source->pixel;
    copy->draws = source->draws;
    copy->suspect =
        source->suspect || from->info->samples == 1 ? source->suspect : "the mean of the samples";
}

void probe_see_blit(struct probe *probe, const struct blit *blit)
{
    const struct resource *from = blit->from->color_count ? blit->from->color[0] : NULL;
    const GLint *corners = blit->corners[0];
    if (!from || !(blit->buffers & GL_COLOR_BUFFER_BIT))
        return;
    const struct box box = {corners[0], corners[1], corners[2], corners[3]};
    bool stays = !memcmp(corners, blit->corners[1], sizeof blit->corners[0]) &&
                 box_holds(box, pixel_of(probe, from));
    FOR_EACH_COLOR (i, blit->to) {
        const struct resource *to = blit->to->color[i];
        struct watch *watch = watch_of(probe, to);
        if (watch && stays && to->info->height == from->info->height)
            probe_see_copy(probe, to, from);
        else if (watch)
            watch->suspect = "glBlitFramebuffer";
    }
}

bool probe_concerns(const struct probe *probe, const struct resource *color, struct box box)
{
    return box_holds(box, pixel_of(probe, color)) ||
           !box_holds(resource_box(color), pixel_of(probe, color));
}

/* It rounds as a frame's shrinking does. */
static uint32_t mean_of(const uint32_t *pixels, unsigned count)
{
    uint32_t mean = 0;
    for (unsigned shift = 0; shift < 32; shift += 8) {
        uint32_t sum = count / 2;
        for (unsigned i = 0; i < count; i++)
            sum += pixels[i] >> shift & 0xff;
        mean |= sum / MAX(count, 1) << shift;
    }
    return mean;
}

char *probe_answer(struct probe *probe, struct resource *color, uint32_t layer)
{
    const struct probe_options *options = &probe->options;
    const unsigned count = options->shrink * options->shrink;
    struct answer answer = {options->x, options->y, color->info->width / options->shrink,
                            color->info->height / options->shrink,
                            .samples = count * color->info->samples};
    struct watch *watch = watch_of(probe, color);
    if (watch) {
        uint32_t pixels[MAX_SHRINK * MAX_SHRINK] = {0};
        look(probe, watch, (struct slice){color, layer});
        read_colors((struct slice){color, layer}, square_of(probe, color), pixels);
        answer.story = &watch->story;
        answer.pixel = mean_of(pixels, count);
    }
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    (options->json ? answer_as_json : answer_as_table)(out, &answer);
    bool whole = !ferror(out);
    if (fclose(out) == 0 && whole)
        return text;
    free(text);
    return NULL;
}
