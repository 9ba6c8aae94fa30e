"""What deploy/slurm/render.sbatch passes to `farlight render` for each shape of array."""

import subprocess
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "deploy/slurm/render.sbatch"


@pytest.fixture(name="submit")
def fixture_submit(tmp_path):
    """Runs the script as one task, with a `farlight` that prints its arguments."""
    stand_in = tmp_path / "farlight"
    stand_in.write_text("#!/bin/sh\nprintf '%s\\0' \"$@\"\n")
    stand_in.chmod(0o755)

    def submit(*arguments, **array):
        environment = {f"SLURM_ARRAY_TASK_{name}": str(value) for name, value in array.items()}
        environment["PATH"] = str(tmp_path)
        return subprocess.run(
            [SCRIPT, *arguments], env=environment, cwd=tmp_path, capture_output=True, text=True
        )

    return submit


@pytest.mark.parametrize(
    "array, shard",
    [
        ({}, "0/1"),
        (dict(ID=7, MIN=0, MAX=99, STEP=1, COUNT=100), "7/100"),
        (dict(ID=10, MIN=1, MAX=10, STEP=1, COUNT=10), "9/10"),
        (dict(ID=25, MIN=5, MAX=35, STEP=10, COUNT=4), "2/4"),
        (dict(ID=3, MIN=3, MAX=3, STEP=1, COUNT=1), "0/1"),
    ],
)
def test_the_shard_comes_from_the_array(submit, array, shard):
    arguments = submit("scene.json", **array).stdout.split("\0")
    assert arguments == ["render", "--shard", shard, "--skip-existing", "scene.json", ""]


def test_arguments_stay_text(submit):
    arguments = ["a b; $(echo c) `d` 'e' \"f\"\n*.obj", "-o", "$HOME/%04d.png", ""]
    assert submit(*arguments).stdout.split("\0")[4:-1] == arguments


@pytest.mark.parametrize(
    "arguments, array, complaint",
    [
        ([], {}, "give the arguments"),
        (["a.obj", "--shard", "1/2"], {}, "the shard comes from Slurm"),
        (["a.obj"], dict(ID=5, MIN=1, MAX=9, STEP=1, COUNT=3), "the array has gaps"),
        (["a.obj"], dict(ID="a[0]"), "must be numbers"),
    ],
)
def test_mistakes_are_refused(submit, arguments, array, complaint):
    done = submit(*arguments, **array)
    assert (done.returncode, done.stdout) == (2, "")
    assert complaint in done.stderr
