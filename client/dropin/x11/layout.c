#include "client/dropin/x11/layout.h"

static void fill_channel(uint32_t bits[256], uint32_t mask)
{
    int shift = mask ? __builtin_ctz(mask) : 0;
    for (uint64_t value = 0; value < 256; value++)
        bits[value] = (uint32_t)((value * (mask >> shift) + 127) / 255) << shift;
}

bool layout_init(struct layout *layout, const xcb_setup_t *server, int depth,
                 const uint32_t masks[3])
{
    const xcb_format_t *format = xcb_setup_pixmap_formats(server);
    const xcb_format_t *end = format + xcb_setup_pixmap_formats_length(server);
    while (format < end && format->depth != depth)
        format++;
    if (format == end || format->bits_per_pixel % 8)
        return false;

    layout->size = format->bits_per_pixel / 8;
    layout->padding = format->scanline_pad / 8;
    layout->big_endian = server->image_byte_order == XCB_IMAGE_ORDER_MSB_FIRST;
    layout->is_bgra = layout->size == 4 && !layout->big_endian && masks[0] == 0xff0000 &&
                      masks[1] == 0xff00 && masks[2] == 0xff;
    uint32_t alpha = (uint32_t)(BIT(depth) - 1);
    for (int channel = 0; channel < 3; channel++) {
        fill_channel(layout->bits[channel], masks[channel]);
        alpha &= ~masks[channel];
    }
    fill_channel(layout->bits[3], alpha);
    return true;
}

size_t layout_stride(const struct layout *layout, int width)
{
    return (layout->size * width + layout->padding - 1) / layout->padding * layout->padding;
}

static void convert_row(const struct layout *layout, uint8_t *row, const uint8_t *rgba,
                        size_t width)
{
    for (size_t x = 0; x < width; x++, rgba += 4) {
        uint32_t pixel = 0;
        for (int channel = 0; channel < 4; channel++)
            pixel |= layout->bits[channel][rgba[channel]];
        for (size_t i = 0; i < layout->size; i++)
            *row++ = (uint8_t)(pixel >> 8 * (layout->big_endian ? layout->size - 1 - i : i));
    }
}

void layout_convert(const struct layout *layout, uint8_t *image, const uint8_t *rgba, int width,
                    struct rectangle area)
{
    ptrdiff_t stride = (ptrdiff_t)layout_stride(layout, width);
    struct pixel_source source = {.stride = (ptrdiff_t)width * 4, .channels = 4};
    source.top_row = rgba + area.y * source.stride + (size_t)area.x * 4;
    if (layout->is_bgra) {
        pixels_copy(&(struct pixel_target){image, stride, PIXELS_BGRA}, area, &source);
        return;
    }
    for (ptrdiff_t y = 0; y < area.height; y++)
        convert_row(layout, image + (area.y + y) * stride + area.x * layout->size,
                    source.top_row + y * source.stride, area.width);
}
