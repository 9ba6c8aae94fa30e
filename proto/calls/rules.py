"""All that the generator needs and gl.xml does not say. Each pattern matches whole names."""

# What GL_EXTENSIONS advertises. Anisotropic filtering is left out, because games turn it on
# wherever they find it, and that would send their every frame to Mesa's slowest path.
EXTENSIONS = [
    "GL_" + name
    for name in """
    ARB_depth_texture ARB_draw_buffers ARB_fragment_shader ARB_framebuffer_object
    ARB_half_float_pixel ARB_multisample ARB_multitexture ARB_occlusion_query
    ARB_pixel_buffer_object ARB_point_parameters ARB_point_sprite ARB_shader_objects
    ARB_shading_language_100 ARB_shadow ARB_texture_border_clamp ARB_texture_compression
    ARB_texture_cube_map ARB_texture_env_add ARB_texture_env_combine ARB_texture_env_crossbar
    ARB_texture_env_dot3 ARB_texture_float ARB_texture_mirrored_repeat ARB_texture_non_power_of_two
    ARB_texture_rectangle ARB_texture_rg ARB_transpose_matrix ARB_vertex_buffer_object
    ARB_vertex_shader ARB_window_pos EXT_abgr EXT_bgra EXT_blend_color EXT_blend_equation_separate
    EXT_blend_func_separate EXT_blend_minmax EXT_blend_subtract EXT_compiled_vertex_array
    EXT_copy_texture EXT_draw_range_elements EXT_fog_coord EXT_framebuffer_blit
    EXT_framebuffer_multisample EXT_framebuffer_object EXT_multi_draw_arrays
    EXT_packed_depth_stencil EXT_packed_pixels EXT_pixel_buffer_object EXT_point_parameters
    EXT_rescale_normal EXT_secondary_color EXT_separate_specular_color EXT_shadow_funcs
    EXT_stencil_wrap EXT_subtexture EXT_texture EXT_texture3D EXT_texture_compression_s3tc
    EXT_texture_cube_map EXT_texture_edge_clamp EXT_texture_env_add EXT_texture_env_combine
    EXT_texture_env_dot3 EXT_texture_lod_bias EXT_texture_object EXT_texture_rectangle
    EXT_texture_sRGB EXT_vertex_array NV_blend_square NV_texgen_reflection NV_texture_rectangle
    SGIS_generate_mipmap SGIS_texture_border_clamp SGIS_texture_edge_clamp SGIS_texture_lod
    """.split()
]

# These need more of a server than its first release had, and are advertised where it says so.
LATER_EXTENSIONS = ["GL_ARB_clip_control", "GL_ARB_depth_buffer_float", "GL_ARB_seamless_cube_map"]

