/* Gives Mesa the state that has changed, just before Mesa needs it. */
#include <endian.h>
#include <math.h>
#include <string.h>

#include "proto/state/names.h"
#include "server/mesa/context.h"
#include "server/mesa/functions.h"

/* Mesa takes a shininess of 0 for a special case, and gets it wrong. */
#define TINY_SHININESS 1e-6F
/* Mesa leaves the edge of a spot's cone dark, so its cosine is lowered by a few roundings. */
#define CONE_MARGIN 4e-7

/* The bytes are compared, so that a NaN equals itself. */
#define DIFFERS(member) differs(&want->member, &have->member, sizeof want->member)

static bool differs(const void *a, const void *b, size_t size)
{
    return memcmp(a, b, size) != 0;
}

static void set_switch(GLenum name, bool on)
{
    (on ? gl.Enable : gl.Disable)(name);
}

static void load_matrix(GLenum mode, const float matrix[16])
{
    gl.MatrixMode(mode);
    gl.LoadMatrixf(matrix);
}

static void send_attribute(const struct mesa *mesa, enum slot slot, const float value[4])
{
    bool shininess =
        slot >= SLOT_MATERIAL && (slot - SLOT_MATERIAL) % MATERIAL_PROPERTIES == MATERIAL_SHININESS;
    static const float tiny[4] = {TINY_SHININESS};
    union arg args[3];
    struct call call =
        attribute_call(slot, shininess && mesa->corrected && value[0] == 0 ? tiny : value, args);
    mesa_invoke(call.opcode, call.args);
}

void mesa_attribute(void *mesa, enum slot slot, const float value[4])
{
    ((struct mesa *)mesa)->attributes_unknown = true;
    send_attribute(mesa, slot, value);
}

static void sync_attributes(struct mesa *mesa, const struct gl_state *want, uint32_t parts)
{
    const struct gl_state *have = &mesa->applied;
    uint64_t tracked = state_tracked_slots(want);
    bool all = mesa->attributes_unknown || DIFFERS(enabled[CAP_COLOR_MATERIAL]) ||
               DIFFERS(lighting.color_material_face) || DIFFERS(lighting.color_material_mode);
    if (all)
        gl.Disable(GL_COLOR_MATERIAL);
    enum slot first = all || (parts & PART_CURRENT) ? SLOT_NORMAL : SLOT_MATERIAL;
    enum slot end = all || (parts & PART_MATERIAL) ? SLOT_COUNT : SLOT_MATERIAL;
    for (enum slot slot = first; slot < end; slot++) {
        const float *value = state_attribute(want, slot);
        if (all || (!(tracked & BIT(slot)) &&
                    differs(value, state_attribute(have, slot), sizeof(float[4]))))
            send_attribute(mesa, slot, value);
    }
    if (all) {
        gl.ColorMaterial(want->lighting.color_material_face, want->lighting.color_material_mode);
        set_switch(GL_COLOR_MATERIAL, tracked != 0);
    }
    mesa->attributes_unknown = false;
}

static void send_light(GLenum name, const struct light *light, bool corrected)
{
    float cutoff = light->spot_cutoff;
    if (corrected && cutoff < 90)
        cutoff = fminf((float)(acos(cos(cutoff * (M_PI / 180)) - CONE_MARGIN) * (180 / M_PI)), 90);
    gl.Lightfv(name, GL_AMBIENT, light->ambient);
    gl.Lightfv(name, GL_DIFFUSE, light->diffuse);
    gl.Lightfv(name, GL_SPECULAR, light->specular);
    gl.Lightfv(name, GL_POSITION, light->position);
    gl.Lightfv(name, GL_SPOT_DIRECTION, light->spot_direction);
    gl.Lightf(name, GL_SPOT_EXPONENT, light->spot_exponent);
    gl.Lightf(name, GL_SPOT_CUTOFF, cutoff);
    gl.Lightf(name, GL_CONSTANT_ATTENUATION, light->constant_attenuation);
    gl.Lightf(name, GL_LINEAR_ATTENUATION, light->linear_attenuation);
    gl.Lightf(name, GL_QUADRATIC_ATTENUATION, light->quadratic_attenuation);
}

