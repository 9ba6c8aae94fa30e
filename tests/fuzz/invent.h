/* Makes up commands that are well formed, or nearly so, and adds them to a packed script. */
#pragma once

#include "proto/calls/call.h"
#include "tests/fuzz/dice.h"
#include "tests/fuzz/script.h"

/* In place of an argument that is left to chance. */
#define ANY 0xa17a17a1

/* A call whose first arguments are given, as whole numbers. */
void invent_call(struct bytes *out, enum opcode opcode, const uint32_t *given, size_t count);

#define CALL(out, name, ...)                                                                       \
    invent_call(out, OP_##name, (const uint32_t[]){__VA_ARGS__},                                   \
                COUNT_OF(((const uint32_t[]){__VA_ARGS__})))

/* A call whose one input is a string. */
void invent_text_call(struct bytes *out, enum opcode opcode, const uint64_t *args,
                      const char *text);

void invent_shader_source(struct bytes *out, uint32_t shader, const char *source);
void invent_light(struct bytes *out);
void invent_pixel_lighting(struct bytes *out); /* Perhaps with shadows or a probe, and a draw. */
void invent_control(struct bytes *out);
void invent_window(struct bytes *out); /* Another surface, and two frames on it. */
void invent_upload(struct bytes *out);
void invent_draw(struct bytes *out);
void invent_framebuffer(struct bytes *out); /* One that is likely complete, and a draw on it. */
void invent_object_use(struct bytes *out);

/* One command, or a few that only work together, such as those that make a texture complete. */
void invent_phrase(struct bytes *out);

/* The same of what came after OpenGL 2.1. */
void invent_gl3_phrase(struct bytes *out);
