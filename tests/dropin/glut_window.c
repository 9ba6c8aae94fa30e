/* A freeglut program: a lit teapot and some text, which stay until it is stopped. */
#include <GL/freeglut.h>

static void draw(void)
{
    glClearColor(0.1F, 0.2F, 0.4F, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(-1, 1, -0.75, 0.75, -1, 1);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
    glRotatef(25, 1, 1, 0);
    glutSolidTeapot(0.5);
    glDisable(GL_LIGHTING);
    glLoadIdentity();
    glRasterPos2f(-0.9F, -0.65F);
    glutBitmapString(GLUT_BITMAP_HELVETICA_18, (const unsigned char *)"freeglut");
    glutSwapBuffers();
}

int main(int argc, char **argv)
{
    glutInit(&argc, argv);
    glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE | GLUT_DEPTH);
    glutInitWindowSize(320, 240);
    glutCreateWindow("teapot");
    glutDisplayFunc(draw);
    glutMainLoop();
    return 0;
}
