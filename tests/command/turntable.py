#!/usr/bin/python3
"""Times a 120-frame turntable of a mesh as it comes, with shadows, and on Mesa."""

import argparse
import json
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "support"))
from harness import clean_environment, program  # noqa: E402

FRAMES = 120
SETTINGS = {"default": (), "shadows": ("--shadows",), "ground": ("--ground",),
            "osmesa": ("--engine", "osmesa")}
COLUMNS = ["seconds", "frames/s", "loading", "drawing", "transfer", "PNG", "saving"]


def measure(mesh, flags):
    """One whole run, with the start of its server, as a value for each column."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.monotonic()
        done = subprocess.run([program("farlight"), "render", mesh, "--turntable", str(FRAMES),
                               "-o", f"{folder}/%04d.png", "--quiet", "--stats", "-", *flags],
                              env=clean_environment(), stdout=subprocess.PIPE, check=True)
        seconds = time.monotonic() - start
    stats = json.loads(done.stdout)
    stages, own = stats["seconds"], stats["render"]
    return [seconds, FRAMES / seconds, own["loading_seconds"], stages["drawing"],
            stages["encoding"] + stages["link"] + stages["decoding"], own["png_seconds"],
            own["saving_seconds"]]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh")
    parser.add_argument("--runs", type=int, default=3, help="of each; the medians are shown")
    arguments = parser.parse_args()

    runs = {name: [] for name in SETTINGS}
    for _ in range(arguments.runs):
        for name, flags in SETTINGS.items():
            runs[name].append(measure(arguments.mesh, flags))
    medians = {name: list(map(statistics.median, zip(*rows))) for name, rows in runs.items()}

    print(" " * 8 + "".join(f"{column:>10}" for column in COLUMNS))
    for name, row in medians.items():
        print(f"{name:8}" + "".join(f"{value:10.2f}" for value in row))
    print(f"The default takes {medians['default'][0] / medians['osmesa'][0]:.2f} of Mesa's time.")


if __name__ == "__main__":
    main()
