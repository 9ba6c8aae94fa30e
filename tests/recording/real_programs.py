#!/usr/bin/python3 -B
"""Records real programs, checks every rendered frame, and times a late one.

For each, it prints the size of the recording, and the time to render all of it and its last frame.
"""

import argparse
import filecmp
import os
import re
import subprocess
import sys
import tempfile
import time
import zlib
from pathlib import Path

from PIL import Image

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "conformance"))
import desktop  # noqa: E402

BUILD = desktop.BUILD
SCENES = ["mesh-1m", "objects", "immediate"]
USUAL = ["mesh-1m", "objects", "glxgears", "gears", "glplanet", "glblur", "noof"]


def command_for(name, frames):
    if name in SCENES:
        return [BUILD / "tests/bin/bench_scenes", "--frames", frames, name]
    if name == "glxgears":
        return [name, "-geometry", "640x480"]
    return [f"/usr/libexec/xscreensaver/{name}", "--window", "--geometry", "640x480", "--delay", 0]


def record(name, frames, display, path):
    """Gives the width, height and sum of each frame that the program got."""
    settings = {
        "DISPLAY": display,
        "LD_PRELOAD": BUILD / "tests/lib/libwitness.so",
        "WITNESS_FRAMES": frames,
    }
    command = command_for(name, frames)
    outcome = desktop.on_farlight(command, settings, timeout=300, flags=["--record", path])
    assert outcome.status == 0, outcome.ending()
    frames = re.findall(r"witness (\d+) (\d+) (\d+)\n", outcome.output)
    return [tuple(map(int, numbers)) for numbers in frames]


def render(path, folder, *flags):
    """Gives the seconds that it took."""
    command = [BUILD / "bin/farlight", "render", path, "-o", folder / "%04d.png", "--quiet", *flags]
    start = time.monotonic()
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stderr
    return time.monotonic() - start


def summary_of(file):
    image = Image.open(file).convert("RGB")
    return (*image.size, zlib.crc32(image.tobytes()))


def judge(name, frames, display, folder):
    path, whole, parts = folder / "take.flr", folder / "whole", folder / "parts"
    got = record(name, frames, display, path)
    whole_seconds = render(path, whole)
    last_seconds = render(path, parts, "--frames", str(frames - 1))
    for shard in range(3):
        render(path, parts, "--frames", f"0-{frames - 2}", "--shard", f"{shard}/3")

    names = sorted(os.listdir(whole))
    assert len(got) == len(names) == frames, f"{len(got)} frames were got, {len(names)} rendered"
    wrong = [file for file, summary in zip(names, got) if summary_of(whole / file) != summary]
    assert not wrong, f"not what the program got: {wrong[:5]}"
    same = filecmp.cmpfiles(whole, parts, names, shallow=False)[0]
    assert same == names, f"not as in a whole run: {sorted(set(names) - set(same))[:5]}"
    return (f"{len(set(got)):4} distinct frames, {path.stat().st_size / 1e3:8.0f} kB, "
            f"all in {whole_seconds:5.2f} s, the last in {last_seconds:5.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=USUAL,
                        help=f"glxgears, a screensaver, or one of {', '.join(SCENES)}")
    parser.add_argument("--frames", type=int, default=100, help="of each program, 5 or more")
    options = parser.parse_args()
    desktop.enter_network_namespace()
    failed = False
    with desktop.x_server() as display:
        for name in options.names:
            with tempfile.TemporaryDirectory() as folder:
                try:
                    verdict = judge(name, options.frames, display, Path(folder))
                except AssertionError as fault:
                    verdict, failed = f"FAILED: {fault}", True
            print(f"{name:16}{verdict}", flush=True)
    return failed


if __name__ == "__main__":
    sys.exit(main())
