#include "client/command/scene/layers.h"

#include <farlight.h>
#include <stdlib.h>

#include "client/command/scene/showing.h"

/* What is fainter than this is seen through. */
#define LEAST_ALPHA 0.1F

size_t scene_count_objects(const struct scene *scene)
{
    if (!scene->bare)
        return ITEM_COUNT(struct scene_object, scene->objects);
    size_t count = 0;
    FOR_EACH (struct part, part, ITEMS(struct asset, scene->assets)->model.parts)
        count = MAX(count, part->object + 1);
    return count;
}

/* A texture would change the number, so a part with holes first draws only its depth. */
static void draw_number(const struct showing *showing, const struct part *part, size_t number)
{
    struct material material = shown_material(showing, part);
    if (material.alpha_mode == ALPHA_BLEND) {
        material.alpha_mode = ALPHA_MASK;
        material.alpha_cutoff = LEAST_ALPHA;
    }
    flDepthFunc(GL_LESS);
    if (material.alpha_mode == ALPHA_MASK) {
        showing_set_coverage(showing, part, &material);
        flColor4fv(material.color);
        flColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
        showing_draw(showing, part, NULL, 0);
        flColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
        flDepthFunc(GL_EQUAL);
    }
    showing_set_coverage(showing, part,
                         &(struct material){.image = NO_IMAGE, .sides = material.sides});
    flColor3ub((GLubyte)number, (GLubyte)(number >> 8), (GLubyte)(number >> 16));
    showing_draw(showing, part, NULL, 0);
}

void layers_draw(const struct scene *scene, const struct uploaded *uploaded, size_t frame)
{
    const struct view view = scene_view(scene, frame);
    struct showing *showings = show_objects(scene, uploaded, &view, frame, 1);
    flDisable(GL_BLEND);
    flDisable(GL_LIGHTING);
    flEnable(GL_DEPTH_TEST);
    flDepthMask(GL_TRUE);
    flClearColor(0, 0, 0, 0);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (size_t i = 0; i < ITEM_COUNT(struct scene_object, scene->objects); i++) {
        showing_begin(&showings[i]);
        FOR_EACH (struct part, part, showings[i].model->parts)
            draw_number(&showings[i], part, 1 + (scene->bare ? part->object : i));
    }
    free(showings);
}

static void read_top_down(const struct scene *scene, GLenum format, GLenum type, void *pixels)
{
    flReadPixels(0, 0, scene->width, scene->height, format, type, pixels);
    typedef uint32_t word __attribute__((may_alias));
    size_t width = (size_t)scene->width;
    word *top = pixels, *bottom = top + width * (size_t)(scene->height - 1);
    for (; top < bottom; top += width, bottom -= width) {
        for (size_t x = 0; x < width; x++) {
            word kept = top[x];
            top[x] = bottom[x];
            bottom[x] = kept;
        }
    }
}

void layers_read_depth(const struct scene *scene, size_t frame, float *depths)
{
    read_top_down(scene, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    const struct view view = scene_view(scene, frame);
    double near = view.near, far = view.far;
    /* A bare mesh is drawn at a radius of 1, and measured in its file's units. */
    double unit = scene->bare ? ITEMS(struct asset, scene->assets)->model.facts.radius : 1;
    for (size_t i = 0; i < (size_t)scene->width * (size_t)scene->height; i++) {
        double along = depths[i] * (far - near);
        double distance = scene->half_height > 0 ? near + along : near * far / (far - along);
        depths[i] = depths[i] < 1 ? (float)(distance * unit) : 0;
    }
}

void layers_read_mask(const struct scene *scene, uint32_t *numbers)
{
    read_top_down(scene, GL_RGBA, GL_UNSIGNED_BYTE, numbers);
    for (size_t i = 0; i < (size_t)scene->width * (size_t)scene->height; i++) {
        const uint8_t *color = (const uint8_t *)&numbers[i];
        numbers[i] = color[0] | color[1] << 8 | (uint32_t)color[2] << 16;
    }
}
