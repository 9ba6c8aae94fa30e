/* Each tier's table of its kernels. */
#include "server/native/lighting/lighting.h"
#include "server/native/simd/tier.h"

#define QUOTE(name) #name
#define NAME_OF(tier) QUOTE(tier)

const struct kernels TIERED(kernels) = {
    .tier = NAME_OF(TIER),
    .list_vertices = TIERED(list_vertices),
    .unpack_meshlet = TIERED(unpack_meshlet),
    .transform_vertices = TIERED(transform_vertices),
    .cull_triangles = TIERED(cull_triangles),
    .shade_vertices = TIERED(shade_vertices),
    .light_vertices = LANES == 1 ? light_vertices_plainly : TIERED(light_vertices),
    .draw_small_triangles = TIERED(draw_small_triangles),
    .resolve = TIERED(resolve),
    .draw_triangles = TIERED(draw_triangles),
    .make_clusters = TIERED(make_clusters),
    .bound_shadows = TIERED(bound_shadows),
    .fill_words = TIERED(fill_words),
    .is_uniform = TIERED(is_uniform),
    .shade_groups = TIERED(shade_groups),
    .fill_primitive = TIERED(fill_primitive),
};
