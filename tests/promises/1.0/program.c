/* A program written for release 1.0, whose session and recording are pinned beside it. It makes
 * each kind of command, prints its answers on one line, and then writes two frames as RGBA. */
#include <farlight.h>
#include <stdio.h>

enum {
    WIDTH = 32,
    HEIGHT = 24,
    LARGE = 64,
};

static void print_light(void *user, GLenum error, const GLfloat *values, int count)
{
    printf("%s %u", (const char *)user, error);
    for (int i = 0; i < count; i++)
        printf(" %g", values[i]);
}

static void set_lights(void)
{
    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
    flEnable(GL_LIGHT1);
    flEnable(GL_NORMALIZE);
    flLightfv(GL_LIGHT0, GL_DIFFUSE, (GLfloat[]){1, 0.5F, 0.25F, 1});
    flLightfv(GL_LIGHT1, GL_DIFFUSE, (GLfloat[]){0, 0.25F, 1, 1});
    flTranslated(0.25, 0, 0);
    flLightiv(GL_LIGHT1, GL_POSITION, (GLint[]){0, 0, 2, 1});
    flLoadIdentity();
    flLightf(GL_LIGHT1, GL_SPOT_CUTOFF, 60);
    flLighti(GL_LIGHT1, GL_SPOT_EXPONENT, 8);
}

/* The left half, from a buffer object and the program's own indices. */
static void draw_from_arrays(void)
{
    static const GLfloat vertices[][6] = {
        {-1, -1, 1, -1, -1, 0},
        {0, -1, 1, 0, -1, 0},
        {0, 1, 2, 0, 1, 0},
        {-2, 1, 1, -1, 1, 0},
    };
    GLuint buffer;
    flGenBuffers(1, &buffer);
    flBindBuffer(GL_ARRAY_BUFFER, buffer);
    flBufferData(GL_ARRAY_BUFFER, sizeof vertices, vertices, GL_STATIC_DRAW);
    flInterleavedArrays(GL_N3F_V3F, 0, NULL);
    flDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, (GLushort[]){0, 1, 2, 0, 2, 3});
    flDeleteBuffers(1, &buffer);
}

/* The top right quarter. */
static GLuint make_list(void)
{
    GLuint list = flGenLists(1);
    flNewList(list, GL_COMPILE);
    flMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, (GLfloat[]){0.5F, 1, 0.5F, 1});
    flBegin(GL_TRIANGLE_STRIP);
    for (int i = 0; i < 4; i++) {
        flNormal3i(i & 1, i >> 1, 1);
        flVertex2i(i & 1, i >> 1);
    }
    flEnd();
    flEndList();
    return list;
}

/* A small square comes in the Reply, and a large one as Frames. */
static void print_corner(int side)
{
    static GLubyte pixels[LARGE * LARGE][4];
    GLubyte *corner = pixels[side * side - 1];
    corner[0] = corner[1] = corner[2] = 1;
    flReadPixels(0, 0, side, side, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    printf(", pixel %d %d %d", corner[0], corner[1], corner[2]);
}

int main(void)
{
    static unsigned char frames[2][HEIGHT][WIDTH][4];
    fl_session *session = fl_session_new();
    fl_connect(session);
    fl_surface *surface = fl_surface_new(session, WIDTH, HEIGHT, FL_DEPTH);
    fl_context *context = fl_context_new(session, NULL);
    fl_make_current(context, surface, NULL);

    set_lights();
    fl_query_light(GL_LIGHT1, GL_POSITION, print_light, "light");
    fl_wait(session);

    GLuint list = make_list();
    flClearColor(0, 0.2F, 0.4F, 1);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_from_arrays();
    flCallList(list);
    fl_read_frame(surface, frames[0], sizeof frames[0][0]);

    /* The second frame builds on the first, and the logic operation takes it to Mesa. */
    flEnable(GL_COLOR_LOGIC_OP);
    flTranslatef(0, -1, 0);
    flCallList(list);
    fl_read_frame(surface, frames[1], sizeof frames[1][0]);

    fl_make_current(context, fl_surface_new(session, LARGE, LARGE, FL_OPAQUE), NULL);
    flClear(GL_COLOR_BUFFER_BIT);
    print_corner(LARGE);
    print_corner(1);
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 91);
    printf(", error %#x\n", flGetError());
    fwrite(frames, sizeof frames, 1, stdout);

    int failed = fl_status(session) != FL_OK;
    if (failed)
        fprintf(stderr, "%s\n", fl_error(session));
    fl_session_free(session);
    return failed;
}
