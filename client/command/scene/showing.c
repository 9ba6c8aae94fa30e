#include "client/command/scene/showing.h"

#include <farlight.h>
#include <math.h>
#include <string.h>

#include "client/command/base/memory.h"
#include "proto/state/matrix.h"

/* GL takes a place in a buffer object as a pointer. */
static const void *in_buffer(size_t offset)
{
    return (const void *)offset;
}

void switch_to(unsigned capability, bool on)
{
    (on ? flEnable : flDisable)(capability);
}

static void switch_array_to(unsigned array, bool on)
{
    (on ? flEnableClientState : flDisableClientState)(array);
}

void load_projection(const float matrix[16])
{
    flMatrixMode(GL_PROJECTION);
    flLoadMatrixf(matrix);
    flMatrixMode(GL_MODELVIEW);
}

struct showing *show_objects(const struct scene *scene, const struct uploaded *uploaded,
                             const struct view *view, size_t frame, int samples)
{
    flViewport(0, 0, scene->width * samples, scene->height * samples);
    load_projection(view->projection);
    flEnableClientState(GL_VERTEX_ARRAY);
    flEnableClientState(GL_NORMAL_ARRAY);

    struct showing *all = allocate(ITEM_COUNT(struct scene_object, scene->objects), sizeof *all);
    struct showing *showing = all;
    FOR_EACH (struct scene_object, object, scene->objects) {
        *showing = (struct showing){.model = object_model(scene, object),
                                    .uploaded = &uploaded[object->asset],
                                    .values = track_at(&object->track, (double)frame).object,
                                    .given = object->track.given,
                                    .keeps_alpha = scene->background[3] < 1,
                                    .side = MIN(scene->width, scene->height) * samples,
                                    .samples = samples};
        object_matrix(showing->matrix, scene, object, (double)frame);
        matrix_multiply(showing->matrix, view->matrix, showing->matrix);
        showing->outside = view_is_outside(view, showing->matrix);
        showing++;
    }
    return all;
}

bool is_recolored(const struct showing *showing)
{
    return showing->given & VALUE_BIT(object.color);
}

struct material shown_material(const struct showing *showing, const struct part *part)
{
    const struct object *values = &showing->values;
    struct material material = part->material;
    if (is_recolored(showing)) {
        const struct image *images = ITEMS(struct image, showing->model->images);
        bool holes = material.image != NO_IMAGE && images[material.image].channels == 4;
        material = PLAIN_MATERIAL;
        material.coloring = ONE_COLOR;
        material.image = part->material.image;
        material.sides = part->material.sides;
        material.unlit = part->primitive == LINES;
        material.alpha_mode = holes ? part->material.alpha_mode : ALPHA_OPAQUE;
        material.alpha_cutoff = part->material.alpha_cutoff;
        memcpy(material.color, values->color, sizeof material.color);
        if (material.color[3] < 1)
            material.alpha_mode = ALPHA_BLEND;
    } else if (material.coloring == UNCOLORED) {
        memcpy(material.color, values->color, 3 * sizeof(float));
    }
    if (!material.has_finish || showing->given & VALUE_BIT(object.specular))
        memcpy(material.specular, values->specular, sizeof material.specular);
    if (!material.has_finish || showing->given & VALUE_BIT(object.shininess))
        material.shininess = values->shininess;
    return material;
}

void showing_begin(const struct showing *showing)
{
    const GLsizei stride = sizeof(struct vertex);
    flBindBuffer(GL_ARRAY_BUFFER, showing->uploaded->vertices);
    flVertexPointer(3, GL_FLOAT, stride, in_buffer(offsetof(struct vertex, position)));
    flNormalPointer(GL_FLOAT, stride, in_buffer(offsetof(struct vertex, normal)));
    flTexCoordPointer(2, GL_FLOAT, stride, in_buffer(offsetof(struct vertex, texture)));
    flColorPointer(4, GL_UNSIGNED_BYTE, stride, in_buffer(offsetof(struct vertex, color)));
    flLoadMatrixf(showing->matrix);
    const float *scale = showing->values.scale;
    flFrontFace((scale[0] < 0) ^ (scale[1] < 0) ^ (scale[2] < 0) ? GL_CW : GL_CCW);
}

void showing_use_image(const struct showing *showing, int32_t image)
{
    switch_to(GL_TEXTURE_2D, image != NO_IMAGE);
    switch_array_to(GL_TEXTURE_COORD_ARRAY, image != NO_IMAGE);
    if (image != NO_IMAGE)
        flBindTexture(GL_TEXTURE_2D, showing->uploaded->textures[image]);
}

/* The points of a scan are about as wide as the gaps between them, and a few are small dots. */
static float point_size(const struct showing *showing)
{
    const struct model *model = showing->model;
    size_t count = ITEM_COUNT(uint32_t, model->indices) - model->facts.corners;
    return fmaxf(showing->side * fminf(1.5F / sqrtf((float)count), 0.02F), 2.0F * showing->samples);
}

void showing_set_coverage(const struct showing *showing, const struct part *part,
                          const struct material *material)
{
    bool backs_hidden =
        material->sides == SIDES_FRONT || (showing->model->facts.solid && showing->outside);
    switch_to(GL_CULL_FACE, backs_hidden);
    flLightModeli(GL_LIGHT_MODEL_TWO_SIDE, !backs_hidden);
    if (part->primitive == POINTS)
        flPointSize(roundf(point_size(showing)));
    else if (part->primitive == LINES)
        flLineWidth(roundf(fmaxf(showing->side / 540, showing->samples)));
    showing_use_image(showing, material->image);
    switch_array_to(GL_COLOR_ARRAY, material->coloring == VERTEX_COLORS);
    switch_to(GL_ALPHA_TEST, material->alpha_mode == ALPHA_MASK);
    if (material->alpha_mode == ALPHA_MASK)
        flAlphaFunc(material->alpha_cutoff > 1 ? GL_NEVER : GL_GEQUAL, material->alpha_cutoff);
}

void showing_draw(const struct showing *showing, const struct part *part, const uint32_t *indices,
                  size_t count)
{
    static const GLenum modes[] = {[POINTS] = GL_POINTS, GL_LINES, GL_TRIANGLES};
    flBindBuffer(GL_ELEMENT_ARRAY_BUFFER, indices ? 0 : showing->uploaded->indices);
    flDrawElements(modes[part->primitive], (GLsizei)(indices ? count : part->count),
                   GL_UNSIGNED_INT, indices ? indices : in_buffer(part->first * sizeof(uint32_t)));
}
