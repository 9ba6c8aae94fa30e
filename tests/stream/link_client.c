/* The programs that slow_links.py runs through a relay. Each prints its results and then its
 * session's figures, as lines of JSON.
 *
 *     link_client queries ROUNDS    Sets a light and asks about it, over and over.
 *     link_client frames COUNT      Streams frames, and prints a checksum of each.
 *     link_client drift COUNT       The same, of a mesh in which a few colours change each time.
 *     link_client upload KIB        Fills a texture. */
#include <farlight.h>
#include <math.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proto/base/common.h"

enum {
    WIDTH = 320,
    HEIGHT = 200,
    TRIANGLES = 300,
    DRIFT_VERTICES = 60000,
};

static bool ask_queries(fl_surface *surface, unsigned rounds)
{
    (void)surface;
    bool right = true;
    for (unsigned round = 0; round < rounds; round++) {
        GLenum light = GL_LIGHT0 + round % 8;
        GLfloat position[4];
        GLfloat modelview[16];
        flTranslatef(1, 0, 0);
        (round % 2 ? flEnable : flDisable)(light);
        flLightfv(light, GL_POSITION, (GLfloat[]){0, (float)round, 0, 1});
        flGetLightfv(light, GL_POSITION, position);
        flGetFloatv(GL_MODELVIEW_MATRIX, modelview);
        right &= position[0] == (float)round + 1 && position[1] == (float)round &&
                 modelview[12] == (float)round + 1 && flIsEnabled(light) == round % 2 &&
                 flGetError() == GL_NO_ERROR;
    }
    return right;
}

static void print_checksum(void *user, const fl_frame *frame)
{
    (void)user;
    uint8_t digest[SHA256_DIGEST_LENGTH];
    SHA256(fl_frame_pixels(frame), 4UL * WIDTH * HEIGHT, digest);
    for (size_t i = 0; i < sizeof digest; i++)
        printf("%s%02x", i ? "" : "\"", digest[i]);
    puts("\"");
}

/* The turns add up and so do the colours, so a command that is lost or run twice shows. */
static bool stream_frames(fl_surface *surface, unsigned count)
{
    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
    flEnable(GL_COLOR_MATERIAL);
    flEnable(GL_BLEND);
    flBlendFunc(GL_ONE, GL_ONE);
    for (unsigned frame = 0; frame < count; frame++) {
        flClear(GL_COLOR_BUFFER_BIT);
        for (unsigned i = 0; i < TRIANGLES; i++) {
            float reach = 0.6F + 0.4F * sinf((float)(frame * TRIANGLES + i));
            flRotatef(7.3F, 0, 0, 1);
            flBegin(GL_TRIANGLES);
            flColor3f(0.02F, 0.03F, 0.1F);
            flVertex2f(0, 0);
            flColor3f(reach / 5, 0.05F, 0);
            flVertex2f(reach, -0.05F);
            flVertex2f(reach, 0.05F);
            flEnd();
        }
        if (fl_stream_frame(surface, print_checksum, NULL) != FL_OK)
            return false;
    }
    return true;
}

/* Half of the strips are drawn from a buffer object, and half between glBegin and glEnd. */
static bool stream_drift(fl_surface *surface, unsigned count)
{
    static float vertices[DRIFT_VERTICES][6];
    for (unsigned i = 0; i < DRIFT_VERTICES; i++) {
        float turn = (float)(i - i % 3);
        vertices[i][0] = vertices[i][1] = 0.5F + sinf((float)i) / 2;
        vertices[i][3] = sinf(turn) + (i % 3 == 1 ? 0.02F : 0);
        vertices[i][4] = sinf(turn * 0.731F) + (i % 3 == 2 ? 0.02F : 0);
    }
    flBindBuffer(GL_ARRAY_BUFFER, 1);
    flInterleavedArrays(GL_C3F_V3F, 0, NULL);
    for (unsigned frame = 0; frame < count; frame++) {
        for (unsigned i = frame; i < DRIFT_VERTICES; i += 200)
            vertices[i][2] = 1 - vertices[i][2];
        flClear(GL_COLOR_BUFFER_BIT);
        flBufferData(GL_ARRAY_BUFFER, sizeof vertices / 2, vertices, GL_STREAM_DRAW);
        flDrawArrays(GL_TRIANGLES, 0, DRIFT_VERTICES / 2);
        flBegin(GL_TRIANGLES);
        for (unsigned i = DRIFT_VERTICES / 2; i < DRIFT_VERTICES; i++) {
            flColor3fv(vertices[i]);
            flVertex3fv(vertices[i] + 3);
        }
        flEnd();
        if (fl_stream_frame(surface, print_checksum, NULL) != FL_OK)
            return false;
    }
    return true;
}

static bool upload(fl_surface *surface, unsigned kib)
{
    (void)surface;
    void *data = calloc(kib, KIB);
    flTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, KIB / 4, (GLsizei)kib, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 data);
    free(data);
    return flGetError() == GL_NO_ERROR;
}

static const struct program {
    const char *name;
    bool (*run)(fl_surface *surface, unsigned count);
} programs[] = {{"queries", ask_queries},
                {"frames", stream_frames},
                {"drift", stream_drift},
                {"upload", upload},
                {0}};

int main(int count, char **words)
{
    const struct program *program = programs;
    while (program->name && (count != 3 || strcmp(words[1], program->name) != 0))
        program++;
    if (!program->name) {
        fputs("usage: link_client queries|frames|drift|upload NUMBER\n", stderr);
        return 2;
    }
    fl_session *session = fl_session_new();
    fl_connect(session);
    fl_surface *surface = fl_surface_new(session, WIDTH, HEIGHT, 0);
    fl_make_current(fl_context_new(session, NULL), surface, NULL);
    bool right = program->run(surface, (unsigned)strtoul(words[2], NULL, 10));
    bool sound = fl_wait(session) == FL_OK;
    if (!sound || !right)
        fprintf(stderr, "link_client: %s\n", sound ? "an answer is wrong" : fl_error(session));

    char stats[4096];
    fl_stats(session, stats, sizeof stats);
    puts(stats);
    fl_session_free(session);
    return !sound || !right;
}
