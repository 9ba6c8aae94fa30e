"""Runs other people's GL programs, cut off from the network, on farlight or on llvmpipe.

As a script, it runs its arguments as a command in a network namespace of their own.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from harness import BUILD, clean_environment  # noqa: E402

# llvmpipe claims no more than farlight does, so that a program takes the same path on both.
LLVMPIPE = {
    "LIBGL_ALWAYS_SOFTWARE": "1",
    "GALLIUM_DRIVER": "llvmpipe",
    "MESA_GL_VERSION_OVERRIDE": "2.1",
    "MESA_GLSL_VERSION_OVERRIDE": "120",
}
LLVMPIPE_GL3 = LLVMPIPE | {
    "MESA_GL_VERSION_OVERRIDE": "3.3",
    "MESA_GLSL_VERSION_OVERRIDE": "330",
    "MESA_GLES_VERSION_OVERRIDE": "3.0",
}


@dataclass
class Outcome:
    status: int | None  # None if the time ran out.
    output: str
    stats: dict = field(default_factory=dict)

    def ending(self):
        """One line on how the program ended."""
        how = "timed out" if self.status is None else f"status {self.status}"
        lines = [line for line in self.output.splitlines() if line.strip()]
        return f"{how}: {lines[-1][:200]}" if lines else how


def enter_network_namespace():
    """Starts this script again in a namespace that has only loopback, and no user's settings."""
    if os.environ.get("FARLIGHT_TEST_ISOLATED"):
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        return
    as_user = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
    command = ["unshare", "--net", *as_user, sys.executable, "-B", *sys.argv]
    os.execvpe("unshare", command, clean_environment(FARLIGHT_TEST_ISOLATED="1"))


@contextlib.contextmanager
def x_server(*options, screen="1280x1024x24"):
    """Yields the name of a new display, which has no socket on the network or on disk."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-nolisten", "unix", "-noreset"]
    with subprocess.Popen(
        [*command, "-screen", "0", screen, *options],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as server:
        try:
            number = server.stdout.readline().strip()
            if not number:
                raise RuntimeError("Xvfb did not start")
            yield f":{number}"
        finally:
            server.terminate()


def with_settings(command, settings):
    return ["env", *(f"{name}={value}" for name, value in settings.items()), *map(str, command)]


def through_farlight(command, settings, flags=()):
    """The command line. A sanitized drop-in needs its runtime loaded before all else."""
    runtime = BUILD / "tests" / "sanitizer_runtime"
    if runtime.exists() and BUILD not in Path(command[0]).parents:
        preload = f"{runtime.read_text()} {settings.get('LD_PRELOAD', '')}"
        settings = settings | {"LD_PRELOAD": preload, "ASAN_OPTIONS": "detect_leaks=0"}
    return [BUILD / "bin" / "farlight", "run", *flags, "--", *with_settings(command, settings)]


def run(command, timeout, folder=None):
    """Runs a command, and ends it with all its children if the time runs out."""
    with subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        try:
            output = process.communicate(timeout=timeout)[0]
            return Outcome(process.returncode, output)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return Outcome(None, process.communicate()[0])


def on_llvmpipe(command, settings, timeout=60, folder=None):
    return run(with_settings(command, LLVMPIPE | settings), timeout, folder)


def on_farlight(command, settings, timeout=60, folder=None, flags=()):
    with tempfile.TemporaryDirectory() as scratch:
        stats = Path(scratch) / "stats.json"
        line = through_farlight(command, settings, ["--stats", stats, *flags])
        outcome = run(line, timeout, folder)
        if stats.exists() and stats.stat().st_size:
            outcome.stats = json.loads(stats.read_text())
        return outcome


if __name__ == "__main__":
    enter_network_namespace()
    os.execvp(sys.argv[1], sys.argv[1:])
