#include "tests/gl/commands.h"

/* One of the enums from `first` to `last`, or now and then one that no call takes. */
static GLenum among(struct dice *dice, GLenum first, GLenum last)
{
    return chance(dice, 0.05) ? 0x7777 : first + below(dice, last - first + 1);
}

static GLenum face(struct dice *dice)
{
    return ONE_OF(dice, GL_FRONT, GL_BACK, GL_FRONT_AND_BACK, GL_FRONT_AND_BACK, GL_LEFT);
}

static GLenum capability(struct dice *dice)
{
    return ONE_OF(dice, GL_LIGHTING, GL_LIGHT0, GL_LIGHT7, GL_LIGHT7 + 1, GL_COLOR_MATERIAL, GL_FOG,
                  GL_BLEND, GL_CLIP_PLANE2, GL_TEXTURE_2D, GL_TEXTURE_GEN_T, GL_NORMALIZE,
                  GL_CULL_FACE, GL_DEPTH_TEST, GL_STENCIL_TEST, GL_SCISSOR_TEST, GL_DITHER,
                  GL_POINT_SMOOTH, GL_LINE_STIPPLE, GL_POLYGON_OFFSET_FILL, GL_MAP1_NORMAL);
}

static void light(struct dice *dice, const float *values)
{
    GLenum which = among(dice, GL_LIGHT0, GL_LIGHT7), side = face(dice);
    GLenum property = ONE_OF(dice, GL_AMBIENT, GL_SPECULAR, GL_EMISSION, GL_AMBIENT_AND_DIFFUSE);
    switch (below(dice, 6)) {
    case 0:
    case 1:
        return gl.Lightfv(which, among(dice, GL_AMBIENT, GL_QUADRATIC_ATTENUATION), values);
    case 2:
        return gl.Materialfv(side, property, values);
    case 3:
        return gl.ColorMaterial(side, property);
    case 4:
        return gl.LightModelfv(among(dice, GL_LIGHT_MODEL_LOCAL_VIEWER, GL_LIGHT_MODEL_AMBIENT),
                               values);
    default:
        return gl.Color4fv(values);
    }
}

static void transform(struct dice *dice, const float *values)
{
    switch (below(dice, 8)) {
    case 0:
        return gl.MatrixMode(among(dice, GL_MODELVIEW, GL_TEXTURE));
    case 1:
        return gl.PushMatrix();
    case 2:
        return gl.PopMatrix();
    case 3:
        return gl.Rotatef(90 * values[0], values[1], values[2], values[3]);
    case 4:
        return gl.Translatef(values[0], values[1], values[2]);
    case 5:
        return gl.LoadIdentity();
    case 6:
        return gl.ClipPlane(among(dice, GL_CLIP_PLANE0, GL_CLIP_PLANE5),
                            (double[]){values[0], values[1], values[2], values[3]});
    default:
        return gl.Viewport(1, 2, (GLsizei)(30 * values[0]), (GLsizei)(30 * values[1]));
    }
}

static void rasterize(struct dice *dice, const float *values)
{
    GLenum side = face(dice), test = among(dice, GL_NEVER, GL_ALWAYS);
    switch (below(dice, 12)) {
    case 0:
        return gl.PolygonMode(side, among(dice, GL_POINT, GL_FILL));
    case 1:
        return gl.LineWidth(values[0]);
    case 2:
        return gl.PointSize(values[0]);
    case 3:
        return gl.Fogfv(among(dice, GL_FOG_DENSITY, GL_FOG_END), values);
    case 4:
        return gl.DepthFunc(test);
    case 5:
        return gl.AlphaFunc(test, fabsf(values[0]) / 2);
    case 6:
        return gl.StencilFuncSeparate(side, test, (GLint)(100 * values[0]), 0x7f);
    case 7:
        return gl.BlendFunc(among(dice, GL_SRC_COLOR, GL_ONE_MINUS_DST_COLOR), GL_ONE);
    case 8:
        return gl.DepthRange(values[0], values[1]);
    case 9:
        return gl.Scissor(3, 4, (GLsizei)(30 * values[0]), 5);
    case 10:
        return gl.PixelTransferf(GL_RED_BIAS, values[0]);
    default:
        return gl.CullFace(side);
    }
}

static void texture(struct dice *dice, const float *values)
{
    GLenum target = among(dice, GL_TEXTURE_1D, GL_TEXTURE_2D), coord = among(dice, GL_S, GL_Q);
    switch (below(dice, 10)) {
    case 0:
        return gl.ActiveTexture(among(dice, GL_TEXTURE0, GL_TEXTURE2));
    case 1:
        return gl.BindTexture(target, below(dice, 4));
    case 2:
        return gl.TexParameteri(target, GL_TEXTURE_BASE_LEVEL, (GLint)(3 * values[0]));
    case 3:
        return gl.TexParameteri(target, GL_TEXTURE_MAG_FILTER,
                                (GLint)ONE_OF(dice, GL_LINEAR, GL_LINEAR_MIPMAP_LINEAR));
    case 4:
        return gl.TexGenfv(coord, among(dice, GL_OBJECT_PLANE, GL_EYE_PLANE), values);
    case 5:
        return gl.TexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE,
                          (GLint)among(dice, GL_MODULATE, GL_DECAL));
    case 6:
        return gl.TexEnvi(GL_TEXTURE_ENV, among(dice, GL_SRC0_RGB, GL_SRC2_RGB),
                          (GLint)GL_CONSTANT);
    case 7:
        return gl.WindowPos3fv(values);
    case 8:
        return gl.MapGrid1f((GLint)(3 * values[0]), values[1], values[2]);
    default:
        return gl.PixelZoom(values[0], values[1]);
    }
}

static GLuint get(GLenum name)
{
    GLint value = 0;
    gl.GetIntegerv(name, &value);
    return (GLuint)value;
}

static void structure(struct dice *dice, bool nest)
{
    GLuint name = below(dice, 4);
    GLbitfield groups = chance(dice, 0.2) ? GL_ALL_ATTRIB_BITS : below(dice, 1U << 20);
    switch (below(dice, nest ? 9 : 3)) {
    case 0:
        return nest || !get(GL_ATTRIB_STACK_DEPTH) ? gl.PushAttrib(groups) : gl.PopAttrib();
    case 1:
    case 2:
        return gl.PopAttrib();
    case 3:
        return gl.NewList(name, among(dice, GL_COMPILE, GL_COMPILE_AND_EXECUTE));
    case 4:
    case 5:
        return gl.EndList();
    case 6:
        gl.Begin(GL_POINTS);
        commands_make_one(dice, false);
        gl.Vertex2f(0, 0);
        return gl.End();
    case 7:
        return gl.DeleteLists(name, 1);
    default:
        /* A list calls only lower ones, so that none runs away. */
        return gl.CallList(get(GL_LIST_INDEX) ? name % get(GL_LIST_INDEX) : name);
    }
}

void commands_make_one(struct dice *dice, bool nest)
{
    struct roll values = roll(dice, -0.5, 2);
    GLenum cap = capability(dice);
    switch (below(dice, 7)) {
    case 0:
        return (chance(dice, 0.6) ? gl.Enable : gl.Disable)(cap);
    case 1:
        return light(dice, values.v);
    case 2:
        return transform(dice, values.v);
    case 3:
        return rasterize(dice, values.v);
    case 4:
        return texture(dice, values.v);
    default:
        return structure(dice, nest);
    }
}
