/* The commands of a canvas that have not been through the geometry stage. */
#pragma once

#include "server/native/mesh/mesh_cache.h"
#include "server/native/scratch.h"
#include "server/native/setup/primitive.h"
#include "server/native/vertex/operation.h"

/* A queue is run before it has this many primitives, so that their ranks fit 31 bits. */
#define QUEUE_PRIMITIVES BIT(30)

struct queue {
    struct scratch scratch; /* It also holds the render states, which the tile stage still needs. */
    const struct canvas_format *format;
    struct mesh_cache *meshes;
    const struct render_state *render; /* The last command's. */
    struct operation *first;
    struct operation *last;
    uint64_t primitive_count;
};

void queue_forget_operations(struct queue *queue);

/* Drops the commands and their render states. */
void queue_release(struct queue *queue);

/* Each is false if memory ran out. A command that cannot touch a pixel is left out. */
bool queue_clear(struct queue *queue, const struct native_setup *setup, GLbitfield buffers);
bool queue_draw(struct queue *queue, const struct native_setup *setup, const struct draw *draw);
bool queue_bitmap(struct queue *queue, const struct native_setup *setup,
                  const struct bitmap *bitmap);

/* The words that a fill puts in every pixel of a canvas, with both masks full. */
struct clearing clearing_of(const struct canvas_fill *fill, const struct canvas_format *format);
