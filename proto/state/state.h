/* The GL state that farlight keeps itself: all that decides what a native draw looks like.
 *
 * It is plain data, and every value in it has been validated. Matrices are column-major. Textures
 * and framebuffer objects are described in objects.h. */
#pragma once

#include "proto/state/draw.h"

enum {
    LIGHT_COUNT = 8,
    CLIP_PLANE_COUNT = 6,
    IMAGE_UNITS = 32, /* Units that shaders can sample. The first TEXTURE_UNITS do more. */
    EVALUATOR_MAPS = 9,
    HINT_COUNT = 8,
    MAX_DRAW_BUFFERS = 8,
    MAX_VIEWPORT_SIDE = 16384,
    MAX_TEXTURE_SIDE = 16384,
    MAX_3D_TEXTURE_SIDE = 2048,
};

enum side {
    FRONT,
    BACK
};

enum capability {
    CAP_ALPHA_TEST,
    CAP_AUTO_NORMAL,
    CAP_BLEND,
    CAP_COLOR_LOGIC_OP,
    CAP_COLOR_MATERIAL,
    CAP_COLOR_SUM,
    CAP_CULL_FACE,
    CAP_DEPTH_TEST,
    CAP_DITHER,
    CAP_FOG,
    CAP_INDEX_LOGIC_OP,
    CAP_LIGHTING,
    CAP_LINE_SMOOTH,
    CAP_LINE_STIPPLE,
    CAP_MULTISAMPLE,
    CAP_NORMALIZE,
    CAP_POINT_SMOOTH,
    CAP_POINT_SPRITE,
    CAP_POLYGON_OFFSET_FILL,
    CAP_POLYGON_OFFSET_LINE,
    CAP_POLYGON_OFFSET_POINT,
    CAP_POLYGON_SMOOTH,
    CAP_POLYGON_STIPPLE,
    CAP_RESCALE_NORMAL,
    CAP_SAMPLE_ALPHA_TO_COVERAGE,
    CAP_SAMPLE_ALPHA_TO_ONE,
    CAP_SAMPLE_COVERAGE,
    CAP_SCISSOR_TEST,
    CAP_STENCIL_TEST,
    CAP_TEXTURE_CUBE_MAP_SEAMLESS,
    CAP_VERTEX_PROGRAM_POINT_SIZE,
    CAP_VERTEX_PROGRAM_TWO_SIDE,
    CAP_LIGHT0,
    CAP_CLIP_PLANE0 = CAP_LIGHT0 + LIGHT_COUNT,
    CAP_MAP1_COLOR_4 = CAP_CLIP_PLANE0 + CLIP_PLANE_COUNT,
    CAP_MAP2_COLOR_4 = CAP_MAP1_COLOR_4 + EVALUATOR_MAPS,
    CAP_COUNT = CAP_MAP2_COLOR_4 + EVALUATOR_MAPS,
};

/* In rising order of precedence. */
enum texture_target {
    TARGET_1D,
    TARGET_2D,
    TARGET_RECTANGLE,
    TARGET_3D,
    TARGET_CUBE_MAP,
    TARGET_COUNT,
};

/* The entries of gl_state.pixel_transfer. Colour has one for each channel. */
enum transfer_setting {
    TRANSFER_COLOR_SCALE,
    TRANSFER_DEPTH_SCALE = TRANSFER_COLOR_SCALE + 4,
    TRANSFER_COLOR_BIAS,
    TRANSFER_DEPTH_BIAS = TRANSFER_COLOR_BIAS + 4,
    TRANSFER_INDEX_SHIFT,
    TRANSFER_INDEX_OFFSET,
    TRANSFER_MAP_COLOR,
    TRANSFER_MAP_STENCIL,
    PIXEL_TRANSFER_COUNT,
};

struct light {
    float ambient[4];
    float diffuse[4];
    float specular[4];
    float position[4];       /* In eye space, with w as it came. */
    float spot_direction[3]; /* In eye space, not normalised. */
    float spot_exponent;
    float spot_cutoff; /* Degrees: 0 to 90, or 180. */
    float constant_attenuation;
    float linear_attenuation;
    float quadratic_attenuation;
};

