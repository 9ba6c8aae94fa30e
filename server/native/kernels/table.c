#include "server/native/kernels/tier.h"

#define QUOTE(name) #name
#define NAME_OF(tier) QUOTE(tier)

const struct kernels TIERED(kernels) = {
    .tier = NAME_OF(TIER),
    .place_vertices = TIERED(place_vertices),
    .sift_triangles = TIERED(sift_triangles),
    .shade_vertices = TIERED(shade_vertices),
    .light_patch = LANES == 1 ? light_patch_plainly : TIERED(light_patch),
    .list_specks = TIERED(list_specks),
    .shade_specks = TIERED(shade_specks),
    .fill_shape = TIERED(fill_shape),
};
