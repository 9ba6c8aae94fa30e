/* Calls after OpenGL 2.1 that only have an effect together. */
#include <gl3.h>
#include <stdio.h>

#include "tests/fuzz/invent.h"

static void later_call(struct bytes *out)
{
    enum opcode opcode;
    do
        opcode = roll(OP_COUNT);
    while (call_table[opcode].apis & API_GL21 || !(call_table[opcode].apis & API_COMPATIBILITY) ||
           (call_table[opcode].flags & CALL_CLIENT_ONLY));
    invent_call(out, opcode, NULL, 0);
}

static void add_shader(struct bytes *out, GLenum type, uint32_t name, const char *source)
{
    CALL(out, CreateShader, type, name);
    invent_shader_source(out, name, source);
    CALL(out, CompileShader, name);
    CALL(out, AttachShader, 1, name);
}

/* Its output and its uniform have the names that invent_call gives to strings. */
static void program(struct bytes *out)
{
    static const char *const terms[][2] = {
        {"u { vec4 x, y[2]; }", "x + y[1]"},
        {"mat4 u[2]", "u[gl_InstanceID] * gl_Vertex"},
        {"sampler2D u", "texture(u, p.xy)"},
        {"samplerCube u", "texture(u, p.xyz)"},
        {"sampler2DArray u", "texelFetch(u, ivec3(p), gl_VertexID)"},
        {"sampler2DMS u", "texelFetch(u, ivec2(p), gl_VertexID)"},
        {"samplerBuffer u", "texelFetch(u, gl_VertexID)"},
    };
    const char *const *term = terms[one_in(3) ? 0 : roll(COUNT_OF(terms))];
    char source[256];
    (void)snprintf(source, sizeof source,
                   "#version 330 compatibility\nin vec4 p; uniform %s; out vec4 a;"
                   "void main() { gl_Position = a = p + %s; }",
                   term[0], term[1]);
    CALL(out, CreateProgram, 1);
    add_shader(out, GL_VERTEX_SHADER, 2, source);
    if (one_in(6))
        add_shader(out, GL_GEOMETRY_SHADER, 3,
                   "#version 330\nlayout(points) in; layout(points, max_vertices = 1) out;"
                   "out vec4 a; void main() { gl_Position = a = gl_in[0].gl_Position;"
                   "gl_Layer = 1; EmitVertex(); }");
    invent_text_call(out, OP_TransformFeedbackVaryings, (uint64_t[]){1, 1, GL_INTERLEAVED_ATTRIBS},
                     "a\n");
    CALL(out, LinkProgram, 1);
    CALL(out, UseProgram, 1);
    CALL(out, GetActiveUniformBlockiv, 1, 0, ANY, 1 + roll(3));
}

static void buffers(struct bytes *out)
{
    invent_upload(out);
    uint32_t buffer = 1 + roll(3);
    if (one_in(3))
        CALL(out, TexBuffer, GL_TEXTURE_BUFFER, GL_RGBA8, buffer);
    else
        CALL(out, BindBufferRange, ONE_OF(GL_UNIFORM_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER), 0,
             buffer, 16 * roll(20), 4 * roll(20));
    CALL(out, GetBufferSubData, buffer, roll(100));
}

static void feedback(struct bytes *out)
{
    CALL(out, BeginTransformFeedback, ONE_OF(GL_POINTS, GL_TRIANGLES));
    invent_phrase(out);
    CALL(out, EndTransformFeedback, ANY);
}

static void layered_texture(struct bytes *out)
{
    GLenum target = ONE_OF(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_3D);
    GLenum format = ONE_OF(GL_RGBA_INTEGER, GL_RG_INTEGER, GL_RGB, ANY);
    GLenum type = ONE_OF(GL_UNSIGNED_BYTE, GL_INT, GL_UNSIGNED_INT_5_9_9_9_REV, ANY);
    CALL(out, TexImage3D, target, 0, ONE_OF(GL_RGBA8UI, GL_RGB9_E5, ANY), roll(5), roll(5), roll(5),
         0, format, type);
    CALL(out, GetTexImage, target, 0, format, type);
}

static void default_framebuffer(struct bytes *out)
{
    CALL(out, BindFramebuffer, ANY, roll(2));
    invent_call(out,
                ONE_OF(OP_DrawBuffer, OP_DrawBuffers, OP_ReadBuffer, OP_BlitFramebuffer,
                       OP_GetFramebufferAttachmentParameteriv),
                NULL, 0);
}

/* Mesa runs a vertex shader in another way for these. */
static void without_pixels(struct bytes *out)
{
    CALL(out, RasterPos2f, ANY);
    CALL(out, FeedbackBuffer, ANY);
    CALL(out, SelectBuffer, ANY);
    CALL(out, RenderMode, ONE_OF(GL_FEEDBACK, GL_SELECT));
    CALL(out, Begin, GL_POINTS);
    CALL(out, Vertex2f, ANY);
    CALL(out, End, ANY);
    CALL(out, RenderMode, GL_RENDER);
}

static void copy_nearby(struct bytes *out)
{
    uint32_t x = roll(3), y = roll(3), side = 1 + roll(7);
    if (one_in(3))
        CALL(out, CopyPixels, x, y, side, side);
    else if (one_in(2))
        CALL(out, BlitFramebuffer, 1, 1, 1 + side, 1 + side, x, y, x + side, y + side, ANY,
             GL_NEAREST);
    else
        CALL(out, CopyTexSubImage2D, GL_TEXTURE_2D, 0, 1, 1, x, y, side, side);
}

void invent_gl3_phrase(struct bytes *out)
{
    static void (*const phrases[])(struct bytes *) = {
        later_call, later_call,      later_call,          invent_draw,    program,     buffers,
        feedback,   layered_texture, default_framebuffer, without_pixels, copy_nearby,
    };
    phrases[roll(COUNT_OF(phrases))](out);
}
