/* Gives every corner of a model a normal on the side that its triangle's winding calls the front,
 * so that two-sided lighting is right however the file is wound. */
#pragma once

#include "client/command/model/model.h"

/* Keeps the normals that the model has, and makes those that are zero. It adds vertices, and their
 * sites, and leaves others unused. NULL, or what went wrong. */
const char *complete_normals(struct model *model, struct bytes *sites, bool solid);
