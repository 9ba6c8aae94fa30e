/* Renders the pictures of docs/lighting.md into the current folder. Each is a row of four panels
 * that differ in one thing. pictures.sh runs it. */
#include <farlight.h>
#include <math.h>
#include <png.h>
#include <stdio.h>

enum {
    PANELS = 4,
    SIDE = 200,
    FINE = 96, /* The stacks of a ball that looks round. */
};

static void ball(int stacks)
{
    const int slices = 2 * stacks;
    for (int stack = 0; stack < stacks; stack++) {
        flBegin(GL_QUAD_STRIP);
        for (int i = 0; i < 2 * slices + 2; i++) {
            double down = M_PI * (stack + i % 2) / stacks, turn = M_PI * (i - i % 2) / slices;
            GLdouble point[3] = {sin(down) * sin(turn), cos(down), sin(down) * cos(turn)};
            flNormal3dv(point);
            flVertex3dv(point);
        }
        flEnd();
    }
}

/* A spot light that points at the middle of a wall of so many cells a side. */
static void spot_on_wall(int cells, float cutoff, float exponent)
{
    flLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){0, 0, 1.2F, 1});
    flLightf(GL_LIGHT0, GL_SPOT_CUTOFF, cutoff);
    flLightf(GL_LIGHT0, GL_SPOT_EXPONENT, exponent);
    flMaterialfv(GL_FRONT, GL_SPECULAR, (GLfloat[]){0, 0, 0, 1});
    flNormal3f(0, 0, 1);
    double step = 2.1 / cells;
    for (int row = 0; row < cells; row++) {
        for (int column = 0; column < cells; column++) {
            double x = column * step - 1.05, y = row * step - 1.05;
            flRectd(x, y, x + step, y + step);
        }
    }
}

/* Ambient, diffuse and specular light, and then all three. */
static void terms(int panel)
{
    for (int term = 0; term < 3; term++)
        if (panel != term && panel != 3)
            flLightfv(GL_LIGHT0, GL_AMBIENT + (GLenum)term, (GLfloat[]){0, 0, 0, 1});
    if (panel == 1 || panel == 2)
        flLightModelfv(GL_LIGHT_MODEL_AMBIENT, (GLfloat[]){0, 0, 0, 1});
    ball(FINE);
}

static void shininess(int panel)
{
    flMaterialf(GL_FRONT, GL_SHININESS, (GLfloat[]){0, 4, 24, 128}[panel]);
    ball(FINE);
}

static void spots(int panel)
{
    spot_on_wall(SIDE, panel ? 38 : 18, (GLfloat[]){0, 0, 10, 60}[panel]);
}

static void vertices(int panel)
{
    spot_on_wall((int[]){1, 6, 24, SIDE}[panel], 28, 0);
}

static void coarse(int panel)
{
    if (panel < 2)
        spot_on_wall(panel ? 6 : 1, 34, 8);
    else
        ball(panel == 2 ? 7 : 14);
}

static void draw_row(void (*draw_panel)(int panel))
{
    flClearColor(0.09F, 0.11F, 0.15F, 1);
    flClear(GL_COLOR_BUFFER_BIT);
    flMatrixMode(GL_PROJECTION);
    flLoadIdentity();
    flOrtho(-1.15, 1.15, -1.15, 1.15, -2, 2);
    flMatrixMode(GL_MODELVIEW);
    flEnable(GL_CULL_FACE);
    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
    flLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){-1, 1, 1.2F, 0});
    flMaterialfv(GL_FRONT, GL_AMBIENT_AND_DIFFUSE, (GLfloat[]){0.85F, 0.48F, 0.14F, 1});
    flMaterialfv(GL_FRONT, GL_SPECULAR, (GLfloat[]){0.5F, 0.5F, 0.5F, 1});
    flMaterialf(GL_FRONT, GL_SHININESS, 40);
    for (int panel = 0; panel < PANELS; panel++) {
        flViewport(panel * SIDE, 0, SIDE, SIDE);
        flPushAttrib(GL_LIGHTING_BIT);
        draw_panel(panel);
        flPopAttrib();
    }
}

/* NULL, or what went wrong. */
static const char *render_all(fl_session *session)
{
    static const struct {
        const char *file;
        void (*draw_panel)(int panel);
    } rows[] = {
        {"lighting-terms.png", terms},   {"lighting-shininess.png", shininess},
        {"lighting-spots.png", spots},   {"lighting-vertices.png", vertices},
        {"lighting-pixels.png", coarse},
    };
    static uint8_t pixels[SIDE][PANELS * SIDE * 4];

    if (fl_connect(session) != FL_OK)
        return fl_error(session);
    fl_surface *surface = fl_surface_new(session, PANELS * SIDE, SIDE, FL_OPAQUE);
    fl_context *context = fl_context_new(session, NULL);
    if (!surface || !context || fl_make_current(context, surface, NULL) != FL_OK)
        return fl_error(session);
    for (size_t i = 0; i < sizeof rows / sizeof rows[0]; i++) {
        draw_row(rows[i].draw_panel);
        if (fl_read_frame(surface, pixels, sizeof pixels[0]) != FL_OK)
            return fl_error(session);
        png_image image = {.version = PNG_IMAGE_VERSION,
                           .width = PANELS * SIDE,
                           .height = SIDE,
                           .format = PNG_FORMAT_RGBA};
        if (!png_image_write_to_file(&image, rows[i].file, 0, pixels, 0, NULL))
            return "cannot write a picture in this folder";
    }
    return NULL;
}

int main(void)
{
    fl_session *session = fl_session_new();
    const char *failure = session ? render_all(session) : "out of memory";
    if (failure)
        fprintf(stderr, "lighting_gallery: %s\n", failure);
    fl_session_free(session);
    return failure ? 1 : 0;
}
