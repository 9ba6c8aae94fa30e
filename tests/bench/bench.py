#!/usr/bin/python3 -B
"""Times the benchmark scenes on local llvmpipe and through farlight, in one run.

The status is 1 if a picture differs from llvmpipe's or a target is missed.
"""

import argparse
import contextlib
import dataclasses
import sys
from pathlib import Path
from statistics import median

import numpy

import chart
from runs import Contenders, Failure

FIRST_FRAME = "first-frame"
FIRST_FRAME_TARGET = 5
LEAST_AGREEMENT = 0.998


@dataclasses.dataclass
class Case:
    name: str
    arguments: list
    frames: int
    target: float = None
    peer_scene: str = None  # What llvmpipe draws, where farlight lights every pixel.


CASES = [
    Case("mesh-10k", ["mesh-10k"], 60, 1.3),
    Case("mesh-100k", ["mesh-100k"], 40, 2.5),
    Case("mesh-1m", ["mesh-1m"], 15, 6),
    Case("mesh-10m", ["mesh-10m"], 5, 10),
    Case("objects", ["objects"], 15, 5),
    Case("immediate", ["immediate"], 25, 2),
    Case("fill", ["fill"], 25, 2),
    Case("textured", ["textured"], 25, 2.5),
    Case("shader", ["shader"], 40, 0.85),
    Case("pixel-lighting", ["mesh-100k"], 20, 2, "lighting-shader"),
    Case("mesh-1m-8k", ["mesh-1m", "--size", "7680x4320"], 5),
]

# A case, a greater one, and how many times the work that is.
GROWTH = [("mesh-1m", "mesh-10m", 10), ("mesh-1m", "mesh-1m-8k", 16)]


def model_cases(path):
    return [Case(path.stem, [path], 25),
            Case(f"{path.stem}-shuffled", [path, "--shuffled"], 25),
            Case(f"{path.stem}-two-sided", [path, "--two-sided"], 25)]


@dataclasses.dataclass
class Result:
    case: Case
    peer_ms: float
    ms: float
    peer_mib: float
    mib: float
    agreement: float

    @property
    def ratio(self):
        return self.peer_ms / self.ms

    def faults(self):
        if self.agreement < LEAST_AGREEMENT:
            yield "the pictures differ"
        if self.case.target and self.ratio < self.case.target:
            yield "below its target"
        if self.case.name == "mesh-1m" and self.mib >= self.peer_mib:
            yield "more memory than llvmpipe"


def agreement(ours, theirs):
    """The share of drawn pixels that are within 2/255 in every channel."""
    drawn = (ours.view(numpy.uint32) | theirs.view(numpy.uint32)).ravel() != 0
    ours, theirs = ours[drawn], theirs[drawn]
    far = (numpy.maximum(ours, theirs) - numpy.minimum(ours, theirs) > 2).view(numpy.uint32)
    return 1 - numpy.count_nonzero(far) / len(far) if len(far) else 0


def measure(contenders, case, rounds, times=lambda run: run.ms):
    """The two take turns, so that a change in the machine's load falls on both."""
    arguments = [*case.arguments, "--frames", str(case.frames)]
    peers = [case.peer_scene or arguments[0], *arguments[1:]]
    lighting = "pixel" if case.peer_scene else "vertex"
    pairs = [(contenders.llvmpipe(peers), contenders.farlight(arguments, lighting))
             for _ in range(rounds)]
    peer_ms, ms = (median(time for run in runs for time in times(run)) for runs in zip(*pairs))
    peer, ours = pairs[-1]
    return Result(case, peer_ms, ms, peer.peak_mib, ours.peak_mib,
                  agreement(ours.pixels, peer.pixels))


def measure_first_frame(contenders):
    """From the start of a new process to its first lit frame, with the server already warm."""
    case = Case(FIRST_FRAME, ["mesh-10k", "--size", "256x256"], 0, FIRST_FRAME_TARGET)
    return measure(contenders, case, 21, lambda run: [run.first_frame_ms])


def print_row(*cells):
    widths = [-18, 11, 11, 6, 6, 12, 12, 12]
    print("|", " | ".join(cell.rjust(width) if width > 0 else cell.ljust(-width)
                          for cell, width in zip(cells, widths)), "|", flush=True)


def print_result(result):
    target = result.case.target
    print_row(result.case.name, f"{result.peer_ms:.1f}", f"{result.ms:.2f}", f"{result.ratio:.1f}x",
              f"{target:g}x" if target else "", f"{result.peer_mib:.0f}", f"{result.mib:.0f}",
              f"{result.agreement:.3%}")


def print_growth(results):
    by_name = {result.case.name: result for result in results}
    for small, great, work in GROWTH:
        if small in by_name and great in by_name:
            before, after = by_name[small], by_name[great]
            print(f"From {small} to {great}, up to {work}x the work: "
                  f"{after.ms / before.ms:.1f}x the time, {after.mib / before.mib:.1f}x the memory")


def parse_options():
    names = [case.name for case in CASES] + [FIRST_FRAME]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", metavar="SCENE", default=names,
                        help=f"{', '.join(names)} (the default is all), or an OBJ file")
    parser.add_argument("--model", type=Path, action="append", default=[], metavar="OBJ",
                        help="also time this file as it comes, shuffled, and two-sided")
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parents[2] / "build")
    parser.add_argument("--rounds", type=int, default=1, help="turns that each side takes")
    parser.add_argument("--chart", type=Path, metavar="SVG", help="draw the ratios")
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--codec", default="auto")
    options = parser.parse_args()
    for scene in options.scenes:
        if scene not in names and not Path(scene).is_file():
            parser.error(f"{scene} is neither a scene nor a file")
    options.model += [Path(scene) for scene in options.scenes if scene not in names]
    return options


def measure_all(contenders, options):
    for case in CASES:
        if case.name in options.scenes:
            yield measure(contenders, case, options.rounds)
    for path in options.model:
        for case in model_cases(path):
            yield measure(contenders, case, options.rounds)
    if FIRST_FRAME in options.scenes:
        yield measure_first_frame(contenders)


def main():
    options = parse_options()
    flags = ["--engine", options.engine, "--codec", options.codec]
    results = []
    with contextlib.closing(Contenders(options.build.resolve(), flags)) as contenders:
        print_row("Scene", "llvmpipe ms", "farlight ms", "Ratio", "Target", "llvmpipe MiB",
                  "Session MiB", "Within 2/255")
        print_row("---", *["---:"] * 7)
        for result in measure_all(contenders, options):
            print_result(result)
            results.append(result)
    print_growth(results)
    if options.chart:
        options.chart.write_text(chart.draw(results))
    faults = [f"{result.case.name}: {fault}" for result in results for fault in result.faults()]
    return "\n".join(faults) or None


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (Failure, OSError) as failure:
        sys.exit(f"bench: {failure}")