static void send_combine(const struct combine *combine, bool alpha)
{
    gl.TexEnvi(GL_TEXTURE_ENV, alpha ? GL_COMBINE_ALPHA : GL_COMBINE_RGB, (GLint)combine->mode);
    gl.TexEnvf(GL_TEXTURE_ENV, alpha ? GL_ALPHA_SCALE : GL_RGB_SCALE, combine->scale);
    for (unsigned i = 0; i < 3; i++) {
        gl.TexEnvi(GL_TEXTURE_ENV, (alpha ? GL_SRC0_ALPHA : GL_SRC0_RGB) + i,
                   (GLint)combine->source[i]);
        gl.TexEnvi(GL_TEXTURE_ENV, (alpha ? GL_OPERAND0_ALPHA : GL_OPERAND0_RGB) + i,
                   (GLint)combine->operand[i]);
    }
}

static void send_unit(unsigned index, const struct texture_unit *unit)
{
    gl.ActiveTexture(GL_TEXTURE0 + index);
    for (unsigned target = 0; target < TARGET_COUNT; target++)
        set_switch(target_names[target], unit->enabled[target]);
    gl.TexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, (GLint)unit->env_mode);
    gl.TexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, unit->env_color);
    send_combine(&unit->combine[0], false);
    send_combine(&unit->combine[1], true);
    gl.TexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, unit->coord_replace);
    gl.TexEnvf(GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, unit->lod_bias);
    for (unsigned i = 0; i < 4; i++) {
        set_switch(GL_TEXTURE_GEN_S + i, unit->gen[i].enabled);
        gl.TexGeni(GL_S + i, GL_TEXTURE_GEN_MODE, (GLint)unit->gen[i].mode);
        gl.TexGenfv(GL_S + i, GL_OBJECT_PLANE, unit->gen[i].object_plane);
        gl.TexGenfv(GL_S + i, GL_EYE_PLANE, unit->gen[i].eye_plane);
    }
    load_matrix(GL_TEXTURE, unit->matrix);
}

/* Lights and planes are in eye space already, so they go in under the identity. */
static void sync_eye_space(struct mesa *mesa, const struct gl_state *want, bool all_lights)
{
    const struct gl_state *have = &mesa->applied;
    gl.MatrixMode(GL_MODELVIEW);
    gl.LoadIdentity();
    for (unsigned i = 0; i < LIGHT_COUNT; i++)
        if (all_lights || DIFFERS(light[i]))
            send_light(GL_LIGHT0 + i, &want->light[i], mesa->corrected);
    for (unsigned i = 0; i < CLIP_PLANE_COUNT; i++) {
        const float *plane = want->clip_plane[i];
        if (DIFFERS(clip_plane[i]))
            gl.ClipPlane(GL_CLIP_PLANE0 + i, (GLdouble[]){plane[0], plane[1], plane[2], plane[3]});
    }
    for (unsigned i = 0; i < TEXTURE_UNITS; i++)
        if (DIFFERS(unit[i]))
            send_unit(i, &want->unit[i]);
}

static void send_lighting(const struct lighting *lighting)
{
    gl.LightModelfv(GL_LIGHT_MODEL_AMBIENT, lighting->ambient);
    gl.LightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, lighting->local_viewer);
    gl.LightModeli(GL_LIGHT_MODEL_TWO_SIDE, lighting->two_side);
    gl.LightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, (GLint)lighting->color_control);
    gl.ShadeModel(lighting->shade_model);
}

static void send_viewport(const struct viewport *viewport)
{
    const GLint *box = viewport->box;
    const GLint *scissor = viewport->scissor;
    gl.Viewport(box[0], box[1], box[2], box[3]);
    gl.ClipControl(viewport->clip_origin, viewport->clip_depth);
    gl.DepthRange(viewport->depth_range[0], viewport->depth_range[1]);
    /* Mesa adds a corner and a side in an int. */
    gl.Scissor(scissor[0], scissor[1],
               (GLsizei)MIN((int64_t)scissor[2], (int64_t)INT32_MAX - scissor[0]),
               (GLsizei)MIN((int64_t)scissor[3], (int64_t)INT32_MAX - scissor[1]));
}

