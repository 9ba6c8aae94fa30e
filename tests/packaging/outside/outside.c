/* Lights a square on the server that the environment names, and prints the colour of its middle. */
#include <stdio.h>

#include <farlight.h>

enum {
    SIDE = 8
};

static fl_result draw(fl_session *session)
{
    fl_surface *surface = fl_surface_new(session, SIDE, SIDE, 0);
    fl_result result = fl_make_current(fl_context_new(session, NULL), surface, NULL);
    if (result != FL_OK)
        return result;

    flEnable(GL_LIGHTING);
    flEnable(GL_LIGHT0);
    flLightfv(GL_LIGHT0, GL_DIFFUSE, (GLfloat[]){1, 0.5f, 0, 1});
    flClear(GL_COLOR_BUFFER_BIT);
    flRectf(-1, -1, 1, 1);

    unsigned char pixels[SIDE][SIDE][4];
    result = fl_read_frame(surface, pixels, sizeof pixels[0]);
    if (result == FL_OK) {
        const unsigned char *middle = pixels[SIDE / 2][SIDE / 2];
        printf("%d %d %d\n", middle[0], middle[1], middle[2]);
    }
    return result;
}

int main(void)
{
    fl_session *session = fl_session_new();
    if (!session)
        return 1;
    int failed = fl_connect(session) != FL_OK || draw(session) != FL_OK;
    if (failed)
        fprintf(stderr, "%s\n", fl_error(session));
    fl_session_free(session);
    return failed;
}
