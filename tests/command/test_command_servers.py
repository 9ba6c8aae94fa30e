"""Named servers: reaching them, asking about them, and losing them."""

import json
import os
import signal
import socket
import subprocess

import pytest

from command import SMALL, farlight, files, finish, refuse, start, succeed, write
from harness import Relay, Server
from meshes import WEDGE, obj
from processes import children

LONG = ("--size", "320x240", "--samples", 1, "--turntable", 200, "--quiet")


@pytest.fixture
def mesh():
    return write("wedge.obj", obj(WEDGE))


@pytest.fixture
def verbs(mesh):
    return [(("render", mesh, "-o", "out.png", *SMALL), ()), (("run",), ("touch", "ran")),
            (("status",), ())]


def start_stalled(mesh, *flags):
    """Starts a render that cannot finish until its pictures are read, and has made the first."""
    process = start("render", mesh, *LONG, "-o", "-", *flags, bufsize=0)
    return process, process.stdout.read(1)


def test_a_named_server_gives_the_same_bytes_as_a_private_one(mesh):
    with Server() as server:
        by_flag = succeed("render", mesh, *SMALL, "-o", "-", "--server", server.address)
        by_variable = succeed("render", mesh, *SMALL, "-o", "-", env=server.env())
        assert len(server.session_pids()) == 2
    assert by_flag.output == by_variable.output == succeed("render", mesh, *SMALL, "-o", "-").output


def test_a_refused_connection(verbs):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = "127.0.0.1:%d" % closed.getsockname()[1]
        for verb, rest in verbs + [(("render", "wedge.obj", "wedge.obj", "-o", "out/"), ())]:
            line = refuse(*verb, "--server", address, *rest)
            assert address in line and "refused" in line
    assert list(files(".")) == ["wedge.obj"]


def test_tokens_and_tls(verbs):
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=test",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", "key", "-out", "cert"],
                   check=True, capture_output=True)
    write("token", "the right token of the test\n")
    write("other", "a wrong token of the test\n")
    with Server("--token-file", "token", "--tls-cert", "cert", "--tls-key", "key") as server:
        stale = server.env(FARLIGHT_TOKEN="a token that the flag overrides")
        for verb, rest in verbs:
            succeed(*verb, "--tls-ca", "cert", "--token-file", "token", *rest, env=stale)
            assert "token" in refuse(*verb, "--tls-ca", "cert", "--token-file", "other", *rest,
                                     env=stale)
            assert "certificate" in refuse(*verb, "--tls", "on", "--token-file", "token", *rest,
                                           env=stale)


def test_status(mesh):
    with Server("--max-sessions", 5) as server:
        process, _ = start_stalled(mesh, "--server", server.address)
        text = succeed("status", "--server", server.address).output.decode()
        facts = json.loads(succeed("status", "--json", env=server.env()).output)
        finish(process)
    assert facts["version"] == succeed("--version").output.decode().split()[1]
    assert (facts["engines"], facts["sessions"]) == (["native", "osmesa"], 1)
    for words in [facts["version"], "native, osmesa", f"CPU tier  {facts['tier']}", "1 of 5"]:
        assert words in text


def test_a_status_that_cannot_be_written_is_a_failure():
    with Server() as server, open("/dev/full", "wb") as full:
        assert "No space left" in refuse("status", env=server.env(), stdout=full)


def test_a_picture_above_the_servers_limit(mesh):
    with Server("--max-frame-side", 100) as server:
        line = refuse("render", mesh, *SMALL, "-o", "out.png", env=server.env())
        assert "96x72 with --samples 2" in line and "100" in line
        succeed("render", mesh, *SMALL, "--samples", 1, "-o", "out.png", env=server.env())


def test_carries_on_when_its_session_is_killed(mesh):
    with Server() as server:
        whole = succeed("render", mesh, *LONG, "-o", "-", env=server.env()).output
        process, head = start_stalled(mesh, "--server", server.address)
        os.kill(server.session_pids()[-1], signal.SIGKILL)
        finish(process)
        assert len(server.session_pids()) == 3
    assert process.returncode == 0 and head + process.output == whole
    # Nothing is said if no frame happened to be on its way.
    assert ["trying again from frame" in line for line in process.errors.splitlines()] in (
        [True], [])


def test_carries_on_when_its_private_server_is_killed(mesh):
    whole = succeed("render", mesh, *LONG, "-o", "-").output
    process, head = start_stalled(mesh)
    (server,) = children(process.pid)
    os.kill(server, signal.SIGKILL)
    assert finish(process).returncode == 0 and head + process.output == whole


def test_carries_on_through_another_server(mesh):
    with Server("--resume-grace", 0) as first, Server() as second, Relay(first.address) as balancer:
        whole = succeed("render", mesh, *LONG, "-o", "-", env=first.env()).output
        process, head = start_stalled(mesh, "--server", balancer.address)
        balancer.target = second.address
        first.process.kill()
        finish(process)
        assert len(second.session_pids()) == 1
    assert process.returncode == 0 and head + process.output == whole


def test_gives_up_when_no_server_comes_back(mesh):
    with Server("--resume-grace", 0.1) as server:
        process, _ = start_stalled(mesh, "--server", server.address, "--retry", 1)
        server.process.kill()
        server.process.wait()
        finish(process)
    assert process.returncode == 1 and "refused" in process.errors.splitlines()[-1]


def test_retry_waits_for_room_on_a_full_server(mesh):
    with Server("--max-sessions", 1) as server:
        first, _ = start_stalled(mesh, "--server", server.address)
        second = ("render", mesh, *SMALL, "-o", "out.png", "--server", server.address)
        assert farlight(*second).returncode == 1
        patient = start(*second, "--retry", 100)
        assert b"trying again" in patient.stderr.readline()
        assert finish(first).returncode == finish(patient).returncode == 0
    assert os.path.exists("out.png")
