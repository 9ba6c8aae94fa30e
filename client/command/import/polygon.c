#include "client/command/import/polygon.h"

#include <math.h>

#include "client/command/import/verdict.h"

enum {
    /* Clipping ears takes time by the square of this, at least. */
    MAX_CONCAVE_CORNERS = 20000
};

/* One of a ring, seen from the side that makes the ring counter-clockwise. */
struct corner {
    double x;
    double y;
    uint32_t index;
    struct corner *previous;
    struct corner *next;
};

static double turn(const struct corner *a, const struct corner *b, const struct corner *c)
{
    return (b->x - a->x) * (c->y - a->y) - (b->y - a->y) * (c->x - a->x);
}

static void make_ring(struct corner *ring, const struct vertex *vertices, const uint32_t *polygon,
                      size_t count)
{
    double normal[3] = {0};
    for (size_t i = 0; i < count; i++) {
        const float *a = vertices[polygon[i]].position;
        const float *b = vertices[polygon[(i + 1) % count]].position;
        for (int axis = 0; axis < 3; axis++) {
            int u = (axis + 1) % 3, v = (axis + 2) % 3;
            normal[axis] += (double)a[u] * b[v] - (double)a[v] * b[u];
        }
    }
    int facing = fabs(normal[0]) > fabs(normal[1]) ? 0 : 1;
    facing = fabs(normal[facing]) > fabs(normal[2]) ? facing : 2;
    for (size_t i = 0; i < count; i++) {
        const float *at = vertices[polygon[i]].position;
        ring[i] = (struct corner){at[(facing + 1) % 3] * copysign(1, normal[facing]),
                                  at[(facing + 2) % 3], polygon[i], &ring[(i + count - 1) % count],
                                  &ring[(i + 1) % count]};
    }
}

static bool coincide(const struct corner *one, const struct corner *other)
{
    return one->x == other->x && one->y == other->y;
}

/* A polygon with a hole passes through the ends of its bridge twice. */
static bool is_ear(const struct corner *tip)
{
    const struct corner *before = tip->previous, *after = tip->next;
    if (turn(before, tip, after) <= 0)
        return turn(before, tip, after) == 0;
    for (const struct corner *other = after->next; other != before; other = other->next) {
        if (turn(after, before, other) >= 0 && turn(before, tip, other) >= 0 &&
            turn(tip, after, other) >= 0 && !coincide(other, before) && !coincide(other, tip) &&
            !coincide(other, after))
            return false;
    }
    return true;
}

void triangulate(uint32_t *triangles, const struct vertex *vertices, const uint32_t *polygon,
                 size_t count)
{
    static struct bytes room;
    need_memory(bytes_reserve(&room, count * sizeof(struct corner)));
    struct corner *ring = ITEMS(struct corner, room), *tip = &ring[1];
    make_ring(ring, vertices, polygon, count);
    bool fan = true;
    for (size_t i = 0; i < count && fan; i++)
        fan = turn(ring[i].previous, &ring[i], ring[i].next) >= 0;
    if (!fan && count > MAX_CONCAVE_CORNERS)
        give_up("a concave face has more than %d corners, which is the limit", MAX_CONCAVE_CORNERS);

    for (size_t left = count, tried = 0; left > 2; tip = tip->next) {
        /* One that crosses itself may have no ear. */
        fan |= tried++ > left;
        if (!fan && !is_ear(tip))
            continue;
        *triangles++ = tip->previous->index;
        *triangles++ = tip->index;
        *triangles++ = tip->next->index;
        tip->previous->next = tip->next;
        tip->next->previous = tip->previous;
        left--;
        tried = 0;
    }
}
