"""One render on several servers, and on a distant one."""

import json
import os
import signal
import socket

import numpy
import pytest

from command import SMALL, farlight, files, finish, refuse, start, succeed, write
from gltf_files import Gltf, paint
from harness import BUILD, ROOT, Relay, Server, wait_until
from meshes import SQUARE, WEDGE, obj, tube

LONG = ("--size", "320x240", "--samples", 1, "--turntable", 300, "--quiet")


@pytest.fixture
def mesh():
    return write("wedge.obj", obj(WEDGE))


@pytest.fixture
def servers():
    with Server("--resume-grace", 0) as one, Server("--resume-grace", 0) as other:
        yield one, other


def start_stalled(mesh, *servers):
    """Starts a render that cannot finish until its pictures are read, and has made the first."""
    process = start("render", mesh, *LONG, "-o", "-", "--server",
                    ",".join(server.address for server in servers), bufsize=0)
    return process, process.stdout.read(1)


def test_both_servers_draw_and_the_bytes_are_those_of_one(mesh, servers):
    whole = succeed("render", mesh, *LONG, "-o", "-").output
    with Relay(servers[0].address, 0.02) as one, Relay(servers[1].address, 0.02) as other:
        done = succeed("render", mesh, *LONG, "-o", "-", "--server", one.address, "--server",
                       other.address)
        assert min(one.bytes_down, other.bytes_down) > 20000
    assert done.output == whole and done.errors == ""


def test_a_folder_with_a_recording_and_a_bad_file(servers):
    for sides in range(3, 15):
        write(f"in/{sides}.obj", obj(tube(sides)))
    write("in/7.stl", "no mesh")
    write("in/take.flr", (ROOT / "tests/promises/1.0/recording.flr").read_bytes())
    both = ",".join(server.address for server in servers)
    for output, flags in [("one", ()), ("two", ("--server", both))]:
        assert "7.stl" in refuse("render", "in", "-o", output, "--quiet", *SMALL, *flags)
    assert files("one") == files("two") and len(files("one")) > 12


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGSTOP])
def test_carries_on_when_one_dies_or_stalls(mesh, servers, fate):
    whole = succeed("render", mesh, *LONG, "-o", "-").output
    process, head = start_stalled(mesh, *servers)
    wait_until(servers[0].session_pids)
    victim = servers[0].process.pid if fate == signal.SIGKILL else servers[0].session_pids()[0]
    os.kill(victim, fate)
    finish(process)
    servers[0].process.kill()
    assert process.returncode == 0 and head + process.output == whole


def test_a_server_that_comes_late_finishes_the_job(mesh, servers):
    whole = succeed("render", mesh, *LONG, "-o", "-").output
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with Relay("127.0.0.1:%d" % closed.getsockname()[1]) as late:
            process, head = start_stalled(mesh, servers[0], late)
            assert late.address.encode() in process.stderr.readline()
            late.target = servers[1].address
            wait_until(servers[1].session_pids)
            servers[0].process.kill()
            finish(process)
    assert process.returncode == 0 and head + process.output == whole


def test_fails_when_no_server_answers(mesh):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = "127.0.0.1:%d" % closed.getsockname()[1]
        done = farlight("render", mesh, "-o", "a.png", "--server", f"{address},{address}")
        assert done.returncode == 1 and "refused" in done.errors.splitlines()[-1]
        assert "only render" in refuse("status", "--server", address, "--server", address, status=2)


def test_a_folder_waits_for_no_answer_and_sends_no_mipmaps():
    for sides in range(3, 23):
        write(f"in/{sides}.obj", obj(tube(sides)))
    file = Gltf()
    noise = numpy.random.default_rng(1).integers(0, 256, (256, 256, 3))
    write("in/noise.gltf", str(file.mesh(SQUARE, paint(1, 1, 1, texture=file.texture(noise)))))
    stats = json.loads(succeed("render", "in", "-o", "out", "--stats", "-", *SMALL).output)
    assert (stats["frames"], stats["sessions"]) == (21, 1) and stats["round_trips"] <= 2
    alone = json.loads(succeed("render", "in/noise.gltf", "-o", "a.png", "--stats", "-",
                               *SMALL).output)
    assert alone["bytes_sent"] < 1.1 * 3 * 256 * 256


@pytest.mark.skipif((BUILD / "tests/sanitizer_runtime").exists(),
                    reason="a sanitizer cannot live under a limit on memory")
def test_an_input_that_ends_a_shared_session_costs_no_other():
    for name in "abde":
        write(f"in/{name}.json", json.dumps({"version": 1, "size": [64, 48],
                                             "objects": [{"shape": "cone"}]}))
    write("in/c.json", json.dumps({"version": 1, "size": [16384, 16384],
                                   "camera": {"position": [0, 0, 3]},
                                   "objects": [{"shape": "cube"}]}))
    with Server("--max-memory-mib", 400) as server, Relay(server.address, 0.05) as relay:
        done = farlight("render", "in", "-o", "out", "--quiet", "--server", relay.address)
    assert done.returncode == 1 and "in/c.json" in done.errors.splitlines()[-1]
    assert list(files("out")) == [f"{name}.png" for name in "abde"]
