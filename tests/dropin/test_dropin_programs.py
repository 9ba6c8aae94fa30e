"""Real programs and toolkits, judged by screenshots of their windows."""

import contextlib
import socket
import subprocess
import sys
import time
from pathlib import Path

import numpy
import pytest
from PIL import Image, ImageGrab

import desktop
from run_screensavers import NEEDED_PERCENT, compare

PROGRAMS = desktop.BUILD / "tests" / "bin"
SCREEN = "400x320x24"
# A thin client has no GL driver for libglvnd to fall back on.
NO_DRIVER = {"LIBGL_DRIVERS_PATH": "/nonexistent"}


@pytest.fixture(name="display")
def fresh_display():
    with desktop.x_server(screen=SCREEN) as display:
        yield display


@contextlib.contextmanager
def running(command):
    with subprocess.Popen(command) as program:
        try:
            yield program
        finally:
            program.terminate()


def await_screen(display, program, is_right):
    """Takes screenshots until one is right, and returns it."""
    deadline = time.monotonic() + 30
    while program.poll() is None and time.monotonic() < deadline:
        screen = numpy.asarray(ImageGrab.grab(xdisplay=display), dtype=int)
        if is_right(screen):
            return screen
        time.sleep(0.05)
    pytest.fail(f"the screen was never right, and the program's status is {program.poll()}")


def shows_a_scene(screen):
    return len(numpy.unique(screen @ [65536, 256, 1])) > 50


def shows_three_gears(screen):
    lit = screen > 100
    red, green, blue = (lit[..., i] & (lit.sum(axis=2) == 1) for i in range(3))
    return red.sum() > 5000 and green.sum() > 1000 and blue.sum() > 1000


def test_glxinfo(display):
    outcome = desktop.on_farlight(["glxinfo"], NO_DRIVER | {"DISPLAY": display})
    assert outcome.status == 0
    lines = dict(line.split(": ", 1) for line in outcome.output.splitlines() if ": " in line)
    assert "farlight" in lines["OpenGL renderer string"]
    assert lines["OpenGL version string"].startswith("2.1")
    assert lines["GLX version"] == "1.4"


def x_server_mappings(display):
    with socket.socket(socket.AF_UNIX) as connection:
        connection.connect(f"\0/tmp/.X11-unix/X{display[1:]}")
        process = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED)
    return Path(f"/proc/{process}/maps").read_text()


def test_glxgears_turns_in_shared_memory(display):
    with running(desktop.through_farlight(["glxgears"], NO_DRIVER | {"DISPLAY": display})) as gears:
        first = await_screen(display, gears, shows_three_gears)
        await_screen(display, gears, lambda now: shows_three_gears(now) and (now != first).any())
        assert "farlight-frame" in x_server_mappings(display)


@pytest.mark.parametrize("command", [["glut_window"], ["glfw_window"], ["glfw_window", "egl"],
                                     ["glfw_window", "core"]])
def test_a_toolkit_shows_what_it_shows_on_llvmpipe(display, command):
    command = [PROGRAMS / command[0], *command[1:]]
    with desktop.x_server(screen=SCREEN) as other:
        settings = (desktop.LLVMPIPE_GL3 if "core" in command else desktop.LLVMPIPE) | {
            "DISPLAY": other}
        with running(desktop.with_settings(command, settings)) as program:
            reference = await_screen(other, program, shows_a_scene)
    with running(desktop.through_farlight(command, NO_DRIVER | {"DISPLAY": display})) as program:
        await_screen(display, program, lambda now: compare(now, reference)[0] >= NEEDED_PERCENT)


@pytest.mark.parametrize("platform", ["osmesa", "egl"])
def test_pyopengl_draws_what_it_draws_on_llvmpipe(tmp_path, platform):
    script = [sys.executable, "-B", Path(__file__).with_name("pyopengl_sphere.py")]
    pictures = [tmp_path / "farlight.png", tmp_path / "llvmpipe.png"]
    settings = {"DISPLAY": "", "PYOPENGL_PLATFORM": platform}
    outcome = desktop.on_farlight([*script, pictures[0]], NO_DRIVER | settings)
    assert outcome.status == 0 and "farlight" in outcome.output
    desktop.on_llvmpipe([*script, pictures[1]], settings | {"EGL_PLATFORM": "surfaceless"})
    ours, reference = (numpy.asarray(Image.open(path), dtype=int) for path in pictures)
    assert shows_a_scene(reference)
    assert compare(ours, reference)[0] >= NEEDED_PERCENT
