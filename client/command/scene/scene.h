/* What is to be pictured. A bare mesh becomes a scene too. */
#pragma once

#include "client/command/model/model.h"
#include "client/command/options.h"
#include "client/command/scene/track.h"

enum {
    MAX_LIGHTS = 8
};

/* The least and the greatest of some positions. */
struct extent {
    float corner[2][3];
};

/* A mesh file or a shape. Objects share it. */
struct asset {
    char *path; /* Owned. NULL for a shape. */
    size_t shape;
    struct model model;
    struct bytes boxes; /* With a ground: a few struct extent, which hold all its vertices. */
};

struct scene_light {
    struct track track;
    bool on_camera; /* Its position and direction are seen from the camera. */
    bool shadows;
    bool has_shadows_key; /* Otherwise it follows the scene. */
};

struct scene_object {
    struct track track;
    size_t asset;
    bool fit; /* The mesh is first moved and scaled into the unit sphere. */
};

struct scene {
    int width;
    int height;
    int samples; /* 0 until one is chosen. */
    size_t frames;
    bool bare;      /* It is one mesh, with no scene file. */
    bool turntable; /* Over the frames, all objects turn once about the y axis through `pivot`. */
    float pivot[3];
    bool has_view;
    float view[2]; /* As struct look's, for a camera that has no position. */
    float background[4];
    float ambient[4];
    struct track camera;
    float half_height; /* Of the view, if the projection is parallel. Otherwise 0. */
    struct scene_light lights[MAX_LIGHTS];
    size_t light_count;
    bool own_lights; /* They are not the default rig. */
    bool per_pixel;  /* A light with shadows makes it so too. */
    bool shadows;    /* For the lights that do not say. */
    bool ground;
    float ground_height;  /* scene_aim finds it, if there is a ground. */
    struct bytes objects; /* struct scene_object */
    struct bytes assets;  /* struct asset */
};

/* What a light is, where a scene says nothing. */
extern const struct light default_light;

/* An empty scene with the default camera, background and lights. */
void scene_init(struct scene *scene);
void scene_destroy(struct scene *scene);

/* Adds an object with a mesh at `path`, or with a shape if that is NULL. It may move later. */
struct scene_object *scene_add_object(struct scene *scene, const char *path, size_t shape);

/* Makes a scene of one mesh. */
void scene_show_mesh(struct scene *scene, const char *path, char up);

/* Lets the command line override the scene. */
void scene_take_look(struct scene *scene, const struct look *look);

/* Settles which lights cast shadows, once the scene has its lights. */
void scene_choose_shadows(struct scene *scene);

/* Gives a loaded asset a box around the vertices in each cell of a grid. */
void asset_find_boxes(struct asset *asset);

/* Reads the meshes and makes the shapes. False after a complaint. */
bool scene_load(struct scene *scene);

static inline const struct model *object_model(const struct scene *scene,
                                               const struct scene_object *object)
{
    return &ITEMS(struct asset, scene->assets)[object->asset].model;
}