# What contexts of OpenGL 3.3 advertise, in either profile. Mesa draws all of theirs.
GL3_EXTENSIONS = LATER_EXTENSIONS + [
    "GL_" + name
    for name in """
    ARB_blend_func_extended ARB_copy_buffer ARB_depth_clamp ARB_draw_buffers
    ARB_draw_elements_base_vertex ARB_draw_instanced ARB_explicit_attrib_location
    ARB_fragment_coord_conventions ARB_framebuffer_object ARB_framebuffer_sRGB ARB_half_float_pixel
    ARB_half_float_vertex ARB_instanced_arrays ARB_internalformat_query ARB_map_buffer_range
    ARB_occlusion_query2 ARB_pixel_buffer_object ARB_provoking_vertex ARB_sampler_objects
    ARB_shader_bit_encoding ARB_sync ARB_texture_buffer_object ARB_texture_compression_rgtc
    ARB_texture_float ARB_texture_multisample ARB_texture_non_power_of_two ARB_texture_rectangle
    ARB_texture_rg ARB_texture_rgb10_a2ui ARB_texture_storage ARB_texture_swizzle ARB_timer_query
    ARB_uniform_buffer_object ARB_vertex_array_bgra ARB_vertex_array_object
    ARB_vertex_type_2_10_10_10_rev EXT_abgr EXT_draw_buffers2 EXT_framebuffer_blit
    EXT_framebuffer_multisample EXT_framebuffer_sRGB EXT_packed_depth_stencil EXT_packed_float
    EXT_provoking_vertex EXT_texture_array EXT_texture_compression_rgtc EXT_texture_compression_s3tc
    EXT_texture_filter_anisotropic EXT_texture_integer EXT_texture_sRGB EXT_texture_shared_exponent
    EXT_texture_snorm EXT_texture_swizzle EXT_transform_feedback EXT_vertex_array_bgra
    NV_conditional_render
    """.split()
]
COMPATIBILITY_EXTENSIONS = [
    "GL_ARB_color_buffer_float", "GL_ARB_compatibility", "GL_EXT_gpu_shader4"
]
ES_EXTENSIONS = [
    "GL_" + name
    for name in """
    EXT_color_buffer_float EXT_texture_filter_anisotropic OES_depth24 OES_depth_texture
    OES_element_index_uint OES_fbo_render_mipmap OES_mapbuffer OES_packed_depth_stencil
    OES_rgb8_rgba8 OES_standard_derivatives OES_texture_npot OES_vertex_array_object
    """.split()
]

# Programs ask for these by name, but gl.xml has no entry for them.
UNREGISTERED = ["GL_EXT_texture_edge_clamp", "GL_EXT_texture_rectangle", "GL_ARB_compatibility"]

# Calls that set one attribute of a vertex: the name's stem, its slot, and whether whole numbers
# are fractions of their type's range.
ATTRIBUTES = {
    "Vertex": ("SLOT_POSITION", False),
    "Normal": ("SLOT_NORMAL", True),
    "Color": ("SLOT_COLOR", True),
    "SecondaryColor": ("SLOT_SECONDARY_COLOR", True),
    "FogCoord": ("SLOT_FOG", False),
    "EdgeFlag": ("SLOT_EDGE_FLAG", False),
    "Index": ("SLOT_INDEX", False),
    "TexCoord": ("SLOT_TEXCOORD", False),
    "MultiTexCoord": ("SLOT_TEXCOORD", False),
    "VertexAttrib": ("SLOT_GENERIC", False),
}

# Calls that never cross the wire. The client keeps array, buffer and pixel-store state and all
# object names, and turns what draws into Draw messages.
CLIENT_ONLY = r"""
    \w+Pointer(v|EXT)? | InterleavedArrays | ArrayElement
    | (Enable|Disable)(ClientState|VertexAttribArray)
    | ClientActiveTexture | (Push|Pop)ClientAttrib | PixelStore[fi]
    | (Multi)?Draw(Arrays|Elements) | DrawRangeElements | Rect[dfis]v?
    | (Gen|Delete)Buffers | (Bind|Is|Map|Unmap)Buffer | Buffer(Sub)?Data
    | GetBufferParameteriv | GenLists
    | GetVertexAttrib[dfi]v | GetString | AreTexturesResident | Flush | \w+ARB
    | (Bind|Delete|Gen|Is)VertexArrays? | VertexAttribDivisor | GetVertexAttribIu?iv
    | MapBufferRange | FlushMappedBufferRange | CopyBufferSubData | GetBufferParameteri64v
    | BindBuffer(Base|OffsetEXT) | Draw\w+Instanced | \w+BaseVertex | PrimitiveRestartIndex
    | \w*Sync(iv)? | GetStringi | ReleaseShaderCompiler | \w+Binary
"""

# Calls that are the client's own in a context of OpenGL 2.1, and cross the wire from later ones.
CLIENT_ONLY_IN_GL21 = r"Gen(Textures|Queries|Framebuffers|Renderbuffers) | GetBufferSubData"

# Generic attribute 0 goes as a position, in any kind of context.
IN_EVERY_API = r"Vertex4fv"

