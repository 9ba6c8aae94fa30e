/* An OSMesa program that makes every mistake that --explain knows, twice over, a frame for each.
 * The call that fails comes after the last frame, unless an argument asks for one more. */
#include <GL/osmesa.h>
#include <stdlib.h>

enum {
    SIDE = 16
};

/* Two faces that meet at a ridge. Their normals have this length, and at 0 they have none. */
static void roof(float normal)
{
    glBegin(GL_TRIANGLES);
    for (int face = 0; face < 2; face++) {
        float side = face ? 1 : -1;
        if (normal != 0)
            glNormal3f(0.6F * side * normal, 0, 0.8F * normal);
        glVertex3f(0, side, 0);
        glVertex3f(0, -side, 0);
        glVertex3f(side, 0, -0.75F);
    }
    glEnd();
}

static void next_frame(void)
{
    glFinish();
    glPopAttrib();
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void wrong_surfaces(void)
{
    roof(0);
    next_frame();

    roof(3);
    next_frame();

    glColor3f(1, 0, 0);
    roof(1);
    glColor3f(0, 1, 0);
    roof(1);
    next_frame();

    glEnable(GL_COLOR_MATERIAL);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, (GLfloat[]){0, 0, 1, 1});
    roof(1);
    next_frame();

    roof(-1);
    next_frame();
}

static void wrong_lights(void)
{
    glDisable(GL_LIGHT0);
    roof(1);
    next_frame();

    glEnable(GL_LIGHT1);
    roof(1);
    next_frame();

    glMaterialfv(GL_FRONT, GL_EMISSION, (GLfloat[]){1, 1, 1, 1});
    roof(1);
    next_frame();

    glLightiv(GL_LIGHT0, GL_DIFFUSE, (GLint[]){255, 255, 255, 255});
    glLightfv(GL_LIGHT0, GL_DIFFUSE, (GLfloat[]){255, 255, 255, 255});
    next_frame();

    glLightfv(GL_LIGHT0, GL_POSITION, (GLfloat[]){0.3F, 0, 1, 1});
    glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 5);
    roof(1);
    next_frame();
}

int main(int count, char **arguments)
{
    (void)arguments;
    static GLubyte pixels[SIDE * SIDE * 4];
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    if (!context || !OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, SIDE, SIDE))
        return EXIT_FAILURE;
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    for (int round = 0; round < 2; round++) {
        wrong_surfaces();
        wrong_lights();
    }
    glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 120);
    if (count > 1)
        next_frame();
    /* Nothing is cleaned up, and the advice must still come. */
    return EXIT_SUCCESS;
}
