#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <endian.h>

#include "tests/native/peer.h"

static OSMesaContext context;
static GLuint multisampled;
static GLuint resolved;
static uint32_t buffer[PICTURE_PIXELS];

bool peer_open(void)
{
    context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 8, 0, NULL);
    return context &&
           OSMesaMakeCurrent(context, buffer, GL_UNSIGNED_BYTE, SKETCH_SIDE, SKETCH_SIDE);
}

void peer_close(void)
{
    OSMesaDestroyContext(context);
}

static void set_enabled(GLenum capability, bool enabled)
{
    (enabled ? glEnable : glDisable)(capability);
}

static void set_capabilities(const struct gl_state *state)
{
    static const GLenum names[CAP_LIGHT0] = {
        [CAP_ALPHA_TEST] = GL_ALPHA_TEST,
        [CAP_BLEND] = GL_BLEND,
        [CAP_COLOR_LOGIC_OP] = GL_COLOR_LOGIC_OP,
        [CAP_COLOR_MATERIAL] = GL_COLOR_MATERIAL,
        [CAP_COLOR_SUM] = GL_COLOR_SUM,
        [CAP_CULL_FACE] = GL_CULL_FACE,
        [CAP_DEPTH_TEST] = GL_DEPTH_TEST,
        [CAP_FOG] = GL_FOG,
        [CAP_LIGHTING] = GL_LIGHTING,
        [CAP_LINE_SMOOTH] = GL_LINE_SMOOTH,
        [CAP_MULTISAMPLE] = GL_MULTISAMPLE,
        [CAP_SAMPLE_ALPHA_TO_COVERAGE] = GL_SAMPLE_ALPHA_TO_COVERAGE,
        [CAP_SAMPLE_COVERAGE] = GL_SAMPLE_COVERAGE,
        [CAP_LINE_STIPPLE] = GL_LINE_STIPPLE,
        [CAP_NORMALIZE] = GL_NORMALIZE,
        [CAP_POINT_SMOOTH] = GL_POINT_SMOOTH,
        [CAP_POINT_SPRITE] = GL_POINT_SPRITE,
        [CAP_POLYGON_OFFSET_FILL] = GL_POLYGON_OFFSET_FILL,
        [CAP_POLYGON_OFFSET_LINE] = GL_POLYGON_OFFSET_LINE,
        [CAP_POLYGON_OFFSET_POINT] = GL_POLYGON_OFFSET_POINT,
        [CAP_POLYGON_STIPPLE] = GL_POLYGON_STIPPLE,
        [CAP_RESCALE_NORMAL] = GL_RESCALE_NORMAL,
        [CAP_SCISSOR_TEST] = GL_SCISSOR_TEST,
        [CAP_STENCIL_TEST] = GL_STENCIL_TEST,
        [CAP_TEXTURE_CUBE_MAP_SEAMLESS] = GL_TEXTURE_CUBE_MAP_SEAMLESS,
    };
    for (unsigned i = 0; i < COUNT_OF(names); i++)
        if (names[i])
            set_enabled(names[i], state->enabled[i]);
}

static void set_lighting(const struct gl_state *state)
{
    static const GLenum properties[] = {GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION,
                                        GL_SHININESS};
    for (unsigned i = 0; i < LIGHT_COUNT; i++) {
        const struct light *light = &state->light[i];
        GLenum name = GL_LIGHT0 + i;
        set_enabled(name, state->enabled[CAP_LIGHT0 + i]);
        glLightfv(name, GL_AMBIENT, light->ambient);
        glLightfv(name, GL_DIFFUSE, light->diffuse);
        glLightfv(name, GL_SPECULAR, light->specular);
        glLightfv(name, GL_POSITION, light->position);
        glLightfv(name, GL_SPOT_DIRECTION, light->spot_direction);
        glLightf(name, GL_SPOT_EXPONENT, light->spot_exponent);
        glLightf(name, GL_SPOT_CUTOFF, light->spot_cutoff);
        glLightf(name, GL_LINEAR_ATTENUATION, light->linear_attenuation);
        glLightf(name, GL_QUADRATIC_ATTENUATION, light->quadratic_attenuation);
    }
    for (unsigned i = 0; i < MATERIAL_PROPERTIES; i++) {
        glMaterialfv(GL_FRONT, properties[i], state->material[FRONT][i]);
        glMaterialfv(GL_BACK, properties[i], state->material[BACK][i]);
    }
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, state->lighting.local_viewer);
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, state->lighting.two_side);
    glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, (GLint)state->lighting.color_control);
    glColorMaterial(state->lighting.color_material_face, state->lighting.color_material_mode);
    glShadeModel(state->lighting.shade_model);
}

