/* Calls about textures, framebuffers and pixels that are right but for one argument. */
#include "tests/gl/twin.h"

#define DXT1 GL_COMPRESSED_RGB_S3TC_DXT1_EXT

static struct {
    unsigned position; /* Counts the arguments of a call. */
    unsigned chosen;
    GLint number;
    GLenum name;
} fault;

static uint8_t memory[64 * KIB];

/* The argument as it is, unless it is the chosen one. */
static GLint N(GLint number)
{
    return fault.position++ == fault.chosen ? fault.number : number;
}

static GLenum E(GLenum name)
{
    return fault.position++ == fault.chosen ? fault.name : name;
}

static void prepare(void)
{
    gl.DeleteTextures(3, (GLuint[]){1, 2, 3});
    gl.BindTexture(GL_TEXTURE_3D, 3);
    gl.TexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    gl.BindTexture(GL_TEXTURE_2D, 2);
    gl.CompressedTexImage2D(GL_TEXTURE_2D, 0, DXT1, 8, 8, 0, 32, memory);
    gl.BindTexture(GL_TEXTURE_2D, 1);
    gl.TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    gl.BindRenderbuffer(GL_RENDERBUFFER, 1);
    gl.RenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 8, 8);
    gl.DeleteFramebuffers(1, (GLuint[]){1});
    gl.BindFramebuffer(GL_FRAMEBUFFER, 1);
    gl.FramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1);
}

/* Makes a call with each wrong value in each place. */
#define TRY(...)                                                                                   \
    for (unsigned trial = 0; next_fault(trial); trial++)                                           \
    __VA_ARGS__, SEE_ERROR(fault.chosen << 24 | (fault.number & 0xff) << 16 | fault.name)

static bool next_fault(unsigned trial)
{
    static const GLint numbers[] = {-1, 0, 1, 2, 3, 4, 5, 7, 9, 15, 16, 17};
    static const GLenum names[COUNT_OF(numbers)] = {
        0x7777,
        GL_TEXTURE_1D,
        GL_TEXTURE_CUBE_MAP,
        GL_PROXY_TEXTURE_2D,
        GL_TEXTURE_RECTANGLE_ARB,
        GL_DEPTH_COMPONENT,
        GL_DEPTH_STENCIL,
        GL_LUMINANCE,
        GL_UNSIGNED_SHORT_5_6_5,
        GL_FLOAT,
        GL_COLOR_ATTACHMENT8,
        GL_LINEAR,
    };
    if (trial && trial / COUNT_OF(numbers) >= fault.position)
        return false;
    prepare();
    fault.position = 0;
    fault.chosen = trial / COUNT_OF(numbers);
    fault.number = numbers[trial % COUNT_OF(numbers)];
    fault.name = names[trial % COUNT_OF(numbers)];
    return true;
}

static void textures(struct dice *dice)
{
    (void)dice;
    TRY(gl.TexImage2D(E(GL_TEXTURE_2D), N(0), (GLint)E(GL_RGB), N(4), N(4), N(0), E(GL_RGBA),
                      E(GL_UNSIGNED_BYTE), memory));
    TRY(gl.TexImage3D(E(GL_TEXTURE_3D), 0, (GLint)E(GL_RGB), N(4), N(4), N(4), N(0), E(GL_RGBA),
                      E(GL_UNSIGNED_BYTE), NULL));
    TRY(gl.TexSubImage2D(E(GL_TEXTURE_2D), N(0), N(0), N(2), N(4), N(4), E(GL_RGBA),
                         E(GL_UNSIGNED_BYTE), memory));
    TRY(gl.CopyTexImage2D(E(GL_TEXTURE_2D), N(0), E(GL_RGB), N(0), N(0), N(4), N(4), N(0)));
    TRY(gl.CopyTexSubImage3D(E(GL_TEXTURE_3D), N(0), N(0), N(2), N(1), N(0), N(0), N(4), N(4)));
    TRY(gl.CompressedTexImage2D(E(GL_TEXTURE_2D), N(0), E(DXT1), N(4), N(4), 0, N(8), memory));
    TRY(gl.BindTexture(GL_TEXTURE_2D, 2),
        gl.CompressedTexSubImage2D(GL_TEXTURE_2D, N(0), N(0), N(4), N(4), N(4), E(DXT1), N(8),
                                   memory));
    TRY(gl.GetTexImage(E(GL_TEXTURE_2D), N(0), E(GL_RGBA), E(GL_UNSIGNED_BYTE), memory));
    TRY(gl.GetTexLevelParameteriv(E(GL_TEXTURE_2D), N(0), E(GL_TEXTURE_WIDTH), &(GLint){0}));
    TRY(gl.TexParameteri(E(GL_TEXTURE_2D), E(GL_TEXTURE_BASE_LEVEL), N(1)));
    TRY(gl.TexParameteri(GL_TEXTURE_RECTANGLE_ARB, GL_TEXTURE_WRAP_S, (GLint)E(GL_CLAMP)));
    TRY(gl.TexEnvi(E(GL_TEXTURE_ENV), E(GL_RGB_SCALE), N(1)));
    TRY(gl.GenerateMipmap(E(GL_TEXTURE_2D)));
}

static void framebuffers(struct dice *dice)
{
    (void)dice;
    TRY(gl.RenderbufferStorage(E(GL_RENDERBUFFER), E(GL_RGB), N(4), N(4)));
    TRY(gl.FramebufferTexture2D(E(GL_FRAMEBUFFER), E(GL_DEPTH_ATTACHMENT), E(GL_TEXTURE_2D),
                                (GLuint)N(1), N(0)));
    TRY(gl.FramebufferTextureLayer(E(GL_FRAMEBUFFER), E(GL_COLOR_ATTACHMENT1), (GLuint)N(3), N(0),
                                   N(0)));
    TRY(gl.FramebufferRenderbuffer(E(GL_FRAMEBUFFER), E(GL_DEPTH_ATTACHMENT), E(GL_RENDERBUFFER),
                                   (GLuint)N(1)));
    TRY(gl.GetFramebufferAttachmentParameteriv(E(GL_FRAMEBUFFER), E(GL_COLOR_ATTACHMENT0),
                                               E(GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE), &(GLint){0}));
    TRY(gl.DrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, E(GL_NONE)}));
    TRY(gl.ReadBuffer(E(GL_NONE)));
}

static void pixels(struct dice *dice)
{
    (void)dice;
    TRY(gl.ReadPixels(N(0), N(0), N(4), N(4), GL_RGBA, E(GL_UNSIGNED_BYTE), memory));
    TRY(gl.DrawPixels(N(4), N(4), E(GL_RGBA), E(GL_UNSIGNED_BYTE), memory));
    TRY(gl.CopyPixels(N(0), N(0), N(2), N(2), E(GL_COLOR)));
    TRY(gl.Bitmap(N(4), N(4), 0, 0, 0, 0, memory));
    TRY(gl.BlitFramebuffer(0, 0, N(2), 2, 4, 4, 6, 6, E(GL_DEPTH_BUFFER_BIT), E(GL_NEAREST)));
    TRY(gl.PixelMapusv(E(GL_PIXEL_MAP_I_TO_R), N(4), (GLushort[32]){0}));
}

int main(void)
{
    const struct twin_test tests[] = {TWIN(textures, 1), TWIN(framebuffers, 1), TWIN(pixels, 1)};
    return twin_main(tests, COUNT_OF(tests));
}
