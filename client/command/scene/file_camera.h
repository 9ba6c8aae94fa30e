/* The camera and the lights that a mesh's file has. */
#pragma once

#include "client/command/scene/scene.h"

/* Gives them to the scene of a bare mesh that is loaded. It warns if there are none. */
void scene_take_file_camera(struct scene *scene);
