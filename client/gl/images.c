#include "client/gl/images.h"

#include <string.h>

#include "client/gl/buffers.h"
#include "proto/state/objects.h"

GLint *pixel_store_field(fl_context *context, GLenum pname)
{
    struct pixel_store *pack = &context->client.pack;
    struct pixel_store *unpack = &context->client.unpack;
#define EITHER(name, member)                                                                       \
    if (pname == GL_PACK_##name || pname == GL_UNPACK_##name)                                      \
    return pname == GL_PACK_##name ? &pack->member : &unpack->member
    EITHER(ALIGNMENT, alignment);
    EITHER(ROW_LENGTH, row_length);
    EITHER(SKIP_ROWS, skip_rows);
    EITHER(SKIP_PIXELS, skip_pixels);
    EITHER(SKIP_IMAGES, skip_images);
    EITHER(IMAGE_HEIGHT, image_height);
    EITHER(SWAP_BYTES, swap_bytes);
    EITHER(LSB_FIRST, lsb_first);
#undef EITHER
    return NULL;
}

static bool is_switch(GLenum pname)
{
    return pname == GL_PACK_SWAP_BYTES || pname == GL_UNPACK_SWAP_BYTES ||
           pname == GL_PACK_LSB_FIRST || pname == GL_UNPACK_LSB_FIRST;
}

static GLenum set(fl_context *context, GLenum pname, GLint value)
{
    GLint *field = pixel_store_field(context, pname);
    if (!field)
        return GL_INVALID_ENUM;
    if (is_switch(pname))
        value = value != 0;
    bool is_alignment = pname == GL_PACK_ALIGNMENT || pname == GL_UNPACK_ALIGNMENT;
    if (value < 0 || (is_alignment && value != 1 && value != 2 && value != 4 && value != 8))
        return GL_INVALID_VALUE;
    *field = value;
    return GL_NO_ERROR;
}

void flPixelStorei(GLenum pname, GLint param)
{
    fl_context *context = context_enter_outside_primitive();
    if (context)
        context_leave(context, set(context, pname, param));
}

void flPixelStoref(GLenum pname, GLfloat param)
{
    flPixelStorei(pname, is_switch(pname) ? param != 0 : value_round(param));
}

/* Where an image lies in the program's memory, in bytes. */
struct layout {
    size_t start;
    size_t row;
    size_t slice;
    size_t first_bit; /* Of each row of a bitmap. */
};

static struct layout layout_of(const struct image_layout *image, const struct pixel_store *store)
{
    size_t alignment = (size_t)store->alignment;
    size_t skip = (size_t)store->skip_pixels;
    struct layout layout = {.first_bit = image->pixel_size ? 0 : skip % 8};
    layout.row =
        image_row_size(image, store->row_length ? (size_t)store->row_length : image->width);
    layout.row = (layout.row + alignment - 1) / alignment * alignment;
    layout.slice = layout.row * (store->image_height ? (size_t)store->image_height : image->height);
    layout.start = (image->solid ? (size_t)store->skip_images * layout.slice : 0) +
                   (size_t)store->skip_rows * layout.row +
                   (image->pixel_size ? skip * image->pixel_size : skip / 8);
    return layout;
}

size_t image_reach(const struct image_layout *image, const struct pixel_store *store)
{
    if (image_size(image) == 0)
        return 0;
    /* No memory is that large, and the sum below would overflow. */
    double rows = ((double)store->image_height + (double)image->height) *
                      ((double)store->skip_images + (double)image->depth) +
                  store->skip_rows;
    struct layout layout = layout_of(image, store);
    if (rows * (double)layout.row > (double)(SIZE_MAX / 4))
        return SIZE_MAX;
    return layout.start + (image->depth - 1) * layout.slice + (image->height - 1) * layout.row +
           image_row_size(image, layout.first_bit + image->width);
}

static void copy_bits(uint8_t *to, size_t to_first, bool to_lsb, const uint8_t *from,
                      size_t from_first, bool from_lsb, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t in = from_first + i;
        size_t out = to_first + i;
        unsigned bit = from[in / 8] >> (from_lsb ? in % 8 : 7 - in % 8) & 1U;
        unsigned shift = to_lsb ? out % 8 : 7 - out % 8;
        to[out / 8] = (uint8_t)((to[out / 8] & ~(1U << shift)) | bit << shift);
    }
}

static void copy_elements(uint8_t *to, const uint8_t *from, size_t size, size_t swapped_size)
{
    if (swapped_size == 1)
        memcpy(to, from, size);
    else
        for (size_t i = 0; i < size; i++)
            to[i] = from[i ^ (swapped_size - 1)];
}