static void set_texture(const struct sketch_texture *texture, GLuint name)
{
    const struct sampler *sampler = &texture->sampler;
    bool is_cube = texture->target == TARGET_CUBE_MAP;
    GLenum target = ((GLenum[]){GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE, GL_TEXTURE_3D,
                                GL_TEXTURE_CUBE_MAP})[texture->target];
    glBindTexture(target, name);
    glEnable(target);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, (GLint)sampler->min_filter);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, (GLint)sampler->mag_filter);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, (GLint)sampler->wrap[0]);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, (GLint)sampler->wrap[1]);
    if (target == GL_TEXTURE_3D)
        glTexParameteri(target, GL_TEXTURE_WRAP_R, (GLint)sampler->wrap[2]);
    glTexParameterf(target, GL_TEXTURE_LOD_BIAS, sampler->lod_bias);
    glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, sampler->border_color);
    GLint format = !texture->srgb              ? (GLint)texture->format
                   : texture->format == GL_RGB ? GL_SRGB8
                                               : GL_SRGB8_ALPHA8;
    if (texture->floats)
        format = texture->format == GL_RGB ? GL_RGB32F : GL_RGBA32F;
    const uint32_t *texels = texture->texels;
    for (unsigned face = 0; face < sketch_faces(texture); face++) {
        for (GLint level = 0; level < (GLint)texture->level_count; level++) {
            GLsizei width = (GLsizei)MAX(texture->width >> level, 1);
            GLsizei height = (GLsizei)MAX(texture->height >> level, 1);
            GLsizei depth = (GLsizei)MAX(texture->depth >> level, 1);
            if (target == GL_TEXTURE_3D)
                glTexImage3D(target, level, format, width, height, depth, 0, GL_RGBA,
                             GL_UNSIGNED_BYTE, texels);
            else if (target == GL_TEXTURE_1D)
                glTexImage1D(target, level, format, width, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
            else
                glTexImage2D(is_cube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face : target, level,
                             format, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
            texels += width * height * depth;
        }
    }
}

static void set_unit(const struct texture_unit *unit)
{
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, (GLint)unit->env_mode);
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, unit->env_color);
    glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, unit->coord_replace);
    for (unsigned is_alpha = 0; is_alpha < 2; is_alpha++) {
        const struct combine *how = &unit->combine[is_alpha];
        glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB + is_alpha, (GLint)how->mode);
        glTexEnvf(GL_TEXTURE_ENV, is_alpha ? GL_ALPHA_SCALE : GL_RGB_SCALE, how->scale);
        for (unsigned k = 0; k < 3; k++) {
            glTexEnvi(GL_TEXTURE_ENV, (is_alpha ? GL_SRC0_ALPHA : GL_SRC0_RGB) + k,
                      (GLint)how->source[k]);
            glTexEnvi(GL_TEXTURE_ENV, (is_alpha ? GL_OPERAND0_ALPHA : GL_OPERAND0_RGB) + k,
                      (GLint)how->operand[k]);
        }
    }
    for (unsigned c = 0; c < 4; c++) {
        set_enabled(GL_TEXTURE_GEN_S + c, unit->gen[c].enabled);
        glTexGeni(GL_S + c, GL_TEXTURE_GEN_MODE, (GLint)unit->gen[c].mode);
        glTexGenfv(GL_S + c, GL_OBJECT_PLANE, unit->gen[c].object_plane);
        glTexGenfv(GL_S + c, GL_EYE_PLANE, unit->gen[c].eye_plane);
    }
    glMatrixMode(GL_TEXTURE);
    glLoadMatrixf(unit->matrix);
}

