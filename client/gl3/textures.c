/* Reading textures back. Mesa has their sizes, and is believed only up to those that the program
 * gave. */
#include <stdlib.h>

#include "client/gl/calls.h"
#include "client/gl3/context.h"

/* The calls that give a texture a size: which argument is the width, and how many sides there are.
 */
static const struct sizer {
    enum opcode opcode;
    uint8_t first;
    uint8_t count;
} sizers[] = {
    {OP_TexImage1D, 3, 1},           {OP_TexImage2D, 3, 2},
    {OP_TexImage3D, 3, 3},           {OP_CompressedTexImage1D, 3, 1},
    {OP_CompressedTexImage2D, 3, 2}, {OP_CompressedTexImage3D, 3, 3},
    {OP_TexStorage1D, 3, 1},         {OP_TexStorage2D, 3, 2},
    {OP_TexStorage3D, 3, 3},         {OP_CopyTexImage1D, 5, 1},
    {OP_CopyTexImage2D, 5, 2},
};

void gl3_note_extents(fl_context *context, const struct call *call)
{
    const struct sizer *sizer = sizers;
    while (sizer < sizers + COUNT_OF(sizers) && sizer->opcode != call->opcode)
        sizer++;
    uint64_t key =
        sizer < sizers + COUNT_OF(sizers) ? gl3_texture_key(context, call->args[0].u) : 0;
    if (!key)
        return;
    struct map *extents = &context->group->gl3->extents;
    GLint *most = map_get(extents, key);
    if (!most) {
        most = calloc(3, sizeof *most);
        if (!most || !map_put(extents, key, most)) {
            free(most);
            context_afford(context, false, "a texture's sizes");
            return;
        }
    }
    for (unsigned i = 0; i < 3; i++)
        most[i] = MAX(most[i], i < sizer->count ? call->args[sizer->first + i].i : 1);
}

/* -1 if there is no such level, which has raised the error. */
static GLint level_parameter(fl_context *context, const struct call *call, GLenum pname)
{
    GLint value = -1;
    union arg args[] = {call->args[0], call->args[1], {.u = pname}, {.out = &value}};
    calls_run(context, &(struct call){OP_GetTexLevelParameteriv, args});
    return value;
}

GLenum gl3_texture_layout(fl_context *context, const struct call *call, struct image_layout *image)
{
    static const GLint none[3];
    GLenum target = call->args[0].u;
    uint64_t key = gl3_texture_key(context, target);
    *image = (struct image_layout){0};
    if (!key || target == GL_TEXTURE_CUBE_MAP || target == GL_TEXTURE_BUFFER ||
        target == GL_TEXTURE_2D_MULTISAMPLE || target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY)
        return GL_INVALID_ENUM;
    const GLint *most = map_get(&context->group->gl3->extents, key);
    most = most ? most : none;

    bool compressed = call->opcode == OP_GetCompressedTexImage;
    bool solid = target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY;
    GLint sides[3] = {
        level_parameter(context, call,
                        compressed ? GL_TEXTURE_COMPRESSED_IMAGE_SIZE : GL_TEXTURE_WIDTH),
        1, 1};
    if (sides[0] < 0)
        return GL_NO_ERROR;
    if (!compressed)
        sides[1] = level_parameter(context, call, GL_TEXTURE_HEIGHT);
    if (!compressed && solid)
        sides[2] = level_parameter(context, call, GL_TEXTURE_DEPTH);

    /* No format takes more than a byte for each texel of its blocks of 4x4. */
    bool possible = compressed ? sides[0] <= (most[0] + 3.0) * (most[1] + 3.0) * most[2]
                               : !sides[0] || (sides[0] <= most[0] && sides[1] <= most[1] &&
                                               sides[2] <= most[2]);
    if (!possible) {
        commands_fail(context->session, FL_PROTOCOL,
                      "the server makes a texture larger than the program did");
        return GL_NO_ERROR;
    }
    GLenum error = compressed ? image_describe(image, sides, GL_RED, GL_UNSIGNED_BYTE)
                              : image_describe_gl3(image, sides, call->args[2].u, call->args[3].u);
    image->solid = solid;
    return error;
}