static void send_fog(const struct fog *fog)
{
    gl.Fogi(GL_FOG_MODE, (GLint)fog->mode);
    gl.Fogi(GL_FOG_COORD_SRC, (GLint)fog->source);
    gl.Fogfv(GL_FOG_COLOR, fog->color);
    gl.Fogf(GL_FOG_DENSITY, fog->density);
    gl.Fogf(GL_FOG_START, fog->start);
    gl.Fogf(GL_FOG_END, fog->end);
}

static void send_polygon(const struct polygon *polygon)
{
    gl.CullFace(polygon->cull_face);
    gl.FrontFace(polygon->front_face);
    gl.PolygonMode(GL_FRONT, polygon->mode[FRONT]);
    gl.PolygonMode(GL_BACK, polygon->mode[BACK]);
    gl.PolygonOffset(polygon->offset_factor, polygon->offset_units);
}

static void send_line(const struct line *line)
{
    gl.LineWidth(line->width);
    gl.LineStipple(line->stipple_repeat, (GLushort)line->stipple_pattern);
}

static void send_point(const struct point *point)
{
    gl.PointSize(point->size);
    gl.PointParameterf(GL_POINT_SIZE_MIN, point->size_min);
    gl.PointParameterf(GL_POINT_SIZE_MAX, point->size_max);
    gl.PointParameterf(GL_POINT_FADE_THRESHOLD_SIZE, point->fade_threshold);
    gl.PointParameterfv(GL_POINT_DISTANCE_ATTENUATION, point->attenuation);
    gl.PointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, (GLint)point->sprite_origin);
}

static void send_color(const struct color_buffer *color)
{
    const float *blend = color->blend_color;
    gl.AlphaFunc(color->alpha_func, color->alpha_ref);
    gl.BlendEquationSeparate(color->equation_rgb, color->equation_alpha);
    gl.BlendColor(blend[0], blend[1], blend[2], blend[3]);
    gl.LogicOp(color->logic_op);
    gl.ColorMask(color->mask[0], color->mask[1], color->mask[2], color->mask[3]);
    gl.ClearColor(color->clear[0], color->clear[1], color->clear[2], color->clear[3]);
}

/* The factor that gives the same colour where the buffer's alpha stands for 1. */
static GLenum padded_factor(GLenum factor)
{
    if (factor == GL_ONE_MINUS_DST_ALPHA || factor == GL_SRC_ALPHA_SATURATE)
        return GL_ZERO;
    return factor == GL_DST_ALPHA ? GL_ONE : factor;
}

static void send_blend_factors(const struct color_buffer *color, bool padded)
{
    gl.BlendFuncSeparate(padded ? padded_factor(color->source_rgb) : color->source_rgb,
                         padded ? padded_factor(color->destination_rgb) : color->destination_rgb,
                         color->source_alpha, color->destination_alpha);
}

static void send_depth(const struct depth_buffer *depth)
{
    gl.DepthFunc(depth->func);
    gl.DepthMask(depth->mask);
    gl.ClearDepth(depth->clear);
}

static void send_stencil(const struct stencil_buffer *stencil)
{
    for (enum side side = FRONT; side <= BACK; side++) {
        const struct stencil_side *each = &stencil->side[side];
        GLenum face = side == FRONT ? GL_FRONT : GL_BACK;
        gl.StencilFuncSeparate(face, each->func, each->ref, each->value_mask);
        gl.StencilOpSeparate(face, each->fail, each->depth_fail, each->depth_pass);
        gl.StencilMaskSeparate(face, each->write_mask);
    }
    gl.ClearStencil(stencil->clear);
}

static void send_multisample(const struct multisample *multisample)
{
    gl.SampleCoverage(multisample->coverage, multisample->invert);
}

