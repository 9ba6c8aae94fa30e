#include "client/command/model/model.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

#include "client/command/base/file.h"
#include "client/command/model/normals.h"

#define RUNS_OF(model)                                                                             \
    {                                                                                              \
        &(model)->vertices, &(model)->indices, &(model)->parts, &(model)->images, &(model)->texels \
    }

void model_destroy(struct model *model)
{
    struct bytes *runs[] = RUNS_OF(model);
    for (size_t i = 0; i < COUNT_OF(runs); i++)
        bytes_destroy(runs[i]);
}

/* Only vertices that a triangle uses count. Doubles keep the squares of any floats finite. */
static const char *measure(const struct model *model, double center[3], double *radius)
{
    const struct vertex *vertices = ITEMS(struct vertex, model->vertices);
    const uint32_t *indices = ITEMS(uint32_t, model->indices);
    size_t count = ITEM_COUNT(uint32_t, model->indices);
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        for (int axis = 0; axis < 3; axis++) {
            double value = vertices[indices[i]].position[axis];
            if (!isfinite(value))
                return "a vertex has a coordinate that is not a finite number";
            low[axis] = MIN(low[axis], value);
            high[axis] = MAX(high[axis], value);
        }
    }
    for (int axis = 0; axis < 3; axis++)
        center[axis] = (low[axis] + high[axis]) / 2;

    double farthest = 0;
    for (size_t i = 0; i < count; i++) {
        const float *at = vertices[indices[i]].position;
        double x = at[0] - center[0], y = at[1] - center[1], z = at[2] - center[2];
        farthest = MAX(farthest, x * x + y * y + z * z);
    }
    *radius = sqrt(farthest);
    return farthest > 0 ? NULL : "all its vertices lie at one point";
}

const char *model_finish(struct model *model)
{
    if (!model->indices.size)
        return "it has no faces";
    double center[3], radius;
    const char *fault = measure(model, center, &radius);
    if (fault)
        return fault;

    struct vertex *vertices = ITEMS(struct vertex, model->vertices);
    for (size_t i = 0; i < ITEM_COUNT(struct vertex, model->vertices); i++) {
        /* Adding zero turns -0 into 0, so that equal positions have equal bytes. */
        for (int axis = 0; axis < 3; axis++)
            vertices[i].position[axis] =
                (float)((vertices[i].position[axis] - center[axis]) / radius) + 0.0F;
    }
    for (int axis = 0; axis < 3; axis++)
        model->facts.center[axis] += center[axis];
    model->facts.radius = radius;
    fault = complete_normals(model);
    for (size_t i = 0; i < ITEM_COUNT(struct image, model->images); i++)
        model->facts.solid &= !ITEMS(struct image, model->images)[i].has_holes;
    return fault;
}

bool model_write(struct model *model, int file)
{
    struct bytes *runs[] = RUNS_OF(model);
    int error = write_all(file, &model->facts, sizeof model->facts);
    for (size_t i = 0; i < COUNT_OF(runs) && !error; i++) {
        error = write_all(file, &runs[i]->size, sizeof runs[i]->size);
        error = error ? error : write_all(file, runs[i]->data, runs[i]->size);
    }
    return !error;
}

static bool read_exactly(int file, void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = TEMP_FAILURE_RETRY(read(file, (char *)data + done, size - done));
        if (got <= 0)
            return false;
        done += (size_t)got;
    }
    return true;
}

bool model_read(struct model *model, int file)
{
    struct bytes *runs[] = RUNS_OF(model);
    bool whole = read_exactly(file, &model->facts, sizeof model->facts);
    for (size_t i = 0; i < COUNT_OF(runs) && whole; i++) {
        size_t size;
        whole = read_exactly(file, &size, sizeof size) &&
                (!size || (bytes_extend(runs[i], size) && read_exactly(file, runs[i]->data, size)));
    }
    return whole;
}
