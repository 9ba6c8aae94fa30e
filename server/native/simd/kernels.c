#include "server/native/simd/kernels.h"

#include <stdlib.h>
#include <string.h>

extern const struct kernels kernels_c, kernels_baseline, kernels_avx2, kernels_avx512;

const struct kernels *kernels_of_tier(unsigned tier)
{
    const struct kernels *tiers[4] = {&kernels_c, &kernels_baseline};
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        tiers[2] = &kernels_avx2;
    if (tiers[2] && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq"))
        tiers[3] = &kernels_avx512;
#endif
    return tier < COUNT_OF(tiers) ? tiers[tier] : NULL;
}

const struct kernels *kernels_choose(void)
{
    const char *wanted = getenv("FARLIGHT_TIER");
    unsigned tier = 0;
    while (kernels_of_tier(tier + 1) &&
           !(wanted && !strcasecmp(wanted, kernels_of_tier(tier)->tier)))
        tier++;
    return kernels_of_tier(tier);
}
