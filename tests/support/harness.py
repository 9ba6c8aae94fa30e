"""What the Python tests share: the built programs, a private farlightd, and a relay."""

import json
import os
import pathlib
import signal
import subprocess
import tempfile
import time
import urllib.error
import urllib.request

from relay import Relay

__all__ = ["BUILD", "ROOT", "Relay", "Server", "clean_environment", "program", "wait_until"]

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("FARLIGHT_BUILD", ROOT / "build")).resolve()
CRASHES = {signal.SIGABRT, signal.SIGBUS, signal.SIGFPE, signal.SIGILL, signal.SIGPIPE,
           signal.SIGSEGV}


def program(name):
    """The path of a built program, the product's or a test's."""
    for folder in ("bin", "tests/bin"):
        if (BUILD / folder / name).exists():
            return str(BUILD / folder / name)
    raise FileNotFoundError(f"{name} is not built in {BUILD}")


def clean_environment(**more):
    """The environment without the user's own farlight settings, but for the CPU tier."""
    kept = {name: value for name, value in os.environ.items()
            if not name.startswith("FARLIGHT_")
            or name in ("FARLIGHT_BUILD", "FARLIGHT_TIER", "FARLIGHT_MESA")}
    return kept | more


def wait_until(condition, seconds=20):
    """Returns the condition's first true value, and fails if there is none in time."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "what was awaited did not happen"
        time.sleep(0.01)
    return value


class Server:
    """A farlightd on free loopback ports. Later flags override the ones given here."""

    def __init__(self, *flags, env=None, path=None, wrapper=()):
        self._log = tempfile.NamedTemporaryFile("a")
        ready, told = os.pipe()
        self.process = subprocess.Popen(
            [*wrapper, path or program("farlightd"), "--listen", "127.0.0.1:0",
             "--admin", "127.0.0.1:0", "--ready-fd", str(told), "--log-format", "json",
             "--exit-with-parent", *map(str, flags)],
            env=clean_environment(**(env or {})), stderr=self._log, pass_fds=[told])
        os.close(told)
        with open(ready) as lines:
            addresses = lines.read().split()
        if not addresses:
            self.process.wait()
            raise RuntimeError(f"farlightd did not start: {self.log()}")
        self.address, self.admin = addresses

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()

    def stop(self):
        """Stops the server, and fails if it crashed, or it or a sanitizer found something wrong."""
        running = self.process.poll() is None
        self.process.send_signal(signal.SIGINT)
        status = self.process.wait(30)
        log = self.log()
        assert -status not in CRASHES, f"farlightd died of {signal.Signals(-status).name}: {log}"
        assert not (running and status > 0), log
        assert "Sanitizer" not in log and "runtime error" not in log, log

    def env(self, **more):
        """An environment that leads a client to this server."""
        return clean_environment(**{"FARLIGHT_SERVER": self.address, **more})

    def log(self):
        return pathlib.Path(self._log.name).read_text()

    def events(self, name):
        """The log's events of one kind, as dictionaries."""
        lines = self.log().split("\n")[:-1]
        return [event for event in (json.loads(line) for line in lines if line.startswith("{"))
                if event["event"] == name]

    def session_pids(self):
        """The process of each session that has started, in order."""
        return [event["pid"] for event in self.events("session_started")]

    def get(self, path):
        """The status and the text of an admin route."""
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(f"http://{self.admin}{path}", timeout=20) as answer:
                return answer.status, answer.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()

    def metric(self, name):
        """One sample of /metrics. The name includes its labels."""
        lines = self.get("/metrics")[1].splitlines()
        return int(dict(line.split() for line in lines if not line.startswith("#"))[name])
