"""Runs the farlight command, and looks at what it leaves."""

import pathlib
import subprocess

import numpy
from PIL import Image

from harness import clean_environment, program

SMALL = ("--size", "96x72", "--samples", "2")
FRONT = ("--view", "0,0")


def start(*arguments, env=None, wrapper=(), **more):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | more
    return subprocess.Popen([*wrapper, program("farlight"), *map(str, arguments)],
                            env=env or clean_environment(), **streams)


def finish(process):
    """Gives the process its `output` as bytes and its `errors` as text."""
    process.output, errors = process.communicate(timeout=120)
    process.errors = (errors or b"").decode(errors="replace")
    assert "Sanitizer" not in process.errors and "runtime error" not in process.errors
    return process


def farlight(*arguments, **more):
    return finish(start(*arguments, **more))


def succeed(*arguments, **more):
    done = farlight(*arguments, **more)
    assert done.returncode == 0, done.errors
    return done


def refuse(*arguments, status=1, **more):
    """The command must fail with one line, which is returned."""
    done = farlight(*arguments, **more)
    assert done.returncode == status, done.errors
    assert done.errors.startswith("farlight: ") and done.errors.count("\n") == 1, done.errors
    return done.errors


def load(path):
    return numpy.asarray(Image.open(path)).astype(int)


def render(path, *flags):
    """The picture of an input that must render natively and without a word."""
    done = succeed("render", path, "-o", "picture.png", "--engine", "native", "--explain", *SMALL,
                   *flags)
    assert done.errors == ""
    return load("picture.png")


def render_each(paths, *flags):
    """The same for several inputs at once, as a list."""
    done = succeed("render", *paths, "-o", "each/%d.png", "--engine", "native", "--explain",
                   "--quiet", *SMALL, *flags)
    assert done.errors == ""
    return [load(f"each/{number}.png") for number in range(len(paths))]


def drawn(picture):
    """Which pixels are not the background."""
    return (picture != picture[0, 0]).any(axis=2)


def hue(pixel):
    return tuple(255 * int(channel > 100) for channel in pixel[:3])


def alike(one, other):
    """Whether two pictures differ by no more than rounding, but for a few pixels on edges."""
    return one.shape == other.shape and (abs(one - other).max(axis=2) > 3).mean() < 0.004


def files(folder):
    """The contents of all that is in a folder, hidden files too, by name."""
    return {path.name: path.read_bytes() for path in sorted(pathlib.Path(folder).iterdir())}


def write(path, contents):
    path = pathlib.Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return str(path)
