#!/usr/bin/python3 -B
"""Times real applications on local llvmpipe and through farlight, and compares their pictures.

The status is 1 if one fails, draws another picture, or is below its floor.
"""

import argparse
import dataclasses
import json
import re
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy
from PIL import Image

from runs import PEER_TUNING, Failure, Server

sys.path.append(str(Path(__file__).resolve().parents[1] / "conformance"))
import desktop  # noqa: E402
from run_screensavers import compare  # noqa: E402

JOBS = Path(__file__).resolve().with_name("jobs")
RESULTS = desktop.BUILD / "applications"
LEAST_PERCENT = 98
TIMEOUT = 300


@dataclasses.dataclass
class Application:
    """Its command draws FRAMES frames, prints "TIME 1.5 ms" for one, and saves PICTURE.

    One that prints no time is timed as a whole.
    """

    name: str
    command: list
    floor: float = 0
    frames: int = 0
    settings: dict = dataclasses.field(default_factory=dict)


def glmark2(scene, name="glmark2"):
    return Application(f"{name} {scene}", [name, "--benchmark", scene], 0.85, 300,
                       {"LD_PRELOAD": desktop.BUILD / "tests/lib/libsteady_x11.so"})


APPLICATIONS = [
    Application("rgl", ["Rscript", JOBS / "rgl.R"], 2, 40),
    Application("Neverball", ["/usr/games/neverball"], 2, 100,
                {"LD_PRELOAD": desktop.BUILD / "tests/lib/libsteady_sdl.so",
                 "SDL_AUDIODRIVER": "dummy"}),
    Application("FreeCAD", ["freecad", "-u", "freecad.cfg", JOBS / "freecad_job.py"], 1.5, 60),
    Application("Octave", ["octave", "--no-gui", "--quiet", "--norc", JOBS / "octave.m"], 1.2, 30),
    Application("OpenSCAD", ["openscad", JOBS / "openscad.scad", "--quiet", "--preview",
                             "--imgsize", "1024,768", "--view", "axes,scales",
                             "-o", "picture.png"], 1),
    Application("PyMOL", ["/usr/bin/python3", "-m", "pymol", "-W", "800", "-H", "600",
                          "-r", JOBS / "pymol_job.py"], 0.85, 100),
    *map(glmark2, ["build", "texture", "shading", "bump", "shadow", "jellyfish"]),
    Application("VTK", ["/usr/bin/python3", JOBS / "vtk_job.py"], 0.85, 60),
    Application("Blender", ["blender", "--factory-startup", "-noaudio", "-p", "0", "0", "900",
                            "700", "--python", JOBS / "blender_job.py"], 0.85, 20),
    *(glmark2(scene, "glmark2-es2") for scene in ["build", "shading", "jellyfish"]),
]


@dataclasses.dataclass
class Run:
    ms: float
    picture: numpy.ndarray


def run(application, launcher, settings):
    """Runs it once, in a new home folder."""
    with tempfile.TemporaryDirectory() as home:
        shutil.copy(JOBS / "freecad.cfg", home)
        picture = Path(home, "picture.png")
        settings = settings | application.settings | {
            "HOME": home, "XDG_RUNTIME_DIR": home, "PICTURE": picture}
        if application.frames:
            settings["FRAMES"] = application.frames
        started = time.monotonic()
        outcome = desktop.run([*launcher, *desktop.with_settings(application.command, settings)],
                              TIMEOUT, home)
        whole_ms = 1000 * (time.monotonic() - started)
        if outcome.status != 0 or not picture.exists():
            raise Failure(f"on {'farlight' if launcher else 'llvmpipe'}, {outcome.ending()}")
        said = re.search(r"TIME ([\d.]+) ms", outcome.output)
        return Run(float(said[1]) if said else whole_ms,
                   numpy.asarray(Image.open(picture).convert("RGB"), dtype=int))


def agreement(name, ours, theirs):
    """The percentage of drawn pixels that agree. It saves both pictures and where they differ."""
    if ours.shape != theirs.shape or (theirs == theirs[0, 0]).all():
        raise Failure("the pictures differ in size, or llvmpipe's is blank")
    percent, wrong = compare(ours, theirs)
    marked = numpy.where(wrong[..., None], [255, 0, 0], theirs // 4)
    Image.fromarray(numpy.hstack([theirs, ours, marked]).astype(numpy.uint8)).save(
        RESULTS / f"{name}.png")
    return float(percent)


def measure(application, server, display, options):
    """Prints a row, and returns the faults."""
    stats = RESULTS / f"{application.name}.json"
    launcher = [desktop.BUILD / "bin/farlight", "run", "--server", server.address,
                "--engine", options.engine, "--stats", stats, "--"]
    both = PEER_TUNING | {"DISPLAY": display}
    peer = both | {"LIBGL_ALWAYS_SOFTWARE": 1, "GALLIUM_DRIVER": "llvmpipe",
                   "MESA_SHADER_CACHE_DIR": RESULTS / "llvmpipe-cache",
                   "MESA_EXTENSION_OVERRIDE": "-GL_EXT_texture_filter_anisotropic"}
    rounds = [(run(application, [], peer), run(application, launcher, both))
              for _ in range(options.warm_up + options.rounds)][options.warm_up:]
    theirs, ours = (statistics.median(one.ms for one in side) for side in zip(*rounds))
    last_theirs, last_ours = rounds[-1]
    percent = agreement(application.name, last_ours.picture, last_theirs.picture)
    needs = ", ".join(json.loads(stats.read_text())["fallbacks"])
    print(f"| {application.name} | {theirs:.1f} | {ours:.1f} | {theirs / ours:.2f}x |",
          f"{percent:.1f}% | {needs} |", flush=True)
    return (["the pictures differ"] * (percent < LEAST_PERCENT)
            + [f"below its floor of {application.floor}x"] * (theirs / ours < application.floor))


def parse():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only those whose names begin so")
    parser.add_argument("--script", action="append", type=Path, default=[],
                        help="instead, a job of your own, whose argument is the picture to save")
    parser.add_argument("--rounds", type=int, default=3, help="of which the median counts")
    parser.add_argument("--warm-up", type=int, default=1, help="rounds that fill the caches")
    parser.add_argument("--engine", default="auto")
    options = parser.parse_args()
    starts = tuple(name.lower() for name in options.names) or ""
    options.applications = (
        [Application(path.name, [path.resolve(), "picture.png"]) for path in options.script]
        or [one for one in APPLICATIONS if one.name.lower().startswith(starts)])
    if not options.applications or options.rounds < 1 or options.warm_up < 0:
        parser.error("that leaves nothing to run")
    return options


def main():
    options = parse()
    desktop.enter_network_namespace()
    RESULTS.mkdir(exist_ok=True)
    faults = []
    print("| Application | llvmpipe ms | farlight ms | Ratio | Within 8/255 | Needs Mesa for |")
    print("|---|---:|---:|---:|---:|---|")
    server = Server("--one-user", "--shader-cache", RESULTS / "farlight-cache")
    with server, desktop.x_server() as display:
        for application in options.applications:
            try:
                found = measure(application, server, display, options)
            except Failure as failure:
                found = [failure]
            faults += [f"{application.name}: {fault}" for fault in found]
    print("", *faults, f"The pictures are in {RESULTS}.", sep="\n")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
