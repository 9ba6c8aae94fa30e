/* The commands that a pass has recorded, as operations. */
#pragma once

#include "server/native/mesh/mesh_cache.h"
#include "server/native/scratch.h"
#include "server/native/setup/primitive.h"
#include "server/native/vertex/operation.h"

/* A queue is run before it has this many primitives, so that their ranks fit 31 bits. */
#define QUEUE_PRIMITIVES BIT(30)

struct queue {
    struct scratch scratch; /* It holds the operations, and all that they point at. */
    struct mesh_cache *meshes;
    const struct render_state *render; /* The last draw's, or NULL. */
    struct operation *first;
    struct operation *last;
    struct cursor next; /* The first primitive that the geometry stage has not been given. */
    uint64_t primitive_count;
};

/* Drops the operations and their render states. */
void queue_release(struct queue *queue);

/* Each is false if memory ran out. The last two draw with the queue's render state, and leave out
 * what cannot touch a pixel. */
bool queue_clear(struct queue *queue, struct box box, const struct clearing *clearing);
bool queue_draw(struct queue *queue, const struct gl_state *state, const struct draw *draw);
bool queue_pixels(struct queue *queue, const struct gl_state *state,
                  const struct pixel_rectangle *pixels);

/* The pixels that a rectangle may touch, inside some bounds. */
struct box pixels_box(struct box bounds, const struct gl_state *state,
                      const struct pixel_rectangle *pixels);