# Calls that cross the wire, but whose entry points in the client are written by hand.
BY_HAND = r"""
    Begin | End | Enable | Disable | Finish | GetError | Create(Shader|Program)
    | ShaderSource | (Feedback|Select)Buffer | RenderMode | Get(Compressed)?TexImage
    | ReadPixels | GetUniform(f|i|ui)v | Gen[A-Z]\w+s | GetBufferSubData
    | BindBufferRange | TexBuffer | TransformFeedbackVaryings | GetUniformIndices
    | GetActiveUniformBlockiv | GetInternalformativ
"""

# Calls whose wire form is not their C form.
WIRE_PARAMETERS = {
    # The client chooses the name.
    "CreateShader": ["GLenum type", "GLuint name"],
    "CreateProgram": ["GLuint name"],
    # The strings are joined.
    "ShaderSource": ["GLuint shader", "const GLchar *string"],
    # The session keeps the buffer, and the reply to glRenderMode holds its contents.
    "FeedbackBuffer": ["GLsizei size", "GLenum type"],
    "SelectBuffer": ["GLsizei size"],
    # A buffer is one that an Upload made.
    "BindBufferRange": ["GLenum target", "GLuint index", "GLuint buffer", "GLint offset",
                        "GLsizei size"],
    "TexBuffer": ["GLenum target", "GLenum format", "GLuint buffer"],
    "GetBufferSubData": ["GLuint buffer", "GLsizei size", "void *data[size]"],
    # The names are joined, each with a line feed behind it.
    "TransformFeedbackVaryings": ["GLuint program", "const GLchar *names", "GLenum mode"],
    # They take one name, or say how many values there are to be.
    "GetUniformIndices": ["GLuint program", "const GLchar *name", "GLuint *index[1]"],
    "GetActiveUniformBlockiv": ["GLuint program", "GLuint block", "GLenum pname", "GLsizei count",
                                "GLint *params[count]"],
} | {
    # The client chooses the names.
    "Gen" + kind: ["GLsizei n", "const GLuint *names[n]"]
    for kind in "Textures Queries Framebuffers Renderbuffers Samplers TransformFeedbacks".split()
}

# The outputs of these have just as many values as their count says.
EXACT_OUTPUTS = r"GetBufferSubData | GetActiveUniform(Block|s)iv | GetInternalformativ"

# The names of glGet whose values never change.
LIMITS = r"GL_(MAX|MIN)_\w+|\w+_(GRANULARITY|OFFSET_ALIGNMENT|(SIZE|WIDTH)_RANGE)|GL_SUBPIXEL_BITS"

# gl.xml's classes of the objects that the session finds by the client's names.
NAME_KINDS = {
    "texture": "NAMES_TEXTURE",
    "query": "NAMES_QUERY",
    "framebuffer": "NAMES_FRAMEBUFFER",
    "renderbuffer": "NAMES_RENDERBUFFER",
    "sampler": "NAMES_SAMPLER",
    "transform feedback": "NAMES_TRANSFORM_FEEDBACK",
}
UNCLASSED = {("BeginConditionalRender", "id"): "NAMES_QUERY"}

