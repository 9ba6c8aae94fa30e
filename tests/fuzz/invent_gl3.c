/* Calls after OpenGL 2.1 that only have an effect together. */
#include <gl3.h>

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

/* Its output has the name that invent_call gives to strings. */
static void program(struct bytes *out)
{
    CALL(out, CreateProgram, 1);
    CALL(out, CreateShader, GL_VERTEX_SHADER, 2);
    invent_shader_source(out, 2,
                         "#version 330\nin vec4 p; uniform u { vec4 x, y[2]; }; out vec4 a; void "
                         "main() { gl_Position = a = p + x + y[1]; }");
    CALL(out, CompileShader, 2);
    CALL(out, AttachShader, 1, 2);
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

void invent_gl3_phrase(struct bytes *out)
{
    static void (*const phrases[])(struct bytes *) = {
        later_call, later_call, later_call,      invent_draw,         program,
        buffers,    feedback,   layered_texture, default_framebuffer,
    };
    phrases[roll(COUNT_OF(phrases))](out);
}
