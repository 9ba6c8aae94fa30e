"""What the farm runs share: a private network, daemons, a model, and a reference."""

import argparse
import filecmp
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FRAMES = 200
PATIENCE = 120


def isolate(description, programs, run):
    """Calls run(folder) in new network and process namespaces, so nothing outlives it."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build folder")
    binaries = parser.parse_args().build.resolve() / "bin"
    for name in [name for name in os.environ if name.startswith(("FARLIGHT_", "SLURM_"))]:
        del os.environ[name]
    os.environ["PATH"] = f"{binaries}:/usr/sbin:/usr/bin:/sbin:/bin"
    missing = [name for name in ["farlight", "ip", *programs] if not shutil.which(name)]
    require(not missing, f"this run needs {', '.join(missing)}")
    require(os.geteuid() == 0, "this run needs root, to make its namespaces")

    if os.getpid() != 1 or interfaces() != ["lo"]:
        spaces = ["--net", "--uts", "--pid", "--mount-proc", "--fork", "--kill-child"]
        os.execvp("unshare", ["unshare", *spaces, sys.executable, "-B", *sys.argv])
    call("hostname", "localhost")
    call("ip", "link", "set", "lo", "up")
    with tempfile.TemporaryDirectory(prefix="farlight-farm-") as name:
        folder = Path(name)
        folder.chmod(0o755)
        os.chdir(folder)
        try:
            run(folder)
        except BaseException:
            show_logs(folder)
            raise


def interfaces():
    """The names of the network interfaces that are up or are the loopback."""
    lines = call("ip", "-brief", "link").splitlines()
    return [line.split()[0] for line in lines if line.startswith("lo ") or " DOWN " not in line]


def show_logs(folder):
    for log in sorted(folder.glob("*.log")):
        print(f"--- {log.name}", *log.read_text().splitlines()[-15:], sep="\n", file=sys.stderr)


def require(condition, complaint):
    if not condition:
        sys.exit(f"FAILED: {complaint}")


def call(*command):
    """Runs a command that must succeed, and gives its output."""
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    require(done.returncode == 0, f"{command[0]} ended with {done.returncode}: {done.stderr}")
    return done.stdout.strip()


def start(name, *command):
    """Starts a command in the background, with its output in NAME.log."""
    with open(f"{name}.log", "w") as log:
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)


def wait_for(what, probe, interval=0.05):
    """Gives the first true value of probe()."""
    deadline = time.monotonic() + PATIENCE
    while not (value := probe()):
        require(time.monotonic() < deadline, f"gave up waiting for {what}")
        time.sleep(interval)
    return value


def write_model(path, around=200, across=60):
    """A ring with ribs, so that every frame of its turntable differs from the others."""
    with open(path, "w") as model:
        for i in range(around):
            for j in range(across):
                u, v = math.tau * i / around, math.tau * j / across
                tube = 0.3 + 0.05 * math.sin(9 * u) + 0.1 * math.cos(u)
                reach = 1 + tube * math.cos(v)
                print("v", reach * math.cos(u), reach * math.sin(u), tube * math.sin(v), file=model)
        for i in range(around):
            for j in range(across):
                corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]
                print("f", *(a % around * across + b % across + 1 for a, b in corners), file=model)


def job(model, folder):
    """The arguments of `farlight render` for the whole sequence."""
    return [model, "--turntable", str(FRAMES), "--size", "1280x720", "-o", f"{folder}/%04d.png"]


def pictures(folder):
    return sorted(Path(folder).glob("[0-9]*.png"))


def require_same_as_single_run(model, folder):
    """The folder must hold the files of one plain run, to the byte, and nothing else."""
    call("farlight", "render", *job(model, "single"), "--skip-existing")
    names = sorted(os.listdir("single"))
    distinct = {Path("single", name).read_bytes() for name in names}
    require(len(distinct) == FRAMES, f"a single run gave {len(distinct)} distinct pictures")
    strays = set(os.listdir(folder)) ^ set(names)
    require(not strays, f"missing or left over: {sorted(strays)}")
    _, different, unread = filecmp.cmpfiles("single", folder, names, shallow=False)
    require(not different + unread, f"not as in a single run: {different + unread}")
    print(f"PASSED: all {FRAMES} files are those of a single run, to the byte")
