/* The calls that define and edit the levels of textures. Their texels are the owner's to move. */
#include "proto/state/framebuffers.h"
#include "proto/state/handlers.h"
#include "proto/state/lifetimes.h"
#include "proto/state/names.h"
#include "proto/state/textures.h"

static const struct form {
    enum opcode opcode;
    uint8_t dimensions;
    bool whole;
    enum texel_source source;
} forms[] = {
    {OP_TexSubImage2D, 2, false, TEXELS_PLAIN},
    {OP_TexSubImage1D, 1, false, TEXELS_PLAIN},
    {OP_TexSubImage3D, 3, false, TEXELS_PLAIN},
    {OP_TexImage2D, 2, true, TEXELS_PLAIN},
    {OP_TexImage1D, 1, true, TEXELS_PLAIN},
    {OP_TexImage3D, 3, true, TEXELS_PLAIN},
    {OP_CopyTexSubImage2D, 2, false, TEXELS_COPIED},
    {OP_CopyTexSubImage1D, 1, false, TEXELS_COPIED},
    {OP_CopyTexSubImage3D, 3, false, TEXELS_COPIED},
    {OP_CopyTexImage2D, 2, true, TEXELS_COPIED},
    {OP_CopyTexImage1D, 1, true, TEXELS_COPIED},
    {OP_CompressedTexSubImage2D, 2, false, TEXELS_COMPRESSED},
    {OP_CompressedTexSubImage1D, 1, false, TEXELS_COMPRESSED},
    {OP_CompressedTexSubImage3D, 3, false, TEXELS_COMPRESSED},
    {OP_CompressedTexImage2D, 2, true, TEXELS_COMPRESSED},
    {OP_CompressedTexImage1D, 1, true, TEXELS_COMPRESSED},
    {OP_CompressedTexImage3D, 3, true, TEXELS_COMPRESSED},
};

bool texture_edit_of(struct texture_edit *edit, const struct call *call)
{
    const struct form *form = forms;
    while (form < forms + COUNT_OF(forms) && form->opcode != call->opcode)
        form++;
    if (form == forms + COUNT_OF(forms))
        return false;
    const union arg *arg = call->args + 2;
    *edit = (struct texture_edit){
        .source = form->source,
        .whole = form->whole,
        .dimensions = form->dimensions,
        .level = call->args[1].i,
        .size = {1, 1, 1},
    };
    if (form->whole)
        edit->internal = arg++->u;
    for (unsigned i = 0; !form->whole && i < form->dimensions; i++)
        edit->offset[i] = arg++->i;
    for (unsigned i = 0; form->source == TEXELS_COPIED && i < 2; i++)
        edit->origin[i] = arg++->i;
    for (unsigned i = 0; i < MIN(form->dimensions, form->source == TEXELS_COPIED ? 2U : 3U); i++)
        edit->size[i] = arg++->i;
    if (form->whole)
        edit->border = arg++->i;
    if (form->source == TEXELS_PLAIN) {
        edit->format = arg++->u;
        edit->type = arg++->u;
    } else if (form->source == TEXELS_COMPRESSED) {
        edit->internal = form->whole ? edit->internal : arg++->u;
        edit->data_size = arg++->i;
    }
    edit->data = form->source == TEXELS_COPIED ? NULL : arg->in;
    return true;
}