struct lighting {
    float ambient[4];
    bool local_viewer;
    bool two_side;
    GLenum color_control;
    GLenum shade_model;
    GLenum color_material_face;
    GLenum color_material_mode;
    float color_indexes[2][3];
};

struct texgen {
    bool enabled;
    GLenum mode;
    float object_plane[4];
    float eye_plane[4]; /* In eye space. */
};

/* How GL_COMBINE makes the colour, or the alpha. */
struct combine {
    GLenum mode;
    GLenum source[3];
    GLenum operand[3];
    float scale;
};

struct texture_unit {
    bool enabled[TARGET_COUNT];
    GLenum env_mode;
    float env_color[4];
    struct combine combine[2]; /* RGB and alpha. */
    float lod_bias;
    struct texgen gen[4]; /* s, t, r and q. */
    /* The rest is no part of GL_TEXTURE_BIT. */
    float matrix[16];
    bool coord_replace;
};

struct viewport {
    GLint box[4];
    float depth_range[2];
    GLint scissor[4];
    GLenum clip_origin; /* GL_LOWER_LEFT or GL_UPPER_LEFT. */
    GLenum clip_depth;  /* GL_NEGATIVE_ONE_TO_ONE or GL_ZERO_TO_ONE. */
};

struct fog {
    GLenum mode;
    GLenum source;
    float color[4];
    float density;
    float start;
    float end;
    float index;
};

struct polygon {
    GLenum cull_face;
    GLenum front_face;
    GLenum mode[2];
    float offset_factor;
    float offset_units;
};

struct line {
    float width;
    GLint stipple_repeat;
    GLint stipple_pattern;
};

struct point {
    float size;
    float size_min;
    float size_max;
    float fade_threshold;
    float attenuation[3];
    GLenum sprite_origin;
};

struct multisample {
    float coverage;
    bool invert;
};

struct raster_position {
    float window[4]; /* With the w of clip space. */
    bool valid;
    bool unknown;   /* A vertex shader has set it, so the other members say nothing. */
    float distance; /* For fog. */
    float color[4];
    float secondary_color[4];
    float index;
    float texcoord[TEXTURE_UNITS][4];
};

struct color_buffer {
    GLenum alpha_func;
    float alpha_ref;
    GLenum source_rgb;
    GLenum destination_rgb;
    GLenum source_alpha;
    GLenum destination_alpha;
    GLenum equation_rgb;
    GLenum equation_alpha;
    float blend_color[4];
    GLenum logic_op;
    bool mask[4];
    float clear[4];
    float clear_index;
    GLuint index_mask;
};

struct depth_buffer {
    GLenum func;
    bool mask;
    double clear;
};

struct stencil_side {
    GLenum func;
    GLint ref; /* As it came: clamp it to 0..255 for use. */
    GLuint value_mask;
    GLuint write_mask;
    GLenum fail;
    GLenum depth_fail;
    GLenum depth_pass;
};

struct stencil_buffer {
    struct stencil_side side[2];
    GLint clear;
};

struct framebuffers {
    GLuint draw; /* Framebuffer objects, or 0 for the surface. */
    GLuint read;
    /* The rest is the surface's, whatever is bound. */
    GLenum draw_buffers[MAX_DRAW_BUFFERS];
    GLenum read_buffer;
};

struct map_grid {
    GLint segments[2]; /* Along u and v. A grid of one dimension has none along v. */
    float domain[2][2];
};

struct selectors {
    GLenum matrix_mode;
    GLenum active_texture;
    GLuint list_base;
};

struct gl_state {
    bool enabled[CAP_COUNT];
    float current[SLOT_MATERIAL][4];
    /* A property that GL_COLOR_MATERIAL tracks already holds the current colour. */
    float material[2][MATERIAL_PROPERTIES][4];
    struct light light[LIGHT_COUNT];
    struct lighting lighting;
    float modelview[16];
    float projection[16];
    float clip_plane[CLIP_PLANE_COUNT][4]; /* In eye space. */
    struct texture_unit unit[TEXTURE_UNITS];
    struct viewport viewport;
    struct fog fog;
    struct polygon polygon;
    struct line line;
    struct point point;
    struct color_buffer color;
    struct depth_buffer depth;
    struct stencil_buffer stencil;
    struct framebuffers framebuffers;
    struct selectors selectors;
    GLenum hint[HINT_COUNT];
    float pixel_transfer[PIXEL_TRANSFER_COUNT];
    float pixel_zoom[2];
    float accum_clear[4];
    uint32_t polygon_stipple[32]; /* By row. Bit 31 is the leftmost pixel. */
    struct multisample multisample;
    struct raster_position raster;
    struct map_grid grid[2]; /* Of glMapGrid1 and glMapGrid2. */
};

