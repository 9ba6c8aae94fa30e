"""Runs bench_scenes once, on llvmpipe or through a farlight server, and gathers what it shows."""

import dataclasses
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from harness import Server, clean_environment  # noqa: E402
from processes import kibibytes  # noqa: E402

# llvmpipe is over twice as fast on dense meshes when malloc keeps its memory.
PEER_TUNING = {"MALLOC_TRIM_THRESHOLD_": "4000000000", "MALLOC_MMAP_THRESHOLD_": "1000000000"}

# Prints the time, then becomes the program, so that loading its libraries is counted. It first
# waits for the server to replace the spare processes that earlier sessions took.
STAMPED = ["bash", "-c", 'sleep 0.3; echo "${EPOCHREALTIME/,/.}"; exec "$@"', "bash"]


class Failure(Exception):
    """The benchmark cannot go on."""


@dataclasses.dataclass
class Run:
    ms: list
    first_frame_ms: float
    peak_mib: float
    pixels: numpy.ndarray


def peak_mib(pid):
    return kibibytes(pid, "VmHWM") / 1024


def read_pam(path):
    _, _, data = path.read_bytes().partition(b"ENDHDR\n")
    return numpy.frombuffer(data, numpy.uint8).reshape(-1, 4)


def run_scene(command, renderer, measure_memory, environment):
    with tempfile.TemporaryDirectory() as folder:
        picture = Path(folder, "last.pam")
        with subprocess.Popen([*command, "--hold", "--picture", picture], env=environment,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as program:
            started, line = program.stdout.readline(), program.stdout.readline()
            peak = measure_memory(program.pid) if line else 0
        if program.returncode:
            raise Failure(f"the program failed on {renderer}")
        figures = json.loads(line)
        if renderer not in figures["renderer"]:
            raise Failure(f"expected {renderer}, but {figures['renderer']} drew the scene")
        first_frame_ms = 1000 * (figures["first_frame_at"] - float(started))
        return Run(figures["ms"], first_frame_ms, peak, read_pam(picture))


class Contenders:
    """The two ways to run the program. A farlightd of its own serves until close()."""

    def __init__(self, build, flags):
        self.program = [*STAMPED, build / "tests/bin/bench_scenes"]
        self.server = Server(path=build / "bin/farlightd")
        self.launcher = [build / "bin/farlight", "run", *flags, "--"]

    def close(self):
        self.server.stop()

    def llvmpipe(self, arguments):
        return run_scene([*self.program, *arguments], "llvmpipe", peak_mib,
                         clean_environment(**PEER_TUNING))

    def farlight(self, arguments, lighting="vertex"):
        return run_scene([*self.launcher, *self.program, *arguments], "farlight",
                         lambda _: peak_mib(self.server.session_pids()[-1]),
                         self.server.env() | {"FARLIGHT_LIGHTING": lighting})
