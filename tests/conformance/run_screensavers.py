#!/usr/bin/python3
"""Runs xscreensaver's GL programs through farlight, and compares one frame with llvmpipe's."""

import functools
from pathlib import Path

import numpy
from PIL import Image

import desktop
import suite

PROGRAMS = Path("/usr/libexec/xscreensaver")
TOLERANCE = 8
NEEDED_PERCENT = 98


def capture(runner, name, display, picture, options, **more):
    command = [PROGRAMS / name, "--window", "--geometry", "640x480", "--delay", "0"]
    settings = {
        "DISPLAY": display,
        "LD_PRELOAD": desktop.BUILD / "tests" / "lib" / "libsteady_frames.so",
        # Some read memory that they never set. These two have malloc zero all of it.
        "MALLOC_PERTURB_": 255,
        "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0",
        "STEADY_FRAME": options.frame,
        "STEADY_PICTURE": picture.resolve(),
    }
    picture.unlink(missing_ok=True)
    return runner(command, settings, options.timeout, **more)


def compare(ours, reference):
    """Returns the percentage of drawn pixels that agree, and a mask of those that do not.

    A pixel is drawn if in either picture it is not the reference's commonest colour.
    """
    codes = [picture @ [65536, 256, 1] for picture in (ours, reference)]
    colours, counts = numpy.unique(codes[1], return_counts=True)
    background = colours[counts.argmax()]
    drawn = (codes[0] != background) | (codes[1] != background)
    wrong = numpy.abs(ours - reference).max(axis=2) > TOLERANCE
    return 100 - 100 * wrong.sum() / max(drawn.sum(), 1), wrong


def judge(name, display, options):
    folder = options.results / "screensavers"
    reference = folder / f"{name}-{options.frame}-llvmpipe.ppm"
    if not reference.exists():
        outcome = capture(desktop.on_llvmpipe, name, display, reference, options)
        if not reference.exists():
            return suite.Verdict("FAIL", f"no frame on llvmpipe: {outcome.ending()}")

    picture = folder / f"{name}-farlight.ppm"
    engine = ["--engine", options.engine]
    outcome = capture(desktop.on_farlight, name, display, picture, options, flags=engine)
    if outcome.status != 0 or not picture.exists():
        return suite.Verdict("FAIL", outcome.ending(), outcome.stats)
    ours, theirs = (numpy.asarray(Image.open(path), dtype=int) for path in (picture, reference))
    picture.unlink()

    if (theirs == theirs[0, 0]).all():
        return suite.Verdict("FAIL", "llvmpipe's frame is blank, and proves nothing", outcome.stats)
    percent, wrong = compare(ours, theirs)
    mismatch = folder / f"{name}-mismatch.png"
    mismatch.unlink(missing_ok=True)
    if percent >= NEEDED_PERCENT:
        return suite.Verdict("pass", f"{percent:.2f}%", outcome.stats)
    marked = numpy.where(wrong[..., None], [255, 0, 0], theirs // 4)
    Image.fromarray(numpy.hstack([ours, theirs, marked]).astype(numpy.uint8)).save(mismatch)
    note = f"{percent:.2f}%, see farlight, llvmpipe and their difference in {mismatch}"
    return suite.Verdict("FAIL", note, outcome.stats)


def main():
    parser = suite.argument_parser(__doc__)
    parser.add_argument("--frame", type=int, default=12, help="the frame to compare, from 1")
    options = parser.parse_args()
    if not (options.list or options.only):
        parser.error("give a list or --only")
    desktop.enter_network_namespace()
    (options.results / "screensavers").mkdir(parents=True, exist_ok=True)
    entries = suite.read_list(options.list) if options.list else []
    suite.run(entries, functools.partial(judge, options=options), options)


if __name__ == "__main__":
    main()
