/* What chance alone would seldom find: calls that only have an effect together. */
#include "tests/fuzz/invent.h"
#include "tests/fuzz/shortage.h"
#include "tests/fuzz/trial.h"

static void any_call(struct bytes *out)
{
    enum opcode opcode;
    do
        opcode = roll(OP_COUNT);
    while (!(call_table[opcode].apis & trial_api) ||
           (call_table[opcode].flags & CALL_CLIENT_ONLY) ||
           ((call_table[opcode].flags & CALL_ATTRIBUTE) && !one_in(4)));
    invent_call(out, opcode, NULL, 0);
}

static void clear(struct bytes *out)
{
    CALL(out, Clear,
         ONE_OF(GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
                GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT,
                GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT));
}

/* Enables something, and sets one of the things that it depends on. */
static void feature(struct bytes *out)
{
    static const struct {
        GLenum capability;
        enum opcode setter;
    } features[] = {
        {GL_ALPHA_TEST, OP_AlphaFunc},
        {GL_BLEND, OP_BlendFunc},
        {GL_BLEND, OP_BlendFuncSeparate},
        {GL_BLEND, OP_BlendEquation},
        {GL_COLOR_LOGIC_OP, OP_LogicOp},
        {GL_COLOR_MATERIAL, OP_ColorMaterial},
        {GL_CULL_FACE, OP_CullFace},
        {GL_DEPTH_TEST, OP_DepthFunc},
        {GL_DEPTH_TEST, OP_DepthRange},
        {GL_FOG, OP_Fogf},
        {GL_LIGHT0, OP_Materialfv},
        {GL_LIGHTING, OP_LightModelf},
        {GL_LINE_SMOOTH, OP_LineWidth},
        {GL_LINE_STIPPLE, OP_LineStipple},
        {GL_NORMALIZE, OP_Scalef},
        {GL_POINT_SMOOTH, OP_PointSize},
        {GL_POINT_SPRITE, OP_PointParameterfv},
        {GL_SAMPLE_COVERAGE, OP_SampleCoverage},
        {GL_TEXTURE_CUBE_MAP_SEAMLESS, OP_ClipControl},
        {GL_POLYGON_OFFSET_FILL, OP_PolygonOffset},
        {GL_POLYGON_OFFSET_LINE, OP_PolygonMode},
        {GL_POLYGON_STIPPLE, OP_PolygonStipple},
        {GL_RESCALE_NORMAL, OP_MultMatrixf},
        {GL_SCISSOR_TEST, OP_Scissor},
        {GL_STENCIL_TEST, OP_StencilFunc},
        {GL_STENCIL_TEST, OP_StencilOp},
        {GL_TEXTURE_GEN_S, OP_TexGeni},
        {GL_TEXTURE_GEN_T, OP_TexGenfv},
    };
    size_t which = roll(COUNT_OF(features));
    CALL(out, Enable, features[which].capability);
    invent_call(out, features[which].setter, NULL, 0);
}

static void lighting(struct bytes *out)
{
    CALL(out, Enable, GL_LIGHTING);
    CALL(out, Enable, GL_LIGHT0 + (one_in(2) ? 0 : roll(8)));
    invent_light(out);
}

static void view(struct bytes *out)
{
    enum opcode opcode = ONE_OF(OP_Viewport, OP_LoadMatrixf, OP_Frustum, OP_Scalef, OP_Rotatef,
                                OP_Translatef, OP_ClipPlane, OP_LineWidth, OP_PointSize);
    CALL(out, MatrixMode, ONE_OF(GL_MODELVIEW, GL_PROJECTION, GL_TEXTURE));
    invent_call(out, opcode, NULL, 0);
    if (opcode == OP_ClipPlane)
        CALL(out, Enable, GL_CLIP_PLANE0 + roll(6));
}

