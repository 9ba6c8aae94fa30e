#include "server/engines/journal.h"

#include <stdlib.h>
#include <string.h>

#include "server/engines/texture.h"

/* The bytes that would be free without a journal. */
#define WEIGHT_LIMIT (256 * MIB)

/* A program that goes through more frames than this without a clear gets a lower limit. */
#define LASTING_FRAMES 8
#define LASTING_LIMIT (16 * MIB)

#define KEPT_CAPACITY (8 * MIB)

/* What decides the depths of a fragment that no alpha or edge flag can take away. */
#define DEPTH_PARTS                                                                                \
    (PART_ENABLED | PART_MODELVIEW | PART_PROJECTION | PART_CLIP_PLANE | PART_VIEWPORT |           \
     PART_POLYGON | PART_LINE | PART_POINT | PART_DEPTH | PART_STENCIL | PART_STIPPLE |            \
     PART_MULTISAMPLE)

static void drop(struct journal *journal)
{
    journal->dropped = true;
    journal->drawn = journal->uses_stencil = false;
    if (journal->engines->journaled == journal)
        journal->engines->journaled = NULL;
    FOR_EACH_ENTRY (entry, journal) {
        counted_release(entry->holder);
        for (int i = 0; entry->units && i < __builtin_popcount(entry->units); i++)
            texture_release(entry->textures[i].texture, journal->owner);
    }
    if (journal->entries.size < journal->entries.capacity / 4 &&
        journal->entries.capacity > KEPT_CAPACITY)
        bytes_destroy(&journal->entries);
    journal->entries.size = 0;
}

void journal_free(struct journal *journal)
{
    if (journal) {
        drop(journal);
        bytes_destroy(&journal->entries);
    }
    free(journal);
}

static void start(struct journal *journal, struct fill depth)
{
    drop(journal);
    journal->dropped = false;
    journal->depth = depth;
    journal->stencil = journal->stencil_now;
    journal->stencil_known = journal->stencil.box;
    journal->reach = (struct box){0};
    journal->disowned_before = counted_disowned_size();
    journal->first_frame = journal->engines->frames;
}

/* NULL if Mesa will never want one, or if memory ran out. */
static struct journal *journal_of(struct resource *resource)
{
    struct engines *engines = resource->engines;
    if (resource->journal || engines->choice != ENGINE_AUTO)
        return resource->journal;
    struct journal *journal = resource->journal = calloc(1, sizeof *journal);
    if (engines_afford(engines, journal, "drawing")) {
        journal->engines = engines;
        journal->stencil_now.box = resource_box(resource);
        start(journal, journal->stencil_now);
    }
    return journal;
}

static bool is_full(const struct journal *journal)
{
    size_t disowned = counted_disowned_size();
    size_t weight = journal->entries.size + disowned - MIN(disowned, journal->disowned_before);
    bool lasting = journal->engines->frames - journal->first_frame > LASTING_FRAMES;
    return weight > (lasting ? LASTING_LIMIT : WEIGHT_LIMIT);
}

static bool depends_on_colors(const struct gl_state *state)
{
    return state->enabled[CAP_ALPHA_TEST] || state->enabled[CAP_SAMPLE_ALPHA_TO_COVERAGE] ||
           state->polygon.mode[FRONT] != GL_FILL || state->polygon.mode[BACK] != GL_FILL;
}

/* `textures` is NULL for a clear. */
static void append(struct journal *journal, const struct command *command,
                   struct texture *const *textures, GLbitfield cleared)
{
    struct engines *engines = journal->engines;
    const struct gl_state *state = &command->machine->state;
    size_t most =
        sizeof(struct journal_entry) + sizeof(struct sampled[TEXTURE_UNITS]) + sizeof *state + 8;
    if (!engines_afford(engines, bytes_reserve(&journal->entries, most), "drawing"))
        return;
    if (engines->journaled != journal)
        engines->journal_parts = PART_ALL;
    engines->journaled = journal;
    journal->owner = command->machine->owner;

