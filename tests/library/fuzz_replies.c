/* The library under a server that says whatever the input spells, while a program waits for a frame
 * or for the answer to a GL query. protobuf-c is not instrumented, so most messages are built
 * field by field, and some are then damaged or given as plain bytes. */
#include "tests/library/fake_link.h"

#include <stdlib.h>
#include <string.h>

#include "client/library/frames.h"

enum {
    WIDTH = 7,
    HEIGHT = 5,
    MOST_ITEMS = 4,
};

struct input {
    const uint8_t *next;
    size_t left;
    uint32_t ticket;
};

static uint8_t take_byte(struct input *input)
{
    if (!input->left)
        return 0;
    input->left--;
    return *input->next++;
}

/* Mostly small, and sometimes about to overflow. */
static uint32_t take_number(struct input *input)
{
    uint8_t byte = take_byte(input);
    return byte < 240 ? byte % 160U : (uint32_t)(int8_t)byte;
}

static ProtobufCBinaryData take_data(struct input *input)
{
    size_t size = take_byte(input);
    ProtobufCBinaryData data = {MIN(size, input->left), (uint8_t *)input->next};
    input->next += data.len;
    input->left -= data.len;
    return data;
}

static void say_frame(struct input *input)
{
    Wire__Patch patches[MOST_ITEMS];
    Wire__Patch *pointers[MOST_ITEMS];
    Wire__Frame frame = WIRE__FRAME__INIT;
    uint8_t flags = take_byte(input);
    frame.surface = (1 + flags) % 4;
    frame.last = !(flags & 4);
    frame.refinement = (flags & 8) != 0;
    frame.width = flags & 16 ? take_number(input) : WIDTH;
    frame.height = flags & 16 ? take_number(input) : HEIGHT;
    frame.sent_micros = frame.draw_micros = (uint64_t)take_number(input) << (flags >> 5) * 5;
    frame.patches = pointers;
    frame.n_patches = take_byte(input) % (MOST_ITEMS + 1);
    for (size_t i = 0; i < frame.n_patches; i++) {
        Wire__Patch *patch = pointers[i] = &patches[i];
        wire__patch__init(patch);
        patch->x = take_number(input);
        patch->y = take_number(input);
        patch->width = frame.width - take_number(input);
        patch->height = frame.height - take_number(input);
        patch->channels = take_number(input);
        patch->codec = take_number(input);
        patch->size = take_number(input);
        patch->alpha_size = take_number(input);
    }
    frame.data = take_data(input);
    FAKE_SAY(FRAME, frame, &frame);
}

/* The tickets mostly count up as the client's do. The data is short, or long and all one byte. */
static void say_reply(struct input *input)
{
    static const uint8_t true_sizes[] = {4, 16, 128, 4 * WIDTH * HEIGHT};
    static uint8_t same[MOST_ITEMS][UINT8_MAX];
    ProtobufCBinaryData data[MOST_ITEMS];
    Wire__Reply reply = WIRE__REPLY__INIT;
    uint8_t flags = take_byte(input);
    reply.ticket = input->ticket += flags % 8 != 7;
    reply.error = flags >> 5 == 7 ? GL_INVALID_ENUM : 0;
    reply.result = take_number(input);
    reply.data = data;
    reply.n_data = take_byte(input) % (MOST_ITEMS + 1);
    for (size_t i = 0; i < reply.n_data; i++) {
        memset(same[i], flags, sizeof same[i]);
        uint8_t size = take_byte(input);
        if (flags & 16)
            size = true_sizes[size % sizeof true_sizes];
        data[i] = flags & 8 ? take_data(input) : (ProtobufCBinaryData){size, same[i]};
    }
    FAKE_SAY(REPLY, reply, &reply);
}

static void say_something(struct input *input)
{
    uint8_t kind = take_byte(input) % 8;
    if (kind < 2) {
        say_frame(input);
        return;
    }
    if (kind == 2 || kind == 7) {
        say_reply(input);
        return;
    }
    ProtobufCBinaryData data = take_data(input);
    char text[UINT8_MAX + 1] = "";
    memcpy(text, data.data, data.len);
    if (kind == 3) {
        Wire__ReplyPart part = WIRE__REPLY_PART__INIT;
        part.data = data;
        FAKE_SAY(REPLY_PART, reply_part, &part);
    } else if (kind == 4) {
        Wire__LightState light = WIRE__LIGHT_STATE__INIT;
        light.ticket = text[0] & 3;
        light.error = text[1] & 1;
        light.floats = (float[8]){0};
        light.n_floats = text[2] & 7;
        FAKE_SAY(LIGHT_STATE, light_state, &light);
    } else if (kind == 5) {
        Wire__Drawn drawn = WIRE__DRAWN__INIT;
        drawn.fallback = text;
        FAKE_SAY(DRAWN, drawn, &drawn);
    } else if (text[0] == 'a') {
        Wire__Advice advice = WIRE__ADVICE__INIT;
        advice.code = advice.text = text;
        FAKE_SAY(ADVICE, advice, &advice);
    } else {
        fake_say_bytes(data.data, data.len);
    }
}

