#include "client/command/scene/track.h"

static double eased(enum ease ease, double part)
{
    if (ease == EASE_STEP)
        return 0;
    return ease == EASE_SMOOTH ? part * part * (3 - 2 * part) : part;
}

union values track_at(const struct track *track, double frame)
{
    union values values = track->start;
    double since[COUNT_OF(values.numbers)] = {0};
    uint64_t settled = 0;
    const struct keyframe *keys = (const struct keyframe *)track->keyframes.data;
    for (size_t k = 0; k < track->keyframes.size / sizeof *keys; k++) {
        const struct keyframe *key = &keys[k];
        FOR_EACH_BIT (i, key->given & ~settled) {
            float from = values.numbers[i], to = key->values.numbers[i];
            if (key->frame <= frame) {
                values.numbers[i] = to;
                since[i] = key->frame;
            } else {
                double part = eased(key->ease, (frame - since[i]) / (key->frame - since[i]));
                values.numbers[i] = (float)(from + ((double)to - from) * part);
                settled |= BIT(i);
            }
        }
    }
    return values;
}
