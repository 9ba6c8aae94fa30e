#!/usr/bin/python3 -B
"""Measures farlight through a relay that delays, slows and cuts the link.

The status is 1 if a target is missed. FARLIGHT_BUILD names the build, if it is not build/.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path += [str(Path(__file__).resolve().parents[1] / name) for name in ("support", "conformance")]
import desktop  # noqa: E402
from harness import Relay, Server, clean_environment, program  # noqa: E402

TIMED_OUT = 124  # What timeout(1) exits with.


def run_client(relay, *arguments, codec="auto", **variables):
    """Returns link_client's results and its session's figures."""
    environment = clean_environment(FARLIGHT_SERVER=relay.address, FARLIGHT_CODEC=codec,
                                    **variables)
    output = subprocess.check_output([program("link_client"), *map(str, arguments)],
                                     env=environment, timeout=120)
    *results, stats = map(json.loads, output.splitlines())
    return results, stats


def run_unmodified(relay, command, codec="auto", status=0):
    """Returns the figures of a program under `farlight run`."""
    with tempfile.NamedTemporaryFile() as stats:
        done = subprocess.run([program("farlight"), "run", "--server", relay.address, "--codec",
                               codec, "--stats", stats.name, "--", *map(str, command)],
                              env=clean_environment(), stdout=subprocess.DEVNULL, timeout=120)
        if done.returncode != status:
            raise subprocess.CalledProcessError(done.returncode, command)
        return json.loads(Path(stats.name).read_text())


def run_scene(server, name, frames, codec="auto"):
    """Returns the relay, which has counted the bytes."""
    with Relay(server.address) as relay:
        run_unmodified(relay, [program("bench_scenes"), name, "--warm-up", 1,
                               "--frames", frames - 1], codec)
    return relay


def run_gears(server, seconds, round_trip, megabits):
    with desktop.x_server() as display, Relay(server.address, round_trip, megabits * 1e6) as relay:
        return run_unmodified(relay, ["timeout", seconds, "glxgears", "-display", display,
                                      "-geometry", "1280x720"], status=TIMED_OUT)


def queries(server):
    """1,000 rounds of five calls at 100 ms: at most 3 round trips"""
    with Relay(server.address, round_trip=0.1) as relay:
        stats = run_client(relay, "queries", 1000)[1]
    # The time is the witness that no wait went uncounted.
    trips, seconds = stats["round_trips"] + 1, stats["seconds"]["total"]
    return (f"{trips} round trips with the handshake, and {seconds:.2f} s after it",
            trips <= 3 and seconds < 0.3)


def gears(server):
    """glxgears at 1280x720, 100 ms, 20 Mbit/s: 30 frames a second, each within 200 ms"""
    stats = run_gears(server, 10, 0.1, 20)
    rate, latency = stats["frames_per_second"], stats["latency"]
    return (f"{rate:.1f} frames a second, shown {1000 * latency['mean']:.0f} ms after the swap "
            f"and {1000 * latency['worst']:.0f} ms at worst",
            rate >= 30 and latency["worst"] <= 0.2)


def codecs(server, frames=60):
    """mesh-10k at 1080p: at most 450 kB a frame with --codec zstd"""
    sizes = {codec: run_scene(server, "mesh-10k", frames, codec).bytes_down / frames / 1000
             for codec in ("zstd", "raw", "lz4", "jpeg")}
    return (", ".join(f"{codec} {size:.0f} kB" for codec, size in sizes.items()),
            sizes["zstd"] <= 450)


def immediate(server, frames=10):
    """The immediate scene after its first frame: at most 2% of that frame's upload"""
    first = run_scene(server, "immediate", 1, "raw").bytes_up
    later = (run_scene(server, "immediate", 1 + frames, "raw").bytes_up - first) / frames
    return (f"{later / first:.3%}: {later / 1000:.1f} kB a frame after {first / 1e6:.1f} MB",
            later <= 0.02 * first)


def mesh(server):
    """The upload of a mesh of a million triangles: at most half"""
    plain, compressed = (run_scene(server, "mesh-1m", 1, codec).bytes_up
                         for codec in ("raw", "zstd"))
    return f"{compressed / 1e6:.1f} MB in place of {plain / 1e6:.1f}", compressed <= plain / 2


def drift(server, frames=20):
    """A mesh in which one vertex in 200 changes each frame: at most 1% of it a frame"""
    with Relay(server.address, bits_per_second=20e6) as relay:
        few, more = (run_client(relay, "drift", count)[1]["bytes_sent"]
                     for count in (2, 2 + frames))
    return f"{(more - few) / frames / 1000:.1f} kB a frame", (more - few) / frames <= 14400


def cut_run(server, count, frames, seed=1):
    """Returns how many frames are as in an uncut run, and how often the client resumed."""
    with Relay(server.address) as relay:
        uncut = run_client(relay, "frames", frames, codec="zstd")[0]
    # A client has no session to resume until its handshake is over.
    places = range(1000, relay.bytes_up + relay.bytes_down)
    points = random.Random(seed).sample(places, count)
    with Relay(server.address) as relay:
        relay.cut_after(*points)
        cut, stats = run_client(relay, "frames", frames, codec="zstd")
    assert len(set(uncut)) == len(cut) == frames
    return sum(ours == theirs for ours, theirs in zip(cut, uncut)), stats["resumes"]


def cuts(server, frames=200):
    """The link cut at 100 random points: every frame the same as in an uncut run"""
    # Points that are close together can meet the same connection, so there are some to spare.
    same, resumes = cut_run(server, 110, frames)
    return (f"{same} of {frames} frames the same, after {resumes} resumes",
            same == frames and resumes >= 100)


def main():
    cases = {case.__name__: case for case in (queries, gears, codecs, immediate, mesh, drift, cuts)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CASE", default=list(cases),
                        help=f"{', '.join(cases)} (the default is all)")
    names = parser.parse_args().names
    if unknown := set(names) - set(cases):
        parser.error(f"there is no case {unknown.pop()}")
    desktop.enter_network_namespace()
    missed = False
    with Server() as server:
        for name in names:
            measured, met = cases[name](server)
            print(cases[name].__doc__)
            print(f"    {'met' if met else 'MISSED'}: {measured}", flush=True)
            missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