/* A draw that comes again in later frames is kept as a mesh. */
static void animation(struct bytes *out)
{
    CALL(out, NewList, 1, GL_COMPILE);
    for (uint32_t draws = 1 + roll(4); draws > 0; draws--)
        invent_draw(out);
    CALL(out, EndList, ANY);
    for (int frame = 0; frame < 3; frame++) {
        CALL(out, Clear, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        (one_in(2) ? view : feature)(out);
        CALL(out, CallList, 1);
        CALL(out, Finish, ANY);
    }
}

static uint32_t roll_format(void)
{
    if (one_in(6))
        return ONE_OF(GL_COLOR_INDEX, GL_STENCIL_INDEX, GL_DEPTH_COMPONENT, GL_DEPTH_STENCIL, ANY);
    return ONE_OF(GL_RGBA, GL_RGB, GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_ALPHA, GL_BGRA);
}

static uint32_t roll_type(void)
{
    if (one_in(6))
        return ONE_OF(GL_BITMAP, GL_UNSIGNED_INT_24_8, ANY, ANY);
    return ONE_OF(GL_UNSIGNED_BYTE, GL_UNSIGNED_BYTE, GL_FLOAT);
}

static void texture(struct bytes *out)
{
    GLenum target = one_in(4) ? GL_TEXTURE_1D : GL_TEXTURE_2D;
    uint32_t inner = one_in(3) ? ANY : roll_format();
    uint32_t width = 1 + roll(9);
    uint32_t height = 1 + roll(9);
    uint32_t levels = one_in(3) ? 4 : 1;
    CALL(out, ActiveTexture, GL_TEXTURE0 + (one_in(4) ? roll(8) : 0));
    CALL(out, BindTexture, target, one_in(2) ? 0 : target % 4 + 1);
    if (levels == 1 && one_in(3))
        CALL(out, TexParameteri, target, GL_GENERATE_MIPMAP, 1);
    else if (levels == 1)
        CALL(out, TexParameteri, target, GL_TEXTURE_MIN_FILTER, ONE_OF(GL_NEAREST, GL_LINEAR));
    for (uint32_t level = 0; level < levels; level++) {
        uint32_t across = MAX(width >> level, 1);
        if (target == GL_TEXTURE_1D)
            CALL(out, TexImage1D, target, level, inner, across, 0, roll_format(), roll_type());
        else
            CALL(out, TexImage2D, target, level, inner, across, MAX(height >> level, 1), 0,
                 roll_format(), roll_type());
    }
    CALL(out, Enable, target);
}

static void texture_change(struct bytes *out)
{
    switch (roll(8)) {
    case 0:
        CALL(out, TexSubImage2D, GL_TEXTURE_2D, 0, ANY, ANY, ANY, ANY, roll_format(), roll_type());
        break;
    case 1:
        CALL(out, CopyTexSubImage2D, GL_TEXTURE_2D, 0);
        break;
    case 2:
        CALL(out, CopyTexImage2D, GL_TEXTURE_2D, 0, roll_format(), ANY, ANY, ANY, ANY, 0);
        break;
    case 3:
        CALL(out, GetTexImage, GL_TEXTURE_2D, roll(2), roll_format(), roll_type());
        break;
    case 4:
        CALL(out, TexEnvi, GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE,
             ONE_OF(GL_REPLACE, GL_DECAL, GL_BLEND, GL_ADD, GL_COMBINE));
        break;
    case 5:
        /* Sanitizers do not see into Mesa, so only an image this wide shows it overstepping. */
        CALL(out, TexImage2D, GL_TEXTURE_2D, 0, roll_format(), 16384, 1, 0, roll_format(),
             roll_type(), 0);
        CALL(out, GetTexImage, GL_TEXTURE_2D, 0, roll_format(), roll_type());
        break;
    default:
        CALL(out, TexParameteri, GL_TEXTURE_2D);
    }
}

static void pixels(struct bytes *out)
{
    if (one_in(2)) {
        CALL(out, ReadPixels, ANY, ANY, ANY, ANY, one_in(4) ? GL_DEPTH_COMPONENT : roll_format(),
             roll_type());
        return;
    }
    invent_call(out, one_in(2) ? OP_RasterPos2f : OP_WindowPos2i, NULL, 0);
    if (one_in(3))
        invent_call(out, ONE_OF(OP_PixelZoom, OP_PixelTransferf, OP_PixelMapfv, OP_Accum), NULL, 0);
    if (one_in(2))
        CALL(out, DrawPixels, ANY, ANY, roll_format(), roll_type());
    else if (one_in(2))
        CALL(out, CopyPixels, ANY);
    else
        CALL(out, Bitmap, ANY);
}

static void evaluator(struct bytes *out)
{
    uint32_t order = 1 + roll(4);
    CALL(out, Map2f, GL_MAP2_VERTEX_3, 0, 1, 3, order, 0, 1, 3 * order, 1 + roll(4));
    CALL(out, Enable, GL_MAP2_VERTEX_3);
    CALL(out, Enable,
         ONE_OF(GL_AUTO_NORMAL, GL_MAP2_COLOR_4, GL_MAP2_TEXTURE_COORD_2, GL_MAP2_VERTEX_4));
    CALL(out, MapGrid2f, 1 + roll(4), 0, 1, 1 + roll(4), 0, 1);
    CALL(out, EvalMesh2, ANY, 0, roll(5), 0, roll(5));
}

static void program(struct bytes *out)
{
    CALL(out, CreateProgram, 1);
    CALL(out, CreateShader, GL_VERTEX_SHADER, 2);
    invent_shader_source(out, 2,
                         "attribute vec4 a; uniform vec4 u[3];"
                         "void main() { gl_Position = gl_Vertex + a * u[2]; }");
    CALL(out, CompileShader, 2);
    CALL(out, AttachShader, 1, 2);
    CALL(out, LinkProgram, 1);
    CALL(out, UseProgram, 1);
}

/* Puts a phrase between two calls that belong together. */
static void bracket(struct bytes *out)
{
    uint32_t name = 1 + roll(3);
    switch (roll(6)) {
    case 0:
        CALL(out, PushAttrib, one_in(2) ? GL_ALL_ATTRIB_BITS : ANY);
        invent_phrase(out);
        CALL(out, PopAttrib, ANY);
        break;
    case 1:
        CALL(out, Begin, ANY);
        for (uint32_t count = roll(6); count > 0; count--)
            invent_call(out,
                        ONE_OF(OP_Vertex3f, OP_Vertex2f, OP_Color3f, OP_Materialfv, OP_EvalCoord2f),
                        NULL, 0);
        CALL(out, End, ANY);
        break;
    case 2:
        CALL(out, FeedbackBuffer, ANY);
        CALL(out, SelectBuffer, ANY);
        CALL(out, RenderMode, ONE_OF(GL_FEEDBACK, GL_SELECT));
        CALL(out, PushName, ANY);
        (one_in(3) ? invent_phrase : invent_draw)(out);
        CALL(out, RenderMode, GL_RENDER);
        break;
    default:
        CALL(out, NewList, name);
        invent_phrase(out);
        CALL(out, EndList, ANY);
        CALL(out, CallList, name);
    }
}

void invent_phrase(struct bytes *out)
{
    /* In hundredths. All but the last can do without Mesa. */
    static const struct {
        void (*invent)(struct bytes *out);
        uint32_t weight;
    } phrases[] = {
        {any_call, 13},
        {invent_pixel_lighting, 3},
        {invent_draw, 12},
        {animation, 3},
        {feature, 11},
        {invent_control, 5},
        {invent_window, 2},
        {view, 5},
        {bracket, 5},
        {lighting, 3},
        {clear, 4},
        {invent_upload, 2},
        {pixels, 6},
        {texture, 4},
        {texture_change, 5},
        {evaluator, 1},
        {invent_framebuffer, 5},
        {invent_object_use, 10},
        {program, 1},
    };
    if (trial_api != API_GL21 && one_in(2)) {
        invent_gl3_phrase(out);
        return;
    }
    uint32_t chance = roll(shortage.no_mesa ? 99 : 100);
    size_t which = 0;
    while (chance >= phrases[which].weight)
        chance -= phrases[which++].weight;
    phrases[which].invent(out);
}
