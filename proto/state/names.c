#include "proto/state/names.h"

#define CAPABILITY(name, group) [CAP_##name] = {GL_##name, GL_##group##_BIT}

static const struct capability_name single[CAP_LIGHT0] = {
    CAPABILITY(ALPHA_TEST, COLOR_BUFFER),
    CAPABILITY(AUTO_NORMAL, EVAL),
    CAPABILITY(BLEND, COLOR_BUFFER),
    CAPABILITY(COLOR_LOGIC_OP, COLOR_BUFFER),
    CAPABILITY(COLOR_MATERIAL, LIGHTING),
    CAPABILITY(COLOR_SUM, FOG),
    CAPABILITY(CULL_FACE, POLYGON),
    CAPABILITY(DEPTH_TEST, DEPTH_BUFFER),
    CAPABILITY(DITHER, COLOR_BUFFER),
    CAPABILITY(FOG, FOG),
    CAPABILITY(INDEX_LOGIC_OP, COLOR_BUFFER),
    CAPABILITY(LIGHTING, LIGHTING),
    CAPABILITY(LINE_SMOOTH, LINE),
    CAPABILITY(LINE_STIPPLE, LINE),
    CAPABILITY(MULTISAMPLE, MULTISAMPLE),
    CAPABILITY(NORMALIZE, TRANSFORM),
    CAPABILITY(POINT_SMOOTH, POINT),
    CAPABILITY(POINT_SPRITE, POINT),
    CAPABILITY(POLYGON_OFFSET_FILL, POLYGON),
    CAPABILITY(POLYGON_OFFSET_LINE, POLYGON),
    CAPABILITY(POLYGON_OFFSET_POINT, POLYGON),
    CAPABILITY(POLYGON_SMOOTH, POLYGON),
    CAPABILITY(POLYGON_STIPPLE, POLYGON),
    CAPABILITY(RESCALE_NORMAL, TRANSFORM),
    CAPABILITY(SAMPLE_ALPHA_TO_COVERAGE, MULTISAMPLE),
    CAPABILITY(SAMPLE_ALPHA_TO_ONE, MULTISAMPLE),
    CAPABILITY(SAMPLE_COVERAGE, MULTISAMPLE),
    CAPABILITY(SCISSOR_TEST, SCISSOR),
    CAPABILITY(STENCIL_TEST, STENCIL_BUFFER),
    CAPABILITY(TEXTURE_CUBE_MAP_SEAMLESS, ENABLE),
    CAPABILITY(VERTEX_PROGRAM_POINT_SIZE, ENABLE),
    CAPABILITY(VERTEX_PROGRAM_TWO_SIDE, ENABLE),
};

/* Capabilities that are numbered on from a first one. */
static const struct series {
    enum capability first;
    unsigned count;
    struct capability_name name;
} series[] = {
    {CAP_LIGHT0, LIGHT_COUNT, {GL_LIGHT0, GL_LIGHTING_BIT}},
    {CAP_CLIP_PLANE0, CLIP_PLANE_COUNT, {GL_CLIP_PLANE0, GL_TRANSFORM_BIT}},
    {CAP_MAP1_COLOR_4, EVALUATOR_MAPS, {GL_MAP1_COLOR_4, GL_EVAL_BIT}},
    {CAP_MAP2_COLOR_4, EVALUATOR_MAPS, {GL_MAP2_COLOR_4, GL_EVAL_BIT}},
};

struct capability_name capability_name(enum capability capability)
{
    if (capability < CAP_LIGHT0)
        return single[capability];
    const struct series *run = series;
    while (capability >= run->first + run->count)
        run++;
    return (struct capability_name){run->name.name + capability - run->first, run->name.group};
}

enum capability capability_named(GLenum name)
{
    for (enum capability capability = 0; capability < CAP_LIGHT0; capability++)
        if (single[capability].name == name)
            return capability;
    for (const struct series *run = series; run < series + COUNT_OF(series); run++)
        if (name - run->name.name < run->count)
            return run->first + name - run->name.name;
    return CAP_COUNT;
}

const GLenum target_names[TARGET_COUNT] = {
    GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE_ARB, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP,
};

const GLenum hint_names[HINT_COUNT] = {
    GL_PERSPECTIVE_CORRECTION_HINT,
    GL_POINT_SMOOTH_HINT,
    GL_LINE_SMOOTH_HINT,
    GL_POLYGON_SMOOTH_HINT,
    GL_FOG_HINT,
    GL_GENERATE_MIPMAP_HINT,
    GL_TEXTURE_COMPRESSION_HINT,
    GL_FRAGMENT_SHADER_DERIVATIVE_HINT,
};

const GLenum pixel_transfer_names[PIXEL_TRANSFER_COUNT] = {
    GL_RED_SCALE,   GL_GREEN_SCALE,  GL_BLUE_SCALE, GL_ALPHA_SCALE, GL_DEPTH_SCALE,
    GL_RED_BIAS,    GL_GREEN_BIAS,   GL_BLUE_BIAS,  GL_ALPHA_BIAS,  GL_DEPTH_BIAS,
    GL_INDEX_SHIFT, GL_INDEX_OFFSET, GL_MAP_COLOR,  GL_MAP_STENCIL,
};
