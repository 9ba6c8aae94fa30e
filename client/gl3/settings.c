/* The plain state that programs save and restore by asking for it. The client does not work out the
 * answers. It keeps a hash of the calls that decide each, and the memo has Mesa's answer to that.
 */
#include "client/gl3/context.h"

enum {
    MAX_SETTERS = 3,
    MAX_NAMES = 6,
};

/* A setter replaces the whole of its setting, unless it names one face or one draw buffer. */
static const struct setting {
    enum opcode setters[MAX_SETTERS];
    GLenum names[MAX_NAMES];
} settings[] = {
    {{OP_Viewport}, {GL_VIEWPORT}},
    {{OP_Scissor}, {GL_SCISSOR_BOX}},
    {{OP_BlendFunc, OP_BlendFuncSeparate},
     {GL_BLEND_SRC_RGB, GL_BLEND_DST_RGB, GL_BLEND_SRC_ALPHA, GL_BLEND_DST_ALPHA, GL_BLEND_SRC,
      GL_BLEND_DST}},
    {{OP_BlendEquation, OP_BlendEquationSeparate},
     {GL_BLEND_EQUATION_RGB, GL_BLEND_EQUATION_ALPHA}},
    {{OP_BlendColor}, {GL_BLEND_COLOR}},
    {{OP_ClearColor, OP_ClearColorIiEXT, OP_ClearColorIuiEXT}, {GL_COLOR_CLEAR_VALUE}},
    {{OP_ClearDepth, OP_ClearDepthf}, {GL_DEPTH_CLEAR_VALUE}},
    {{OP_ClearStencil}, {GL_STENCIL_CLEAR_VALUE}},
    {{OP_ColorMask, OP_ColorMaski}, {GL_COLOR_WRITEMASK}},
    {{OP_DepthFunc}, {GL_DEPTH_FUNC}},
    {{OP_DepthMask}, {GL_DEPTH_WRITEMASK}},
    {{OP_DepthRange, OP_DepthRangef}, {GL_DEPTH_RANGE}},
    {{OP_CullFace}, {GL_CULL_FACE_MODE}},
    {{OP_FrontFace}, {GL_FRONT_FACE}},
    {{OP_LineWidth}, {GL_LINE_WIDTH}},
    {{OP_PointSize}, {GL_POINT_SIZE}},
    {{OP_PolygonMode}, {GL_POLYGON_MODE}},
    {{OP_PolygonOffset}, {GL_POLYGON_OFFSET_FACTOR, GL_POLYGON_OFFSET_UNITS}},
    {{OP_StencilFunc, OP_StencilFuncSeparate},
     {GL_STENCIL_FUNC, GL_STENCIL_VALUE_MASK, GL_STENCIL_BACK_FUNC, GL_STENCIL_BACK_VALUE_MASK}},
    {{OP_StencilMask, OP_StencilMaskSeparate}, {GL_STENCIL_WRITEMASK, GL_STENCIL_BACK_WRITEMASK}},
    {{OP_StencilOp, OP_StencilOpSeparate},
     {GL_STENCIL_FAIL, GL_STENCIL_PASS_DEPTH_FAIL, GL_STENCIL_PASS_DEPTH_PASS, GL_STENCIL_BACK_FAIL,
      GL_STENCIL_BACK_PASS_DEPTH_FAIL, GL_STENCIL_BACK_PASS_DEPTH_PASS}},
    {{OP_ActiveTexture}, {GL_ACTIVE_TEXTURE}},
    {{OP_ProvokingVertex}, {GL_PROVOKING_VERTEX}},
    {{OP_LogicOp}, {GL_LOGIC_OP_MODE}},
};

static bool sets_a_part(const struct call *call)
{
    enum opcode opcode = call->opcode;
    bool has_face = opcode == OP_PolygonMode || opcode == OP_StencilFuncSeparate ||
                    opcode == OP_StencilMaskSeparate || opcode == OP_StencilOpSeparate;
    return has_face ? call->args[0].u != GL_FRONT_AND_BACK
                    : opcode == OP_ColorMaski || opcode == OP_Enablei || opcode == OP_Disablei;
}

/* The switches of fixed-function texturing belong to a unit. */
static uint64_t switch_slot(const struct gl3_context *gl3, GLenum name)
{
    bool of_unit = (name >= GL_TEXTURE_GEN_S && name <= GL_TEXTURE_GEN_Q) ||
                   name == GL_TEXTURE_1D || name == GL_TEXTURE_2D || name == GL_TEXTURE_3D ||
                   name == GL_TEXTURE_CUBE_MAP || name == GL_TEXTURE_RECTANGLE;
    return hash_pair(name, of_unit ? gl3->active_unit : 0);
}

/* 0 if the call sets none. */
static uint64_t slot_set_by(const struct gl3_context *gl3, const struct call *call)
{
    enum opcode opcode = call->opcode;
    if (opcode == OP_Enable || opcode == OP_Disable || opcode == OP_Enablei ||
        opcode == OP_Disablei)
        return switch_slot(gl3, call->args[0].u);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        for (size_t j = 0; j < MAX_SETTERS; j++)
            if (settings[i].setters[j] == opcode)
                return 1 + i;
    return 0;
}

void gl3_note_setting(struct gl3_context *gl3, const struct call *call)
{
    if (call->opcode == OP_PopAttrib)
        fingerprint_restart(&gl3->settings);
    uint64_t slot = call_info(call)->flags & CALL_SELF_CONTAINED ? slot_set_by(gl3, call) : 0;
    if (slot)
        fingerprint_set(&gl3->settings, slot,
                        hash_pair(sets_a_part(call) ? fingerprint_get(&gl3->settings, slot) : 0,
                                  hash_call(call)));
}

uint64_t gl3_setting_key(const struct gl3_context *gl3, GLenum pname, bool is_switch)
{
    const struct fingerprint *all = &gl3->settings;
    uint64_t position = fingerprint_get(all, switch_slot(gl3, pname));
    if (is_switch || position)
        return hash_pair(hash_pair(all->history, switch_slot(gl3, pname)), position);
    for (size_t i = 0; pname && i < COUNT_OF(settings); i++)
        for (size_t j = 0; j < MAX_NAMES; j++)
            if (settings[i].names[j] == pname)
                return hash_pair(all->history, fingerprint_get(all, 1 + i));
    return 0;
}
