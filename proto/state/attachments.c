/* Attaching images to framebuffer objects, and asking what a framebuffer has. */
#include "proto/state/framebuffers.h"
#include "proto/state/handlers.h"
#include "proto/state/lifetimes.h"
#include "proto/state/textures.h"

static void detach(struct machine *machine, struct framebuffer *framebuffer, const void *object)
{
    for (unsigned point = 0; framebuffer && point < ATTACHMENT_COUNT; point++) {
        struct attachment *attachment = &framebuffer->attachment[point];
        if (attachment->texture == object || attachment->renderbuffer == object) {
            hold_attachment(machine, attachment, (struct attachment){0});
            changed(machine, PART_FRAMEBUFFERS);
        }
    }
}

void detach_from_bound(struct machine *machine, const void *object)
{
    detach(machine, machine->draw_framebuffer, object);
    detach(machine, machine->read_framebuffer, object);
}

/* Finds the first and the last of the attachment points that a name stands for. */
static GLenum find_points(GLenum name, unsigned points[2])
{
    if (names_color_attachment(name)) {
        points[0] = points[1] = name - GL_COLOR_ATTACHMENT0;
        return points[0] < MAX_COLOR_ATTACHMENTS ? GL_NO_ERROR : GL_INVALID_OPERATION;
    }
    points[0] = name == GL_STENCIL_ATTACHMENT ? ATTACHMENT_STENCIL : ATTACHMENT_DEPTH;
    points[1] = name == GL_DEPTH_ATTACHMENT ? ATTACHMENT_DEPTH : ATTACHMENT_STENCIL;
    bool known = name == GL_DEPTH_ATTACHMENT || name == GL_STENCIL_ATTACHMENT ||
                 name == GL_DEPTH_STENCIL_ATTACHMENT;
    return known ? GL_NO_ERROR : GL_INVALID_ENUM;
}

