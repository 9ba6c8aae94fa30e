/* What a primitive reads of a texture in one tile. Often that is all one texel, as in a sky, round
 * a glyph or outside a decal, or else all in the first level. Knowing so beforehand saves most of
 * the work for each fragment, and changes none of the bytes. */
#pragma once

#include "server/native/state/render_state.h"

enum {
    FEWEST_TO_SURVEY = 48 /* A primitive with fewer pixels would not repay the time. */
};

enum survey_finding {
    SURVEY_NOTHING,
    SURVEY_FIRST_LEVEL, /* Every lookup takes the magnifying filter, and none meets the border. */
    SURVEY_ONE_TEXEL,
};

struct survey {
    enum survey_finding finding;
    uint32_t texel; /* For SURVEY_ONE_TEXEL. */
};

/* For the pixels of a box. `plane` and `origin` are as in struct interpolants. */
struct survey survey_texture(const struct texture_stage *stage, const float plane[3][4],
                             const float origin[2], struct box box);
