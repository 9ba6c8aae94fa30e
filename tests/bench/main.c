/* Times one scene through OSMesa, and prints the figures as JSON. It knows nothing of farlight, so
 * the same binary runs on Mesa and under `farlight run`. bench.py drives it. */
#include <GL/osmesa.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/bench/scenes.h"

static const char usage[] =
    "usage: bench_scenes [OPTION...] SCENE\n"
    "SCENE is mesh-10k, mesh-100k, mesh-1m, mesh-10m, objects, immediate, fill or an OBJ file.\n"
    "  --size WxH      1920x1080 by default\n"
    "  --frames N      how many frames to time, 20 by default\n"
    "  --warm-up N     how many to draw before them: 2 by default, and at least 1\n"
    "  --shuffled      put the triangles in a random order\n"
    "  --two-sided     light both sides and cull nothing\n"
    "  --picture FILE  save the last frame as a PAM image\n"
    "  --hold          stay until standard input ends, so that memory can be measured\n";

struct options {
    struct scene_options scene;
    unsigned warm_up;
    unsigned frames;
    const char *picture;
    bool hold;
};

static bool parse(struct options *options, int count, char **words)
{
    static const struct option known[] = {
        {"warm-up", required_argument, NULL, 'w'}, {"size", required_argument, NULL, 's'},
        {"frames", required_argument, NULL, 'f'},  {"shuffled", no_argument, NULL, 'r'},
        {"two-sided", no_argument, NULL, 't'},     {"picture", required_argument, NULL, 'p'},
        {"hold", no_argument, NULL, 'h'},          {0}};
    char *rest;
    for (int letter; (letter = getopt_long(count, words, "", known, NULL)) != -1;) {
        switch (letter) {
        case 's':
            options->scene.width = (int)strtol(optarg, &rest, 10);
            options->scene.height = *rest == 'x' ? (int)strtol(rest + 1, NULL, 10) : 0;
            break;
        case 'f':
            options->frames = (unsigned)strtoul(optarg, NULL, 10);
            break;
        case 'w':
            options->warm_up = (unsigned)strtoul(optarg, NULL, 10);
            break;
        case 'r':
            options->scene.shuffled = true;
            break;
        case 't':
            options->scene.two_sided = true;
            break;
        case 'p':
            options->picture = optarg;
            break;
        case 'h':
            options->hold = true;
            break;
        default:
            return false;
        }
    }
    options->scene.name = words[optind];
    return optind == count - 1 && options->scene.width > 0 && options->scene.height > 0;
}

static bool save(const char *path, const uint8_t *pixels, int width, int height)
{
    FILE *file = fopen(path, "wb");
    if (!file)
        return false;
    fprintf(file, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n",
            width, height);
    bool whole = true;
    for (size_t row = (size_t)height, size = 4 * (size_t)width; row-- > 0;)
        whole &= fwrite(pixels + row * size, size, 1, file) == 1;
    return fclose(file) == 0 && whole;
}

/* `first_frame_at` is on the wall clock, so that whoever started the program can subtract. */
static void time_frames(const struct scene *scene, unsigned warm_up, unsigned frames)
{
    struct timespec first;
    scene_draw(scene, 0);
    clock_gettime(CLOCK_REALTIME, &first);
    for (unsigned frame = 1; frame < warm_up; frame++)
        scene_draw(scene, frame);

    printf("{\"renderer\": \"%s\", \"first_frame_at\": %ld.%09ld, \"ms\": [",
           (const char *)glGetString(GL_RENDERER), (long)first.tv_sec, first.tv_nsec);
    for (unsigned frame = 0; frame < frames; frame++) {
        uint64_t start = now_micros();
        scene_draw(scene, warm_up + frame);
        printf("%s%.3f", frame ? ", " : "", (double)(now_micros() - start) / 1000);
    }
    puts("]}");
    fflush(stdout);
}

/* NULL, or what went wrong. */
static const char *run(const struct options *options, OSMesaContext context, uint8_t *pixels)
{
    int width = options->scene.width, height = options->scene.height;
    if (!context || !pixels || !OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, width, height))
        return "no OSMesa context";
    struct scene scene;
    if (!scene_init(&scene, &options->scene))
        return "neither a scene nor a readable OBJ file";
    time_frames(&scene, options->warm_up, options->frames);
    scene_destroy(&scene);
    while (options->hold && getchar() != EOF)
        continue;
    if (glGetError() != GL_NO_ERROR)
        return "a GL call failed";
    if (options->picture && !save(options->picture, pixels, width, height))
        return "cannot write the picture";
    return NULL;
}

int main(int count, char **words)
{
    struct options options = {.scene = {.width = 1920, .height = 1080}, .warm_up = 2, .frames = 20};
    if (!parse(&options, count, words)) {
        fputs(usage, stderr);
        return 2;
    }
    uint8_t *pixels = calloc((size_t)options.scene.width * (size_t)options.scene.height, 4);
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 0, 0, NULL);
    const char *failure = run(&options, context, pixels);
    if (failure)
        fprintf(stderr, "bench_scenes: %s: %s\n", options.scene.name, failure);
    OSMesaDestroyContext(context);
    free(pixels);
    return failure ? 1 : 0;
}
