#include "server/native/lighting/lighting.h"
#include "server/native/simd/tier.h"

#define QUOTE(name) #name
#define NAME_OF(tier) QUOTE(tier)

const struct kernels TIERED(kernels) = {
    .tier = NAME_OF(TIER),
    .list_vertices = TIERED(list_vertices),
    .unpack_meshlet = TIERED(unpack_meshlet),
    .place_vertices = TIERED(place_vertices),
    .sift_triangles = TIERED(sift_triangles),
    .shade_vertices = TIERED(shade_vertices),
    .light_patch = LANES == 1 ? light_patch_plainly : TIERED(light_patch),
    .make_specks = TIERED(make_specks),
    .fill_words = TIERED(fill_words),
    .fill_shape = TIERED(fill_shape),
};
