#include "tests/native/easel.h"

#include <stdlib.h>
#include <string.h>

const struct background background = {{0.2F, 0.4F, 0.6F, 0.8F}, 0.875, 1};

void easel_init(struct easel *easel, unsigned threads, const char *tier)
{
    if (tier)
        setenv("FARLIGHT_TIER", tier, 1);
    *easel = (struct easel){.pool = pool_new(threads)};
    easel->native = easel->pool ? native_new(easel->pool) : NULL;
    if (!easel->native)
        abort();
    if (tier)
        unsetenv("FARLIGHT_TIER");
    easel_change(easel, EASEL_WINDOW);
}

void easel_destroy(struct easel *easel)
{
    counted_release(easel->target.color);
    counted_release(easel->target.depth_stencil);
    native_free(easel->native);
    pool_free(easel->pool);
}

void easel_change(struct easel *easel, enum easel_kind kind)
{
    bool window = kind == EASEL_WINDOW;
    struct image_info info = {IMAGE_RGBA8, GL_RGBA, false,         SKETCH_SIDE,
                              SKETCH_SIDE, 1,       window ? 1 : 4};
    counted_release(easel->target.color);
    counted_release(easel->target.depth_stencil);
    struct image *color = image_new(easel->native, &info);
    info.format = window ? IMAGE_DEPTH24_STENCIL8 : IMAGE_DEPTH32F_STENCIL8;
    info.base = GL_DEPTH_STENCIL;
    easel->target = (struct render_target){
        color, image_new(easel->native, &info), 0, SKETCH_SIDE, SKETCH_SIDE, true, true, window};
    easel_clear(easel);
}

