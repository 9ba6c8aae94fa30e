#!/usr/bin/python3 -B
"""Measures what one node's task costs: its start, each frame, and a retry with nothing to do."""

import json
import statistics
import time
from pathlib import Path

from rig import FRAMES, call, isolate, job, pictures, write_model

MODEL = "ring.obj"
RUNS = 3


def seconds_for(folder, *flags):
    """The median of several runs. The last one's figures stay in stats.json."""
    times = []
    for _ in range(RUNS):
        start = time.monotonic()
        call("farlight", "render", *job(MODEL, folder), "--size", "1920x1080", "--stats",
             "stats.json", *flags)
        times.append(time.monotonic() - start)
    return statistics.median(times)


def run(_folder):
    write_model(MODEL, around=500, across=100)
    first = seconds_for("first", "--frames", "0")
    whole = seconds_for("whole")
    retry = seconds_for("whole", "--skip-existing")
    size = statistics.mean(picture.stat().st_size for picture in pictures("whole"))
    seconds_for("link", "--shard", "0/10", "--codec", "zstd")
    received = json.loads(Path("stats.json").read_text())["bytes_received"]
    print(f"a task of one frame         {first:6.2f} s")
    print(f"each further frame          {(whole - first) / (FRAMES - 1) * 1000:6.1f} ms")
    print(f"{FRAMES} frames, all there       {retry:6.2f} s")
    print(f"a picture on the disk       {size / 1000:6.0f} kB")
    print(f"a frame on the link in zstd {received / len(pictures('link')) / 1000:6.0f} kB")


if __name__ == "__main__":
    isolate(__doc__, [], run)
