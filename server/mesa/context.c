#include "server/mesa/context.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/mesa/functions.h"
#include "server/mesa/platform/platform.h"

enum {
    FRAMEBUFFER_FLIP_Y = 0x8bbb,
    FRAMEBUFFER_DEFAULT_WIDTH = 0x9310,
    FRAMEBUFFER_DEFAULT_HEIGHT = 0x9311,
};

static void *current;
static void *spare; /* The context that mesa_start made, until a session takes it. */

void mesa_configure(unsigned threads, bool caches)
{
    /* With 0, Mesa draws on the calling thread. */
    char count[16];
    (void)snprintf(count, sizeof count, "%u", threads > 1 ? threads : 0);
    setenv("LP_NUM_THREADS", count, 1);
    setenv("MESA_SHADER_CACHE_DISABLE", caches ? "false" : "true", 1);
    /* By its name, the folder may be out of reach of the user that a session runs as. */
    setenv("MESA_SHADER_CACHE_DIR", ".", 1);
    setenv("MESA_SHADER_CACHE_MAX_SIZE", "256M", 0);
    setenv("MESA_DISK_CACHE_MULTI_FILE", "true", 1);
    setenv("MESA_GL_VERSION_OVERRIDE", "3.3COMPAT", 1);
    setenv("MESA_GLSL_VERSION_OVERRIDE", "120", 1);
}

bool mesa_is_current(const void *handle)
{
    return handle == current;
}

bool mesa_make_current(void *handle)
{
    if (handle == current)
        return true;
    /* What one context drew must be there for the next. */
    if (current)
        gl.Finish();
    if (!platform->make_current(handle))
        return false;
    current = handle;
    return true;
}

/* Mesa reads the version of its shading language anew for each context. */
void *mesa_context_new(void *share, const char **fault)
{
    *fault = platform_start();
    if (!*fault && !functions_load())
        *fault = "it lacks a function that farlight needs";
    if (*fault)
        return NULL;
    setenv("MESA_GLSL_VERSION_OVERRIDE", "330", 1);
    void *handle = platform->context_new(share);
    setenv("MESA_GLSL_VERSION_OVERRIDE", "120", 1);
    *fault = handle ? NULL : "it gives no context";
    return handle;
}

void mesa_context_free(void *handle)
{
    if (handle == current)
        mesa_make_current(NULL);
    platform->context_free(handle);
}

const char *mesa_start(void)
{
    const char *fault = platform_start();
    /* The driver comes with the first context, and stays. */
    if (fault || spare)
        return fault;
    if (!functions_load())
        return "it lacks a function that farlight needs";
    spare = platform->context_new(NULL);
    return spare ? NULL : "it gives no context";
}

void mesa_fill_uniform_bindings(GLuint *blank)
{
    if (!*blank) {
        gl.GenBuffers(1, blank);
        gl.NamedBufferDataEXT(*blank, sizeof(GLfloat[4]), (GLfloat[4]){0}, GL_STATIC_DRAW);
    }
    GLint count = 0;
    gl.GetIntegerv(GL_MAX_UNIFORM_BUFFER_BINDINGS, &count);
    for (GLuint i = 0; i < (GLuint)count; i++) {
        GLint bound = 0;
        gl.GetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, i, &bound);
        if (!bound)
            gl.BindBufferBase(GL_UNIFORM_BUFFER, i, *blank);
    }
}

/* The two framebuffer objects are complete even with nothing attached, as some calls ask. */
static void set_up(struct mesa *mesa)
{
    static const GLenum bindings[] = {GL_DRAW_FRAMEBUFFER, GL_READ_FRAMEBUFFER};
    state_init(&mesa->applied);
    mesa->stale_parts = PART_ALL;
    gl.PixelStorei(GL_PACK_ALIGNMENT, 1);
    gl.PixelStorei(GL_UNPACK_ALIGNMENT, 1);
    gl.Viewport(0, 0, 0, 0);
    gl.Scissor(0, 0, 0, 0);
    mesa_fill_uniform_bindings(&(GLuint){0});
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        GLuint name = 0;
        gl.GenFramebuffers(1, &name);
        gl.BindFramebuffer(bindings[i], name);
        gl.FramebufferParameteri(bindings[i], FRAMEBUFFER_DEFAULT_WIDTH, 1);
        gl.FramebufferParameteri(bindings[i], FRAMEBUFFER_DEFAULT_HEIGHT, 1);
    }
}

bool mesa_use(struct mesa *mesa)
{
    if (mesa->fault[0] || (mesa->handle && mesa->handle == current))
        return !mesa->fault[0];
    bool fresh = !mesa->handle;
    const char *fault = fresh ? mesa_start() : NULL;
    if (fresh && !fault) {
        mesa->handle = spare;
        spare = NULL;
    }
    if (!fault && !mesa_make_current(mesa->handle))
        fault = "its context cannot be made current";
    if (fault) {
        (void)snprintf(mesa->fault, sizeof mesa->fault, "%s", fault);
        return false;
    }
    if (fresh)
        set_up(mesa);
    return true;
}

void mesa_destroy(struct mesa *mesa)
{
    if (mesa->handle)
        mesa_context_free(mesa->handle);
    bytes_destroy(&mesa->converted);
}

static void attach(GLenum binding, GLenum point, const struct mesa_attachment *image)
{
    if (!image->name || image->target == GL_RENDERBUFFER)
        gl.FramebufferRenderbuffer(binding, point, GL_RENDERBUFFER, image->name);
    else if (image->target == GL_TEXTURE_1D)
        gl.FramebufferTexture1D(binding, point, image->target, image->name, image->level);
    else if (image->target == GL_TEXTURE_3D)
        gl.FramebufferTextureLayer(binding, point, image->name, image->level, image->layer);
    else
        gl.FramebufferTexture2D(binding, point, image->target, image->name, image->level);
}

void mesa_attach(struct mesa *mesa, GLenum binding, const struct mesa_framebuffer *framebuffer)
{
    struct mesa_framebuffer *have = binding == GL_DRAW_FRAMEBUFFER ? &mesa->draw : &mesa->read;
    if (memcmp(have, framebuffer, sizeof *have) == 0)
        return;
    GLenum buffers[MAX_DRAW_BUFFERS] = {GL_NONE};
    GLsizei buffer_count = 1;
    for (unsigned i = 0; i < ATTACHMENT_COUNT; i++) {
        const struct mesa_attachment *image = &framebuffer->attachment[i];
        GLenum point = i == ATTACHMENT_DEPTH     ? GL_DEPTH_ATTACHMENT
                       : i == ATTACHMENT_STENCIL ? GL_STENCIL_ATTACHMENT
                                                 : GL_COLOR_ATTACHMENT0 + i;
        if (memcmp(&have->attachment[i], image, sizeof *image) != 0)
            attach(binding, point, image);
        if (i < MAX_DRAW_BUFFERS && image->name) {
            buffers[i] = point;
            buffer_count = (GLsizei)i + 1;
        }
    }
    if (binding == GL_DRAW_FRAMEBUFFER)
        gl.DrawBuffers(buffer_count, buffers);
    else
        gl.ReadBuffer(buffers[0]);
    if (have->flipped != framebuffer->flipped)
        gl.FramebufferParameteri(binding, FRAMEBUFFER_FLIP_Y, framebuffer->flipped);
    *have = *framebuffer;
}
