"""The trials of what sessions cost each other: in memory, and in time."""

import contextlib
import os
import pathlib
import re
import resource
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from drawing import GL, Drawing, call, lit_ball, pack, screenful
from harness import Server
from processes import children
from trials import SIDE, is_right, references
from troublemakers import PRESENT


def footprint_mib(server):
    """Its processes' proportional shares of memory, and their page tables."""
    kib = 0
    for pid in (server.process.pid, *children(server.process.pid)):
        with contextlib.suppress(OSError):
            folder = pathlib.Path(f"/proc/{pid}")
            text = (folder / "smaps_rollup").read_text() + (folder / "status").read_text()
            kib += sum(map(int, re.findall(r"^(?:Pss|VmPTE):\s*(\d+)", text, re.MULTILINE)))
    return kib / 1024


@contextlib.contextmanager
def sampled(measure):
    """Yields a list that gets a measurement each second, and one at the end."""
    def watch():
        while not done.wait(1):
            samples.append(measure())

    samples, done = [], threading.Event()
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield samples
    finally:
        done.set()
        watcher.join()
    samples.append(measure())


def thousand(sessions=1000, frames=3, allowed_mib=6144):
    """All the sessions are open before the first draws, and stay so until the last has."""
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with Server("--max-sessions", sessions + 1) as server, contextlib.ExitStack() as stack:
        pictures = references(server, "native")
        drawings = [stack.enter_context(Drawing(server, "native", SIDE)) for _ in range(sessions)]
        together = threading.Barrier(sessions)

        def draw(number):
            drawings[number].socket.settimeout(600)
            together.wait()
            return sum(is_right(drawings[number], pictures, number + i) for i in range(frames))

        with sampled(lambda: footprint_mib(server)) as sizes, ThreadPoolExecutor(sessions) as pool:
            right = sum(pool.map(draw, range(sessions)))
    yield right == sessions * frames, f"{right} of {sessions * frames} frames are right"
    yield max(sizes) <= allowed_mib, f"{sessions} sessions took at most {max(sizes):.0f} MiB"


def frame_millis(drawing, frames=1200):
    """The median and the 99th percentile, at 60 frames a second."""
    frame = pack(batch={"commands": [*lit_ball(0), PRESENT]})
    times = []
    for _ in range(frames):
        start = time.monotonic()
        drawing.send(frame)
        while not drawing.expect("frame").last:
            pass
        times.append(1000 * (time.monotonic() - start))
        time.sleep(max(start + 1 / 60 - time.monotonic(), 0))
    return statistics.median(times), statistics.quantiles(times, n=100)[-1]


@contextlib.contextmanager
def busy_session(server):
    """It blends whole screens on every thread."""
    def work():
        while not done.is_set():
            drawing.run(call("glEnable", GL.BLEND), screenful(400), PRESENT)
            while not drawing.expect("frame").last:
                pass

    done = threading.Event()
    with Drawing(server, "native", 2048) as drawing, ThreadPoolExecutor(1) as pool:
        drawing.run(call("glBlendFunc", GL.SRC_ALPHA, GL.SRC_ALPHA))
        working = pool.submit(work)
        time.sleep(1)
        try:
            yield
        finally:
            done.set()
        working.result()


def cpu_seconds(pid):
    user, system = pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def neighbour(allowed_millis=1000 / 60):
    """A light session draws alone, and then beside a busy one."""
    with Server() as server, Drawing(server, "native", 256) as light:
        frame_millis(light, 20)
        alone = frame_millis(light)
        with busy_session(server):
            busy = server.session_pids()[-1]
            used, start = cpu_seconds(busy), time.monotonic()
            beside = frame_millis(light)
            cpus = (cpu_seconds(busy) - used) / (time.monotonic() - start)
    available = len(os.sched_getaffinity(0))
    yield cpus >= available / 2, f"the busy session kept {cpus:.1f} of {available} CPUs busy"
    yield beside[1] <= allowed_millis, (
        "a light frame takes {:.2f} ms alone (99% within {:.2f}), and {:.2f} ms beside a busy "
        "session (99% within {:.2f})".format(*alone, *beside))