/* Reads the picture's last byte, which the sanitizer then checks. */
static void take_frame(void *user, const fl_frame *frame)
{
    (void)user;
    const volatile uint8_t *pixels = fl_frame_pixels(frame);
    if (pixels)
        (void)pixels[(size_t)frame->width * frame->height * 4 - 1];
}

static void show_frame(void *user, const fl_frame *frame)
{
    frame_copy(frame, frame->changed, &(struct pixel_target){user, 4L * WIDTH, PIXELS_BGRA});
}

static void take_light(void *user, GLenum error, const GLfloat *values, int count)
{
    (void)error;
    memcpy(user, values, (size_t)count * sizeof *values);
}

static void take_advice(void *user, const char *code, const char *text)
{
    (void)user;
    if (strchr(code, '\n') || strchr(text, '\n'))
        abort();
}

/* The server says how large these answers are, and only a pixel buffer has a known size. */
static void fetch_into_buffer(uint8_t choice)
{
    flBindBuffer(GL_PIXEL_PACK_BUFFER, 1);
    flBufferData(GL_PIXEL_PACK_BUFFER, 64, NULL, GL_STREAM_READ);
    if (choice == 0)
        flGetTexImage(GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL);
    else if (choice == 1)
        flGetCompressedTexImage(GL_TEXTURE_2D, 0, NULL);
    else
        flGetPixelMapusv(GL_PIXEL_MAP_R_TO_R, NULL);
}

/* Each output has exactly the room that GL promises is enough. */
static void wait_for_something(uint8_t choice, fl_session *session, fl_surface *surface)
{
    uint32_t pixels[WIDTH * HEIGHT];
    GLint numbers[4];
    GLchar text[16];
    switch (choice % 17) {
    case 0:
        fl_read_frame(surface, pixels, 4L * WIDTH);
        break;
    case 1:
        frames_stream_id(session, 3, &(struct frame_order){.callback = take_frame});
        break;
    case 2:
        flReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        break;
    case 3:
        flGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, numbers);
        break;
    case 4:
        flGetActiveUniform(1, 0, sizeof text, numbers, numbers + 1, (GLenum *)numbers + 2, text);
        break;
    case 5:
        flGetShaderInfoLog(1, sizeof text, numbers, text);
        break;
    case 6:
        flGetPolygonStipple((GLubyte[128]){0});
        break;
    case 7:
        flGetIntegerv(GL_CURRENT_RASTER_COLOR, numbers);
        break;
    case 8:
        flSelectBuffer(WIDTH * HEIGHT, pixels);
        flRenderMode(GL_SELECT);
        flRenderMode(GL_RENDER);
        break;
    case 9:
        flGetAttachedShaders(1, 3, numbers, pixels + COUNT_OF(pixels) - 3);
        break;
    case 10:
        flGetUniformfv(1, 0, (GLfloat[16]){0});
        break;
    case 11:
        flPixelStorei(GL_PACK_SKIP_PIXELS, 3);
        flReadPixels(-1, -1, WIDTH, HEIGHT, GL_STENCIL_INDEX, GL_BITMAP, pixels);
        break;
    case 12:
        flAreTexturesResident(2, (GLuint[]){1, 2}, (GLboolean[2]){0});
        break;
    case 13:
        fake_read_pixels(session, WIDTH, HEIGHT, pixels);
        break;
    default:
        fetch_into_buffer(choice % 17 - 14);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct input input = {bytes, size, 0};
    uint8_t choice = take_byte(&input);
    uint8_t awaited = take_byte(&input);
    uint32_t screen[WIDTH * HEIGHT];
    GLfloat light[4];
    fl_session *session = fake_session_open(choice & 8 ? "auto" : "zstd", take_advice, NULL);
    fl_surface *surface = fl_surface_new(session, WIDTH, HEIGHT, 0);
    fl_surface *window = fl_surface_new(session, WIDTH, HEIGHT, 0);
    fl_make_current(fl_context_new(session, NULL), surface, NULL);
    if (choice & 16) {
        fl_query_light(GL_LIGHT0, GL_DIFFUSE, take_light, light);
        input.ticket++;
    }
    if (choice & 32)
        frames_show(choice & 64 ? window : surface, true, show_frame, screen);
    if (choice & 128)
        fl_stream_frame(surface, take_frame, NULL);

    do
        say_something(&input);
    while (input.left);
    wait_for_something(awaited, session, surface);
    fl_wait(session);
    fl_stats(session, (char[256]){0}, 256);
    fl_make_current(NULL, NULL, NULL);
    fl_session_free(session);
    return 0;
}
