#include "server/session/journal.h"

#include <string.h>

/* The rest have no effect on a command that the native pipeline can draw. */
#define JOURNALED_PARTS                                                                            \
    (PART_ALL &                                                                                    \
     ~(PART_FRAMEBUFFERS | PART_SELECTORS | PART_HINT | PART_PIXEL_TRANSFER | PART_ACCUM_CLEAR))

#define KEPT_CAPACITY (8 * MIB)

/* The changed parts of the state follow the textures. */
struct entry {
    uint32_t size;
    uint32_t parts;
    GLbitfield buffers;
    uint8_t kind;
    uint8_t units; /* A bit for each unit with a texture. */
    void *object;
    struct snapshot *textures[];
};

static struct entry *entry_at(const struct journal *journal, size_t at)
{
    return (struct entry *)(journal->entries.data + at);
}

void journal_reset(struct journal *journal)
{
    for (size_t at = 0; at < journal->entries.size; at += entry_at(journal, at)->size) {
        const struct entry *entry = entry_at(journal, at);
        counted_release(entry->object);
        for (int i = 0; entry->units && i < __builtin_popcount(entry->units); i++)
            counted_release(entry->textures[i]);
    }
    if (journal->entries.size < journal->entries.capacity / 4 &&
        journal->entries.capacity > KEPT_CAPACITY)
        bytes_destroy(&journal->entries);
    journal->entries.size = journal->places = 0;
}

void journal_destroy(struct journal *journal)
{
    journal_reset(journal);
    bytes_destroy(&journal->entries);
}

bool journal_add(struct journal *journal, const struct command *command,
                 const struct gl_state *state, uint32_t parts)
{
    if (!bytes_reserve(&journal->entries, sizeof(struct entry) + sizeof *command + sizeof *state))
        return false;
    if (journal->entries.size == 0) {
        journal->disowned_before = counted_disowned_size();
        parts = PART_ALL;
    }
    struct entry *entry = entry_at(journal, journal->entries.size);
    *entry = (struct entry){.parts = parts & JOURNALED_PARTS,
                            .buffers = command->buffers,
                            .kind = (uint8_t)command->kind,
                            .object = command->object};
    if (command->object)
        counted_retain(command->object);
    if (command->kind == COMMAND_DRAW)
        journal->places += command->geometry->places;

    struct snapshot **texture = entry->textures;
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        if (command->textures[unit]) {
            counted_retain(command->textures[unit]);
            *texture++ = command->textures[unit];
            entry->units |= BIT(unit);
        }
    }
    uint8_t *end = (uint8_t *)texture;
    FOR_EACH_BIT (part, entry->parts) {
        struct state_span span = state_part_span(part);
        end = mempcpy(end, (const uint8_t *)state + span.offset, span.size);
    }
    entry->size = (uint32_t)(end - (uint8_t *)entry + 7) & ~7U;
    journal->entries.size += entry->size;
    return true;
}

size_t journal_weight(const struct journal *journal)
{
    size_t disowned = counted_disowned_size();
    if (journal->entries.size == 0)
        return 0;
    return journal->entries.size + disowned - MIN(disowned, journal->disowned_before);
}

bool journal_next(const struct journal *journal, struct journal_cursor *cursor,
                  struct command *command, uint32_t *parts)
{
    if (cursor->at == journal->entries.size)
        return false;
    const struct entry *entry = entry_at(journal, cursor->at);
    cursor->at += entry->size;
    *command =
        (struct command){.kind = entry->kind, .buffers = entry->buffers, .object = entry->object};
    *parts = entry->parts;

    struct snapshot *const *texture = entry->textures;
    FOR_EACH_BIT (unit, entry->units)
        command->textures[unit] = *texture++;
    const uint8_t *saved = (const uint8_t *)texture;
    FOR_EACH_BIT (part, entry->parts) {
        struct state_span span = state_part_span(part);
        memcpy((uint8_t *)&cursor->state + span.offset, saved, span.size);
        saved += span.size;
    }
    return true;
}

static void destroy_view(void *view)
{
    for (unsigned i = 0; i < TEXTURE_LEVELS; i++)
        counted_release(((struct texture_view *)view)->image[0][i]);
}

static struct texture_view *view_of(struct native *native, struct snapshot *snapshot)
{
    const struct texture_copy *copy = &snapshot->texture;
    struct texture_view *view = snapshot->view ? NULL : counted_new(sizeof *view, destroy_view);
    if (!view)
        return snapshot->view;
    view->target = copy->target;
    view->sampler = (struct sampler){.min_filter = copy->min_filter,
                                     .mag_filter = copy->mag_filter,
                                     .wrap = {copy->wrap[0], copy->wrap[1]},
                                     .min_lod = copy->min_lod,
                                     .max_lod = copy->max_lod,
                                     .lod_bias = copy->lod_bias};
    memcpy(view->sampler.border_color, copy->border_color, sizeof copy->border_color);
    view->level_count = copy->level_count;
    for (unsigned i = 0; i < copy->level_count; i++) {
        const struct texture_level *level = &copy->level[i];
        view->image[0][i] =
            image_new(native, &(struct image_info){IMAGE_RGBA8, copy->format, false, level->width,
                                                   level->height, 1, 1});
        if (!view->image[0][i]) {
            counted_release(view);
            return NULL;
        }
        image_write(view->image[0][i],
                    (struct box){0, 0, (int32_t)level->width, (int32_t)level->height}, 0,
                    GL_COLOR_BUFFER_BIT, level->texels, 4 * (ptrdiff_t)level->width);
    }
    return snapshot->view = view;
}

struct native_setup command_setup(struct native *native, const struct command *command,
                                  const struct gl_state *state, uint32_t parts)
{
    struct native_setup setup = {.state = state, .changed = parts};
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++)
        setup.textures[unit] =
            command->textures[unit] ? view_of(native, command->textures[unit]) : NULL;
    return setup;
}
