#include "client/recording/player.h"

#include <stdlib.h>

#include "proto/base/map.h"
#include "proto/calls/call.h"

/* What is drawn into one surface from one of its Presents to the next, which ends the span. */
struct span {
    struct span *later; /* The same surface's next span, or NULL. */
    bool drawn;
    bool needs_earlier;
};

struct player {
    const struct take *take;
    const struct stage *stage;
    bool *wanted;          /* Owned. One for each frame. */
    struct span *spans;    /* Owned. One for each mark. */
    struct map open_spans; /* From a surface to the span that it is in, if a Present ends it. */
    size_t mark_count;
    size_t frame_count; /* Up to the last that is wanted. */

    size_t next_mark;
    size_t next_frame;
    uint32_t surface; /* The one that is drawn into. */
    bool skipping;
    const char *error;
};

static const char changed[] = "the file changed while it was read";
static const char no_memory[] = "out of memory";

/* Works back from the last Present. A span is drawn if its frame is wanted, if a drawn span builds
 * on it, or if its pixels may have gone into lasting state. Those of a surface's last span may
 * have, since no later frame tells. A capture can come before the clear, so it needs the span
 * before it too. */
static bool plan_spans(struct player *player)
{
    const struct mark *marks = (const struct mark *)player->take->marks.data;
    size_t frame = player->take->frames;
    for (size_t i = player->mark_count; i-- > 0;) {
        struct span *span = &player->spans[i];
        bool wanted = marks[i].shown && player->wanted[--frame];
        bool captured = marks[i].facts & FACT_CAPTURED;
        span->later = map_get(&player->open_spans, marks[i].surface);
        span->drawn = wanted || captured || !span->later || span->later->needs_earlier;
        span->needs_earlier = span->drawn && (captured || !(marks[i].facts & FACT_INDEPENDENT));
        if (!map_put(&player->open_spans, marks[i].surface, span))
            return false;
    }
    return true;
}

static bool plan(struct player *player)
{
    const struct take *take = player->take;
    player->mark_count = take->marks.size / sizeof(struct mark);
    player->wanted = calloc(take->frames + 1, sizeof *player->wanted);
    player->spans = calloc(player->mark_count + 1, sizeof *player->spans);
    if (!player->wanted || !player->spans)
        return false;
    for (size_t i = 0; i < take->frames; i++) {
        player->wanted[i] = player->stage->wants(player->stage->self, take->first_frame + i);
        if (player->wanted[i])
            player->frame_count = i + 1;
    }
    return plan_spans(player);
}

/* ---- Each of these returns false when the play is over. ---- */

static bool fail(struct player *player, const char *error)
{
    player->error = error;
    return false;
}

static bool run(const struct player *player, const Wire__Command *command)
{
    return player->stage->run(player->stage->self, command);
}

/* Switches drawing on or off to suit the span that the current surface is in. */
static bool follow_span(struct player *player)
{
    const struct span *span = map_get(&player->open_spans, player->surface);
    bool skipping = span && !span->drawn;
    if (skipping == player->skipping)
        return true;
    player->skipping = skipping;

    Wire__Control control = WIRE__CONTROL__INIT;
    control.body_case = WIRE__CONTROL__BODY_SKIP_DRAWING;
    control.skip_drawing = skipping;
    Wire__Command command = WIRE__COMMAND__INIT;
    command.body_case = WIRE__COMMAND__BODY_CONTROL;
    command.control = &control;
    return run(player, &command);
}

static bool end_span(struct player *player, uint32_t surface)
{
    if (player->next_mark == player->mark_count)
        return fail(player, changed);
    struct span *later = player->spans[player->next_mark++].later;
    if (!later)
        map_take(&player->open_spans, surface);
    else if (!map_put(&player->open_spans, surface, later))
        return fail(player, no_memory);
    return follow_span(player);
}

static bool play_present(struct player *player, const Wire__Command *command)
{
    const struct stage *stage = player->stage;
    Wire__Present *present = command_present(command);
    size_t frame = player->next_frame;
    player->next_frame += !present->discard;
    present->discard = present->discard || !player->wanted[frame];
    bool going = present->discard
                     ? run(player, command)
                     : stage->present(stage->self, player->take->first_frame + frame, present);
    return going && player->next_frame < player->frame_count && end_span(player, present->surface);
}

static bool play_call(struct player *player, const Wire__Command *command)
{
    const struct stage *stage = player->stage;
    if (player->take->reads && command_reads_picture(command)) {
        size_t frame = player->next_frame++;
        return !player->wanted[frame] ||
               (stage->read(stage->self, player->take->first_frame + frame, command->call) &&
                player->next_frame < player->frame_count);
    }
    if (player->skipping && command->call->opcode == OP_ReadPixels)
        return true;
    /* A query can change state or choose the frame's engine, so only its answer is left out. */
    command->call->ticket = 0;
    return run(player, command);
}

static bool play_control(struct player *player, const Wire__Command *command)
{
    switch (command->control->body_case) {
    case WIRE__CONTROL__BODY_PRESENT:
        return play_present(player, command);
    case WIRE__CONTROL__BODY_MAKE_CURRENT:
        player->surface = command->control->make_current->draw;
        return run(player, command) && follow_span(player);
    case WIRE__CONTROL__BODY_FENCE:
    case WIRE__CONTROL__BODY_PROBE:
    case WIRE__CONTROL__BODY_SKIP_DRAWING:
        return true;
    default:
        return run(player, command);
    }
}

static bool play_command(struct player *player, const Wire__Command *command)
{
    switch (command->body_case) {
    case WIRE__COMMAND__BODY_CALL:
        return play_call(player, command);
    case WIRE__COMMAND__BODY_CONTROL:
        return play_control(player, command);
    case WIRE__COMMAND__BODY_GET_LIGHT:
        return true;
    default:
        return run(player, command);
    }
}

static bool play_block(struct player *player, struct reader *reader, size_t index)
{
    const uint64_t *offsets = (const uint64_t *)player->take->offsets.data;
    struct record record;
    if (index == player->take->offsets.size / sizeof *offsets ||
        !reader_next(reader, offsets[index], &record))
        return fail(player, reader->fault ? reader->fault : changed);
    if (!record.message || record.message->body_case != WIRE__CLIENT_MESSAGE__BODY_BATCH)
        return true;
    const Wire__Batch *batch = record.message->batch;
    for (size_t i = 0; i < batch->n_commands; i++) {
        if (!play_command(player, batch->commands[i]))
            return false;
    }
    return true;
}

const char *play_take(struct recording *recording, const struct take *take,
                      const struct stage *stage)
{
    struct player player = {.take = take, .stage = stage};
    bool going = plan(&player) ? player.frame_count > 0 : fail(&player, no_memory);
    reader_restart(&recording->reader);
    for (size_t index = 0; going; index++)
        going = play_block(&player, &recording->reader, index);
    map_destroy(&player.open_spans, NULL);
    free(player.spans);
    free(player.wanted);
    return player.error;
}
