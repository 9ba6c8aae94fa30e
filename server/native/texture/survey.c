#include "server/native/texture/survey.h"

#include "server/native/texture/levels.h"

/* Above the share of their terms by which a fragment's sums, and ours, can be out. */
#define ROUNDING 0x1p-20F

/* A coordinate that is further out than so many texels is not worth the care that it would need. */
#define FAR_TEXELS 0x1p20F

/* Looking at more texels than this for each pixel would cost as much as filtering them. */
enum {
    TEXELS_FOR_A_PIXEL = 4
};

/* Bounds that hold for every lookup, with its rounding. */
struct reach {
    float low[2], high[2]; /* Of the coordinates. */
    float step_squared;    /* As choose_levels takes it. */
};

/* Texels along one axis of a level. */
struct range {
    int32_t first, last;
};

static float least_of(float4 values)
{
    return MIN(MIN(values[0], values[1]), MIN(values[2], values[3]));
}

static float greatest_of(float4 values)
{
    return -least_of(-values);
}

/* How far rounding can move one component of the plane. */
static float error_of(const float plane[3][4], unsigned c, const float furthest[2])
{
    return ROUNDING * (fabsf(plane[0][c]) + furthest[0] * fabsf(plane[1][c]) +
                       furthest[1] * fabsf(plane[2][c]));
}

/* While q is positive, the coordinates are least and greatest at corners. The box gets a margin of
 * a pixel, for the squares of four that steps are taken from. False if there are no bounds. */
static bool find_reach(const struct texture_binding *texture, const float plane[3][4],
                       const float origin[2], struct box box, struct reach *reach)
{
    const float4 x = (float4){box.left - 1, box.right, box.left - 1, box.right} - origin[0];
    const float4 y = (float4){box.bottom - 1, box.bottom - 1, box.top, box.top} - origin[1];
    const float furthest[2] = {MAX(fabsf(x[0]), fabsf(x[3])), MAX(fabsf(y[0]), fabsf(y[3]))};
    const float4 q = plane[0][3] + x * plane[1][3] + y * plane[2][3];
    const float q_error = error_of(plane, 3, furthest);
    const float least_q = least_of(q) - q_error - MAX(fabsf(plane[1][3]), fabsf(plane[2][3]));
    if (!(least_q > 2 * q_error && least_q > FLT_MIN / ROUNDING))
        return false;

    float squares[2] = {0};
    for (unsigned c = 0; c < 2; c++) {
        const float4 at = (plane[0][c] + x * plane[1][c] + y * plane[2][c]) / q;
        const float size = (float)texture->size[c];
        const float most = MAX(-least_of(at), greatest_of(at));
        const float error = (error_of(plane, c, furthest) + most * q_error) / least_q + ROUNDING;
        if (!((most + error) * size < FAR_TEXELS))
            return false;
        reach->low[c] = least_of(at) - error;
        reach->high[c] = greatest_of(at) + error;
        for (unsigned axis = 0; axis < 2; axis++) {
            const float *step = plane[1 + axis];
            float rise = MAX(fabsf(step[c] - reach->low[c] * step[3]),
                             fabsf(step[c] - reach->high[c] * step[3])) +
                         ROUNDING * (fabsf(step[c]) + most * fabsf(step[3]));
            squares[axis] += (rise * size / least_q) * (rise * size / least_q);
        }
    }
    reach->step_squared = MAX(squares[0], squares[1]) * (1 + 16 * ROUNDING);
    return true;
}

/* The texels that either filter may read. False if it may read the border as well. */
static bool find_range(const struct texture_binding *texture, const struct reach *reach,
                       unsigned level, unsigned axis, struct range *range)
{
    const int32_t size = texture->axes[level][axis].size;
    const GLenum wrap = texture->sampler.wrap[axis];
    const float margin = 0.5F + 2.0F / WHOLE_SHARE;
    int32_t first = (int32_t)floorf(reach->low[axis] * (float)size - margin);
    int32_t last = (int32_t)floorf(reach->high[axis] * (float)size + margin);
    if (wrap == GL_CLAMP_TO_EDGE) {
        first = CLAMP(first, 0, size - 1);
        last = CLAMP(last, 0, size - 1);
    } else if (wrap == GL_REPEAT) {
        const int32_t in_period = (first % size + size) % size;
        last += in_period - first;
        first = in_period;
    }
    const bool inside = first >= 0 && last < size;
    *range = inside ? (struct range){first, last} : (struct range){0, size - 1};
    return inside || (wrap != GL_CLAMP && wrap != GL_CLAMP_TO_BORDER);
}

static bool has_only(const uint32_t *texels, size_t pitch, const struct range ranges[2],
                     uint32_t texel)
{
    for (int32_t y = ranges[1].first; y <= ranges[1].last; y++) {
        const uint32_t *row = texels + (size_t)y * pitch;
        uint32_t unlike = 0;
        for (int32_t x = ranges[0].first; x <= ranges[0].last; x++)
            unlike |= row[x] ^ texel;
        if (unlike)
            return false;
    }
    return true;
}

static bool find_one_texel(const struct texture_binding *texture, const struct reach *reach,
                           unsigned last_level, int64_t budget, uint32_t *texel)
{
    for (unsigned level = 0; level <= last_level; level++) {
        struct range ranges[2];
        if (!find_range(texture, reach, level, 0, &ranges[0]) ||
            !find_range(texture, reach, level, 1, &ranges[1]))
            return false;
        const size_t pitch = (size_t)texture->axes[level][0].size + 1;
        if (!level)
            *texel = texture->texels[0][(size_t)ranges[1].first * pitch + (size_t)ranges[0].first];
        budget -= (int64_t)(ranges[0].last + 1 - ranges[0].first) *
                  (ranges[1].last + 1 - ranges[1].first);
        if (budget < 0 || !has_only(texture->texels[level], pitch, ranges, *texel))
            return false;
    }
    return true;
}

struct survey survey_texture(const struct texture_stage *stage, const float plane[3][4],
                             const float origin[2], struct box box)
{
    const struct texture_binding *texture = stage->texture;
    struct survey survey = {SURVEY_NOTHING, 0};
    struct reach reach;
    if (texture->target != TARGET_2D || !binding_gives_pixels(texture) ||
        !find_reach(texture, plane, origin, box, &reach))
        return survey;

    /* A shorter step never gives a later level. */
    const struct level_rule rule = level_rule_of(stage);
    struct filtering coarsest;
    choose_levels(&rule, splat(reach.step_squared), &coarsest);
    const bool magnified =
        !binding_needs_steps(texture) || detail_of(&rule, splat(reach.step_squared))[0] <= 0;
    struct range range;
    if (find_one_texel(texture, &reach, (unsigned)next_level(&coarsest)[0],
                       TEXELS_FOR_A_PIXEL * (int64_t)box_area(box), &survey.texel))
        survey.finding = SURVEY_ONE_TEXEL;
    else if (magnified && (!texture->has_border || (find_range(texture, &reach, 0, 0, &range) &&
                                                    find_range(texture, &reach, 0, 1, &range))))
        survey.finding = SURVEY_FIRST_LEVEL;
    return survey;
}
