/* Gathers what a reader finds into a model. Its functions give up at a limit. */
#pragma once

#include "client/command/model/model.h"
#include "proto/base/map.h"

/* What is to become one part. */
struct group {
    struct part part;
    struct bytes indices;
};

/* All zeros is an empty one. */
struct builder {
    struct model model;
    bool has_origin;
    size_t primitives;
    struct bytes groups; /* struct group *, in the order of their first use. */
    struct map keyed_groups;
    struct weld_slot *weld_table; /* Owned. */
    size_t weld_capacity;
    size_t welded;
};

/* Gives up unless so many primitives and vertices are within the limits. A reader calls it as soon
 * as it knows, and with what it is sure of. */
void check_counts(double primitives, double vertices);

/* Makes room for what is sure to come, all of it in this group. */
void builder_expect(struct builder *builder, struct group *group, size_t indices, size_t vertices);

/* A position from the file's coordinates. It counts from the first that was given, as floats are
 * too coarse for a building on a map's grid. */
void builder_place(struct builder *builder, const double coordinates[3], float position[3]);

/* Adds a vertex and gives its index. */
uint32_t builder_add(struct builder *builder, const struct vertex *vertex);

/* The same for several, but each that has been welded before gets the index that it got then. */
void builder_weld(struct builder *builder, const struct vertex *vertices, size_t count,
                  uint32_t *indices);

/* The group for an object's primitives of one material, which the reader knows by a number. */
struct group *builder_group(struct builder *builder, uint32_t object, enum primitive primitive,
                            uint32_t material_number, const struct material *material);

/* Adds whole primitives. */
void builder_append(struct builder *builder, struct group *group, const uint32_t *indices,
                    size_t count);

/* Adds the triangles of a polygon, which may be concave. */
void builder_polygon(struct builder *builder, struct group *group, const uint32_t *indices,
                     size_t count);

/* Leaves a model that is ready to draw. */
void builder_finish(struct builder *builder);
