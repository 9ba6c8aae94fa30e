"""--explain prints every code of docs/lighting.md once, through `run` and through `render`."""

import re
import subprocess

import pytest

from harness import ROOT, clean_environment, program

SECTION = (ROOT / "docs/lighting.md").read_text().split("## Finding mistakes")[1].split("\n## ")[0]
CODES = re.findall(r"^\| `([a-z-]+)` \|", SECTION, re.M)


def codes_from(*arguments):
    done = subprocess.run([program("farlight"), *arguments], env=clean_environment(),
                          capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    return sorted(re.findall(r"^farlight: \[([a-z-]+)\] .*\bgl[A-Z]", done.stderr, re.M))


def test_the_page_lists_twelve_codes():
    assert len(set(CODES)) == 12


@pytest.mark.parametrize("engine", ["native", "osmesa"])
def test_run(engine):
    assert codes_from("run", "--explain", "--engine", engine, program("blunders")) == sorted(CODES)


# Rendering stops at the last frame, so a call that fails after it is not run.
@pytest.mark.parametrize("arguments, unseen", [(["one more frame"], set()), ([], {"gl-error"})])
def test_render_explains_a_recording_that_was_made_in_silence(tmp_path, arguments, unseen):
    recording = tmp_path / "blunders.flr"
    assert codes_from("run", "--record", recording, program("blunders"), *arguments) == []
    render = ["render", recording, "-o", tmp_path / "%d.png"]
    assert codes_from(*render) == []
    assert codes_from(*render, "--explain") == sorted(set(CODES) - unseen)
