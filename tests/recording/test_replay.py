"""Records a program with `farlight run`, and holds `farlight render` to the frames that it got."""

import io
import json
import os
import subprocess

import pytest
from PIL import Image

from harness import Server, program

FRAMES = 24
# Seed 3 draws on the front buffer on both sides of a change of engine.
SEEDS = range(int(os.environ["REPLAY_SEEDS"])) if "REPLAY_SEEDS" in os.environ else [3]


@pytest.fixture(name="farlight", scope="module")
def fixture_farlight():
    with Server("--threads", 1) as server:

        def farlight(*arguments):
            command = [program("farlight"), *map(str, arguments)]
            return subprocess.run(command, env=server.env(), capture_output=True, timeout=100)

        yield farlight


def frames_in(output):
    stream = io.BytesIO(output)
    frames = {}
    while line := stream.readline():
        width, height = map(int, line.split())
        frames[len(frames)] = ((width, height), stream.read(width * height * 4))
    return frames


def record(farlight, path, *command, status=0):
    done = farlight("run", "--record", path, "--", *command)
    assert done.returncode == status, done.stderr
    return frames_in(done.stdout)


def render(farlight, path, folder, *flags, status=0):
    """Gives the frames by their numbers, and what was said."""
    done = farlight("render", path, "-o", folder / "%d.png", "--quiet", *flags)
    assert done.returncode == status, done.stderr
    images = {int(file.stem): Image.open(file).convert("RGBA") for file in folder.glob("*.png")}
    frames = {number: (image.size, image.tobytes()) for number, image in images.items()}
    return frames, done.stderr.decode()


def differing(frames, expected):
    return sorted(n for n in frames.keys() | expected.keys() if frames.get(n) != expected.get(n))


def files_in(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture(name="take", scope="module")
def fixture_take(farlight, tmp_path_factory):
    """A recording, and the frames that its program got."""
    path = tmp_path_factory.mktemp("take") / "take.flr"
    frames = record(farlight, path, program("improvise"), 0, FRAMES)
    assert len(set(frames.values())) > FRAMES / 2
    return path, frames


def test_a_whole_run_and_its_parts_give_the_frames_that_the_program_got(farlight, take, tmp_path):
    path, got = take
    frames, said = render(farlight, path, tmp_path / "whole")
    assert (differing(frames, got), said) == ([], "")
    for shard in range(2):
        render(farlight, path, tmp_path / "parts", "--frames", "0-15", "--shard", f"{shard}/2")
    render(farlight, path, tmp_path / "parts", "--frames", "16-")
    assert files_in(tmp_path / "parts") == files_in(tmp_path / "whole")


@pytest.mark.parametrize("seed", SEEDS)
def test_skipped_drawing_never_shows(farlight, tmp_path, seed):
    got = record(farlight, tmp_path / "take.flr", program("improvise"), seed, FRAMES)
    for shard in range(6):
        frames, _ = render(farlight, tmp_path / "take.flr", tmp_path, "--shard", f"{shard}/6")
    assert differing(frames, got) == []


def test_a_late_frame_leaves_earlier_ones_undrawn(farlight, take, tmp_path):
    path, _ = take
    drawn = []
    for flags in [[], ["--frames", FRAMES - 1]]:
        render(farlight, path, tmp_path, "--stats", tmp_path / "stats.json", *flags)
        drawn.append(json.loads((tmp_path / "stats.json").read_text())["frames"])
    assert 0 < drawn[1] < drawn[0]


def test_programs_of_one_run_follow_each_other(farlight, tmp_path):
    script = '"$0" 1 3 && "$0" 2 2'
    got = record(farlight, tmp_path / "take.flr", "sh", "-c", script, program("improvise"))
    frames, _ = render(farlight, tmp_path / "take.flr", tmp_path)
    assert (len(got), differing(frames, got)) == (5, [])


def test_a_headless_program_has_its_reads_for_frames(farlight, tmp_path):
    got = record(farlight, tmp_path / "take.flr", program("improvise"), 4, 6, "read")
    frames, _ = render(farlight, tmp_path / "take.flr", tmp_path, "--frames", "2-")
    assert (len(got), differing(frames, got)) == (6, [0, 1])


def test_a_killed_program_leaves_all_its_frames(farlight, tmp_path):
    got = record(farlight, tmp_path / "take.flr", program("improvise"), 3, 5, "die", status=137)
    frames, said = render(farlight, tmp_path / "take.flr", tmp_path)
    assert (len(got), differing(frames, got)) == (5, [])
    assert "take.flr: the recording was cut short, and holds 5 whole frames" in said


@pytest.mark.parametrize("flaw, status", [("cut short", 0), ("damaged at byte", 1)])
def test_a_flawed_file_gives_the_frames_before_the_flaw(farlight, take, tmp_path, flaw, status):
    path, got = take
    data = path.read_bytes()
    middle = len(data) // 2
    rest = b"" if flaw == "cut short" else bytes([data[middle] ^ 1]) + data[middle + 1:]
    (tmp_path / "flawed.flr").write_bytes(data[:middle] + rest)
    frames, said = render(farlight, tmp_path / "flawed.flr", tmp_path, status=status)
    assert 0 < len(frames) < FRAMES
    assert differing(frames, got) == list(range(len(frames), FRAMES))
    assert flaw in said and f"{len(frames)} whole frames" in said