/* Checks that the edit's source can give texels of this format. */
static GLenum check_source(struct machine *machine, const struct texture_edit *edit,
                           const struct internal_format *format)
{
    if (edit->source == TEXELS_COPIED)
        return check_reading(machine, format->base);
    if (edit->source == TEXELS_COMPRESSED) {
        uint64_t size = format_compressed_size(format, edit->size[0], edit->size[1]);
        return size == (uint64_t)edit->data_size ? GL_NO_ERROR : GL_INVALID_VALUE;
    }
    bool depth = edit->format == GL_DEPTH_COMPONENT || edit->format == GL_DEPTH_STENCIL;
    bool agree = depth != format_is_color(format) && edit->format != GL_STENCIL_INDEX;
    return agree ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

static void define_mipmaps(const struct machine *machine, struct texture *texture, unsigned face)
{
    unsigned base = (unsigned)texture->sampler.base_level, last = texture_last_mipmap(texture);
    for (unsigned at = base + 1; at <= last; at++) {
        level_define(machine, &texture->level[face][at],
                     level_halved(&texture->level[face][base], at - base));
        texture->revision++;
    }
}

static GLenum finish_edit(const struct machine *machine, struct texture *texture, unsigned face,
                          const struct texture_edit *edit)
{
    const struct level *level = &texture->level[face][edit->level];
    bool empty = !edit->size[0] || !edit->size[1] || !edit->size[2] || !level->width ||
                 !level->height || !level->depth;
    if (!empty && texture->sampler.generate_mipmap && edit->level == texture->sampler.base_level)
        define_mipmaps(machine, texture, face);
    return empty && !edit->whole ? GL_NO_ERROR : OUTCOME_SHARED;
}

static GLenum check_format(struct machine *machine, const struct texture_edit *edit,
                           enum texture_target target, const struct internal_format *format)
{
    bool counted = internal_is_count(edit->internal);
    if (!format || format->base == GL_STENCIL_INDEX || (counted && edit->source != TEXELS_PLAIN))
        return edit->source == TEXELS_PLAIN ? GL_INVALID_VALUE : GL_INVALID_ENUM;
    if (format->block_size ? target != TARGET_2D && target != TARGET_CUBE_MAP
                           : edit->source == TEXELS_COMPRESSED)
        return GL_INVALID_ENUM;
    if ((format->block_size && edit->border) || (target == TARGET_3D && !format_is_color(format)))
        return GL_INVALID_OPERATION;
    return check_source(machine, edit, format);
}

/* Fills in the level's sides, or gives the error for sides that GL or memory does not allow. */
static GLenum measure(struct level *level, const struct texture_edit *edit,
                      struct image_target image)
{
    GLsizei *sides[3] = {&level->width, &level->height, &level->depth};
    for (unsigned i = 0; i < 3; i++) {
        *sides[i] = edit->size[i] - (i < edit->dimensions ? 2 * edit->border : 0);
        if (*sides[i] < 0 || *sides[i] > target_max_side(image.target) >> edit->level)
            return GL_INVALID_VALUE;
    }
    bool cube = image.target == TARGET_CUBE_MAP;
    if (cube && level->width != level->height)
        return GL_INVALID_VALUE;
    return level_fits(level, cube ? CUBE_FACES : 1) ? GL_NO_ERROR : GL_OUT_OF_MEMORY;
}

static GLenum define_proxy(struct machine *machine, enum texture_target target, GLint at,
                           struct level level)
{
    if (!machine->proxies[target])
        machine->proxies[target] = texture_new(0, target);
    if (!machine->proxies[target])
        return machine_ran_out(machine);
    machine->proxies[target]->level[0][at] = level;
    return GL_NO_ERROR;
}

static GLenum define(struct machine *machine, struct image_target image,
                     const struct texture_edit *edit)
{
    if (edit->border < 0 || edit->border > (image.target != TARGET_RECTANGLE))
        return GL_INVALID_VALUE;
    struct level level = {.format = machine_format(machine, edit->internal),
                          .internal = edit->internal};
    GLenum error = check_format(machine, edit, image.target, level.format);
    if (error)
        return error;
    error = measure(&level, edit, image);
    if (image.proxy) {
        level.border = edit->border;
        return define_proxy(machine, image.target, edit->level, error ? (struct level){0} : level);
    }
    if (error)
        return error;
    struct texture *texture = machine->bound[machine_active_unit(machine)][image.target];
    level_define(machine, &texture->level[image.face][edit->level], level);
    texture->revision++;
    return finish_edit(machine, texture, image.face, edit);
}

static GLenum check_region(const struct level *level, const struct texture_edit *edit)
{
    const GLsizei sides[3] = {level->width, level->height, level->depth};
    for (unsigned i = 0; i < 3; i++)
        if (edit->offset[i] < 0 || (int64_t)edit->offset[i] + edit->size[i] > sides[i])
            return GL_INVALID_VALUE;
    for (unsigned i = 0; level->format->block_size && i < 2; i++)
        if (edit->offset[i] % 4 ||
            (edit->size[i] % 4 && edit->offset[i] + edit->size[i] != sides[i]))
            return GL_INVALID_OPERATION;
    return GL_NO_ERROR;
}

static GLenum edit_region(struct machine *machine, struct image_target image,
                          const struct texture_edit *edit)
{
    struct texture *texture = machine->bound[machine_active_unit(machine)][image.target];
    const struct level *level = &texture->level[image.face][edit->level];
    if (edit->source == TEXELS_COMPRESSED) {
        if (edit->dimensions == 1 || internal_is_generic_compressed(edit->internal))
            return GL_INVALID_ENUM;
        if (!level->format || !level->format->block_size || level->internal != edit->internal)
            return GL_INVALID_OPERATION;
    }
    if (!level->format)
        return GL_INVALID_OPERATION;
    GLenum error = check_source(machine, edit, level->format);
    if (!error)
        error = check_region(level, edit);
    return error ? error : finish_edit(machine, texture, image.face, edit);
}

static GLenum generate_mipmap(struct machine *machine, GLenum target_name)
{
    enum texture_target target = name_position(target_names, TARGET_COUNT, target_name);
    if (target == TARGET_COUNT || target == TARGET_RECTANGLE)
        return GL_INVALID_ENUM;
    struct texture *texture = machine->bound[machine_active_unit(machine)][target];
    GLint base = texture->sampler.base_level;
    if (base >= texture->sampler.max_level)
        return GL_NO_ERROR;
    const struct internal_format *format =
        base < TEXTURE_LEVELS ? texture->level[0][base].format : NULL;
    if (!format || format->base == GL_DEPTH_STENCIL ||
        (target == TARGET_CUBE_MAP && !texture_has_base(texture)))
        return GL_INVALID_OPERATION;
    for (unsigned face = 0; face < texture_face_count(texture); face++)
        define_mipmaps(machine, texture, face);
    return texture_last_mipmap(texture) > (unsigned)base ? OUTCOME_SHARED : GL_NO_ERROR;
}

GLenum apply_texture_image(struct machine *machine, const struct call *call)
{
    struct texture_edit edit;
    if (!(call_info(call)->flags & CALL_EDITS_TEXELS))
        return OUTCOME_FOREIGN;
    if (!texture_edit_of(&edit, call))
        return generate_mipmap(machine, call->args[0].u);

    struct image_target image = image_target_of(call->args[0].u);
    if (image.target == TARGET_COUNT || target_dimensions(image.target) != edit.dimensions ||
        (image.proxy && !call_is_for_proxy(call)))
        return GL_INVALID_ENUM;
    if ((unsigned)edit.level >= target_level_count(image.target) || edit.size[0] < 0 ||
        edit.size[1] < 0 || edit.size[2] < 0)
        return GL_INVALID_VALUE;
    GLenum error = edit.source == TEXELS_PLAIN ? check_pixel_format(machine, edit.format, edit.type)
                   : edit.source == TEXELS_COPIED ? check_reading(machine, GL_NONE)
                                                  : GL_NO_ERROR;
    if (error)
        return error;
    return edit.whole ? define(machine, image, &edit) : edit_region(machine, image, &edit);
}
