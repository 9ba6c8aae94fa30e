/* Draws with each kind of object, and reads the picture back in each way. It prints a checksum of
 * all that it got, unless it was told of a failure. */
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <stdint.h>
#include <stdio.h>

enum {
    SIDE = 160,
    AREA = SIDE * SIDE,
    TOLD_OF_FAILURE = 3,
};

static uint32_t sum;

static void add_up(const void *data, size_t size)
{
    for (size_t i = 0; data && i < size; i++)
        sum = sum * 31 + ((const uint8_t *)data)[i];
}

static void draw(void)
{
    static const GLubyte texels[] = {255, 0, 0, 0, 255, 0, 0, 0, 0, 0, 255, 255, 255, 255, 0, 0};
    static const GLfloat corners[] = {-1, -1, 0.5F, 1, -1, 0, 0, 1, -0.5F};
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glNewList(1, GL_COMPILE);
    glRectf(-0.9F, 0, 0.3F, 0.8F);
    glEndList();
    glCallList(1);

    glBindTexture(GL_TEXTURE_2D, 1);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 2, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, texels);
    glEnable(GL_TEXTURE_2D);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glTexCoordPointer(3, GL_FLOAT, 0, corners);
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STATIC_DRAW);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(3, GL_FLOAT, 0, NULL);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2});
}

static void read_back(void)
{
    static GLubyte copy[AREA * 4];
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, copy);
    add_up(copy, sizeof copy);
    glReadPixels(0, 0, SIDE, SIDE, GL_DEPTH_COMPONENT, GL_FLOAT, copy);
    add_up(copy, sizeof copy);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, copy);
    add_up(copy, 16);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 2);
    glBufferData(GL_PIXEL_PACK_BUFFER, sizeof copy, NULL, GL_STREAM_READ);
    glReadPixels(0, 0, SIDE, SIDE, GL_BGRA, GL_UNSIGNED_BYTE, NULL);
    add_up(glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY), sizeof copy);
    glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
}

int main(void)
{
    static GLushort pixels[AREA * 4];
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    if (!context || !OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_SHORT, SIDE, SIDE))
        return TOLD_OF_FAILURE;
    draw();
    glFinish();
    add_up(pixels, sizeof pixels);
    read_back();

    GLint width;
    GLint height;
    GLint size;
    void *depth;
    if (!OSMesaGetDepthBuffer(context, &width, &height, &size, &depth) ||
        glGetError() == GL_OUT_OF_MEMORY)
        return TOLD_OF_FAILURE;
    add_up(depth, (size_t)AREA * size);
    printf("sum %08x\n", sum);
    return 0;
}