    bool colored = textures && (command->pixels || depends_on_colors(state));
    struct journal_entry *entry =
        (struct journal_entry *)(journal->entries.data + journal->entries.size);
    *entry = (struct journal_entry){
        .parts = engines->journal_parts & (colored ? PART_ALL : DEPTH_PARTS),
        .cleared = cleared,
        .colored = colored,
        .depth = command->target->depth,
        .stencil = command->target->stencil,
        .holder = command->draw ? command->holder : command->pixels,
        .draw = command->draw,
    };
    engines->journal_parts &= ~entry->parts;
    if (entry->holder)
        counted_retain(entry->holder);

    struct sampled *sampled = entry->textures;
    for (unsigned unit = 0; colored && unit < TEXTURE_UNITS; unit++) {
        if (textures[unit]) {
            texture_retain(textures[unit]);
            *sampled++ = (struct sampled){textures[unit], texture_version(textures[unit])};
            entry->units |= BIT(unit);
        }
    }
    uint8_t *end = (uint8_t *)sampled;
    FOR_EACH_BIT (part, entry->parts) {
        struct state_span span = state_part_span(part);
        end = mempcpy(end, (const uint8_t *)state + span.offset, span.size);
    }
    entry->size = (uint32_t)(end - (uint8_t *)entry + 7) & ~7U;
    journal->entries.size += entry->size;
}

/* Two journals that held each other's textures would never be freed. */
static bool samples_depth_buffer(struct texture *const textures[TEXTURE_UNITS])
{
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        const struct texture_store *store = textures[unit] ? textures[unit]->storage : NULL;
        if (store && format_has_depth(image_info(store->view->image[0][0])->base))
            return true;
    }
    return false;
}

void journal_add(const struct command *command, struct texture *const textures[TEXTURE_UNITS],
                 struct box reach, GLbitfield buffers)
{
    struct journal *journal = journal_of(command->target->depth_stencil);
    const struct gl_state *state = &command->machine->state;
    if (!journal || box_is_empty(reach))
        return;
    journal->reach = box_is_empty(journal->reach) ? reach : box_join(journal->reach, reach);
    if (buffers & GL_STENCIL_BUFFER_BIT)
        journal->stencil_now.box = (struct box){0};
    if (journal->dropped)
        return;
    bool tests_stencil = command->target->stencil && state->enabled[CAP_STENCIL_TEST];
    if (is_full(journal) || (tests_stencil && !box_holds(journal->stencil_known, reach)) ||
        (depends_on_colors(state) && samples_depth_buffer(textures))) {
        drop(journal);
        return;
    }
    journal->drawn |= (buffers & GL_DEPTH_BUFFER_BIT) != 0;
    journal->uses_stencil |= tests_stencil;
    append(journal, command, textures, 0);
}

void journal_add_clear(const struct command *command, struct box box, GLbitfield buffers)
{
    struct journal *journal = journal_of(command->target->depth_stencil);
    const struct gl_state *state = &command->machine->state;
    if (!journal)
        return;
    if (buffers & GL_STENCIL_BUFFER_BIT) {
        bool whole = (state->stencil.side[FRONT].write_mask & UINT8_MAX) == UINT8_MAX;
        journal->uses_stencil = true;
        journal->stencil_now = (struct fill){whole ? box : (struct box){0}, state->stencil.clear};
        if (whole && box_holds(box, journal->stencil_known))
            journal->stencil_known = box;
    }
    if ((buffers & GL_DEPTH_BUFFER_BIT) && box_holds(box, journal->reach))
        start(journal, (struct fill){box, state->depth.clear});
    else if (journal->dropped || is_full(journal))
        drop(journal);
    else
        append(journal, command, NULL, buffers);
}

void journal_note_write(struct resource *resource, GLbitfield buffers)
{
    struct journal *journal = journal_of(resource);
    if (!journal)
        return;
    if (buffers & GL_STENCIL_BUFFER_BIT)
        journal->stencil.box = journal->stencil_now.box = journal->stencil_known = (struct box){0};
    if ((buffers & GL_DEPTH_BUFFER_BIT) || journal->uses_stencil)
        drop(journal);
}
