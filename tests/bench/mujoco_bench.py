#!/usr/bin/python3 -B
"""Times MuJoCo's pictures on local llvmpipe and through farlight, in one run, and compares them.

The status is 1 if the pictures differ, or if farlight takes more memory or is below a target.
"""

import argparse
import dataclasses
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

import numpy
from PIL import Image

from runs import PEER_TUNING, Failure, Server, clean_environment, peak_mib

MODELS = ["share/mujoco/model/humanoid/humanoid.xml",
          "share/mujoco/model/humanoid/22_humanoids.xml",
          "share/mujoco/model/cube/cube_3x3x3.xml", "share/mujoco/model/flex/flag.xml",
          "lib/python3*/site-packages/gymnasium/envs/mujoco/assets/ant.xml"]

# For each size: the geometric mean of the ratios, and the least.
TARGETS = {"640x480": (8, 4), "128x128": (15, 6)}
LEAST_AGREEMENT = {"color": 0.995, "depth": 0.999, "segmentation": 0.999}


@dataclasses.dataclass
class Run:
    ms: float
    mib: float
    pictures: dict


def run(options, launcher, environment, expected, measure_memory, model, size):
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "run.npz")
        command = [*launcher, options.prefix / "bin/python", "-B",
                   Path(__file__).with_name("mujoco_frames.py"), model.resolve(), *size.split("x"),
                   str(options.frames), str(options.seconds), output]
        with subprocess.Popen(command, env=environment | {"MUJOCO_GL": options.gl}, cwd=folder,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as program:
            renderer = next((line for line in program.stdout if expected in line), None)
            mib = measure_memory(program.pid) if renderer else 0
        if program.returncode or not renderer:
            raise Failure(f"{model.name} did not run on {expected}")
        saved = dict(numpy.load(output))
    return Run(float(numpy.median(saved.pop("ms"))), mib, saved)


def agreement(kind, ours, theirs):
    """The share of the pixels that agree. Of colours, only those count that were drawn."""
    if kind == "depth":
        return numpy.isclose(ours, theirs, rtol=1e-3).mean()
    if kind == "segmentation":
        return (ours == theirs).all(axis=2).mean()
    drawn = ours.any(axis=2) | theirs.any(axis=2)
    return (abs(ours.astype(int) - theirs).max(axis=2) <= 4)[drawn].mean()


def save_pictures(path, ours, theirs):
    difference = numpy.minimum(16 * abs(ours.astype(int) - theirs), 255).astype(numpy.uint8)
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(numpy.hstack([theirs, ours, difference])).save(path)


def compare(options, server, model, size):
    """Prints a row, and returns the ratio and the faults."""
    theirs = run(options, [], clean_environment(**PEER_TUNING, EGL_PLATFORM="surfaceless"),
                 "llvmpipe", peak_mib, model, size)
    ours = run(options, [options.build / "bin/farlight", "run", "--engine", options.engine, "--"],
               server.env(), "farlight", lambda _: peak_mib(server.session_pids()[-1]), model, size)
    shares = {kind: agreement(kind, ours.pictures[kind], theirs.pictures[kind])
              for kind in LEAST_AGREEMENT}
    save_pictures(options.build / f"mujoco/{model.stem}-{size}.png", ours.pictures["color"],
                  theirs.pictures["color"])
    print(f"{model.stem[:24]:24} {size:>8} {theirs.ms:9.1f} {ours.ms:9.2f} "
          f"{theirs.ms / ours.ms:6.1f} {theirs.mib:6.0f} {ours.mib:6.0f}",
          *(f"{100 * share:8.3f}" for share in shares.values()), flush=True)
    faults = [f"the {kind} pictures differ" for kind, share in shares.items()
              if not share >= LEAST_AGREEMENT[kind]]
    faults += ["more memory than llvmpipe"] * (ours.mib >= theirs.mib)
    return theirs.ms / ours.ms, [f"{model.stem} at {size}: {fault}" for fault in faults]


def parse():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefix", type=Path, help="an environment with MuJoCo and Gymnasium")
    parser.add_argument("models", nargs="*", type=Path, help="further models")
    parser.add_argument("--only", action="store_true", help="leave out the environment's own")
    parser.add_argument("--size", action="append", metavar="WxH")
    parser.add_argument("--gl", choices=["osmesa", "egl"], default="osmesa")
    parser.add_argument("--engine", default="native")
    parser.add_argument("--one-core", action="store_true", help="hold every process to one core")
    parser.add_argument("--frames", type=int, default=90, help="the most for a model")
    parser.add_argument("--seconds", type=float, default=4, help="likewise")
    parser.add_argument("--build", type=Path, default=Path(__file__).resolve().parents[2] / "build")
    return parser.parse_intermixed_args()


def main():
    options = parse()
    options.build, options.prefix = options.build.resolve(), options.prefix.resolve()
    if options.one_core:
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    own = [] if options.only else [min(options.prefix.glob(name)) for name in MODELS]
    faults = []
    print(f"{'':33} {'llvmpipe':>9} {'farlight':>9} {'times':>6} {'MiB':>6} {'MiB':>6}",
          f"{'colour %':>8} {'depth %':>8} {'labels %':>8}")
    with Server(path=options.build / "bin/farlightd") as server:
        for size in options.size or TARGETS:
            results = [compare(options, server, model, size) for model in own + options.models]
            ratios = [ratio for ratio, _ in results]
            faults += [fault for _, found in results for fault in found]
            print(f"{size}: geometric mean {geometric_mean(ratios):.1f}, least {min(ratios):.1f}")
            mean, least = TARGETS.get(size, (0, 0))
            if geometric_mean(ratios) < mean or min(ratios) < least:
                faults.append(f"{size}: below its target")
    print(*faults, sep="\n")
    return bool(faults)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Failure as failure:
        sys.exit(f"mujoco_bench.py: {failure}")
