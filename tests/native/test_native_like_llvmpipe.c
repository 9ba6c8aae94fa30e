/* Random sketches on the native pipeline and on llvmpipe, a family of features at a time.
 * With a number as its argument, it draws that many sketches of each family. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include "tests/native/peer.h"

#include <cmocka.h>

struct family {
    const char *name;
    unsigned features;
    unsigned tolerance; /* In a channel. Mesa filters textures with 8-bit weights. */
    double share;       /* Of the drawn pixels, which must be that close. */
};

/* A share is lower where GL leaves a choice: at ties, in the order of the halves of a quad, and in
 * a cube map's level, which llvmpipe takes from differences and we from derivatives. */
static const struct family families[] = {
    {"polygons", 0, 1, 0.998},
    {"ties", WITH_WHOLE_PIXELS | WITH_FLAT_SHADING, 1, 0.995},
    {"lit meshes", WITH_MESH | WITH_LIGHTING, 2, 0.998},
    {"flat and two colours", WITH_LIGHTING | WITH_FLAT_SHADING | WITH_COLOR_SUM, 2, 0.998},
    {"polygons while lines are smooth", WITH_SMOOTHING | WITH_OFFSET, 1, 0.998},
    {"lit polygons while lines are smooth", WITH_SMOOTHING | WITH_LIGHTING, 2, 0.998},
    {"clip planes", WITH_CLIP_PLANES | WITH_OFFSET, 1, 0.998},
    {"lines", WITH_LINES, 2, 0.98},
    {"smooth lines", WITH_LINES | WITH_SMOOTHING, 2, 0.98},
    {"points", WITH_POINTS, 1, 0.998},
    {"smooth points", WITH_POINTS | WITH_SMOOTHING, 2, 0.99},
    {"polygon modes", WITH_POLYGON_MODES | WITH_OFFSET, 2, 0.97},
    {"fog", WITH_FOG, 2, 0.998},
    {"blending", WITH_BLENDING, 2, 0.99},
    {"tests and masks", WITH_TESTS, 1, 0.99},
    {"logic", WITH_LOGIC_OP | WITH_FLAT_SHADING, 1, 0.998},
    {"textures", WITH_TEXTURES, 4, 0.99},
    {"mipmaps", WITH_MIPMAPS, 4, 0.99},
    {"generated coordinates", WITH_TEXGEN, 4, 0.99},
    {"cube maps", WITH_CUBE_MAPS, 4, 0.99},
    {"cube maps with levels", WITH_CUBE_MAPS | WITH_MIPMAPS, 4, 0.97},
    {"sRGB", WITH_SRGB | WITH_MIPMAPS, 4, 0.99},
    {"combiners", WITH_COMBINERS, 8, 0.99},
    {"3D textures", WITH_VOLUMES, 4, 0.99},
    {"3D textures with levels", WITH_VOLUMES | WITH_MIPMAPS, 4, 0.99},
    {"rectangle textures", WITH_RECTANGLE_TEXTURES, 4, 0.99},
    {"float textures", WITH_FLOAT_TEXTURES | WITH_MIPMAPS, 4, 0.99},
    {"3D float textures", WITH_FLOAT_TEXTURES | WITH_VOLUMES, 4, 0.99},
    {"stippled polygons", WITH_STIPPLES, 1, 0.998},
    {"stippled meshes", WITH_STIPPLES | WITH_MESH, 1, 0.998},
    /* llvmpipe forgets perspective in the colours of dashes, and GL leaves open where the pattern
     * goes on after clipping. */
    {"stippled lines", WITH_STIPPLES | WITH_FLAT_SHADING | WITH_LINES, 2, 0.97},
    {"stippled smooth lines", WITH_STIPPLES | WITH_FLAT_SHADING | WITH_LINES | WITH_SMOOTHING, 2,
     0.9},
    {"stippled outlines", WITH_STIPPLES | WITH_FLAT_SHADING | WITH_POLYGON_MODES, 2, 0.9},
    {"sprites", WITH_POINTS | WITH_SPRITES | WITH_MIPMAPS, 4, 0.99},
    {"attenuated points", WITH_POINTS | WITH_ATTENUATION, 1, 0.98},
    {"attenuated sprites", WITH_POINTS | WITH_ATTENUATION | WITH_SPRITES | WITH_TEXTURES, 4, 0.98},
    {"clip control", WITH_CLIP_CONTROL | WITH_OFFSET, 1, 0.998},
    {"reversed meshes", WITH_CLIP_CONTROL | WITH_MESH, 1, 0.998},
};

