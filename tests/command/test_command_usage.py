"""The command line itself."""

import re

import pytest

from command import refuse, succeed
from harness import ROOT, clean_environment

MESH = ("render", "a.obj", "-o", "a.png")


def test_version():
    assert re.fullmatch(rb"farlight \d+\.\d+\.\d+\n", succeed("--version").output)


@pytest.mark.parametrize("verb", ["render", "view", "run", "status"])
def test_help_has_examples_and_the_manual_has_its_flags(verb):
    text = succeed(verb, "--help").output.decode()
    assert f"Examples:\n  farlight {verb}" in text
    assert text.split("\nWith no")[0] in succeed("--help").output.decode()
    manual = (ROOT / "docs/command.md").read_text()
    assert [flag for flag in re.findall(r"--[a-z-]+", text) if flag not in manual] == []


@pytest.mark.parametrize("arguments, words", [
    ((), "say what to do: render, view, run"),
    (("paint",), "'paint'"),
    (("render",), "name an input"),
    (("render", "a.obj"), "-o model.png"),
    (("render", "a.obj", "-o"), "-o needs a value"),
    (("render", "a.obj", "-o", ""), "--output needs a value"),
    (("render", "a.obj", "-o", "a.gif"), "end in .png or .jpg"),
    (("render", "a.obj", "-o", "a.obj"), "end in .png or .jpg"),
    (("render", "a.obj", "b.obj", "-o", "a.png"), "cannot share a.png"),
    ((*MESH, "--colour"), "no flag --colour"),
    ((*MESH, "-x"), "no flag -x"),
    ((*MESH, "--record", "f"), "no flag --record"),
    ((*MESH, "--explain=yes"), "--explain takes no value"),
    ((*MESH, "--engine", "nat"), "auto|native|osmesa, not 'nat'"),
    ((*MESH, "--codec", "png"), "auto|raw|lz4|zstd|jpeg"),
    (("run",), "name a program"),
    (("run", "--tls", "maybe", "true"), "auto|on|off"),
    (("status", "somewhere"), "--server somewhere"),
])
def test_wrong_usage(arguments, words):
    assert words in refuse(*arguments, status=2)


@pytest.mark.parametrize("flag, values", [
    ("--size", ["0x10", "10", "10x", "x10", "-5x5", "16385x1", "4x4x4", "4294967297x1", "1.5x2"]),
    ("--samples", ["0", "5", "two"]),
    ("--turntable", ["0", "-1", "1e3", "99999999999999999999999"]),
    ("--frames", ["5-2", "-3", "a-b", "1-2-3", "1,2"]),
    ("--shard", ["2/2", "0/0", "1", "-1/2", "0/2/4"]),
    ("--view", ["10", "10,", ",10", "0,91", "nan,0"]),
    ("--up", ["w", "xy"]),
    ("--background", ["#12345", "#12345g", "pink"]),
    ("--retry", ["soon"]),
])
def test_wrong_value(flag, values):
    for value in values:
        line = refuse(*MESH, flag, value, status=2)
        assert f"{flag} takes" in line and f"not '{value}'" in line


def test_wrong_variable():
    environment = clean_environment(FARLIGHT_ENGINE="fast")
    assert "FARLIGHT_ENGINE takes" in refuse(*MESH, status=2, env=environment)


def test_a_name_cannot_forge_a_line():
    assert "a?farlight: b?[2J.obj" in refuse("render", "a\nfarlight: b\x1b[2J.obj", "-o", "a.png")
