/* A pixel's story as text. docs/lighting.md describes both formats. */
#pragma once

#include <stdio.h>

#include "server/probe/story.h"

struct answer {
    uint32_t x, y;
    uint32_t width, height;
    const struct story *story; /* NULL if the pixel is outside the picture. */
    unsigned samples;          /* The story is that of one of them. */
    uint32_t pixel;
};

void answer_as_table(FILE *out, const struct answer *answer);
void answer_as_json(FILE *out, const struct answer *answer);

static const char *const term_names[LIGHT_TERMS] = {"ambient", "diffuse", "specular"};
static const char *const shape_names[] = {"", "point", "line", "triangle"};
static const char *const property_names[MATERIAL_PROPERTIES] = {[MATERIAL_AMBIENT] = "ambient",
                                                                [MATERIAL_DIFFUSE] = "diffuse",
                                                                [MATERIAL_SPECULAR] = "specular",
                                                                [MATERIAL_EMISSION] = "emission",
                                                                [MATERIAL_SHININESS] = "shininess"};
