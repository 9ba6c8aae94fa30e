"""Runs the C tests of each door through `farlight run`, on several kinds of X server."""

import pathlib
import re
import subprocess

import pytest

import desktop

PROGRAMS = desktop.BUILD / "tests" / "bin"
DROP_INS = desktop.BUILD / "lib" / "farlight"


def passes(program, display="", flags=()):
    outcome = desktop.on_farlight([PROGRAMS / program], {"DISPLAY": display}, flags=flags)
    assert outcome.status == 0, outcome.output
    return outcome


@pytest.mark.parametrize("engine", ["auto", "osmesa"])
def test_osmesa(engine):
    passes("osmesa_calls", flags=["--engine", engine])


def test_egl_with_no_x_server():
    passes("egl_calls")


@pytest.mark.parametrize(
    "options, screen",
    [
        ([], "640x480x24"),
        (["-extension", "MIT-SHM", "-extension", "GLX"], "640x480x24"),
        (["-extension", "GLX"], "640x480x16"),
    ],
    ids=["usual", "no shared memory or GLX", "16 bits"],
)
def test_windows(options, screen):
    with desktop.x_server(*options, screen=screen) as display:
        passes("glx_calls", display)
        passes("egl_calls", display)


def test_a_screen_with_a_palette_is_not_left_to_another_driver():
    with desktop.x_server(screen="64x64x8") as display:
        outcome = desktop.on_farlight([PROGRAMS / "life_glx", "dark"], {"DISPLAY": display})
    assert outcome.status == 0 and outcome.stats["bytes_sent"] > 0


def test_the_drop_ins_need_no_gl_driver():
    for name in ["libOSMesa.so.8", "libGLX_farlight.so.0", "libEGL_farlight.so.0"]:
        needs = subprocess.check_output(["ldd", DROP_INS / name], text=True)
        assert "libfarlight_dropin" in needs and "not found" not in needs
        for library in ["libGL", "libEGL", "libOSMesa", "libglapi", "libLLVM"]:
            assert library not in needs


def test_every_function_of_the_systems_gl_h_links():
    declared = re.findall(r"APIENTRY (gl\w+)", pathlib.Path("/usr/include/GL/gl.h").read_text())
    exported = subprocess.check_output(["nm", "-Dj", "--defined-only", DROP_INS / "libOSMesa.so.8"])
    assert "glColorTable" in declared and set(declared) - set(exported.decode().split()) == set()
