"""Runs bench_scenes once, on llvmpipe or through a farlight server, and gathers what it shows."""

import contextlib
import dataclasses
import json
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy

# llvmpipe is over twice as fast on dense meshes when malloc keeps its memory.
PEER_TUNING = {"MALLOC_TRIM_THRESHOLD_": "4000000000", "MALLOC_MMAP_THRESHOLD_": "1000000000"}

# Prints the time, then becomes the program, so that loading its libraries is counted.
STAMPED = ["bash", "-c", 'echo "${EPOCHREALTIME/,/.}"; exec "$@"', "bash"]


class Failure(Exception):
    """The benchmark cannot go on."""


@dataclasses.dataclass
class Run:
    ms: list
    first_frame_ms: float
    peak_mib: float
    pixels: numpy.ndarray


def peak_mib(pid):
    status = Path(f"/proc/{pid}/status").read_text()
    found = re.search(r"VmHWM:\s*(\d+)", status)
    return int(found[1]) / 1024 if found else 0


def read_pam(path):
    _, _, data = path.read_bytes().partition(b"ENDHDR\n")
    return numpy.frombuffer(data, numpy.uint8).reshape(-1, 4)


def run_scene(command, renderer, measure_memory, environment=None):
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
        self.log = tempfile.NamedTemporaryFile("r")
        with open(self.log.name, "w") as log:
            self.server = subprocess.Popen([build / "bin/farlightd", "--listen", "127.0.0.1:0"],
                                           stdout=log, stderr=log)
        self.launcher = [build / "bin/farlight", "run", "--server", self.address(), *flags, "--"]

    def address(self):
        for _ in range(200):
            found = re.search(r"127\.0\.0\.1:[1-9]\d*", Path(self.log.name).read_text())
            if found:
                return found[0]
            time.sleep(0.05)
        self.server.kill()
        raise Failure("farlightd did not start: " + self.log.read())

    def close(self):
        self.server.terminate()
        self.server.wait()
        self.log.close()

    def session_peak_mib(self, _):
        """The greatest peak among the server's processes: the others are spares, and idle."""
        peaks = []
        for status in Path("/proc").glob("[0-9]*/status"):
            with contextlib.suppress(OSError):
                if f"PPid:\t{self.server.pid}\n" in status.read_text():
                    peaks.append(peak_mib(status.parent.name))
        return max(peaks)

    def llvmpipe(self, arguments):
        return run_scene([*self.program, *arguments], "llvmpipe", peak_mib,
                         {**os.environ, **PEER_TUNING})

    def farlight(self, arguments):
        # The server starts a spare process after each session, which must not share the CPU.
        time.sleep(0.2)
        run = run_scene([*self.launcher, *self.program, *arguments], "farlight",
                        self.session_peak_mib)
        time.sleep(0.2)
        return run
