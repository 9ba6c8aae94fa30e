"""MuJoCo's renderer runs natively, and gives llvmpipe's picture."""

import json
import subprocess
from pathlib import Path

import numpy
from harness import clean_environment, program

PIXELS = 200 * 150


def render(folder, *launcher, **variables):
    output = subprocess.run(
        [*launcher, program("mujoco_picture"), Path(__file__).with_name("yard.xml")], check=True,
        env=clean_environment(ASAN_OPTIONS="detect_leaks=0:verify_asan_link_order=0", **variables),
        cwd=folder, stdout=subprocess.PIPE).stdout
    return (numpy.frombuffer(output, numpy.uint8, 3 * PIXELS).reshape(-1, 3).astype(int),
            numpy.frombuffer(output, numpy.float32, PIXELS, 3 * PIXELS))


def test_the_picture_is_llvmpipes_on_any_thread_count_and_tier(tmp_path):
    launcher = [program("farlight"), "run", "--engine", "native", "--stats", "stats.json", "--"]
    right_colors, right_depths = render(tmp_path)
    colors, depths = render(tmp_path, *launcher, FARLIGHT_THREADS="3")
    assert len(numpy.unique(right_colors, axis=0)) > 1000
    assert (abs(colors - right_colors).max(axis=1) <= 4).mean() >= 0.995
    assert numpy.isclose(depths, right_depths, atol=1e-5).mean() >= 0.999
    assert json.loads((tmp_path / "stats.json").read_text())["fallbacks"] == {}

    again = render(tmp_path, *launcher, FARLIGHT_THREADS="1", FARLIGHT_TIER="sse2")
    assert (again[0] == colors).all() and (again[1] == depths).all()
