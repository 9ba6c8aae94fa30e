/* The depth of their middles is a fair order for small triangles, but not for large ones, such as
 * two panes that are seen at a slant. So the list is first split wherever the plane of a large
 * triangle parts it cleanly, which is exact. */
#include "client/command/scene/depth_sort.h"

#include <stdlib.h>

#include "client/command/model/topology.h"

enum {
    MAX_SPLIT_DEPTH = 200,
    SPLIT_WORK = 200000, /* Primitives that a frame may hold against planes, beyond a few each. */
    CANDIDATES = 4,
    /* A long list is cut into so many slabs. Within one, each part's primitives stay together,
     * which bounds the number of draws. */
    SLABS = 2048,
};

struct sorter {
    bool parallel;
    ptrdiff_t work_left;
};

enum side {
    BEHIND = 1,
    BEFORE = 2,
    ACROSS = BEHIND | BEFORE,
};

/* In eye space. A line or a point repeats its corners. */
static void find_corners(const struct sorted_primitive *item, vector corners[3])
{
    const float *matrix = item->showing->matrix;
    for (uint32_t i = 0; i < 3; i++) {
        vector at = corner_position(item->showing->model, item->first + i % item->part->primitive);
        corners[i] = turned(matrix, at) + vector_of(matrix + 12);
    }
}

bool depth_sort_add(struct bytes *list, const struct showing *showing, const struct part *part)
{
    for (uint32_t first = part->first; first < part->first + part->count;
         first += part->primitive) {
        struct sorted_primitive item = {showing, part, first,
                                        .rank = ITEM_COUNT(struct sorted_primitive, *list)};
        vector at[3];
        find_corners(&item, at);
        item.depth = -(at[0] + at[1] + at[2])[2];
        item.area = length(cross(at[1] - at[0], at[2] - at[0]));
        if (!bytes_append(list, &item, sizeof item))
            return false;
    }
    return true;
}

static int compare_depths(const void *left, const void *right)
{
    const struct sorted_primitive *one = left, *other = right;
    if (one->depth != other->depth)
        return one->depth > other->depth ? -1 : 1;
    return one->rank < other->rank ? -1 : 1;
}

static int compare_ranks(const void *left, const void *right)
{
    const struct sorted_primitive *one = left, *other = right;
    return one->rank < other->rank ? -1 : 1;
}

/* Its normal points to the camera's side. */
struct plane {
    vector point;
    vector normal;
    float thickness;
};

static struct plane plane_of(const struct sorted_primitive *item, bool parallel)
{
    vector at[3];
    find_corners(item, at);
    vector normal = unit(cross(at[1] - at[0], at[2] - at[0]));
    float facing = parallel ? normal[2] : -dot(normal, at[0]);
    return (struct plane){at[0], facing < 0 ? -normal : normal, 1e-5F * length(at[0])};
}

/* 0 for what lies in the plane. */
static enum side side_of(struct sorter *sorter, const struct plane *plane,
                         const struct sorted_primitive *item)
{
    vector at[3];
    find_corners(item, at);
    enum side side = 0;
    for (int i = 0; i < 3; i++) {
        float height = dot(at[i] - plane->point, plane->normal);
        side |=
            (height > plane->thickness ? BEFORE : 0) | (height < -plane->thickness ? BEHIND : 0);
    }
    sorter->work_left--;
    return side;
}

static bool find_parting_plane(struct sorter *sorter, const struct sorted_primitive *items,
                               size_t count, struct plane *plane)
{
    float limit = INFINITY;
    for (int tried = 0; tried < CANDIDATES && sorter->work_left > 0; tried++) {
        const struct sorted_primitive *largest = NULL;
        for (const struct sorted_primitive *item = items; item < items + count; item++) {
            if (item->area < limit && item->area > (largest ? largest->area : 0))
                largest = item;
        }
        if (!largest)
            break;
        limit = 0.999F * largest->area;
        *plane = plane_of(largest, sorter->parallel);
        size_t clear = 0;
        while (clear < count && side_of(sorter, plane, &items[clear]) != ACROSS)
            clear++;
        if (clear == count)
            return true;
    }
    return false;
}

static void swap(struct sorted_primitive *one, struct sorted_primitive *other)
{
    struct sorted_primitive kept = *one;
    *one = *other;
    *other = kept;
}

static void sort_run(struct sorter *sorter, struct sorted_primitive *items, size_t count, int depth)
{
    struct plane plane;
    if (count < 2 || depth == MAX_SPLIT_DEPTH ||
        !find_parting_plane(sorter, items, count, &plane)) {
        qsort(items, count, sizeof *items, compare_depths);
        return;
    }
    size_t behind = 0, before = count;
    for (size_t i = 0; i < before;) {
        enum side side = side_of(sorter, &plane, &items[i]);
        if (side == BEHIND)
            swap(&items[behind++], &items[i++]);
        else if (side == BEFORE)
            swap(&items[--before], &items[i]);
        else
            i++;
    }
    sort_run(sorter, items, behind, depth + 1);
    qsort(items + behind, before - behind, sizeof *items, compare_ranks);
    sort_run(sorter, items + before, count - before, depth + 1);
}

static bool same_part(const struct sorted_primitive *one, const struct sorted_primitive *other)
{
    return one->part == other->part && one->showing == other->showing;
}

static int compare_parts(const void *left, const void *right)
{
    const struct sorted_primitive *one = left, *other = right;
    if (same_part(one, other))
        return compare_ranks(left, right);
    return (one->showing == other->showing ? one->part < other->part
                                           : one->showing < other->showing)
               ? -1
               : 1;
}

void depth_sort(struct bytes *list, bool parallel)
{
    struct sorted_primitive *items = ITEMS(struct sorted_primitive, *list);
    size_t count = ITEM_COUNT(struct sorted_primitive, *list), draws = 0;
    if (!count)
        return;
    sort_run(&(struct sorter){parallel, (ptrdiff_t)(SPLIT_WORK + 4 * count)}, items, count, 0);
    for (size_t i = 0; i < count; i++) {
        items[i].rank = i;
        draws += i && !same_part(&items[i - 1], &items[i]);
    }
    size_t slab = count / SLABS + 1;
    for (size_t first = 0; draws > SLABS && first < count; first += slab)
        qsort(items + first, MIN(slab, count - first), sizeof *items, compare_parts);
}