# The flags of struct call_info. call.h says what each means.
FLAGS = {
    "CALL_UNLISTED": r"""
        (Get|Is|Create|Delete|Check|Generate)\w+ | (New|End)List | Finish | ReadPixels | RenderMode
        | (Feedback|Select)Buffer | (Attach|Detach|Compile)Shader | ShaderSource
        | (Link|Validate)Program | BindAttribLocation | Bind(Frame|Render)buffer
        | Framebuffer\w+ | RenderbufferStorage\w* | (Lock|Unlock)ArraysEXT
        | Gen[A-Z]\w+ | BindBufferRange | TexBuffer | TransformFeedbackVaryings | BindFragData\w+
        | TexStorage\w+ | TexImage\w+Multisample
    """,
    "CALL_IN_PRIMITIVE": r"""
        End | Material[fi]v? | CallLists? | Eval(Coord|Point)\w+ | VertexAttribI\w+ | \w+P[1-4]uiv?
    """,
    "CALL_DRAWS": r"""
        Clear(Buffer\w+)? | End | Bitmap | Accum | (Draw|Copy)Pixels | EvalMesh[12] | Blit\w+
    """,
    "CALL_READS": r"(Read|Copy)Pixels | CopyTex\w+ | Blit\w+",
    "CALL_EDITS_TEXELS": r"(Compressed|Copy)?Tex(Sub)?Image[123]D | GenerateMipmap",
    "CALL_PIXEL_BUFFER": r"CompressedTex\w+ | PixelMap\w+",
    "CALL_OF_MACHINE": r"""
        (Get)?(Light|Material)[fi]v? | LightModel\w+ | ColorMaterial | ShadeModel
        | Begin | End | \w+Lists? | ListBase | MatrixMode | \w+Matrix[df]? | LoadIdentity
        | (Rotate|Scale|Translate)[df] | Frustum | Ortho | GetMap\w+ | GetPixelMap\w+
        | RenderMode | (Feedback|Select)Buffer | (Load|Push|Pop)Name | InitNames | PassThrough
    """,
    "CALL_SELF_CONTAINED": r"""
        (Enable|Disable)i? | Blend\w+ | Clear(Color\w*|Depthf?|Stencil|Index|Accum) | ColorMaski?
        | Depth(Func|Mask|Rangef?) | Stencil\w+ | (Cull|Front)Face | Polygon\w+ | Line\w+ | Point\w+
        | Viewport | Scissor | ActiveTexture | Hint | LogicOp | ProvokingVertex | Sample(Co|Ma)\w+
        | Cl(ampColor|ipControl|ipPlane) | AlphaFunc | Fog[fi]v? | (Raster|Window)Pos\w+
        | Pixel(Zoom|Transfer[fi]) | VertexAttribI\w+ | \w+P[1-4]uiv? | Finish
    """,
}

# How to size the pointers whose length gl.xml gives as COMPSIZE or not at all: the rule in
# call.h and the parameters that it reads. One that the function lacks counts as 1.
SIZES: dict[str, tuple[str, list[str]]] = {
    r"(Tex(Sub)?Image[123]D | DrawPixels | ReadPixels)": (
        "SIZE_IMAGE",
        ["width", "height", "depth", "format", "type"],
    ),
    r"Bitmap": ("SIZE_BITMAP", ["width", "height"]),
    r"(Get)?PolygonStipple": ("SIZE_STIPPLE", []),
    r"CallLists": ("SIZE_LIST_NAMES", ["n", "type"]),
    r"Map1[df]": ("SIZE_CONTROL_POINTS", ["target", "stride", "order"]),
    r"Map2[df]": ("SIZE_CONTROL_POINTS", ["target", "ustride", "uorder", "vstride", "vorder"]),
    r"BindAttribLocation | Get(Attrib|Uniform)Location | ShaderSource": ("SIZE_STRING", []),
    r"\w+FragData\w+ | GetUniform(BlockIndex|Indices) | TransformFeedbackVaryings": (
        "SIZE_STRING",
        [],
    ),
    r"ClearBuffer(f|i|ui)v": ("SIZE_OF_CLEAR", ["buffer"]),
    r"Get(Boolean|Integer|Integer64)i_v": ("SIZE_OF_PNAME", ["target"]),
    r"GetActiveUniformsiv": ("SIZE_COUNTED", ["uniformCount"]),
    r"Get(Compressed)?TexImage | GetMap[dfi]v | GetPixelMap\w+ | GetUniform(f|i|ui)v": (
        "SIZE_OF_OBJECT",
        [],
    ),
}

# Mesa's GL/gl.h declares these beside OpenGL's own functions, so programs may link them.
ONLY_IN_GL_H = [
    "glBlendEquationSeparateATI",
    "glEGLImageTargetRenderbufferStorageOES",
    "glEGLImageTargetTexture2DOES",
]
