#!/usr/bin/python3
"""Times the rendering of large and of many meshes, which it makes itself.

    tests/command/loading.py [large] [folder] [pool]

large    A torus of ten million triangles, as binary STL and as PLY, at 640x480.
folder   A hundred small meshes at 640x480, through a link of 100 ms and 20 Mbit/s.
pool     Two turntables of a million triangles, on one server and on two that have a core each.
"""

import json
import os
import pathlib
import subprocess
import sys
import tempfile
import time

import numpy

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "support"))
from harness import Relay, Server, clean_environment, program  # noqa: E402


def torus(rings, sides):
    """Its vertices and its triangles, of which there are two for each ring and side."""
    ring, side = numpy.divmod(numpy.arange(rings * sides, dtype="<i4"), sides)
    around, across = ring * (2 * numpy.pi / rings), side * (2 * numpy.pi / sides)
    reach = 3 + numpy.cos(across)
    vertices = numpy.stack([reach * numpy.cos(around), reach * numpy.sin(around),
                            numpy.sin(across)], 1).astype("<f4")
    corners = [(ring + a) % rings * sides + (side + b) % sides
               for a, b in [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)]]
    return vertices, numpy.stack(corners, 1).reshape(-1, 3)


def write_stl(path, vertices, faces):
    facets = numpy.zeros(len(faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "u2")])
    facets["corners"] = vertices[faces]
    with open(path, "wb") as file:
        file.write(bytes(80) + len(faces).to_bytes(4, "little"))
        facets.tofile(file)


def write_ply(path, vertices, faces):
    rows = numpy.full(len(faces), 3, [("count", "u1"), ("corners", "<i4", 3)])
    rows["corners"] = faces
    with open(path, "wb") as file:
        file.write((f"ply\nformat binary_little_endian 1.0\nelement vertex {len(vertices)}\n"
                    "property float x\nproperty float y\nproperty float z\n"
                    f"element face {len(faces)}\nproperty list uchar int vertex_indices\n"
                    "end_header\n").encode())
        vertices.tofile(file)
        rows.tofile(file)


def render(*arguments):
    """The seconds of the whole command and of its loading, and its largest process in MB."""
    start = time.monotonic()
    # A child of this process would count this one's memory as its own.
    done = subprocess.run(["/usr/bin/time", "-f", "%M", program("farlight"), "render", "--quiet",
                           "--stats", "-", *arguments],
                          env=clean_environment(), capture_output=True, check=True)
    return (time.monotonic() - start, json.loads(done.stdout)["render"]["loading_seconds"],
            int(done.stderr.split()[-1]) * 1024 / 1e6)


def large():
    mesh = torus(4000, 1250)
    for name, write in [("large.stl", write_stl), ("large.ply", write_ply)]:
        write(name, *mesh)
        os.sync()
        figures = sorted(render(name, "-o", "large.png", "--size", "640x480") for _ in range(3))
        print("%s: %.2f s, of which loading %.2f s; largest process %.0f MB" % (name, *figures[1]))
        os.remove(name)


def folder():
    os.mkdir("small")
    for number in range(100):
        write_stl(f"small/{number}.stl", *torus(20 + number // 10, 15 + number % 10))
    with Server() as server, Relay(server.address, 0.1, 20e6) as link:
        figures = render("small", "-o", "out", "--size", "640x480", "--server", link.address)
    print("100 small meshes: %.2f s" % figures[0])


def pool():
    write_ply("heavy.ply", *torus(1000, 500))
    cores = sorted(os.sched_getaffinity(0))
    with Server(wrapper=("taskset", "-c", str(cores[0]))) as one, \
            Server(wrapper=("taskset", "-c", str(cores[-1]))) as other:
        for flags in [("--turntable", "200"), ("--turntable", "360", "--shadows")]:
            alone, both = (render("heavy.ply", *flags, "--size", "960x540", "-o", "out/",
                                  "--server", servers)[0]
                           for servers in (one.address, f"{one.address},{other.address}"))
            print(*flags, f"on one server: {alone:.2f} s; on two: {both:.2f} s, {both / alone:.2f}")


if __name__ == "__main__":
    cases = {"large": large, "folder": folder, "pool": pool}
    if set(sys.argv[1:]) - set(cases):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for case in sys.argv[1:] or cases:
            cases[case]()
