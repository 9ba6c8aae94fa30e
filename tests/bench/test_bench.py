"""The benchmark runs, and its picture check can fail. Nothing here depends on a time."""

import contextlib
from xml.etree import ElementTree

import numpy
import pytest

import bench
import chart
from harness import BUILD


@pytest.mark.parametrize("scene", ["mesh-10k", "objects", "fill"])
def test_a_scene_gives_llvmpipes_picture(scene, monkeypatch):
    # Mesa never frees what it keeps for the process.
    monkeypatch.setenv("ASAN_OPTIONS", "detect_leaks=0")
    case = bench.Case(scene, [scene, "--size", "320x180", "--warm-up", "1"], 1)
    with contextlib.closing(bench.Contenders(BUILD, ["--engine", "native"])) as contenders:
        result = bench.measure(contenders, case, 1)
    assert result.agreement >= bench.LEAST_AGREEMENT
    assert scene in ElementTree.fromstring(chart.draw([result])).itertext()


def test_only_drawn_pixels_count_and_two_steps_are_allowed():
    ours = numpy.array([[0, 0, 0, 0], [9, 9, 9, 9], [9, 9, 9, 9], [0, 0, 0, 0]], numpy.uint8)
    theirs = numpy.array([[0, 0, 0, 0], [7, 11, 9, 9], [9, 9, 12, 9], [5, 0, 0, 0]], numpy.uint8)
    assert bench.agreement(ours, theirs) == pytest.approx(1 / 3)
    assert bench.agreement(ours * 0, theirs * 0) == 0