/* One bit for each member of struct gl_state, to say which may have changed. */
enum state_part {
    PART_ENABLED = 1 << 0,
    PART_CURRENT = 1 << 1,
    PART_MATERIAL = 1 << 2,
    PART_LIGHT = 1 << 3,
    PART_LIGHTING = 1 << 4,
    PART_MODELVIEW = 1 << 5,
    PART_PROJECTION = 1 << 6,
    PART_CLIP_PLANE = 1 << 7,
    PART_UNIT = 1 << 8,
    PART_VIEWPORT = 1 << 9,
    PART_FOG = 1 << 10,
    PART_POLYGON = 1 << 11,
    PART_LINE = 1 << 12,
    PART_POINT = 1 << 13,
    PART_COLOR = 1 << 14,
    PART_DEPTH = 1 << 15,
    PART_STENCIL = 1 << 16,
    PART_FRAMEBUFFERS = 1 << 17,
    PART_SELECTORS = 1 << 18,
    PART_HINT = 1 << 19,
    PART_PIXEL_TRANSFER = 1 << 20, /* And pixel_zoom. */
    PART_ACCUM_CLEAR = 1 << 21,
    PART_STIPPLE = 1 << 22,
    PART_MULTISAMPLE = 1 << 23,
    PART_RASTER = 1 << 24, /* The raster position. */
    PART_GRID = 1 << 25,
    PART_ALL = (1 << 26) - 1,
};

/* Where a part lies in struct gl_state. */
struct state_span {
    uint16_t offset;
    uint16_t size;
};

/* Gives everything its first value. */
void state_init(struct gl_state *state);

void state_copy(struct gl_state *to, const struct gl_state *from, uint32_t parts);

/* The span of the part whose bit is at `position`. */
struct state_span state_part_span(unsigned position);

/* The value that a vertex has in a slot for which its draw has no array. */
static inline const float *state_attribute(const struct gl_state *state, enum slot slot)
{
    if (slot < SLOT_MATERIAL)
        return state->current[slot];
    unsigned at = slot - SLOT_MATERIAL;
    return state->material[at / MATERIAL_PROPERTIES][at % MATERIAL_PROPERTIES];
}

/* BIT(slot) for each material slot that a face and a parameter name, or 0 if either is wrong. */
uint64_t material_slots(GLenum face, GLenum pname);

/* The material slots that follow the colour now. The colour wins over an array in one of them. */
static inline uint64_t state_tracked_slots(const struct gl_state *state)
{
    if (!state->enabled[CAP_COLOR_MATERIAL])
        return 0;
    return material_slots(state->lighting.color_material_face, state->lighting.color_material_mode);
}

static inline bool state_culls(const struct gl_state *state, enum side side)
{
    return state->enabled[CAP_CULL_FACE] &&
           state->polygon.cull_face != (side == FRONT ? GL_BACK : GL_FRONT);
}

/* Whether a draw or read buffer's name takes in the front buffer, or the back. */
static inline bool buffer_has_front(GLenum name)
{
    return name == GL_FRONT || name == GL_FRONT_LEFT || name == GL_LEFT ||
           name == GL_FRONT_AND_BACK;
}

static inline bool buffer_has_back(GLenum name)
{
    return name == GL_BACK || name == GL_BACK_LEFT || name == GL_LEFT || name == GL_FRONT_AND_BACK;
}

/* The offset and size of a member, to initialise a struct state_span with. */
#define STATE_SPAN(member)                                                                         \
    {                                                                                              \
        offsetof(struct gl_state, member), sizeof(((struct gl_state *)0)->member)                  \
    }