void easel_clear(struct easel *easel)
{
    struct gl_state state;
    state_init(&state);
    memcpy(state.color.clear, background.color, sizeof background.color);
    state.depth.clear = background.depth;
    state.stencil.clear = background.stencil;
    native_clear(
        easel->native,
        &(struct native_setup){.target = easel->target, .state = &state, .changed = PART_ALL},
        GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

static void destroy_view(void *view)
{
    for (unsigned i = 0; i < CUBE_FACES * TEXTURE_LEVELS; i++)
        counted_release(((struct texture_view *)view)->image[i % CUBE_FACES][i / CUBE_FACES]);
}

struct texture_view *view_new(enum texture_target target, const struct sampler *sampler)
{
    struct texture_view *view = counted_new(sizeof *view, destroy_view);
    if (!view)
        abort();
    view->target = target;
    view->sampler = *sampler;
    return view;
}

static void write_layer(struct image *image, unsigned layer, const uint32_t *texels)
{
    static float floats[4 * SKETCH_TEXTURE_SIDE * SKETCH_TEXTURE_SIDE];
    const struct image_info *info = image_info(image);
    bool has_floats = info->format == IMAGE_RGBA32F;
    for (size_t i = 0; has_floats && i < 4 * info->width * info->height; i++)
        floats[i] = (float)((const uint8_t *)texels)[i] / 255;
    image_write(image, (struct box){0, 0, (int32_t)info->width, (int32_t)info->height}, layer,
                GL_COLOR_BUFFER_BIT, has_floats ? (const void *)floats : texels,
                (ptrdiff_t)(image_pixel_size(info->format) * info->width));
}

static struct texture_view *view_of(struct native *native, const struct sketch_texture *texture)
{
    struct texture_view *view = view_new(texture->target, &texture->sampler);
    const uint32_t *texels = texture->texels;
    view->level_count = texture->level_count;
    for (unsigned face = 0; face < sketch_faces(texture); face++) {
        for (unsigned level = 0; level < texture->level_count; level++) {
            int32_t width = (int32_t)MAX(texture->width >> level, 1);
            int32_t height = (int32_t)MAX(texture->height >> level, 1);
            int32_t depth = (int32_t)MAX(texture->depth >> level, 1);
            struct image *image = view->image[face][level] = image_new(
                native,
                &(struct image_info){texture->floats ? IMAGE_RGBA32F : IMAGE_RGBA8, texture->format,
                                     texture->srgb, width, height, depth, 1});
            for (int32_t layer = 0; layer < depth; layer++, texels += width * height)
                write_layer(image, layer, texels);
        }
    }
    return view;
}

static struct array float_array(uint64_t version, const float *data, enum slot slot, uint8_t size)
{
    return (struct array){.data = (const uint8_t *)data,
                          .version = version,
                          .stride = sizeof(struct sketch_vertex),
                          .slot = slot,
                          .size = size,
                          .type = TYPE_FLOAT};
}

void sketch_draw(struct native *native, const struct native_setup *setup,
                 const struct sketch *sketch)
{
    const struct sketch_vertex *first = sketch->vertices;
    const struct array arrays[] = {
        float_array(sketch->version, first->position, SLOT_POSITION, 4),
        float_array(sketch->version, first->normal, SLOT_NORMAL, 3),
        float_array(sketch->version, first->color, SLOT_COLOR, 4),
        float_array(sketch->version, first->secondary_color, SLOT_SECONDARY_COLOR, 3),
        float_array(sketch->version, &first->fog, SLOT_FOG, 1),
        float_array(sketch->version, &first->edge_flag, SLOT_EDGE_FLAG, 1),
        float_array(sketch->version, first->texcoord[0], SLOT_TEXCOORD, 4),
        float_array(sketch->version, first->texcoord[1], SLOT_TEXCOORD + 1, 4),
    };
    struct draw draw = {.runs = sketch->runs,
                        .run_count = sketch->run_count,
                        .vertex_count = sketch->vertex_count,
                        .arrays = arrays};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        draw.slots |= BIT(arrays[i].slot);
    if (sketch->index_count)
        draw.indices = (struct array){
            .data = (const uint8_t *)sketch->indices, .stride = 4, .size = 1, .type = TYPE_UINT};
    native_draw(native, setup, &draw, NULL);
}

void easel_draw(struct easel *easel, const struct sketch *sketch)
{
    struct native_setup setup = {
        .target = easel->target, .state = &sketch->state, .changed = PART_ALL};
    for (unsigned unit = 0; unit < SKETCH_TEXTURES; unit++)
        if (sketch->texture[unit].level_count)
            setup.textures[unit] = view_of(easel->native, &sketch->texture[unit]);
    sketch_draw(easel->native, &setup, sketch);
    for (unsigned unit = 0; unit < SKETCH_TEXTURES; unit++)
        counted_release(setup.textures[unit]);
}

void easel_read(struct easel *easel, struct picture *picture)
{
    static uint32_t words[2 * PICTURE_PIXELS];
    const struct box whole = {0, 0, SKETCH_SIDE, SKETCH_SIDE};
    bool floating = image_info(easel->target.depth_stencil)->format == IMAGE_DEPTH32F_STENCIL8;
    image_read(easel->target.color, whole, 0, RESOLVED, picture->color, 4 * SKETCH_SIDE);
    image_read(easel->target.depth_stencil, whole, 0, RESOLVED, words,
               (floating ? 8 : 4) * SKETCH_SIDE);
    if (native_failed(easel->native))
        abort();
    unpack_depths(words, floating, picture);
}

void unpack_depths(const uint32_t *words, bool floating, struct picture *picture)
{
    for (size_t i = 0; i < PICTURE_PIXELS; i++) {
        picture->depth[i] = floating ? words[2 * i] : words[i] >> 8;
        picture->stencil[i] = (uint8_t)words[floating ? 2 * i + 1 : i];
    }
}

void easel_paint(struct easel *easel, const struct sketch *sketch, struct picture *picture)
{
    easel_clear(easel);
    easel_draw(easel, sketch);
    easel_read(easel, picture);
}

size_t first_difference(const struct picture *a, const struct picture *b)
{
    size_t at = 0;
    while (at < PICTURE_PIXELS && a->color[at] == b->color[at] && a->depth[at] == b->depth[at] &&
           a->stencil[at] == b->stencil[at])
        at++;
    return at;
}

unsigned pixel_distance(uint32_t a, uint32_t b)
{
    int distance = 0;
    for (unsigned shift = 0; shift < 32; shift += 8) {
        int step = abs((int)(a >> shift & 0xff) - (int)(b >> shift & 0xff));
        distance = MAX(distance, step);
    }
    return (unsigned)distance;
}