static void set_rasterization(const struct gl_state *state)
{
    const struct viewport *viewport = &state->viewport;
    for (unsigned i = 0; i < CLIP_PLANE_COUNT; i++) {
        const float *plane = state->clip_plane[i];
        glClipPlane(GL_CLIP_PLANE0 + i, (double[]){plane[0], plane[1], plane[2], plane[3]});
        set_enabled(GL_CLIP_PLANE0 + i, state->enabled[CAP_CLIP_PLANE0 + i]);
    }
    glViewport(viewport->box[0], viewport->box[1], viewport->box[2], viewport->box[3]);
    glScissor(viewport->scissor[0], viewport->scissor[1], viewport->scissor[2],
              viewport->scissor[3]);
    glDepthRange(viewport->depth_range[0], viewport->depth_range[1]);
    ((PFNGLCLIPCONTROLPROC)OSMesaGetProcAddress("glClipControl"))(viewport->clip_origin,
                                                                  viewport->clip_depth);
    glCullFace(state->polygon.cull_face);
    glFrontFace(state->polygon.front_face);
    glPolygonMode(GL_FRONT, state->polygon.mode[FRONT]);
    glPolygonMode(GL_BACK, state->polygon.mode[BACK]);
    glPolygonOffset(state->polygon.offset_factor, state->polygon.offset_units);
    glLineWidth(state->line.width);
    glPointSize(state->point.size);
    glFogi(GL_FOG_MODE, (GLint)state->fog.mode);
    glFogi(GL_FOG_COORD_SRC, (GLint)state->fog.source);
    glFogfv(GL_FOG_COLOR, state->fog.color);
    glFogf(GL_FOG_DENSITY, state->fog.density);
    glFogf(GL_FOG_START, state->fog.start);
    glFogf(GL_FOG_END, state->fog.end);
}

static void set_points_and_stipples(const struct gl_state *state)
{
    uint32_t rows[COUNT_OF(state->polygon_stipple)];
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        rows[i] = htobe32(state->polygon_stipple[i]);
    glPolygonStipple((const GLubyte *)rows);
    glLineStipple(state->line.stipple_repeat, (GLushort)state->line.stipple_pattern);
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, state->point.attenuation);
    glPointParameterf(GL_POINT_SIZE_MIN, state->point.size_min);
    glPointParameterf(GL_POINT_SIZE_MAX, state->point.size_max);
    glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, (GLint)state->point.sprite_origin);
}

static void set_merging(const struct gl_state *state)
{
    const struct color_buffer *color = &state->color;
    const float *constant = color->blend_color;
    glAlphaFunc(color->alpha_func, color->alpha_ref);
    glBlendFuncSeparate(color->source_rgb, color->destination_rgb, color->source_alpha,
                        color->destination_alpha);
    glBlendEquationSeparate(color->equation_rgb, color->equation_alpha);
    glBlendColor(constant[0], constant[1], constant[2], constant[3]);
    glSampleCoverage(state->multisample.coverage, state->multisample.invert);
    glLogicOp(color->logic_op);
    glColorMask(color->mask[0], color->mask[1], color->mask[2], color->mask[3]);
    glDepthFunc(state->depth.func);
    glDepthMask(state->depth.mask);
    for (unsigned i = FRONT; i <= BACK; i++) {
        const struct stencil_side *side = &state->stencil.side[i];
        glStencilFuncSeparate(GL_FRONT + i, side->func, side->ref, side->value_mask);
        glStencilOpSeparate(GL_FRONT + i, side->fail, side->depth_fail, side->depth_pass);
        glStencilMaskSeparate(GL_FRONT + i, side->write_mask);
    }
}

