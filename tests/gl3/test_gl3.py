"""OpenGL 3.3 and ES 3.0 through the EGL drop-in, against the same program on llvmpipe."""

import subprocess

import numpy
import pytest
from harness import Relay, Server, clean_environment, program
from PIL import Image

import desktop

KINDS = ["core", "compatibility", "es"]
HEADLESS = {"DISPLAY": ""}


@pytest.fixture(name="server", scope="module")
def running_server():
    with Server() as server:
        yield server


def on_farlight(server, *arguments, flags=()):
    return desktop.on_farlight([program("gl3_program"), *map(str, arguments)], HEADLESS,
                               flags=["--server", server.address, *flags])


def seen(outcome):
    """The lines that a program printed, and apart from those its pictures."""
    assert outcome.status == 0, outcome.output[-2000:]
    lines = [line for line in outcome.output.splitlines() if not line.startswith("libEGL")]
    pictures = [list(bytes.fromhex(line[8:])) for line in lines if line.startswith("picture ")]
    return ([line for line in lines if not line.startswith("picture ")],
            numpy.array(pictures, int).reshape(-1, 64, 64, 4))


def assert_like_llvmpipe(server, *arguments):
    """Returns the lines and the pictures."""
    lines, pictures = seen(on_farlight(server, *arguments))
    their_lines, theirs = seen(desktop.on_llvmpipe([program("gl3_program"), *map(str, arguments)],
                                                   HEADLESS | desktop.LLVMPIPE_GL3))
    assert lines == their_lines and pictures.shape == theirs.shape
    for ours, reference in zip(pictures, theirs):
        assert len(numpy.unique(reference)) > 1
        assert (abs(ours - reference).max(axis=-1) <= 2).mean() >= 0.995
    return lines, pictures


@pytest.mark.parametrize("kind, play", [(kind, "scene") for kind in KINDS] + [
    ("core", "feedback"), ("es", "feedback"), ("compatibility", "fixed-function")])
def test_a_program_sees_what_it_sees_on_llvmpipe(server, kind, play):
    lines, pictures = assert_like_llvmpipe(server, kind, play, 3)
    assert len(pictures) > 0 and [line for line in lines if "error" in line] == []


@pytest.mark.parametrize("seed", range(3))
def test_errors_and_answers_are_exact_whatever_is_remembered(server, seed):
    lines = assert_like_llvmpipe(server, "core", "mistakes", seed)[0]
    assert any("error" in line for line in lines)


@pytest.mark.parametrize("kind, play, own", [
    ("core", "scene", 1), ("es", "scene", 1), ("core", "feedback", 0)])
def test_a_steady_frame_waits_only_for_its_pixels(server, kind, play, own):
    few, many = (on_farlight(server, kind, play, frames).stats for frames in (4, 14))
    assert many["round_trips"] - few["round_trips"] == 10 * own, (few["waits"], many["waits"])


@pytest.mark.parametrize("play, lines", [("fixed-function", 1), ("scene", 0)])
def test_it_says_once_that_fixed_function_is_not_lit_per_pixel(server, play, lines):
    outcome = on_farlight(server, "compatibility", play, 3, flags=["--lighting", "pixel"])
    assert outcome.status == 0 and outcome.output.count("farlight: [lit-by-vertex] ") == lines


def test_textures_are_read_through_the_bindings_that_glpopattrib_brings_back(server):
    lines = assert_like_llvmpipe(server, "compatibility", "saved-bindings", 2)[0]
    assert lines == 2 * ["4 2 0", "8 1 8", "4 2 0"]


def test_lighting_queries_are_still_ours(server):
    assert seen(on_farlight(server, "compatibility", "lighting-queries", 0))[0] == ["46 0x500"]


def test_a_recording_gives_the_frames(server, tmp_path):
    recording = tmp_path / "scene.flr"
    pictures = seen(on_farlight(server, "core", "scene", 4, flags=["--record", recording]))[1]
    subprocess.run([program("farlight"), "render", recording, "--server", server.address, "--quiet",
                    "-o", tmp_path / "%d.png"], check=True, env=clean_environment())
    replayed = [Image.open(path).convert("RGBA") for path in sorted(tmp_path.glob("*.png"))]
    assert numpy.array_equal(numpy.array([numpy.asarray(p)[::-1] for p in replayed]), pictures)


def test_cuts_change_nothing(server):
    with Relay(server.address) as relay:
        uncut = on_farlight(relay, "core", "scene", 6)
        total = relay.bytes_up + relay.bytes_down
        relay.cut_after(*range(1000, total, total // 8))
        cut = on_farlight(relay, "core", "scene", 6)
    assert cut.output == uncut.output and cut.stats["resumes"] > 0


def test_a_context_that_names_no_version_is_2_1_unless_the_flag_says_otherwise(server):
    assert on_farlight(server, "unnamed", "version", 0).output.startswith("2.1 ")
    later = on_farlight(server, "unnamed", "version", 0, flags=["--gl-version", "3.3"])
    assert later.output.startswith("3.3 (Compatibility Profile) ")


def test_a_version_that_cannot_be_had_is_named(server):
    outcome = on_farlight(server, "4.5", "version", 0)
    assert outcome.status == 1 and len(outcome.output.splitlines()) == 1
    assert "OpenGL 4.5" in outcome.output and "up to 3.3" in outcome.output


@pytest.mark.parametrize("server_flags, mesa, flags, cause", [
    (["--no-shaders"], {}, [], "--no-shaders"),
    ([], {"FARLIGHT_MESA": "none"}, [], "lacks Mesa"),
    ([], {}, ["--engine", "native"], "native engine"),
])
def test_a_context_that_cannot_draw_is_refused_at_once(server_flags, mesa, flags, cause):
    with Server(*server_flags, env=mesa) as server:
        outcome = on_farlight(server, "es", "version", 0, flags=flags)
    assert outcome.status == 1 and len(outcome.output.splitlines()) == 1 and cause in outcome.output
