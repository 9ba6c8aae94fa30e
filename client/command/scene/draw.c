#include "client/command/scene/draw.h"

#include <farlight.h>
#include <stdlib.h>

#include "client/command/base/memory.h"
#include "client/command/scene/camera.h"
#include "proto/state/matrix.h"

/* GL takes a place in a buffer object as a pointer. */
static const void *in_buffer(size_t offset)
{
    return (const void *)offset;
}

static void switch_to(GLenum capability, bool on)
{
    (on ? flEnable : flDisable)(capability);
}

static void switch_array_to(GLenum array, bool on)
{
    (on ? flEnableClientState : flDisableClientState)(array);
}

static void upload_image(const struct model *model, const struct image *image, GLuint *name)
{
    flGenTextures(1, name);
    flBindTexture(GL_TEXTURE_2D, *name);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, (GLint)image->wrap[0]);
    flTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, (GLint)image->wrap[1]);
    const uint8_t *texels = model->texels.data + image->offset;
    for (int level = 0; level < image_levels(image); level++) {
        int width = MAX(image->width >> level, 1), height = MAX(image->height >> level, 1);
        flTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     texels);
        texels += 4 * (size_t)width * (size_t)height;
    }
}

static void bind_buffers(const struct uploaded *uploaded)
{
    flBindBuffer(GL_ARRAY_BUFFER, uploaded->buffers[0]);
    flBindBuffer(GL_ELEMENT_ARRAY_BUFFER, uploaded->buffers[1]);
}

static void upload_model(struct uploaded *uploaded, const struct model *model)
{
    flGenBuffers(2, uploaded->buffers);
    bind_buffers(uploaded);
    flBufferData(GL_ARRAY_BUFFER, model->vertices.size, model->vertices.data, GL_STATIC_DRAW);
    flBufferData(GL_ELEMENT_ARRAY_BUFFER, model->indices.size, model->indices.data, GL_STATIC_DRAW);
    size_t count = ITEM_COUNT(struct image, model->images);
    uploaded->textures = allocate(count, sizeof *uploaded->textures);
    for (size_t i = 0; i < count; i++)
        upload_image(model, &ITEMS(struct image, model->images)[i], &uploaded->textures[i]);
}

struct uploaded *scene_upload(const struct scene *scene)
{
    size_t count = ITEM_COUNT(struct asset, scene->assets);
    struct uploaded *uploaded = allocate(count, sizeof *uploaded);
    for (size_t i = 0; i < count; i++)
        upload_model(&uploaded[i], &ITEMS(struct asset, scene->assets)[i].model);

    const float *background = scene->background, alpha = background[3];
    flClearColor(background[0] * alpha, background[1] * alpha, background[2] * alpha, alpha);
    flBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    flAlphaFunc(GL_GREATER, 0.5F);
    flEnable(GL_DEPTH_TEST);
    flEnable(GL_LIGHTING);
    flEnable(GL_NORMALIZE);
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, scene->ambient);
    /* Under the distant lights of the default rig, this keeps a flat face one colour. */
    flLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, scene->own_lights);
    flEnableClientState(GL_VERTEX_ARRAY);
    flEnableClientState(GL_NORMAL_ARRAY);
    return uploaded;
}

void uploaded_free(struct uploaded *uploaded, const struct scene *scene)
{
    for (size_t i = 0; i < ITEM_COUNT(struct asset, scene->assets); i++)
        free(uploaded[i].textures);
    free(uploaded);
}

static void set_light(GLenum name, const struct light *light)
{
    flEnable(name);
    flLightfv(name, GL_POSITION, light->position);
    flLightfv(name, GL_AMBIENT, light->ambient);
    flLightfv(name, GL_DIFFUSE, light->diffuse);
    flLightfv(name, GL_SPECULAR, light->specular);
    flLightfv(name, GL_SPOT_DIRECTION, light->spot_direction);
    flLightf(name, GL_SPOT_EXPONENT, light->spot_exponent);
    /* On the way between a cone and no cone lie angles that GL does not take. */
    flLightf(name, GL_SPOT_CUTOFF, light->spot_cutoff > 90 ? 180 : light->spot_cutoff);
    flLightf(name, GL_CONSTANT_ATTENUATION, light->constant_attenuation);
    flLightf(name, GL_LINEAR_ATTENUATION, light->linear_attenuation);
    flLightf(name, GL_QUADRATIC_ATTENUATION, light->quadratic_attenuation);
}

/* One object in one pass of a frame. */
struct showing {
    const struct model *model;
    const struct uploaded *uploaded;
    struct object values;
    uint64_t given;
    bool outside;
};

