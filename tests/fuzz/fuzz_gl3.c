/* Fuzzes the commands of contexts after OpenGL 2.1. Sanitizers do not see into Mesa, so its draws
 * are replaced with ones that read each element that it would, from where it has been told they
 * lie. With FUZZ_MESA=draws it draws as well. Inputs are as for fuzz_session. */
#include <stdlib.h>
#include <string.h>

#include "proto/state/gl3.h"
#include "server/mesa/functions.h"
#include "tests/fuzz/trial.h"

static struct gl_functions mesa;
static bool mesa_draws;
static volatile uint8_t sink;

static void touch(const void *array, GLint size, GLint type, GLint stride, int64_t element)
{
    const uint8_t *start =
        (const uint8_t *)((uintptr_t)array +
                          (uintptr_t)(element * stride)); // NOLINT(performance-no-int-to-ptr)
    sink += start[0] + start[gl3_element_size((GLuint)size, (GLenum)type) - 1];
}

static GLint integer(GLenum pname)
{
    GLint value = 0;
    mesa.GetIntegerv(pname, &value);
    return value;
}

static GLint property(GLuint index, GLenum pname)
{
    GLint value = 0;
    mesa.GetVertexAttribiv(index, pname, &value);
    return value;
}

static void check_fit(GLuint buffer, size_t end)
{
    GLint size = 0;
    mesa.BindBuffer(GL_ARRAY_BUFFER, buffer);
    mesa.GetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE, &size);
    mesa.BindBuffer(GL_ARRAY_BUFFER, 0);
    if (end > (GLuint)size)
        abort();
}

static void read_vertex(int64_t vertex, GLsizei instances)
{
    static const GLenum conventional[][5] = {
        {GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_POINTER, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE,
         GL_VERTEX_ARRAY_STRIDE},
        {GL_NORMAL_ARRAY, GL_NORMAL_ARRAY_POINTER, GL_NONE, GL_NORMAL_ARRAY_TYPE,
         GL_NORMAL_ARRAY_STRIDE},
        {GL_COLOR_ARRAY, GL_COLOR_ARRAY_POINTER, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE,
         GL_COLOR_ARRAY_STRIDE},
        {GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_POINTER, GL_TEXTURE_COORD_ARRAY_SIZE,
         GL_TEXTURE_COORD_ARRAY_TYPE, GL_TEXTURE_COORD_ARRAY_STRIDE},
    };
    void *array;
    for (size_t i = 0; i < COUNT_OF(conventional); i++) {
        const GLenum *names = conventional[i];
        mesa.GetPointerv(names[1], &array);
        if (mesa.IsEnabled(names[0]))
            touch(array, names[2] ? integer(names[2]) : 3, integer(names[3]), integer(names[4]),
                  vertex);
    }
    for (GLuint i = 0; i < GENERIC_ATTRIBUTES; i++) {
        if (!property(i, GL_VERTEX_ATTRIB_ARRAY_ENABLED))
            continue;
        GLuint divisor = (GLuint)property(i, GL_VERTEX_ATTRIB_ARRAY_DIVISOR);
        mesa.GetVertexAttribPointerv(i, GL_VERTEX_ATTRIB_ARRAY_POINTER, &array);
        GLint size = property(i, GL_VERTEX_ATTRIB_ARRAY_SIZE);
        GLint type = property(i, GL_VERTEX_ATTRIB_ARRAY_TYPE);
        GLint stride = property(i, GL_VERTEX_ATTRIB_ARRAY_STRIDE);
        GLuint buffer = (GLuint)property(i, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING);
        int64_t element = divisor ? (GLuint)(instances - 1) / divisor : vertex;
        if (buffer)
            check_fit(buffer,
                      (size_t)(element * stride) + gl3_element_size((GLuint)size, (GLenum)type));
        else
            touch(array, size, type, stride, element);
    }
}

static void draw_arrays(GLenum mode, GLint first, GLsizei count, GLsizei instances)
{
    if (count > 0) {
        read_vertex(first, instances);
        read_vertex((int64_t)first + count - 1, instances);
    }
    mesa.DrawArraysInstanced(mode, first, mesa_draws ? count : 0, instances);
}

static void draw_elements(GLenum mode, GLsizei count, GLenum type, const void *indices,
                          GLsizei instances, GLint base)
{
    bool restarts = mesa.IsEnabled(GL_PRIMITIVE_RESTART);
    GLuint restart = (GLuint)integer(GL_PRIMITIVE_RESTART_INDEX);
    int64_t least = INT64_MAX, greatest = -1;
    for (GLsizei i = 0; i < count; i++) {
        int64_t index = (int64_t)value_load(value_type_of(type), indices, (size_t)i);
        least = restarts && index == restart ? least : MIN(least, index);
        greatest = restarts && index == restart ? greatest : MAX(greatest, index);
    }
    if (greatest >= 0) {
        read_vertex(least + base, instances);
        read_vertex(greatest + base, instances);
    }
    mesa.DrawElementsInstancedBaseVertex(mode, mesa_draws ? count : 0, type, indices, instances,
                                         base);
}

static void draw_range(GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
                       const void *indices, GLint base)
{
    read_vertex((int64_t)start + base, 1);
    read_vertex((int64_t)end + base, 1);
    draw_elements(mode, count, type, indices, 1, base);
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker gives the
 * names. */
bool __real_functions_load(void);
bool __wrap_functions_load(void);

bool __wrap_functions_load(void)
{
    bool loaded = __real_functions_load();
    mesa = gl;
    gl.DrawArraysInstanced = draw_arrays;
    gl.DrawElementsInstancedBaseVertex = draw_elements;
    gl.DrawRangeElementsBaseVertex = draw_range;
    return loaded;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

__attribute__((constructor)) static void choose(void)
{
    const char *chosen = getenv("FUZZ_MESA");
    mesa_draws = chosen && strcmp(chosen, "draws") == 0;
    trial_api = API_COMPATIBILITY;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script;
    script_split(&script, data, size);
    trial_run(WIRE__ENGINE__ENGINE_AUTO, &script);
    return 0;
}
