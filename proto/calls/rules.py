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

# Programs ask for these by name, but gl.xml has no entry for them.
UNREGISTERED = ["GL_EXT_texture_edge_clamp", "GL_EXT_texture_rectangle"]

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
    | (Gen|Delete)Buffers | (Bind|Is|Map|Unmap)Buffer | (Get)?Buffer(Sub)?Data
    | GetBufferParameteriv | Gen(Lists|Textures|Queries|Framebuffers|Renderbuffers)
    | GetVertexAttrib[dfi]v | GetString | AreTexturesResident | Flush | \w+ARB
"""

# Calls that cross the wire, but whose entry points in the client are written by hand.
BY_HAND = r"""
    Begin | End | Enable | Disable | Finish | GetError | Create(Shader|Program)
    | ShaderSource | (Feedback|Select)Buffer | RenderMode | Get(Compressed)?TexImage
    | ReadPixels | GetUniform[fi]v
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
}

# The flags of struct call_info. call.h says what each means.
FLAGS = {
    "CALL_UNLISTED": r"""
        (Get|Is|Create|Delete|Check|Generate)\w+ | (New|End)List | Finish | ReadPixels | RenderMode
        | (Feedback|Select)Buffer | (Attach|Detach|Compile)Shader | ShaderSource
        | (Link|Validate)Program | BindAttribLocation | Bind(Frame|Render)buffer
        | Framebuffer\w+ | RenderbufferStorage\w* | (Lock|Unlock)ArraysEXT
    """,
    "CALL_IN_PRIMITIVE": r"End | Material[fi]v? | CallLists? | Eval(Coord|Point)\w+",
    "CALL_DRAWS": r"Clear | End | Bitmap | Accum | (Draw|Copy)Pixels | EvalMesh[12] | Blit\w+",
    "CALL_EDITS_TEXELS": r"(Compressed|Copy)?Tex(Sub)?Image[123]D | GenerateMipmap",
    "CALL_PIXEL_BUFFER": r"CompressedTex\w+ | PixelMap\w+",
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
    r"Get(Compressed)?TexImage | GetMap[dfi]v | GetPixelMap\w+ | GetUniform[fi]v": (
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
