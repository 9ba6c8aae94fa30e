/* OpenGL 1 in a compatibility context. */
#include <math.h>
#include <stdio.h>

#include "tests/gl3/program.h"

static void draw_fan(void)
{
    glBegin(GL_TRIANGLE_FAN);
    for (int i = 0; i < 7; i++) {
        float x = i ? cosf((float)i) : 0, y = i ? sinf((float)i) : 0;
        if (i == 4)
            glMaterialfv(GL_FRONT, GL_DIFFUSE, (float[]){0.2F, 0.9F, 0.3F, 1});
        glNormal3f(x / 2, y / 2, 0.7F);
        glVertex2f(x / 2, y / 2);
    }
    glEnd();
}

void play_fixed_function(unsigned frames)
{
    static const float corners[] = {-0.9F, -0.9F, -0.4F, -0.9F, -0.4F, -0.5F, -0.9F, -0.6F};
    GLuint list = glGenLists(1), hits[16];
    glNewList(list, GL_COMPILE);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_QUADS, 0, 4);
    glRectf(0.6F, 0.6F, 0.9F, 0.8F);
    CHECKED(glEndList());
    glEnable(GL_LIGHT0);
    glMaterialf(GL_FRONT, GL_SHININESS, 10);
    for (unsigned frame = 0; frame < frames; frame++) {
        glClear(GL_COLOR_BUFFER_BIT);
        glPushAttrib(GL_LIGHTING_BIT | GL_COLOR_BUFFER_BIT);
        glPushMatrix();
        glRotatef(20.0F * (float)frame, 0, 0, 1);
        glLightfv(GL_LIGHT0, GL_POSITION, (float[]){1, 0, 1, 0});
        glEnable(GL_LIGHTING);
        draw_fan();
        glCallList(list);
        glPopMatrix();
        CHECKED(glPopAttrib());
        glCallList(list);
        glRasterPos2f(-0.8F, 0.7F);
        CHECKED(glBitmap(8, 1, 0, 0, 0, 0, (GLubyte[]){0xa5}));
        printf("%d\n", glIsEnabled(GL_LIGHTING));
        see_picture();
    }
    glSelectBuffer(16, hits);
    glRenderMode(GL_SELECT);
    glPushName(7);
    draw_fan();
    GLint count = glRenderMode(GL_RENDER);
    printf("%d %u\n", count, hits[3]);
}

/* Mesa alone gives 45, and no error. */
void play_lighting_queries(unsigned unused)
{
    (void)unused;
    GLint cutoff = 0;
    glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 45.7F);
    glGetLightiv(GL_LIGHT0, GL_SPOT_CUTOFF, &cutoff);
    glLightf(GL_LIGHT0, GL_DIFFUSE, 1);
    printf("%d %#x\n", cutoff, glGetError());
}

static void see_texture(void)
{
    GLint width = 0;
    GLubyte texels[8] = {0};
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    CHECKED(glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_UNSIGNED_BYTE, texels));
    printf("%d %d %d\n", width, texels[0], texels[7]);
}

/* glPopAttrib brings back a texture, and in odd rounds a unit too. */
void play_saved_bindings(unsigned rounds)
{
    const GLubyte texels[8] = {1, 2, 3, 4, 5, 6, 7, 8};
    GLuint names[2];
    glGenTextures(2, names);
    for (int i = 0; i < 2; i++) {
        glBindTexture(GL_TEXTURE_2D, names[i]);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 8 >> i, 1, 0, GL_RED, GL_UNSIGNED_BYTE, texels + i);
    }
    for (unsigned round = 0; round < rounds; round++) {
        glBindTexture(GL_TEXTURE_2D, names[0]);
        glPushAttrib(GL_TEXTURE_BIT);
        glActiveTexture(GL_TEXTURE0 + round % 2);
        glBindTexture(GL_TEXTURE_2D, names[1]);
        glPushAttrib(GL_LIGHTING_BIT);
        glPopAttrib();
        see_texture();
        glPopAttrib();
        see_texture();
        glBindTexture(GL_TEXTURE_2D, names[1]);
        see_texture();
    }
}
