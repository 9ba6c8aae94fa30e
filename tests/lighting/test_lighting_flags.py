"""--lighting and --probe, through `run`, recordings and `render`."""

import json
import subprocess

import numpy
import pytest
from PIL import Image

from harness import clean_environment, program

SQUARE = "v -2 -2 0\nv 2 -2 0\nv 2 2 0\nv -2 2 0\nf 1 2 3 4\n"
SPOT = {"version": 1, "size": [64, 48], "samples": 2, "background": "black", "ambient": "black",
        "camera": {"position": [0, 0, 6]}, "objects": [{"mesh": "square.obj"}],
        "lights": [{"position": [0, 0, 4], "spot_cutoff": 8}]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "square.obj").write_text(SQUARE)
    (tmp_path / "vertex.json").write_text(json.dumps(SPOT))
    (tmp_path / "pixel.json").write_text(json.dumps(SPOT | {"lighting": "pixel"}))


def farlight(*arguments, status=0):
    done = subprocess.run([program("farlight"), *arguments], env=clean_environment(),
                          capture_output=True, text=True, timeout=120)
    assert done.returncode == status, done.stderr
    return done


def load(path):
    return numpy.asarray(Image.open(path)).astype(int)


def bright_pixels(path):
    return (load(path)[..., 0] > 128).sum()


@pytest.mark.parametrize("scene, flags, lit", [
    ("vertex.json", [], False), ("vertex.json", ["--lighting", "pixel"], True),
    ("pixel.json", [], True), ("pixel.json", ["--lighting", "vertex"], False)])
def test_a_spot_on_one_square_is_a_disc(scene, flags, lit):
    errors = farlight("render", scene, "-o", "out.png", "--explain", *flags).stderr
    assert bright_pixels("out.png") == pytest.approx(255 if lit else 0, rel=0.06)
    assert errors == "" if lit else '"lighting": "pixel"' in errors and "glLight" not in errors


def test_each_scene_of_a_session_has_its_own_lighting():
    farlight("render", "pixel.json", "vertex.json", "pixel.json", "-o", "%d.png")
    assert [bright_pixels(f"{number}.png") > 0 for number in range(3)] == [True, False, True]


def test_a_recording_keeps_its_lighting():
    def last_frame(recording, *flags):
        farlight("render", recording, "-o", "last.png", "--frames", "19", *flags)
        return load("last.png")

    for lighting in "vertex", "pixel":
        farlight("run", "--lighting", lighting, "--record", f"{lighting}.flr", program("blunders"))
    assert last_frame("pixel.flr")[..., 0].max() > 100 > last_frame("vertex.flr")[..., 0].max()
    assert (last_frame("vertex.flr", "--lighting", "pixel") == last_frame("pixel.flr")).all()
    assert (last_frame("pixel.flr", "--lighting", "vertex") == last_frame("vertex.flr")).all()


def test_mesa_says_once_that_it_lights_vertices():
    flags = ["--engine", "osmesa", "--lighting", "pixel"]
    scenes = ["vertex.json", "pixel.json", "-o", "%d.png", "--quiet"]
    for done in farlight("run", *flags, program("blunders")), farlight("render", *scenes, *flags):
        assert done.stderr.startswith("farlight: [lit-by-vertex] ")
        assert done.stderr.count("\n") == 1


def test_mesa_draws_no_shadows():
    done = farlight("render", "pixel.json", "-o", "out.png", "--shadows", "--engine", "osmesa",
                    status=1)
    assert "only the native engine draws shadows" in done.stderr


@pytest.mark.parametrize("x, y", [(32, 24), (40, 20), (3, 40)])
def test_the_probe_gives_the_pixel_of_the_saved_picture(x, y):
    done = farlight("render", "pixel.json", "-o", "out.png", "--probe", f"{x},{y}", "--json")
    answer = json.loads(done.stdout)
    assert (answer["input"], answer["frame"]) == ("pixel.json", 0)
    assert answer["color"][:3] == list(load("out.png")[y, x])
    total = numpy.add(answer["layers"][-1]["result"], answer["other_samples"])
    assert 255 * total == pytest.approx(answer["color"], abs=0.01)


def test_the_probe_prints_a_table_for_each_frame():
    table = farlight("render", "vertex.json", "-o", "%d.png", "--turntable", "2", "--probe",
                     "32,24").stdout
    assert table.startswith("vertex.json, frame 0: pixel 32,24 of 64x48 is 0 0 0")
    assert "vertex.json, frame 1: " in table and "every vertex is outside its cone" in table


def test_run_prints_the_first_answer_and_the_last():
    done = farlight("run", "--probe", "8,8", "--json", "--record", "take.flr", program("blunders"))
    answers = [json.loads(line) for line in done.stderr.splitlines()]
    assert "reason" not in answers[0]["layers"][-1]["lights"][0]
    assert "cone" in answers[-1]["layers"][-1]["lights"][0]["reason"]
    assert farlight("render", "take.flr", "-o", "last.png", "--frames", "19").stdout == ""
    again = farlight("render", "take.flr", "-o", "last.png", "--frames", "19", "--probe", "8,8",
                     "--json")
    assert json.loads(again.stdout)["layers"] == answers[-1]["layers"]


@pytest.mark.parametrize("flags, status, words", [
    (["--probe", "3"], 2, "X,Y"), (["--probe", "-1,2"], 2, "X,Y"), (["--json"], 2, "needs --probe"),
    (["--probe", "64,0"], 1, "outside its picture of 64x48"),
    (["--lighting", "phong"], 2, "vertex|pixel")])
def test_wrong_flags(flags, status, words):
    assert words in farlight("render", "pixel.json", "-o", "out.png", *flags, status=status).stderr
