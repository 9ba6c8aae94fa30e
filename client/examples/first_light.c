/* Sets a light, reads it back, draws a lit ball and saves it: first_light > ball.ppm */
#include <farlight.h>
#include <math.h>
#include <stdio.h>

#define SIDE 512
#define STEPS 64

static void draw_ball(void)
{
    const float step = 3.14159265F / STEPS;
    for (int ring = 0; ring < STEPS; ring++) {
        flBegin(GL_TRIANGLE_STRIP);
        for (int i = 0; i < 4 * STEPS + 2; i++) {
            int meridian = i / 2;
            float down = (ring + i % 2) * step, around = meridian * step;
            float x = sinf(down) * cosf(around), y = sinf(down) * sinf(around), z = cosf(down);
            flNormal3f(x, y, z);
            flVertex3f(0.8F * x, 0.8F * y, 0.8F * z);
        }
        flEnd();
    }
}

int main(void)
{
    static unsigned char pixels[SIDE * SIDE][4];
    fl_session *session = fl_session_new();
    fl_connect(session); /* A failure stays, so one check at the end is enough. */
    fl_surface *surface = fl_surface_new(session, SIDE, SIDE, FL_DEPTH);
    fl_make_current(fl_context_new(session, NULL), surface, NULL);

    GLfloat color[4] = {0};
    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
    flEnable(GL_CULL_FACE);
    flLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){-1, 1, 1.5F, 0});
    flLightfv(GL_LIGHT0, GL_DIFFUSE, (GLfloat[]){1, 0.6F, 0.2F, 1});
    flGetLightfv(GL_LIGHT0, GL_DIFFUSE, color);
    flClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_ball();

    if (fl_read_frame(surface, pixels, SIDE * sizeof pixels[0]) != FL_OK) {
        fprintf(stderr, "first_light: %s\n", fl_error(session));
        fl_session_free(session);
        return 1;
    }
    fl_session_free(session);
    fprintf(stderr, "The light's colour is %g %g %g.\n", color[0], color[1], color[2]);
    printf("P6 %d %d 255\n", SIDE, SIDE);
    for (int i = 0; i < SIDE * SIDE; i++)
        fwrite(pixels[i], 3, 1, stdout);
    return fflush(stdout) != 0;
}