static void set_material(const struct showing *showing, const float color[4], bool per_vertex)
{
    const struct object *values = &showing->values;
    bool own_ambient = showing->given & VALUE_BIT(object.ambient);
    flDisable(GL_COLOR_MATERIAL);
    flMaterialfv(GL_FRONT_AND_BACK, GL_AMBIENT, own_ambient ? values->ambient : color);
    flMaterialfv(GL_FRONT_AND_BACK, GL_DIFFUSE, color);
    flMaterialfv(GL_FRONT_AND_BACK, GL_SPECULAR, values->specular);
    flMaterialfv(GL_FRONT_AND_BACK, GL_EMISSION, values->emission);
    flMaterialf(GL_FRONT_AND_BACK, GL_SHININESS, values->shininess);
    flColorMaterial(GL_FRONT_AND_BACK, own_ambient ? GL_DIFFUSE : GL_AMBIENT_AND_DIFFUSE);
    switch_to(GL_COLOR_MATERIAL, per_vertex);
    switch_array_to(GL_COLOR_ARRAY, per_vertex);
}

static void set_texture(const struct showing *showing, int32_t image, bool translucent)
{
    bool textured = image != NO_IMAGE;
    switch_to(GL_TEXTURE_2D, textured);
    switch_array_to(GL_TEXTURE_COORD_ARRAY, textured);
    switch_to(GL_ALPHA_TEST, textured && !translucent &&
                                 ITEMS(struct image, showing->model->images)[image].has_holes);
    /* A highlight is not to be darkened by the texture under it. */
    flLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL,
                  textured ? GL_SEPARATE_SPECULAR_COLOR : GL_SINGLE_COLOR);
    if (textured)
        flBindTexture(GL_TEXTURE_2D, showing->uploaded->textures[image]);
}

static void draw_part(const struct showing *showing, const struct part *part, bool translucent)
{
    bool recolored = showing->given & VALUE_BIT(object.color);
    const float *hue =
        recolored || part->coloring == UNCOLORED ? showing->values.color : part->color;
    const float color[] = {hue[0], hue[1], hue[2], recolored ? hue[3] : part->color[3]};
    if ((color[3] < 1) != translucent)
        return;
    set_material(showing, color, !recolored && part->coloring == VERTEX_COLORS);
    set_texture(showing, part->image, translucent);

    bool backs_hidden = showing->model->facts.solid && showing->outside;
    switch_to(GL_CULL_FACE, backs_hidden);
    flLightModeli(GL_LIGHT_MODEL_TWO_SIDE, !backs_hidden);
    flDrawElements(GL_TRIANGLES, (GLsizei)part->count, GL_UNSIGNED_INT,
                   in_buffer(part->first * sizeof(uint32_t)));
}

static void draw_object(const struct showing *showing, const float matrix[16], bool translucent)
{
    const GLsizei stride = sizeof(struct vertex);
    bind_buffers(showing->uploaded);
    flVertexPointer(3, GL_FLOAT, stride, in_buffer(offsetof(struct vertex, position)));
    flNormalPointer(GL_FLOAT, stride, in_buffer(offsetof(struct vertex, normal)));
    flTexCoordPointer(2, GL_FLOAT, stride, in_buffer(offsetof(struct vertex, texture)));
    flColorPointer(4, GL_UNSIGNED_BYTE, stride, in_buffer(offsetof(struct vertex, color)));
    flLoadMatrixf(matrix);
    const float *scale = showing->values.scale;
    flFrontFace((scale[0] < 0) ^ (scale[1] < 0) ^ (scale[2] < 0) ? GL_CW : GL_CCW);
    for (size_t i = 0; i < ITEM_COUNT(struct part, showing->model->parts); i++)
        draw_part(showing, &ITEMS(struct part, showing->model->parts)[i], translucent);
}

static void draw_pass(const struct scene *scene, const struct uploaded *uploaded, size_t frame,
                      const struct view *view, bool translucent)
{
    switch_to(GL_BLEND, translucent);
    flDepthMask(!translucent);
    for (size_t i = 0; i < ITEM_COUNT(struct scene_object, scene->objects); i++) {
        const struct scene_object *object = &ITEMS(struct scene_object, scene->objects)[i];
        const struct model *model = object_model(scene, object);
        float matrix[16];
        object_matrix(matrix, scene, object, (double)frame);
        matrix_multiply(matrix, view->matrix, matrix);
        const struct showing showing = {
            .model = model,
            .uploaded = &uploaded[object->asset],
            .values = track_at(&object->track, (double)frame).object,
            .given = object->track.given,
            .outside = view_is_outside(view, matrix),
        };
        draw_object(&showing, matrix, translucent);
    }
}

void scene_draw(const struct scene *scene, const struct uploaded *uploaded, size_t frame)
{
    struct view view = scene_view(scene, frame);
    flDepthMask(GL_TRUE);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    flMatrixMode(GL_PROJECTION);
    flLoadMatrixf(view.projection);
    flMatrixMode(GL_MODELVIEW);
    for (size_t i = 0; i < scene->light_count; i++) {
        flLoadIdentity();
        if (!scene->lights[i].on_camera)
            flLoadMatrixf(view.matrix);
        union values values = track_at(&scene->lights[i].track, (double)frame);
        set_light(GL_LIGHT0 + i, &values.light);
    }
    draw_pass(scene, uploaded, frame, &view, false);
    draw_pass(scene, uploaded, frame, &view, true);
}
