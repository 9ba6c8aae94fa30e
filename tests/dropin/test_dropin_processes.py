"""A program's session through forks, kills and the loss of its server."""

import json
import os
import subprocess

import pytest
from harness import Server

import desktop

LIFE = desktop.BUILD / "tests" / "bin" / "osmesa_life"
NO_CONTEXT = 3


def test_each_frame_is_one_round_trip():
    outcome = desktop.on_farlight([LIFE, "frames"], {})
    assert (outcome.status, outcome.output) == (0, "")
    assert outcome.stats["frames"] == outcome.stats["native_frames"] == 3
    # Connecting and ending may take one each.
    assert outcome.stats["round_trips"] <= 3 + 2


@pytest.mark.parametrize("how, frames", [("fork-idle", 2), ("fork-own", 5), ("exec", 5)])
def test_a_child_leaves_its_parent_alone(how, frames):
    outcome = desktop.on_farlight([LIFE, how], {})
    assert (outcome.status, outcome.output) == (0, "child: 0\n")
    assert outcome.stats["frames"] == frames


def test_a_child_that_draws_in_its_parents_context_is_told_so():
    outcome = desktop.on_farlight([LIFE, "fork-inherited"], {})
    assert outcome.output.splitlines() == [
        "farlight: a child of fork cannot use its parent's context",
        "child: 1",
    ]
    assert outcome.stats["frames"] == 2


def test_a_killed_program_leaves_its_figures():
    outcome = desktop.on_farlight([LIFE, "killed"], {})
    assert outcome.status == 128 + 9
    assert outcome.stats["frames"] >= 2


def test_advice_is_printed_only_on_request():
    assert desktop.on_farlight([LIFE, "dark"], {}).output == ""
    assert desktop.on_farlight([LIFE, "dark"], {}, flags=["--explain"]).output.startswith(
        "farlight: ["
    )


def test_losing_the_server_ends_the_program_with_one_line():
    with Server("--resume-grace", "0.2") as server:
        command = desktop.through_farlight([LIFE, "for-ever"], {})
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, env=os.environ | server.env(), **pipes) as program:
            assert program.stdout.readline() == "drawing\n"
            server.process.kill()
            (line,) = program.communicate(timeout=60)[1].splitlines()
    assert program.returncode == 1
    assert line.startswith("farlight: ")


def test_with_no_server_there_is_no_context(tmp_path):
    with Server() as server:
        address = server.address
    report = tmp_path / "report"
    settings = {
        "LD_LIBRARY_PATH": desktop.BUILD / "lib" / "farlight",
        "FARLIGHT_SERVER": address,
        "FARLIGHT_REPORT": report,
    }
    outcome = desktop.run(desktop.with_settings([LIFE], settings), timeout=60)
    assert outcome.status == NO_CONTEXT
    assert outcome.output == f"farlight: {json.loads(report.read_text())['error']}\n"
    assert address in outcome.output
