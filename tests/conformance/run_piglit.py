#!/usr/bin/python3
"""Runs piglit's tests through farlight. An entry is a program of piglit's with its arguments."""

import ast
import functools
import gzip
import hashlib
import re
import shlex
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import desktop
import suite

# The extensions that became part of OpenGL 3.0 to 3.3, as piglit names its folders.
TAKEN_IN = """
    arb_blend_func_extended arb_color_buffer_float arb_copy_buffer arb_depth_buffer_float
    arb_depth_clamp arb_draw_elements_base_vertex arb_draw_instanced arb_explicit_attrib_location
    arb_fragment_coord_conventions arb_framebuffer_object arb_framebuffer_srgb arb_half_float_vertex
    arb_instanced_arrays arb_map_buffer_range arb_occlusion_query2 arb_provoking_vertex
    arb_sampler_objects arb_seamless_cube_map arb_shader_bit_encoding arb_sync
    arb_texture_buffer_object arb_texture_float arb_texture_multisample arb_texture_rectangle
    arb_texture_rg arb_texture_rgb10_a2ui arb_timer_query arb_uniform_buffer_object
    arb_vertex_array_object arb_vertex_type_2_10_10_10_rev ext_draw_buffers2 ext_framebuffer_blit
    ext_framebuffer_multisample ext_packed_depth_stencil ext_packed_float ext_provoking_vertex
    ext_texture_array ext_texture_compression_rgtc ext_texture_integer ext_texture_shared_exponent
    ext_texture_snorm ext_texture_swizzle ext_transform_feedback ext_vertex_array_bgra
    nv_conditional_render nv_primitive_restart
""".split()

# The profiles that each group of --wide comes from, and the names that it takes from them.
GROUPS = {
    "gl": ("quick_gl", r"spec@!opengl (1\.\d|2\.[01])@|shaders@|fast_color_clear@|security@"),
    "extensions": ("quick_gl", r"spec@(?P<extension>\w+)@"),
    "glsl": ("quick_shader", r"spec@glsl-1\.[12]0@|shaders@"),
    "compiler": ("glslparser", r"spec@glsl-1\.[12]0@"),
    "glx": ("quick_gl", r"glx@"),
    "egl": ("quick_gl", r"spec@egl"),
    "gl3": ("quick_gl", r"spec@!opengl 3\.[0-3]@|spec@glsl-(1\.[345]0|3\.30)@"),
    "gl3-extensions": ("quick_gl", rf"spec@({'|'.join(TAKEN_IN)})@"),
    "gl3-glsl": ("quick_shader", rf"spec@(glsl-1\.[345]0|glsl-3\.30|{'|'.join(TAKEN_IN)})@"),
    "gl3-compiler": ("glslparser", r"spec@glsl-(1\.[345]0|3\.30)@"),
    "es": ("quick_gl", r"spec@!opengl es [23]\.0@|spec@glsl-es-[13]\.00@"),
    "es-glsl": ("quick_shader", r"spec@glsl-es-[13]\.00@"),
    "es-compiler": ("glslparser", r"spec@glsl-es-[13]\.00@"),
}


@functools.cache
def piglit_folder():
    for folder in [*Path("/usr/lib").glob("*/piglit"), *Path("/usr").glob("lib*/piglit")]:
        if (folder / "bin").is_dir():
            return folder
    sys.exit("piglit is not installed")


def farlight_extensions():
    """The extensions that the build advertises, named as piglit's folders are."""
    header = (desktop.BUILD / "generated" / "opcodes.h").read_text()
    return {name.lower() for name in re.findall(r"\bGL_(\w+)", header)}


def wide_entries(group):
    profile, pattern = GROUPS[group]
    extensions = farlight_extensions()
    with gzip.open(piglit_folder() / "tests" / f"{profile}.xml.gz") as file:
        tests = ElementTree.parse(file).getroot()
    for test in tests:
        match = re.match(pattern, test.get("name"))
        command = test.find("option[@name='command']")
        if not match or command is None:
            continue
        if all(extension in extensions for extension in match.groupdict().values()):
            yield shlex.join(ast.literal_eval(command.get("value")))


def run_test(runner, entry, display, options, **more):
    """Returns piglit's word for the result, or how the test ended without one, and the outcome."""
    folder = piglit_folder()
    program, *arguments = shlex.split(entry)
    command = [folder / "bin" / program]
    command += [folder / a if "/" in a and (folder / a).is_file() else a for a in arguments]
    if not program.startswith("glslparsertest"):
        command.append("-auto")
    settings = {"DISPLAY": display, "PIGLIT_PLATFORM": "glx", "PIGLIT_SOURCE_DIR": folder}
    if "gles" in program:
        settings["PIGLIT_PLATFORM"] = "x11_egl"
    if options.gl_version == "3.3":
        peer = runner is desktop.on_llvmpipe
        settings |= desktop.LLVMPIPE_GL3 if peer else {"FARLIGHT_GL_VERSION": "3.3"}
    with tempfile.TemporaryDirectory() as scratch:
        outcome = runner(command, settings, options.timeout, scratch, **more)
    results = re.findall(r'PIGLIT: \{"result": "(\w+)"', outcome.output)
    if not results or (results[-1] == "pass" and outcome.status != 0):
        return outcome.ending(), outcome
    return results[-1], outcome


def result_file(entry, options, suffix):
    readable = re.sub(r"[^\w.-]+", "_", entry)[-100:]
    digest = hashlib.sha256(entry.encode()).hexdigest()[:6]
    return options.results / "piglit" / f"{readable}-{digest}.{suffix}"


def llvmpipe_result(entry, display, options):
    cached = result_file(entry, options, f"llvmpipe-{options.gl_version}")
    if not cached.exists():
        cached.write_text(run_test(desktop.on_llvmpipe, entry, display, options)[0])
    return cached.read_text()


def judge(entry, display, options):
    engine = ["--engine", options.engine]
    result, outcome = run_test(desktop.on_farlight, entry, display, options, flags=engine)
    log = result_file(entry, options, "log")
    log.unlink(missing_ok=True)
    if result == "pass":
        return suite.Verdict("pass", stats=outcome.stats)
    if options.wide and result == "skip":
        return suite.Verdict("skip", "it needs what farlight does not advertise")
    if options.wide and (reference := llvmpipe_result(entry, display, options)) != "pass":
        return suite.Verdict("skip", f"llvmpipe gives {reference}")
    log.write_text(outcome.output)
    return suite.Verdict("FAIL", f"{result}, see {log}", outcome.stats)


def main():
    parser = suite.argument_parser(__doc__)
    parser.add_argument(
        "--wide",
        nargs="+",
        choices=GROUPS,
        default=[],
        help="add whole groups of tests; a failure counts only where llvmpipe passes",
    )
    parser.add_argument("--gl-version", default="2.1", choices=["2.1", "3.3"],
                        help="what a test that names no version gets: 3.3 for gl3 and es")
    options = parser.parse_args()
    if not (options.list or options.only or options.wide):
        parser.error("give a list, --only or --wide")
    desktop.enter_network_namespace()
    (options.results / "piglit").mkdir(parents=True, exist_ok=True)
    entries = suite.read_list(options.list) if options.list else []
    entries += [entry for group in options.wide for entry in wide_entries(group)]
    suite.run(list(dict.fromkeys(entries)), functools.partial(judge, options=options), options)


if __name__ == "__main__":
    main()
