#include "server/mesa/textures.h"

#include <stdlib.h>

#include "proto/state/names.h"
#include "proto/state/objects.h"
#include "server/mesa/functions.h"
#include "server/mesa/snapshot.h"

/* What is known of one texture. */
struct record {
    struct snapshot *snapshot; /* Owned. NULL for an obstacle or an incomplete texture. */
    const char *obstacle;
    bool texels_known;
    bool sampler_known;
    bool attached; /* It has been part of a framebuffer object, so draws can change it. */
    uint64_t offscreen_draws; /* The group's counts when the snapshot was taken. */
    uint64_t sampler_resets;
};

static uint64_t key_of(GLuint name, enum texture_target target)
{
    return (uint64_t)name * 2 + target;
}

static struct record *record_for(struct mesa_group *group, GLuint name, enum texture_target target)
{
    struct record *record = map_get(&group->textures, key_of(name, target));
    if (record)
        return record;
    record = calloc(1, sizeof *record);
    if (record && !map_put(&group->textures, key_of(name, target), record)) {
        free(record);
        return NULL;
    }
    return record;
}

static void record_free(void *record)
{
    if (record)
        counted_disown(((struct record *)record)->snapshot);
    free(record);
}

void mesa_textures_destroy(struct mesa_group *group)
{
    map_destroy(&group->textures, record_free);
}

static bool texels_hold(const struct mesa_group *group, const struct record *record)
{
    return record->texels_known &&
           (!record->attached || record->offscreen_draws == group->offscreen_draws);
}

static bool is_fresh(const struct mesa_group *group, const struct record *record)
{
    return texels_hold(group, record) && record->sampler_known &&
           record->sampler_resets == group->sampler_resets;
}

void mesa_textures_note(struct mesa_context *context, const struct machine *machine,
                        const struct call *call)
{
    struct mesa_group *group = context->group;
    const union arg *args = call->args;
    unsigned flags = call_info(call)->flags;
    if (flags & (CALL_EDITS_TEXELS | CALL_EDITS_SAMPLER)) {
        enum texture_target target = name_position(target_names, TARGET_COUNT, args[0].u);
        if (target > TARGET_2D)
            return;
        GLuint name = machine->bound[machine_active_unit(machine)][target]->name;
        struct record *record = map_get(&group->textures, key_of(name, target));
        if (record)
            *(flags & CALL_EDITS_TEXELS ? &record->texels_known : &record->sampler_known) = false;
    } else if (call->opcode == OP_FramebufferTexture1D || call->opcode == OP_FramebufferTexture2D) {
        struct record *record = record_for(
            group, args[3].u, call->opcode == OP_FramebufferTexture2D ? TARGET_2D : TARGET_1D);
        if (record)
            record->attached = true;
    } else if (call->opcode == OP_DeleteTextures) {
        for (unsigned i = 0; i < args[0].u; i++)
            for (enum texture_target target = TARGET_1D; target <= TARGET_2D; target++)
                record_free(
                    map_take(&group->textures, key_of((GLuint)call_number(call, 1, i), target)));
    } else if (call->opcode == OP_PopAttrib && (machine->popped & GL_TEXTURE_BIT)) {
        group->sampler_resets++;
    }
}

static const struct record *fresh_record(struct mesa_context *context, unsigned unit,
                                         enum texture_target target, GLuint name)
{
    struct mesa_group *group = context->group;
    struct record *record = record_for(group, name, target);
    if (!record || is_fresh(group, record))
        return record;
    if (!mesa_use(context))
        return NULL;
    struct snapshot *old = record->snapshot;
    record->snapshot =
        snapshot_take(unit, target, texels_hold(group, record) ? old : NULL, &record->obstacle);
    counted_disown(old);
    if (record->snapshot)
        record->snapshot->name = name;
    record->texels_known = record->sampler_known = true;
    record->offscreen_draws = group->offscreen_draws;
    record->sampler_resets = group->sampler_resets;
    return record;
}

const char *mesa_textures_find(struct mesa_context *context, const struct machine *machine,
                               struct snapshot *found[TEXTURE_UNITS])
{
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        const bool *enabled = machine->state.unit[unit].enabled;
        found[unit] = NULL;
        if (enabled[TARGET_CUBE_MAP])
            return "glEnable(GL_TEXTURE_CUBE_MAP)";
        if (enabled[TARGET_3D])
            return "glEnable(GL_TEXTURE_3D)";
        if (enabled[TARGET_RECTANGLE])
            return "glEnable(GL_TEXTURE_RECTANGLE_ARB)";
        for (unsigned target = TARGET_2D + 1; !found[unit] && target-- > 0;) {
            if (!enabled[target])
                continue;
            const struct record *record =
                fresh_record(context, unit, target, machine->bound[unit][target]->name);
            if (!record || record->obstacle)
                return record ? record->obstacle : "glBindTexture(out of memory)";
            found[unit] = record->snapshot;
        }
    }
    return NULL;
}

bool mesa_textures_restore(struct mesa_group *group, struct gl_state *state,
                           struct snapshot *const snapshots[TEXTURE_UNITS],
                           const struct snapshot *in_scratch[TEXTURE_UNITS])
{
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++) {
        const struct snapshot *snapshot = snapshots[unit];
        for (unsigned target = 0; target < TARGET_COUNT; target++)
            state->unit[unit].enabled[target] = snapshot && snapshot->texture.target == target;
        if (!snapshot)
            continue;

        /* The texture itself serves, unless it has changed since. */
        enum texture_target target = snapshot->texture.target;
        const struct record *record = map_get(&group->textures, key_of(snapshot->name, target));
        bool same = record && record->snapshot == snapshot && is_fresh(group, record);
        gl.ActiveTexture(GL_TEXTURE0 + unit);
        gl.BindTexture(target_names[target],
                       same ? snapshot->name : NAME_SCRATCH_TEXTURES + 2 * unit + target);
        if (!same && in_scratch[unit] != snapshot) {
            in_scratch[unit] = snapshot;
            if (!snapshot_put(snapshot))
                return false;
        }
    }
    return true;
}