static void send_polygon_stipple(const uint32_t (*rows)[32])
{
    uint32_t bytes[32];
    for (unsigned i = 0; i < 32; i++)
        bytes[i] = htobe32((*rows)[i]);
    gl.PolygonStipple((const GLubyte *)bytes);
}

static void send_pixel_zoom(const float (*zoom)[2])
{
    gl.PixelZoom((*zoom)[0], (*zoom)[1]);
}

/* Sends the parts that Mesa takes as they are. */
static void sync_plain(const struct gl_state *have, const struct gl_state *want, uint32_t parts)
{
#define SEND(part, member)                                                                         \
    if ((parts & (part)) && DIFFERS(member))                                                       \
    send_##member(&want->member)
    SEND(PART_LIGHTING, lighting);
    SEND(PART_VIEWPORT, viewport);
    SEND(PART_FOG, fog);
    SEND(PART_POLYGON, polygon);
    SEND(PART_LINE, line);
    SEND(PART_POINT, point);
    SEND(PART_COLOR, color);
    SEND(PART_DEPTH, depth);
    SEND(PART_STENCIL, stencil);
    SEND(PART_MULTISAMPLE, multisample);
    SEND(PART_STIPPLE, polygon_stipple);
    SEND(PART_PIXEL_TRANSFER, pixel_zoom);
#undef SEND
    for (enum capability cap = 0; (parts & PART_ENABLED) && cap < CAP_COUNT; cap++)
        if (DIFFERS(enabled[cap]) && cap != CAP_COLOR_MATERIAL)
            set_switch(capability_name(cap).name, want->enabled[cap]);
    for (unsigned i = 0; (parts & PART_HINT) && i < HINT_COUNT; i++)
        if (DIFFERS(hint[i]))
            gl.Hint(hint_names[i], want->hint[i]);
}

void mesa_sync(struct mesa *mesa, const struct gl_state *state, uint32_t parts)
{
    /* A shader reads the values that the program gave, without corrections. */
    bool recorrect = mesa->corrected == (mesa->program != 0);
    mesa->corrected = !mesa->program;
    mesa->attributes_unknown |= recorrect;
    parts |= mesa->stale_parts;
    mesa->stale_parts = 0;
    if ((parts & PART_COLOR) || mesa->padded != (bool)mesa->draw.padded)
        send_blend_factors(&state->color, mesa->draw.padded);
    mesa->padded = mesa->draw.padded;
    if (!parts && !mesa->attributes_unknown)
        return;

    if (recorrect || (parts & (PART_LIGHT | PART_CLIP_PLANE | PART_UNIT))) {
        sync_eye_space(mesa, state, recorrect);
        parts |= PART_MODELVIEW;
    }
    if (parts & PART_PROJECTION)
        load_matrix(GL_PROJECTION, state->projection);
    if (parts & PART_MODELVIEW)
        load_matrix(GL_MODELVIEW, state->modelview);
    sync_attributes(mesa, state, parts);
    sync_plain(&mesa->applied, state, parts);
    state_copy(&mesa->applied, state, parts);
}

void mesa_place_raster(struct mesa *mesa, float x, float y)
{
    /* glWindowPos takes the current attributes, and its depth goes through the range. */
    const struct raster_position *raster = &mesa->applied.raster;
    const float *range = mesa->applied.viewport.depth_range;
    mesa_attribute(mesa, SLOT_COLOR, raster->color);
    mesa_attribute(mesa, SLOT_SECONDARY_COLOR, raster->secondary_color);
    mesa_attribute(mesa, SLOT_FOG, (float[4]){raster->distance});
    for (unsigned unit = 0; unit < TEXTURE_UNITS; unit++)
        mesa_attribute(mesa, SLOT_TEXCOORD + unit, raster->texcoord[unit]);
    gl.Fogi(GL_FOG_COORD_SRC, GL_FOG_COORD);
    gl.DepthRange(0, 1);
    gl.WindowPos3f(x, y, raster->window[2]);
    gl.DepthRange(range[0], range[1]);
    gl.Fogi(GL_FOG_COORD_SRC, (GLint)mesa->applied.fog.source);
    sync_attributes(mesa, &mesa->applied, PART_CURRENT);
}