static const struct family multisampled_families[] = {
    {"multisampled polygons", 0, 1, 0.998},
    {"multisampled ties", WITH_WHOLE_PIXELS | WITH_FLAT_SHADING, 1, 0.99},
    {"multisampled meshes", WITH_MESH | WITH_LIGHTING | WITH_CLIP_CONTROL, 2, 0.995},
    {"multisampled offsets", WITH_CLIP_PLANES | WITH_OFFSET, 1, 0.998},
    {"multisampled lines", WITH_LINES, 2, 0.98},
    {"multisampled smooth lines", WITH_LINES | WITH_SMOOTHING, 2, 0.98},
    {"multisampled points", WITH_POINTS, 1, 0.99},
    {"multisampled smooth points", WITH_POINTS | WITH_SMOOTHING, 1, 0.99},
    {"multisampled polygon modes", WITH_POLYGON_MODES | WITH_OFFSET, 2, 0.97},
    {"multisampled blending", WITH_BLENDING, 2, 0.99},
    {"multisampled tests", WITH_TESTS, 1, 0.99},
    {"multisampled mipmaps", WITH_MIPMAPS, 4, 0.99},
    {"multisampled stipples", WITH_STIPPLES, 1, 0.998},
    {"multisampled dashes", WITH_STIPPLES | WITH_FLAT_SHADING | WITH_LINES, 2, 0.97},
    /* llvmpipe shifts their textures by half a pixel. */
    {"multisampled sprites", WITH_POINTS | WITH_SPRITES | WITH_ATTENUATION, 1, 0.98},
    {"sample modes", WITH_SAMPLE_MODES, 1, 0.99},
};

static enum easel_kind kind;
static unsigned long sketch_count = 6;
static struct easel easel;

static void looks_the_same(void **state)
{
    static struct sketch sketch;
    static struct picture ours;
    static struct picture theirs;
    const struct family *family = *state;
    double drawn = 0;
    double wrong = 0;
    for (unsigned seed = 0; seed < sketch_count; seed++) {
        sketch_randomize(&sketch, seed, family->features);
        /* Releases of Mesa disagree on a negative fog coordinate. */
        for (uint32_t i = 0; i < sketch.vertex_count; i++)
            sketch.vertices[i].fog = MAX(sketch.vertices[i].fog, 0);
        /* They also disagree on the samples that an alpha covers, which GL leaves open. */
        sketch.state.enabled[CAP_SAMPLE_COVERAGE] |=
            sketch.state.enabled[CAP_SAMPLE_ALPHA_TO_COVERAGE];
        sketch.state.enabled[CAP_SAMPLE_ALPHA_TO_COVERAGE] = false;
        easel_paint(&easel, &sketch, &ours);
        peer_paint(kind, &sketch, &theirs);
        for (size_t i = 0; i < PICTURE_PIXELS; i++) {
            drawn += ours.color[i] != BACKGROUND_PIXEL || theirs.color[i] != BACKGROUND_PIXEL;
            wrong += pixel_distance(ours.color[i], theirs.color[i]) > family->tolerance ||
                     ours.stencil[i] != theirs.stencil[i];
        }
    }
    print_message("%.3f%% of %.0f drawn pixels agree\n", 100 - 100 * wrong / drawn, drawn);
    assert_true(drawn > 500);
    assert_true(1 - wrong / drawn >= family->share);
}

static int run_families(const struct family *first, size_t count)
{
    struct CMUnitTest tests[count];
    for (size_t i = 0; i < count; i++)
        tests[i] = (struct CMUnitTest){
            .name = first[i].name, .test_func = looks_the_same, .initial_state = (void *)&first[i]};
    easel_change(&easel, kind);
    return cmocka_run_group_tests(tests, NULL, NULL);
}

int main(int count, char **words)
{
    if (count > 1)
        sketch_count = strtoul(words[1], NULL, 10);
    if (!peer_open())
        return 1;
    easel_init(&easel, 1, NULL);
    int failures = run_families(families, COUNT_OF(families));
    kind = EASEL_MULTISAMPLED;
    failures += run_families(multisampled_families, COUNT_OF(multisampled_families));
    easel_destroy(&easel);
    peer_close();
    return failures;
}
