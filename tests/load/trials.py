"""The trials. Each yields its findings, as whether a promise held and a line of figures."""

import collections
import contextlib
import os
import pathlib
import random
import re
import resource
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

import troublemakers
from drawing import Drawing, Ended, lit_ball
from harness import Server, wait_until
from processes import kibibytes
from raw_client import Client

ENGINES = ["native", "osmesa"]
SIDE = 512
VARIANTS = 7
SMALLEST_ALLOCATION = 32


def private_mib(pid):
    text = pathlib.Path(f"/proc/{pid}/smaps_rollup").read_text()
    return sum(map(int, re.findall(r"Private_(?:Clean|Dirty):\s*(\d+)", text))) / 1024


def references(server, engine, side=SIDE):
    """Each variant's picture, drawn with the server to itself."""
    with Drawing(server, engine, side) as drawing:
        pictures = [drawing.picture(*lit_ball(variant)) for variant in range(VARIANTS)]
    assert len(set(pictures)) == VARIANTS
    return pictures


def is_right(drawing, pictures, number):
    return drawing.picture(*lit_ball(number % VARIANTS)) == pictures[number % VARIANTS]


def crowd(sessions=100, frames=5):
    """Many sessions draw at once, and then rest."""
    def draw(number):
        drawings[number].socket.settimeout(120)
        return sum(is_right(drawings[number], pictures, number + i) for i in range(frames))

    for engine in ENGINES:
        with Server() as server, contextlib.ExitStack() as stack:
            pictures = references(server, engine)
            wait_until(lambda: server.metric("farlight_spare_processes") == 2)
            drawings = [stack.enter_context(Drawing(server, engine, SIDE)) for _ in range(sessions)]
            with ThreadPoolExecutor(sessions) as threads:
                right = sum(threads.map(draw, range(sessions)))
            yield right == sessions * frames, \
                f"{engine}, {sessions} sessions: {right} of {sessions * frames} frames are right"

            time.sleep(5)
            sizes = [private_mib(pid) for pid in server.session_pids()[1:]]
            yield max(sizes) <= 25, (f"{engine}, private memory of an idle session: median "
                                     f"{statistics.median(sizes):.1f} MiB, most {max(sizes):.1f}")


def holdings(server):
    """The gateway's private KiB, descriptors and mappings, once only its spares are left."""
    wait_until(lambda: server.metric("farlight_sessions") + server.metric("farlight_connections")
               == 0 and server.metric("farlight_spare_processes") == 2)
    time.sleep(0.5)
    folder = pathlib.Path(f"/proc/{server.process.pid}")
    return (kibibytes(server.process.pid, "RssAnon"), len(os.listdir(folder / "fd")),
            (folder / "maps").read_text().count("\n"))


def churn(sessions=5000, warm_up=200):
    """Sessions open, draw a frame and close, one after another."""
    def visit(number):
        with Drawing(server, side=32) as drawing:
            return is_right(drawing, pictures, number)

    with Server("--max-handshakes-per-second", 0) as server:
        pictures = references(server, "auto", 32)
        all(map(visit, range(warm_up)))
        before = holdings(server)
        right = sum(map(visit, range(sessions)))
        after = holdings(server)
    yield right == sessions, f"{right} of {sessions} sessions drew the right frame"

    # The heap's peak varies by a few pages. This is a quarter of the least that a leak could take.
    slack = {"KiB of memory": sessions * SMALLEST_ALLOCATION / 4 / 1024, "descriptors": 0,
             "mappings": 0}
    for what, first, last in zip(slack, before, after):
        yield last <= first + slack[what], \
            f"the gateway had {first} {what} before them, and {last} after"


def hostile(seconds=20):
    """One client draws on each engine while others misbehave."""
    def misbehave(trouble):
        chance = random.Random(1)
        while time.monotonic() < end:
            trouble(server, chance)
            deeds[trouble.__name__.replace("_", " ")] += 1
            time.sleep(0.05)

    deeds = collections.Counter()
    with Server("--max-memory-mib", 256, "--batch-timeout", 5) as server, \
            contextlib.ExitStack() as stack, ThreadPoolExecutor(len(troublemakers.ALL)) as threads:
        steady = [(stack.enter_context(Drawing(server, engine, SIDE)), references(server, engine))
                  for engine in ENGINES]
        end = time.monotonic() + seconds
        others = threads.map(misbehave, troublemakers.ALL)
        verdicts = []
        while time.monotonic() < end:
            verdicts += [is_right(*each, len(verdicts)) for each in steady]
        list(others)
    yield all(verdicts), (f"{sum(verdicts)} of {len(verdicts)} steady frames were the same to the "
                          "byte, while others would " +
                          ", ".join(f"{deed} {count} times" for deed, count in deeds.items()))


def descriptors(limit=64, strangers=200):
    """More clients come than the gateway has descriptors for, and leave again."""
    def newcomer_draws():
        with contextlib.suppress(Ended, ConnectionError), Drawing(server, side=SIDE) as drawing:
            return is_right(drawing, pictures, 0)

    with Server() as server, Drawing(server, side=SIDE) as steady:
        pictures = references(server, "auto")
        resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, (limit, limit))
        with contextlib.ExitStack() as stack:
            for number in range(strangers):
                client = stack.enter_context(Client(server.address))
                if number % 2:
                    client.send(troublemakers.HELLO)
            wait_until(lambda: server.events("accept_paused"))
            right = sum(is_right(steady, pictures, number) for number in range(20))
        left_at = time.monotonic()
        yield right == 20, f"at its limit of {limit}, {right} of 20 steady frames were right"
        drew = wait_until(newcomer_draws)
        served_at = time.monotonic()
        ready = wait_until(lambda: server.get("/readyz")[0] == 200)
        yield drew and ready, (f"a new client had its frame {served_at - left_at:.1f} s after "
                               f"{strangers} others left")
