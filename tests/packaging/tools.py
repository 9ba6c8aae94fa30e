"""What the packaging tests share: running commands, containers, and judging a picture."""
import contextlib
import ctypes
import os
import subprocess
import time
from pathlib import Path

from PIL import Image, ImageStat

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parent.parent
DEPLOY = SOURCE / "deploy"
SCENE = "share/farlight/scenes/first-light.json"
# The samples have shadows, which Mesa does not draw.
PLAIN_SCENE = '{"version": 1, "size": [320, 180], "objects": [{"shape": "knot"}]}'
INSTALL = "apt-get -qq update; apt-get -qq install"
CLONE_NEWNET = 0x40000000

# outside.c by the equation: 0.2 x 0.2 of ambient light, and 0.8 x (1, 0.5, 0) of diffuse.
OUTSIDE_COLOR = "214 112 10"


def attempt(*command, variables=None, timeout=3600, **options):
    """Runs a command with none of the caller's FARLIGHT_ variables."""
    environment = {name: value for name, value in os.environ.items()
                   if not name.startswith("FARLIGHT_")}
    return subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          env=environment | (variables or {}), timeout=timeout, **options)


def run(*command, **options):
    """The output of a command that must succeed."""
    result = attempt(*command, **options)
    assert result.returncode == 0, f"{command}\n{result.stdout[-6000:]}\n{result.stderr[-6000:]}"
    return result.stdout.strip()


def await_success(*command, seconds=60):
    deadline = time.monotonic() + seconds
    while attempt(*command).returncode != 0 and time.monotonic() < deadline:
        time.sleep(0.2)
    return run(*command)


@contextlib.contextmanager
def own_network():
    """Moves this process, and what it starts, into a network that has only loopback."""
    libc = ctypes.CDLL(None)
    with open("/proc/self/ns/net") as outer:
        assert libc.unshare(CLONE_NEWNET) == 0
        try:
            run("ip", "link", "set", "lo", "up")
            yield
        finally:
            assert libc.setns(outer.fileno(), CLONE_NEWNET) == 0


def assert_is_picture(path):
    with Image.open(path) as picture:
        assert ImageStat.Stat(picture.convert("L")).stddev[0] > 10, f"{path} is blank"


class Container:
    def __init__(self, name):
        self.name = name

    def shell(self, script, user="root"):
        return run("podman", "exec", "--user", user, self.name, "bash", "-euo", "pipefail", "-c",
                   script)

    def fetch(self, path, folder):
        run("podman", "cp", f"{self.name}:{path}", folder)
        return folder / Path(path).name

    def assert_renders(self, engine, folder, farlight="farlight", user="nobody"):
        self.shell(f"cd /tmp; echo '{PLAIN_SCENE}' >plain.json;"
                   f"{farlight} render plain.json --engine {engine} -o {engine}.png", user)
        assert_is_picture(self.fetch(f"/tmp/{engine}.png", folder))

    def inspect(self, field):
        return run("podman", "inspect", "--format", "{{" + field + "}}", self.name)

    def log(self):
        return attempt("podman", "logs", self.name).stderr

    def assert_has_no_mesa(self):
        installed = self.shell("dpkg-query --show --showformat '${Package}\\n'").split()
        assert [name for name in installed if "mesa" in name or "llvm" in name] == []


@contextlib.contextmanager
def container(*arguments):
    name = run("podman", "run", "--detach", "--pull=never", *arguments)
    try:
        yield Container(name)
    finally:
        run("podman", "rm", "--force", "--time=0", name)


def clean_root(image, *options):
    """A container that waits for commands. It shares the host's network, to reach apt's sources."""
    return container("--init", "--network=host", *options, image, "sleep", "infinity")
