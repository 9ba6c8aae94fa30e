/* GL_EXT_vertex_array. Its calls also say how many elements will stay as they are, which the cache
 * finds out for itself. */
#include <farlight.h>

/* A negative count is the same error as a negative stride. */
static GLsizei checked(GLsizei stride, GLsizei count)
{
    return count < 0 ? -1 : stride;
}

void flVertexPointerEXT(GLint size, GLenum type, GLsizei stride, GLsizei count, const void *pointer)
{
    flVertexPointer(size, type, checked(stride, count), pointer);
}

void flNormalPointerEXT(GLenum type, GLsizei stride, GLsizei count, const void *pointer)
{
    flNormalPointer(type, checked(stride, count), pointer);
}

void flColorPointerEXT(GLint size, GLenum type, GLsizei stride, GLsizei count, const void *pointer)
{
    flColorPointer(size, type, checked(stride, count), pointer);
}

void flIndexPointerEXT(GLenum type, GLsizei stride, GLsizei count, const void *pointer)
{
    flIndexPointer(type, checked(stride, count), pointer);
}

void flTexCoordPointerEXT(GLint size, GLenum type, GLsizei stride, GLsizei count,
                          const void *pointer)
{
    flTexCoordPointer(size, type, checked(stride, count), pointer);
}

void flEdgeFlagPointerEXT(GLsizei stride, GLsizei count, const GLboolean *pointer)
{
    flEdgeFlagPointer(checked(stride, count), pointer);
}
