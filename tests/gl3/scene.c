/* Frames that use what is hard to carry, and ask what programs ask in every frame. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "tests/gl3/program.h"

enum {
    RESTART = 0xffff,
    BLOCK_OFFSET = 256,
};

static const char vertex_text[] =
    "layout(location = 0) in vec2 corner; layout(location = 1) in ivec2 cell;"
    "layout(std140) uniform Look { vec4 tint; vec4 shift; }; out vec2 at; out vec4 color; flat out "
    "int layer;"
    "void main() { at = corner; color = tint; layer = gl_InstanceID % 2;"
    "gl_Position = vec4((corner + vec2(cell)) * 0.3 + shift.xy, 0, 1); }";

static const char fragment_text[] =
    "uniform highp sampler2DArray layers; uniform highp usampler2D counts; in vec2 at; in vec4 "
    "color; flat in int layer; out vec4 pixel;"
    "void main() { pixel = color * texture(layers, vec3(at * 2.0, layer)) + "
    "float(texelFetch(counts, ivec2(layer, 0), 0).r) / 16.0; }";

static GLuint buffer_new(GLenum target, GLsizeiptr size, const void *data)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    CHECKED(glBufferData(target, size, data, GL_DYNAMIC_DRAW));
    return buffer;
}

/* Two strips. The first two vertices are reached only without the base vertex. */
static GLuint arrays_new(void)
{
    static const float corners[][2] = {{0, 0},       {0.4F, 0}, {0, 0.9F},    {0.4F, 0.8F},
                                       {0.5F, 0.1F}, {0.9F, 0}, {0.6F, 0.9F}, {0.9F, 0.7F},
                                       {0.2F, 1},    {1, 1}};
    static const int8_t cells[][2] = {{-3, -3}, {-1, -2}, {1, 0}, {-2, 1}};
    static const uint16_t indices[] = {0, 1, 2, 3, RESTART, 4, 5, 6, 7};
    GLuint arrays;
    glGenVertexArrays(1, &arrays);
    glBindVertexArray(arrays);
    buffer_new(GL_ARRAY_BUFFER, sizeof corners, corners);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    buffer_new(GL_ARRAY_BUFFER, sizeof cells, cells);
    glVertexAttribIPointer(1, 2, GL_BYTE, 0, NULL);
    glVertexAttribDivisor(1, 1);
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    buffer_new(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices);
    CHECKED(glBindVertexArray(0));
    return arrays;
}

static void make_textures(GLuint program)
{
    uint8_t texels[2 * 4 * 4 * 4];
    for (size_t i = 0; i < sizeof texels; i++)
        texels[i] = (uint8_t)(i * 37);
    GLuint textures[2], sampler;
    glGenTextures(2, textures);
    glActiveTexture(GL_TEXTURE1);
    glBindTexture(GL_TEXTURE_2D, textures[0]);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_R16UI, 2, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 1, GL_RED_INTEGER, GL_UNSIGNED_SHORT,
                    (uint16_t[]){1, 4});
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D_ARRAY, textures[1]);
    glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA8, 4, 4, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glBindSampler(0, sampler);
    CHECKED(glUniform1i(glGetUniformLocation(program, "counts"), 1));
}

/* A texture where there are multisampled ones, and otherwise a renderbuffer. */
static GLuint framebuffer_new(void)
{
    GLuint framebuffer, storage;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    if (is_es) {
        glGenRenderbuffers(1, &storage);
        glBindRenderbuffer(GL_RENDERBUFFER, storage);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, SIDE, SIDE);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, storage);
    } else {
        glGenTextures(1, &storage);
        glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, storage);
        glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, GL_RGBA8, SIDE, SIDE, GL_TRUE);
        glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, storage, 0);
    }
    return framebuffer;
}

static void write_block(unsigned frame, float shift)
{
    const float look[] = {1, 1 - 0.05F * (float)frame, 0.5F, 1, shift, 0.01F * (float)frame, 0, 0};
    void *place = glMapBufferRange(GL_UNIFORM_BUFFER, BLOCK_OFFSET, sizeof look,
                                   GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT);
    memcpy(place, look, sizeof look);
    CHECKED(glFlushMappedBufferRange(GL_UNIFORM_BUFFER, 0, sizeof look));
    CHECKED(glUnmapBuffer(GL_UNIFORM_BUFFER));
}