static void send_vertex(const struct sketch_vertex *vertex)
{
    glNormal3fv(vertex->normal);
    glColor4fv(vertex->color);
    glSecondaryColor3fv(vertex->secondary_color);
    glFogCoordf(vertex->fog);
    glEdgeFlag(vertex->edge_flag != 0);
    for (unsigned unit = 0; unit < SKETCH_TEXTURES; unit++)
        glMultiTexCoord4fv(GL_TEXTURE0 + unit, vertex->texcoord[unit]);
    glVertex4fv(vertex->position);
}

static GLuint make_framebuffer(GLsizei samples)
{
    GLuint framebuffer;
    GLuint buffers[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, buffers);
    for (unsigned i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, buffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples,
                                         i ? GL_DEPTH32F_STENCIL8 : GL_RGBA8, SKETCH_SIDE,
                                         SKETCH_SIDE);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER,
                                  i ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, buffers[i]);
    }
    return framebuffer;
}

static void read_picture(enum easel_kind kind, struct picture *picture)
{
    static uint32_t words[2 * PICTURE_PIXELS];
    bool floating = kind == EASEL_MULTISAMPLED;
    if (floating) {
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
        glBlitFramebuffer(0, 0, SKETCH_SIDE, SKETCH_SIDE, 0, 0, SKETCH_SIDE, SKETCH_SIDE,
                          GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
                          GL_NEAREST);
        glBindFramebuffer(GL_FRAMEBUFFER, resolved);
    }
    glReadPixels(0, 0, SKETCH_SIDE, SKETCH_SIDE, GL_RGBA, GL_UNSIGNED_BYTE, picture->color);
    glReadPixels(0, 0, SKETCH_SIDE, SKETCH_SIDE, GL_DEPTH_STENCIL,
                 floating ? GL_FLOAT_32_UNSIGNED_INT_24_8_REV : GL_UNSIGNED_INT_24_8, words);
    unpack_depths(words, floating, picture);
}

void peer_paint(enum easel_kind kind, const struct sketch *sketch, struct picture *picture)
{
    if (!multisampled) {
        multisampled = make_framebuffer(4);
        resolved = make_framebuffer(0);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, kind == EASEL_MULTISAMPLED ? multisampled : 0);
    const struct gl_state *state = &sketch->state;
    const float *color = background.color;
    glClearColor(color[0], color[1], color[2], color[3]);
    glClearDepth(background.depth);
    glClearStencil(background.stencil);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);

    /* The state is in eye space, so the modelview is set last. */
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    GLuint names[SKETCH_TEXTURES];
    glGenTextures(SKETCH_TEXTURES, names);
    glLoadIdentity();
    set_lighting(state);
    set_rasterization(state);
    set_points_and_stipples(state);
    set_merging(state);
    set_capabilities(state);
    for (unsigned unit = 0; unit < SKETCH_TEXTURES && sketch->texture[unit].level_count; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        set_texture(&sketch->texture[unit], names[unit]);
        set_unit(&state->unit[unit]);
    }
    glMatrixMode(GL_PROJECTION);
    glLoadMatrixf(state->projection);
    glMatrixMode(GL_MODELVIEW);
    glLoadMatrixf(state->modelview);

    for (const struct run *run = sketch->runs; run < sketch->runs + sketch->run_count; run++) {
        glBegin(run->mode);
        for (uint32_t at = run->first; at < run->first + run->count; at++)
            send_vertex(&sketch->vertices[sketch->index_count ? sketch->indices[at] : at]);
        glEnd();
    }
    glPopAttrib();
    glDeleteTextures(SKETCH_TEXTURES, names);
    read_picture(kind, picture);
}
