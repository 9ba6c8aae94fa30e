/* glXUseXFont: the X server draws each glyph, and its bits become a list with one glBitmap. */
#include "client/dropin/glx/glx.h"

#include <stdlib.h>

/* NULL for a character that the font lacks. */
static const XCharStruct *glyph_metrics(const XFontStruct *font, unsigned code)
{
    unsigned row = code >> 8;
    unsigned column = code & 0xff;
    if (row < font->min_byte1 || row > font->max_byte1 || column < font->min_char_or_byte2 ||
        column > font->max_char_or_byte2)
        return NULL;
    if (!font->per_char)
        return &font->max_bounds;
    unsigned columns = font->max_char_or_byte2 - font->min_char_or_byte2 + 1;
    return &font->per_char[(row - font->min_byte1) * columns + column - font->min_char_or_byte2];
}

static XImage *draw_glyph(Display *display, Font font, unsigned code, const XCharStruct *metrics)
{
    int width = metrics->rbearing - metrics->lbearing;
    int height = metrics->ascent + metrics->descent;
    if (width <= 0 || height <= 0)
        return NULL;
    Pixmap pixmap = XCreatePixmap(display, DefaultRootWindow(display), width, height, 1);
    XGCValues values = {.foreground = 0, .font = font};
    GC graphics = XCreateGC(display, pixmap, GCForeground | GCFont, &values);
    XFillRectangle(display, pixmap, graphics, 0, 0, width, height);
    XSetForeground(display, graphics, 1);
    XChar2b character = {code >> 8, code & 0xff};
    XDrawString16(display, pixmap, graphics, -metrics->lbearing, metrics->ascent, &character, 1);
    XImage *image = XGetImage(display, pixmap, 0, 0, width, height, 1, XYPixmap);
    XFreeGC(display, graphics);
    XFreePixmap(display, pixmap);
    return image;
}

/* Rows of whole bytes from the bottom up, with the leftmost pixel in the highest bit. */
static GLubyte *pack_bits(XImage *image)
{
    size_t stride = ((size_t)image->width + 7) / 8;
    GLubyte *bits = calloc(image->height, stride);
    for (int y = 0; bits && y < image->height; y++)
        for (int x = 0; x < image->width; x++)
            if (XGetPixel(image, x, image->height - 1 - y))
                bits[y * stride + x / 8] |= 0x80 >> x % 8;
    return bits;
}

static void compile_glyph(Display *display, const XFontStruct *font, unsigned code)
{
    const XCharStruct *metrics = glyph_metrics(font, code);
    if (!metrics)
        return;
    XImage *image = draw_glyph(display, font->fid, code, metrics);
    GLubyte *bits = image ? pack_bits(image) : NULL;
    flBitmap(bits ? image->width : 0, bits ? image->height : 0, (GLfloat)-metrics->lbearing,
             metrics->descent, metrics->width, 0, bits);
    free(bits);
    if (image)
        XDestroyImage(image);
}

static void use_x_font(Font id, int first, int count, int first_list)
{
    Display *display = glx_current_display();
    if (!display)
        return;
    XFontStruct *font = XQueryFont(display, id);
    if (!font) {
        glx_raise(display, BadFont, X_GLXUseXFont, id);
        return;
    }
    flPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT);
    flBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    flPixelStorei(GL_UNPACK_LSB_FIRST, GL_FALSE);
    flPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
    flPixelStorei(GL_UNPACK_SKIP_ROWS, 0);
    flPixelStorei(GL_UNPACK_SKIP_PIXELS, 0);
    flPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    for (int i = 0; i < count; i++) {
        flNewList((GLuint)first_list + i, GL_COMPILE);
        compile_glyph(display, font, (unsigned)first + i);
        flEndList();
    }
    flPopClientAttrib();
    XFreeFontInfo(NULL, font, 1);
}

const struct named_function glx_font_functions[] = {
    NAMED_AS("glXUseXFont", use_x_font),
    {0},
};
