/* When a draw gets a mesh, and what that holds. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include "server/native/mesh/mesh_cache.h"

#include <cmocka.h>

enum {
    SIDE = 100, /* Of a grid, in squares. */
    TRIANGLES = 2 * SIDE * SIDE,
};

static struct mesh_cache cache;
static float positions[3 * TRIANGLES][3];
static struct array array = {.data = (const uint8_t *)positions,
                             .version = 1,
                             .stride = sizeof *positions,
                             .size = 3,
                             .type = TYPE_FLOAT};
static const struct draw draw = {.runs = &(struct run){GL_TRIANGLES, 0, 3 * TRIANGLES},
                                 .run_count = 1,
                                 .vertex_count = 3 * TRIANGLES,
                                 .slots = BIT(SLOT_POSITION),
                                 .arrays = &array};

/* The triangles are strewn about, and each has vertices of its own. */
static int make_grid(void **state)
{
    (void)state;
    static const unsigned corners[2][3][2] = {{{0, 0}, {1, 0}, {0, 1}}, {{1, 0}, {1, 1}, {0, 1}}};
    for (unsigned i = 0; i < 3 * TRIANGLES; i++) {
        unsigned triangle = i / 3 * 7919 % TRIANGLES;
        unsigned column = triangle / 2 % SIDE;
        unsigned row = triangle / 2 / SIDE;
        positions[i][0] = (float)(column + corners[triangle % 2][i % 3][0]);
        positions[i][1] = (float)(row + corners[triangle % 2][i % 3][1]);
    }
    cache.pool = pool_new(2);
    return !cache.pool;
}

static int clear_away(void **state)
{
    (void)state;
    mesh_cache_empty(&cache);
    pool_free(cache.pool);
    return 0;
}

static bool has_mesh_in_next_frame(void)
{
    cache.frame++;
    struct mesh *mesh = mesh_cache_find(&cache, &draw, TRIANGLES, true);
    mesh_release(mesh);
    return mesh != NULL;
}

static void sorting_lets_triangles_share_their_vertices(void **state)
{
    (void)state;
    static bool seen[TRIANGLES];
    struct mesh *mesh = mesh_new(cache.pool, &draw, TRIANGLES, true, SIZE_MAX);
    assert_non_null(mesh);
    size_t triangles = 0;
    size_t vertices = 0;
    for (const struct meshlet *meshlet = mesh->meshlets; meshlet < mesh->meshlets + mesh->count;
         meshlet++) {
        triangles += meshlet->count;
        vertices += meshlet->vertex_count;
        for (size_t i = 0; i < meshlet->count; i++) {
            assert_false(seen[meshlet->numbers[i]]);
            seen[meshlet->numbers[i]] = true;
            for (size_t k = 0; k < 3; k++) {
                float4 at = meshlet_position(meshlet, 3, meshlet->corners[k * meshlet->count + i]);
                assert_memory_equal(&at, positions[3 * meshlet->numbers[i] + k], sizeof *positions);
            }
        }
    }
    assert_int_equal(triangles, TRIANGLES);
    assert_in_range(vertices, TRIANGLES / 2, TRIANGLES * 2 / 3);

    size_t size = mesh->size;
    mesh_release(mesh);
    assert_null(mesh_new(cache.pool, &draw, TRIANGLES, true, size - 1));
}

static void a_mesh_is_made_in_the_second_frame_and_not_used_for_new_data(void **state)
{
    (void)state;
    for (unsigned round = 0; round < 2; round++, array.version++) {
        assert_false(has_mesh_in_next_frame());
        assert_true(has_mesh_in_next_frame());
        assert_true(has_mesh_in_next_frame());
    }
}

static void stale_meshes_make_room(void **state)
{
    (void)state;
    size_t size = 0;
    for (unsigned round = 0; round < 3; round++, array.version++) {
        cache.frame += 1000;
        has_mesh_in_next_frame();
        assert_true(has_mesh_in_next_frame());
        size = round ? size : cache.size;
        assert_int_equal(cache.size, size);
    }
}

static void an_emptied_cache_has_no_size(void **state)
{
    (void)state;
    has_mesh_in_next_frame();
    assert_true(has_mesh_in_next_frame());
    assert_true(cache.size > 0);
    mesh_cache_empty(&cache);
    assert_int_equal(cache.size, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sorting_lets_triangles_share_their_vertices),
        cmocka_unit_test(a_mesh_is_made_in_the_second_frame_and_not_used_for_new_data),
        cmocka_unit_test(stale_meshes_make_room),
        cmocka_unit_test(an_emptied_cache_has_no_size),
    };
    return cmocka_run_group_tests(tests, make_grid, clear_away);
}
