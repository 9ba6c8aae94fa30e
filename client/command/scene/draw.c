#include "client/command/scene/draw.h"

#include <farlight.h>
#include <stdlib.h>

#include "client/command/scene/depth_sort.h"
#include "client/command/scene/ground.h"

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

static void set_lights(const struct scene *scene, const struct view *view, size_t frame)
{
    flLightModelfv(GL_LIGHT_MODEL_AMBIENT, scene->ambient);
    /* Under the distant lights of the default rig, this keeps a flat face one colour. */
    flLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, scene->own_lights);
    for (size_t i = 0; i < scene->light_count; i++) {
        flLoadIdentity();
        if (!scene->lights[i].on_camera)
            flLoadMatrixf(view->matrix);
        union values values = track_at(&scene->lights[i].track, (double)frame);
        set_light(GL_LIGHT0 + i, &values.light);
    }
    for (size_t i = scene->light_count; i < MAX_LIGHTS; i++)
        flDisable(GL_LIGHT0 + i);
}

static void set_blending(bool translucent)
{
    switch_to(GL_BLEND, translucent);
    flBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    flDepthMask(!translucent);
    flDepthFunc(GL_LESS);
}

static void set_material(const struct showing *showing, const struct material *material,
                         const float emission[4])
{
    bool own_ambient = showing->given & VALUE_BIT(object.ambient);
    flDisable(GL_COLOR_MATERIAL);
    switch_to(GL_LIGHTING, !material->unlit);
    if (material->unlit) {
        flColor4fv(material->color);
        return;
    }
    flMaterialfv(GL_FRONT_AND_BACK, GL_AMBIENT,
                 own_ambient ? showing->values.ambient : material->color);
    flMaterialfv(GL_FRONT_AND_BACK, GL_DIFFUSE, material->color);
    flMaterialfv(GL_FRONT_AND_BACK, GL_SPECULAR, material->specular);
    flMaterialfv(GL_FRONT_AND_BACK, GL_EMISSION, emission);
    flMaterialf(GL_FRONT_AND_BACK, GL_SHININESS, material->shininess);
    flColorMaterial(GL_FRONT_AND_BACK, own_ambient ? GL_DIFFUSE : GL_AMBIENT_AND_DIFFUSE);
    switch_to(GL_COLOR_MATERIAL, material->coloring == VERTEX_COLORS);
    /* A highlight is not to be darkened by the texture under it, but on metal. */
    flLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, material->image != NO_IMAGE && !material->metal
                                                    ? GL_SEPARATE_SPECULAR_COLOR
                                                    : GL_SINGLE_COLOR);
}

/* A texture would tint GL's own emission, so with one the part is drawn again and added. That pass
 * also makes the alpha whole where a mask has let the part through. */
static void draw_part(const struct showing *showing, const struct part *part,
                      const uint32_t *indices, size_t count)
{
    const struct material material = shown_material(showing, part);
    const float *glow = material.emission;
    bool glows = !(showing->given & VALUE_BIT(object.emission)) && glow[0] + glow[1] + glow[2] > 0;
    bool again = glows && (material.image != NO_IMAGE || material.emission_image != NO_IMAGE);
    set_material(showing, &material, glows && !again ? glow : showing->values.emission);
    showing_set_coverage(showing, part, &material);
    showing_draw(showing, part, indices, count);
    if (!again && (material.alpha_mode != ALPHA_MASK || !showing->keeps_alpha))
        return;

    bool translucent = material.alpha_mode == ALPHA_BLEND;
    flDisable(GL_LIGHTING);
    flDisable(GL_ALPHA_TEST);
    flDisableClientState(GL_COLOR_ARRAY);
    flEnable(GL_BLEND);
    flBlendFuncSeparate(again ? GL_SRC_ALPHA : GL_ZERO, GL_ONE, translucent ? GL_ZERO : GL_ONE,
                        GL_ONE);
    flDepthFunc(translucent ? GL_LESS : GL_EQUAL);
    flColor4f(glow[0], glow[1], glow[2], translucent ? material.color[3] : 1);
    /* Without an image of its own, the glow of a translucent part still keeps to what shows. */
    bool shaped = translucent && material.emission_image == NO_IMAGE;
    showing_use_image(showing, shaped ? material.image : material.emission_image);
    showing_draw(showing, part, indices, count);
    set_blending(translucent);
}

/* Draws the list from far to near, and empties it. */
static bool draw_sorted(struct bytes *list, bool parallel)
{
    depth_sort(list, parallel);
    const struct sorted_primitive *items = ITEMS(struct sorted_primitive, *list);
    size_t count = ITEM_COUNT(struct sorted_primitive, *list);
    struct bytes run = {0};
    bool room = true;
    for (size_t i = 0; i < count && room; i++) {
        const struct showing *showing = items[i].showing;
        const struct part *part = items[i].part;
        room = bytes_append(&run, ITEMS(uint32_t, showing->model->indices) + items[i].first,
                            part->primitive * sizeof(uint32_t));
        if (room &&
            (i + 1 == count || items[i + 1].part != part || items[i + 1].showing != showing)) {
            showing_begin(showing);
            draw_part(showing, part, ITEMS(uint32_t, run), ITEM_COUNT(uint32_t, run));
            run.size = 0;
        }
    }
    bytes_destroy(&run);
    list->size = 0;
    return room;
}

/* What the scene itself makes translucent keeps the scene's order. */
static bool draw_translucent(const struct showing *showings, size_t count, bool parallel)
{
    struct bytes list = {0};
    bool room = true;
    for (const struct showing *showing = showings; showing < showings + count && room; showing++) {
        bool as_listed = is_recolored(showing) && showing->values.color[3] < 1;
        if (as_listed) {
            room = draw_sorted(&list, parallel);
            showing_begin(showing);
        }
        FOR_EACH (struct part, part, showing->model->parts) {
            if (as_listed)
                draw_part(showing, part, NULL, 0);
            else if (shown_material(showing, part).alpha_mode == ALPHA_BLEND)
                room = room && depth_sort_add(&list, showing, part);
        }
    }
    room = room && draw_sorted(&list, parallel);
    bytes_destroy(&list);
    return room;
}

bool scene_draw(const struct scene *scene, const struct uploaded *uploaded, size_t frame)
{
    const struct view view = scene_view(scene, frame);
    struct showing *showings = show_objects(scene, uploaded, &view, frame, scene->samples);
    size_t count = ITEM_COUNT(struct scene_object, scene->objects);
    const float *background = scene->background, alpha = background[3];
    set_blending(false);
    flEnable(GL_DEPTH_TEST);
    struct shadows shadows;
    shadows_draw(&shadows, scene, &view, showings, frame);
    shadows_apply(&shadows, false);
    flClearColor(background[0] * alpha, background[1] * alpha, background[2] * alpha, alpha);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    flEnable(GL_NORMALIZE);
    set_lights(scene, &view, frame);
    for (const struct showing *showing = showings; showing < showings + count; showing++) {
        showing_begin(showing);
        FOR_EACH (struct part, part, showing->model->parts) {
            if (shown_material(showing, part).alpha_mode != ALPHA_BLEND)
                draw_part(showing, part, NULL, 0);
        }
    }
    set_blending(true);
    if (scene->ground)
        ground_draw(scene, &view, showings, &shadows);
    bool room = draw_translucent(showings, count, scene->half_height > 0);
    free(showings);
    return room;
}
