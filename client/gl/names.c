/* Names of objects, which the client hands out without asking the server. */
#include "client/gl/calls.h"
#include "proto/state/lists.h"

/* The first of `count` names in a row that `used`, which may be NULL, does not have. 0 if there is
 * no such row. Names come round again only after two thousand million. */
static GLuint next_names(struct group *group, enum name_kind kind, const struct map *used,
                         GLuint count)
{
    GLuint *last = &group->last_name[kind];
    bool wrapped = false;
    for (GLuint found = 0; found < count;) {
        if (*last + count - found >= INT32_MAX) {
            if (wrapped)
                return 0;
            wrapped = true;
            *last = found = 0;
        }
        found = used && map_get(used, *last + 1) ? 0 : found + 1;
        ++*last;
    }
    return *last - count + 1;
}

/* The objects of a kind that the client knows of, or NULL. */
static const struct map *objects_of(const fl_context *context, enum name_kind kind)
{
    const struct objects *objects = context->mirror.objects;
    const struct map *maps[NAME_KINDS] = {
        [NAMES_TEXTURE] = &objects->textures,
        [NAMES_BUFFER] = &context->group->buffers,
        [NAMES_FRAMEBUFFER] = &objects->framebuffers,
        [NAMES_RENDERBUFFER] = &objects->renderbuffers,
    };
    return maps[kind];
}

void names_generate(enum opcode opcode, enum name_kind kind, GLsizei n, GLuint *names)
{
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return;
    for (GLsizei i = 0; names && i < n; i++)
        names[i] = next_names(context->group, kind, objects_of(context, kind), 1);
    /* After OpenGL 2.1, a name is Mesa's to judge once it has been made. */
    if (context->hooks && names && n > 0 && !(call_table[opcode].flags & CALL_CLIENT_ONLY))
        calls_run(context, &(struct call){opcode, (union arg[]){{.i = n}, {.in = names}}});
    context_leave(context, n < 0 ? GL_INVALID_VALUE : GL_NO_ERROR);
}

void names_avoid(fl_context *context, enum name_kind kind, GLuint name)
{
    if (name < INT32_MAX / 2)
        context->group->last_name[kind] = MAX(context->group->last_name[kind], name);
}

void flGenTextures(GLsizei n, GLuint *textures)
{
    names_generate(OP_GenTextures, NAMES_TEXTURE, n, textures);
}

void flGenBuffers(GLsizei n, GLuint *buffers)
{
    names_generate(OP_GenBuffers, NAMES_BUFFER, n, buffers);
}

void flGenQueries(GLsizei n, GLuint *ids)
{
    names_generate(OP_GenQueries, NAMES_QUERY, n, ids);
}

void flGenFramebuffers(GLsizei n, GLuint *framebuffers)
{
    names_generate(OP_GenFramebuffers, NAMES_FRAMEBUFFER, n, framebuffers);
}

void flGenRenderbuffers(GLsizei n, GLuint *renderbuffers)
{
    names_generate(OP_GenRenderbuffers, NAMES_RENDERBUFFER, n, renderbuffers);
}

GLuint flGenLists(GLsizei range)
{
    /* Fonts ask for the most: one list for each character of Unicode. */
    const GLsizei most = 1 << 22;
    fl_context *context = context_enter_for(OP_GenLists);
    if (!context)
        return 0;
    GLuint first = 0;
    if (range > 0 && range <= most)
        first =
            next_names(context->group, NAMES_LIST, &context->mirror.objects->lists, (GLuint)range);
    for (GLuint i = 0; first && i < (GLuint)range; i++)
        if (!context_afford(context, list_reserve(&context->mirror, first + i), "display lists"))
            first = 0;
    context_leave(context, range < 0 ? GL_INVALID_VALUE : GL_NO_ERROR);
    return first;
}

/* Textures are always in the server's memory. */
/* NOLINTNEXTLINE(readability-non-const-parameter): GL gives the signature. */
GLboolean flAreTexturesResident(GLsizei n, const GLuint *textures, GLboolean *residences)
{
    (void)residences;
    fl_context *context = context_enter_outside_primitive();
    if (!context)
        return GL_FALSE;
    bool valid = n >= 0;
    for (GLsizei i = 0; valid && i < n; i++)
        valid = textures[i] && (textures[i] <= context->group->last_name[NAMES_TEXTURE] ||
                                map_get(&context->mirror.objects->textures, textures[i]));
    context_leave(context, valid ? GL_NO_ERROR : GL_INVALID_VALUE);
    return valid;
}