static void draw_frame(unsigned frame, GLuint framebuffer, GLuint arrays)
{
    GLint viewport[4], bound;
    CHECKED(glGetIntegerv(GL_VIEWPORT, viewport));
    CHECKED(glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &bound));
    CHECKED(glBindFramebuffer(GL_FRAMEBUFFER, framebuffer));
    CHECKED(glDrawBuffers(1, (GLenum[]){GL_COLOR_ATTACHMENT0}));
    printf("%d %d %#x %d\n", viewport[2], bound, glCheckFramebufferStatus(GL_FRAMEBUFFER),
           glIsEnabled(GL_BLEND));
    CHECKED(glViewport(0, 0, SIDE - 2, SIDE));
    CHECKED(glClearBufferfv(GL_COLOR, 0, (float[]){0, 0.01F * (float)frame, 0.2F, 1}));
    CHECKED(glBindVertexArray(arrays));
    CHECKED(glEnable(GL_BLEND));
    write_block(frame, 0);
    CHECKED(glDrawElementsInstanced(GL_TRIANGLE_STRIP, 9, GL_UNSIGNED_SHORT, NULL, 4));
    write_block(frame, 0.35F);
    if (!is_es)
        CHECKED(
            glDrawElementsInstancedBaseVertex(GL_TRIANGLE_STRIP, 9, GL_UNSIGNED_SHORT, NULL, 3, 2));
    CHECKED(glDisable(GL_BLEND));
    CHECKED(glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0));
    CHECKED(glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, GL_NEAREST));
    CHECKED(glBindFramebuffer(GL_FRAMEBUFFER, 0));
    CHECKED(glViewport(viewport[0], viewport[1], viewport[2], viewport[3]));
    CHECKED(glDrawArraysInstanced(GL_TRIANGLES, 7, 3, 2));
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    printf("%d\n",
           glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, 60000000000) != GL_WAIT_FAILED);
    CHECKED(glDeleteSync(fence));
}

void play_scene(unsigned frames)
{
    GLuint program = program_new(vertex_text, fragment_text, NULL);
    glUseProgram(program);
    make_textures(program);
    glUniformBlockBinding(program, glGetUniformBlockIndex(program, "Look"), 3);
    glBindBufferRange(GL_UNIFORM_BUFFER, 3, buffer_new(GL_UNIFORM_BUFFER, 1024, NULL), BLOCK_OFFSET,
                      32);
    glEnable(is_es ? GL_PRIMITIVE_RESTART_FIXED_INDEX : GL_PRIMITIVE_RESTART);
    if (!is_es)
        glPrimitiveRestartIndex(RESTART);
    GLuint arrays = arrays_new();
    GLuint framebuffer = framebuffer_new();
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    for (unsigned frame = 0; frame < frames; frame++) {
        draw_frame(frame, framebuffer, arrays);
        see_picture();
    }
}

/* Values go to and fro between two buffers, with one written by the program each time, and end as
 * indices. */
void play_feedback(unsigned frames)
{
    GLuint program = program_new("layout(location = 0) in uint value; flat out uint next;"
                                 "void main() { next = (value * 3u + 1u) % 8u; gl_PointSize = 1.0; "
                                 "gl_Position = vec4(vec2(value, gl_VertexID) / 9.0, 0, 1); }",
                                 "out vec4 pixel; void main() { pixel = vec4(1); }", "next");
    const GLuint first[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    GLuint arrays, buffers[2];
    glUseProgram(program);
    glGenVertexArrays(1, &arrays);
    glBindVertexArray(arrays);
    glEnableVertexAttribArray(0);
    for (int i = 0; i < 2; i++)
        buffers[i] = buffer_new(GL_ARRAY_BUFFER, i ? 0 : sizeof first, first);
    glClear(GL_COLOR_BUFFER_BIT);
    for (unsigned frame = 0; frame < frames; frame++) {
        glBindBuffer(GL_ARRAY_BUFFER, buffers[frame % 2]);
        CHECKED(glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof(GLuint), &first[frame % 8]));
        CHECKED(glBufferSubData(GL_ARRAY_BUFFER, 7 * sizeof(GLuint), sizeof(GLuint),
                                &first[frame % 3]));
        CHECKED(glVertexAttribIPointer(0, 1, GL_UNSIGNED_INT, 0, NULL));
        CHECKED(glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffers[1 - frame % 2]));
        if (frame == 0)
            glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, sizeof first, NULL, GL_STREAM_COPY);
        CHECKED(glBeginTransformFeedback(GL_POINTS));
        CHECKED(glDrawArrays(GL_POINTS, 0, 8));
        CHECKED(glEndTransformFeedback());
    }
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffers[frames % 2]);
    CHECKED(glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_INT, NULL));
    see_picture();
    const GLuint *values =
        glMapBufferRange(GL_ELEMENT_ARRAY_BUFFER, 0, sizeof first, GL_MAP_READ_BIT);
    for (int i = 0; i < 8; i++)
        printf("%u\n", values[i]);
}
