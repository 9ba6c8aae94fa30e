#include "server/native/state/binding.h"

static void set_border_color(struct texture_binding *binding, GLenum base)
{
    const float *given = binding->sampler.border_color;
    float *color = binding->border_color;
    bool is_grey = base == GL_LUMINANCE || base == GL_LUMINANCE_ALPHA || base == GL_INTENSITY ||
                   image_has_depth(binding->base);
    unsigned colors = base == GL_ALPHA ? 0 : base == GL_RED ? 1 : base == GL_RG ? 2 : 3;
    for (unsigned c = 0; c < 3; c++)
        color[c] = c < colors ? given[is_grey ? 0 : c] : 0;
    color[3] = absent_alpha(&binding->base->info) ? 1 : given[base == GL_INTENSITY ? 0 : 3];
}

void binding_init(struct texture_binding *binding, struct texture_view *view)
{
    const struct image *base = view->image[0][0];
    const struct image_info *info = &base->info;
    GLenum format = image_has_depth(base) ? view->sampler.depth_mode : info->base;
    binding->view = view;
    binding->casts_shadows = false;
    binding->bounds = NULL;
    binding->ready = binding->revisited = false;
    binding->casters = NULL;
    binding->target = view->target;
    binding->sampler = view->sampler;
    binding->base = base;
    binding->format = format == GL_RED || format == GL_RG ? GL_RGB : format;
    binding->size[0] = (int32_t)info->width;
    binding->size[1] = (int32_t)info->height;
    binding->size[2] = (int32_t)info->depth;
    binding->level_count = view->level_count;
    set_border_color(binding, info->base);

    GLenum *wrap = binding->sampler.wrap;
    if (view->target == TARGET_1D)
        wrap[1] = GL_CLAMP_TO_EDGE;
    if (view->target == TARGET_CUBE_MAP)
        wrap[0] = wrap[1] = GL_CLAMP_TO_EDGE;
    for (unsigned i = 0; i < 2 * view->level_count; i++) {
        int32_t size = MAX(binding->size[i % 2] >> i / 2, 1);
        int32_t length = size * WHOLE_SHARE;
        bool repeats = wrap[i % 2] == GL_REPEAT;
        binding->axes[i / 2][i % 2] = (struct level_axis){(float)length, size, repeats ? length : 0,
                                                          length - (repeats ? 1 : WHOLE_SHARE)};
    }
    binding->has_border = false;
    for (unsigned axis = 0; axis < (view->target == TARGET_3D ? 3 : 2); axis++)
        binding->has_border |= wrap[axis] == GL_CLAMP || wrap[axis] == GL_CLAMP_TO_BORDER;
}