static void transfer(const struct image_layout *image, const struct pixel_store *store,
                     uint8_t *tight, uint8_t *memory, bool to_memory)
{
    struct layout layout = layout_of(image, store);
    size_t row_size = image_row_size(image, image->width);
    size_t swapped_size = store->swap_bytes ? image->element_size : 1;
    for (size_t i = 0; row_size && i < image->depth * image->height; i++, tight += row_size) {
        uint8_t *row = memory + layout.start + i / image->height * layout.slice +
                       i % image->height * layout.row;
        if (image->pixel_size)
            copy_elements(to_memory ? row : tight, to_memory ? tight : row, row_size, swapped_size);
        else if (to_memory)
            copy_bits(row, layout.first_bit, store->lsb_first, tight, 0, false, image->width);
        else
            copy_bits(tight, 0, false, row, layout.first_bit, store->lsb_first, image->width);
    }
}

void image_scatter(const struct image_layout *image, const struct pixel_store *store,
                   const uint8_t *tight, uint8_t *memory)
{
    transfer(image, store, (uint8_t *)tight, memory, true);
}

bool image_as_target(const struct image_layout *image, const struct pixel_store *store,
                     GLenum format, GLenum type, uint8_t *memory, struct pixel_target *target)
{
    bool words = type == GL_UNSIGNED_INT_8_8_8_8_REV && !store->swap_bytes;
    struct layout layout = layout_of(image, store);
    /* Where rows overlap, their order would matter. */
    if ((type != GL_UNSIGNED_BYTE && !words) || layout.row < image_row_size(image, image->width))
        return false;
    target->top_row = memory + layout.start + (image->height - 1) * layout.row;
    target->stride = -(ptrdiff_t)layout.row;
    target->format = format == GL_RGB    ? PIXELS_RGB
                     : format == GL_BGR  ? PIXELS_BGR
                     : format == GL_BGRA ? PIXELS_BGRA
                                         : PIXELS_RGBA;
    return target->format != PIXELS_RGBA || format == GL_RGBA;
}

/* GL reads no texels for a proxy, nor for a size that it refuses. */
static bool texels_are_ignored(const struct call *call, const struct param *param)
{
    if (!(call_info(call)->flags & CALL_EDITS_TEXELS))
        return false;
    for (unsigned i = 0; param->rule == SIZE_IMAGE && i < 3; i++)
        if (param->reads[i] != NO_ARG && call->args[param->reads[i]].i > MAX_TEXTURE_SIDE + 2)
            return true;
    return target_is_proxy(call->args[0].u);
}

/* Nor does it read them for a part that is larger than its texture. */
static bool overflows_texture(const fl_context *context, const struct call *call)
{
    struct texture_edit edit;
    if (context->mirror.list.open || !texture_edit_of(&edit, call) || edit.whole)
        return false;
    const struct level *level = machine_level(&context->mirror, call->args[0].u, edit.level);
    return level && level->format &&
           (edit.size[0] > level->width || edit.size[1] > level->height ||
            edit.size[2] > level->depth);
}

static GLenum resolve_image(fl_context *context, const struct call *call, unsigned index)
{
    const struct pixel_store *store = &context->client.unpack;
    void **pixels = &call->args[index].out;
    struct image_layout image;
    GLenum error = image_of_call(context->api, &image, call, index);
    size_t reach = error ? 0 : image_reach(&image, store);
    if (!error)
        error = buffer_locate(context, store->buffer, pixels, reach, false);
    if (error || !reach)
        return error;
    struct layout layout = layout_of(&image, store);
    if (reach == image_size(&image) && !layout.start && !layout.first_bit && !store->swap_bytes &&
        !store->lsb_first && layout.row == image_row_size(&image, image.width))
        return GL_NO_ERROR;

    uint8_t *tight = context_scratch(context, image_size(&image));
    if (!tight)
        return GL_OUT_OF_MEMORY;
    if (!image.pixel_size)
        memset(tight, 0, image_size(&image));
    transfer(&image, store, tight, *pixels, false);
    *pixels = tight;
    return GL_NO_ERROR;
}

GLenum images_resolve_inputs(fl_context *context, const struct call *call)
{
    const struct call_info *info = call_info(call);
    unsigned last = info->param_count - 1U;
    const struct param *param = info->param_count ? &info->params[last] : NULL;
    if (!param || param->role != ROLE_INPUT ||
        !(param_is_image(param) || (info->flags & CALL_PIXEL_BUFFER)))
        return GL_NO_ERROR;

    if (overflows_texture(context, call))
        return GL_INVALID_VALUE;
    struct buffer *buffer = context->client.unpack.buffer;
    if (texels_are_ignored(call, param) || !(buffer || call->args[last].in)) {
        call->args[last].in = NULL;
        return GL_NO_ERROR;
    }
    if (param_is_image(param))
        return resolve_image(context, call, last);
    size_t size;
    GLenum error = call_payload_size(context->api, call, last, &size);
    return error ? error : buffer_locate(context, buffer, &call->args[last].out, size, false);
}