static GLenum find_renderbuffer(const struct machine *machine, const union arg *args,
                                struct attachment *attachment)
{
    if (args[2].u != GL_RENDERBUFFER)
        return GL_INVALID_ENUM;
    attachment->renderbuffer = map_get(&machine->objects->renderbuffers, args[3].u);
    if (!attachment->renderbuffer)
        return args[3].u ? GL_INVALID_OPERATION : GL_NO_ERROR;
    const struct internal_format *format = attachment->renderbuffer->level.format;
    bool fits =
        args[1].u != GL_DEPTH_STENCIL_ATTACHMENT || !format || format->base == GL_DEPTH_STENCIL;
    return fits ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

static GLenum find_texture(const struct machine *machine, const struct call *call,
                           struct attachment *attachment)
{
    bool by_layer = call->opcode == OP_FramebufferTextureLayer;
    unsigned dimensions = by_layer ? 3 : 1 + call->opcode - OP_FramebufferTexture1D;
    struct image_target image = image_target_of(by_layer ? GL_TEXTURE_3D : call->args[2].u);
    const union arg *args = call->args + (by_layer ? 2 : 3);
    if (!args[0].u)
        return GL_NO_ERROR;
    if (image.proxy && call->args[2].u != GL_TEXTURE_CUBE_MAP)
        return GL_INVALID_ENUM;
    struct texture *texture = map_get(&machine->objects->textures, args[0].u);
    if (!texture || image.proxy || texture->target != image.target ||
        target_dimensions(image.target) != dimensions)
        return GL_INVALID_OPERATION;
    GLint layer = dimensions == 3 ? args[2].i : 0;
    if (args[1].u >= target_level_count(image.target) || (GLuint)layer >= MAX_3D_TEXTURE_SIDE)
        return GL_INVALID_VALUE;
    *attachment = (struct attachment){texture, NULL, args[1].i, (GLint)image.face, layer};
    return GL_NO_ERROR;
}

static GLenum attach(struct machine *machine, const struct call *call)
{
    struct framebuffer **binding = framebuffer_binding(machine, call->args[0].u);
    if (!binding)
        return GL_INVALID_ENUM;
    struct attachment attachment = {0};
    unsigned points[2];
    GLenum error = call->opcode == OP_FramebufferRenderbuffer
                       ? find_renderbuffer(machine, call->args, &attachment)
                       : find_texture(machine, call, &attachment);
    if (!error)
        error = *binding ? find_points(call->args[1].u, points) : GL_INVALID_OPERATION;
    if (error)
        return error;
    for (unsigned point = points[0]; point <= points[1]; point++)
        hold_attachment(machine, &(*binding)->attachment[point], attachment);
    return changed(machine, PART_FRAMEBUFFERS);
}

/* `format` is NULL for an image that is not defined. */
static GLenum describe_format(const struct internal_format *format, bool stencil,
                              const struct call *call)
{
    GLenum pname = call->args[2].u;
    if (pname >= GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE &&
        pname <= GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE)
        return answer_int(call, buffer_bits(format, pname - GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE));
    if (pname == GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING)
        return answer_int(call, format && format->srgb ? GL_SRGB : GL_LINEAR);
    if (pname != GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)
        return GL_INVALID_ENUM;
    if (!format)
        return answer_int(call, GL_NONE);
    return answer_int(call, stencil            ? GL_INDEX
                            : format->floating ? GL_FLOAT
                                               : GL_UNSIGNED_NORMALIZED);
}

static GLenum describe_surface(const struct visual *visual, const struct call *call)
{
    GLenum buffer = call->args[1].u;
    if (buffer != GL_DEPTH && buffer != GL_STENCIL &&
        (buffer < GL_FRONT_LEFT || buffer > GL_BACK_RIGHT))
        return GL_INVALID_ENUM;
    GLenum internal = GL_NONE;
    if (buffer == GL_FRONT_LEFT || (buffer == GL_BACK_LEFT && visual->double_buffered))
        internal = visual->opaque ? GL_RGB8 : GL_RGBA8;
    else if (buffer == GL_DEPTH && visual->depth)
        internal = GL_DEPTH_COMPONENT24;
    else if (buffer == GL_STENCIL && visual->stencil)
        internal = GL_STENCIL_INDEX8;
    if (call->args[2].u == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)
        return answer_int(call, internal ? GL_FRAMEBUFFER_DEFAULT : GL_NONE);
    if (!internal)
        return GL_INVALID_OPERATION;
    return describe_format(internal_format_of(internal), buffer == GL_STENCIL, call);
}

static GLenum describe_attachment(const struct attachment *attachment, const struct call *call)
{
    const struct texture *texture = attachment->texture;
    const struct level *level = attachment_level(attachment);
    GLenum pname = call->args[2].u;
    if (pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)
        return answer_int(call, texture ? GL_TEXTURE : level ? GL_RENDERBUFFER : GL_NONE);
    if (pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME)
        return answer_int(call, (GLint)(texture ? texture->name
                                        : level ? attachment->renderbuffer->name
                                                : 0));
    if (!level)
        return GL_INVALID_OPERATION;
    if (texture && pname == GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL)
        return answer_int(call, attachment->level);
    if (texture && pname == GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER)
        return answer_int(call, attachment->layer);
    if (texture && pname == GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE)
        return answer_int(call, texture->target == TARGET_CUBE_MAP
                                    ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + attachment->face
                                    : 0);
    return describe_format(level->format, call->args[1].u == GL_STENCIL_ATTACHMENT, call);
}

static GLenum describe(struct machine *machine, const struct call *call)
{
    struct framebuffer **binding = framebuffer_binding(machine, call->args[0].u);
    if (!binding)
        return GL_INVALID_ENUM;
    if (!*binding)
        return describe_surface(
            binding == &machine->read_framebuffer ? &machine->read_visual : &machine->visual, call);
    unsigned points[2];
    GLenum error = find_points(call->args[1].u, points);
    if (error)
        return error;
    const struct attachment *first = &(*binding)->attachment[points[0]];
    if (points[0] != points[1] &&
        (call->args[2].u == GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE ||
         attachment_level(first) != attachment_level(&(*binding)->attachment[points[1]])))
        return GL_INVALID_OPERATION;
    return describe_attachment(first, call);
}

GLenum apply_attachment(struct machine *machine, const struct call *call)
{
    switch (call->opcode) {
    case OP_FramebufferRenderbuffer:
    case OP_FramebufferTexture1D:
    case OP_FramebufferTexture2D:
    case OP_FramebufferTexture3D:
    case OP_FramebufferTextureLayer:
        return attach(machine, call);
    case OP_GetFramebufferAttachmentParameteriv:
        return describe(machine, call);
    default:
        return OUTCOME_FOREIGN;
    }
}
