#!/usr/bin/python3 -B
"""Runs real applications through a relay of 50 ms and 20 Mbit/s, and says what a frame costs there.

Each runs twice, with few frames and with more, so that starting it counts for nothing.
"""

import argparse
import dataclasses
import json
import sys
import tempfile
from pathlib import Path

sys.path += [str(Path(__file__).resolve().parents[1] / name)
             for name in ("support", "conformance", "bench")]
import applications  # noqa: E402
import desktop  # noqa: E402
from harness import Relay, Server, program  # noqa: E402

NAMES = ["rgl", "PyMOL", "Octave", "FreeCAD", "VTK"]
FEW, MORE = 10, 70


def run(application, frames, relay, display):
    """Returns the milliseconds of a frame, and the session's figures."""
    with tempfile.NamedTemporaryFile() as stats:
        launcher = [program("farlight"), "run", "--server", relay.address, "--stats", stats.name,
                    "--"]
        done = applications.run(dataclasses.replace(application, frames=frames), launcher,
                                {"DISPLAY": display})
        return done.ms, json.loads(Path(stats.name).read_text())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", default=NAMES, help=", ".join(NAMES))
    names = parser.parse_args().names
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no application {unknown.pop()}")
    desktop.enter_network_namespace()
    print("| Application | Frames a second | Round trips a frame | kB sent a frame | Waits for |")
    print("|---|---:|---:|---:|---|")
    with Server() as server, Relay(server.address, 0.05, 20e6) as relay, \
            desktop.x_server() as display:
        for application in (one for one in applications.APPLICATIONS if one.name in names):
            few = run(application, FEW, relay, display)[1]
            ms, more = run(application, MORE, relay, display)
            trips, sent = ((more[key] - few[key]) / (MORE - FEW)
                           for key in ("round_trips", "bytes_sent"))
            waits = [name for name, count in more["waits"].items()
                     if count > few["waits"].get(name, 0)]
            print(f"| {application.name} | {1000 / ms:.1f} | {trips:.1f} | {sent / 1000:.1f} |",
                  f"{', '.join(waits)} |", flush=True)


if __name__ == "__main__":
    main()
