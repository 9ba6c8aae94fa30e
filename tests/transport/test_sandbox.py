"""What a session process may and may not do, on files and processes that the test has made."""

import errno
import os
import pathlib
import shutil
import socket
import subprocess
import tempfile

import pytest
from harness import BUILD, Server, program
from processes import process_status
from raw_client import SANITIZED, Client, Trick, session, stand_in

pytestmark = pytest.mark.skipif(SANITIZED, reason="a sanitised build has no sandbox")
DENIED = (errno.EPERM, errno.EACCES)


@pytest.fixture(scope="module")
def folder():
    """Anyone may read and write here, so that only the sandbox can be what refuses."""
    with tempfile.TemporaryDirectory() as made:
        path = pathlib.Path(made)
        (path / "token").write_text("sesame")
        for name in ("farlightd", "farlight-session"):
            shutil.copy(BUILD / "tests/stand_in" / name, path)
        for each in (path, *path.iterdir()):
            each.chmod(0o777)
        yield path


@pytest.fixture(scope="module", params=[
    [],
    ["setpriv", "--reuid=4321", "--regid=4321", "--clear-groups"],
    ["setpriv", "--bounding-set=-all", "--inh-caps=-all"],
    ["setpriv", "--bounding-set=-setuid", "--inh-caps=-all"],
    [program("without"), "landlock"],
], ids=["as it is", "as a user", "without capabilities", "without CAP_SETUID", "without Landlock"])
def server(request, folder):
    if subprocess.run([*request.param, "/bin/true"], capture_output=True).returncode:
        pytest.skip("only root can change its user and capabilities")
    with Server("--token-file", folder / "token", "--max-memory-mib", 200,
                path=folder / "farlightd", wrapper=request.param) as running:
        with Client(running.address) as client:
            running.sandbox = client.hello(status=True, token=b"sesame").status.sandbox
        running.may_change_user = "--inh-caps=-all" not in request.param
        yield running


@pytest.fixture
def attempt(server):
    with session(server, token=b"sesame") as client:
        assert client.works()
        yield lambda deed, path="", number=0: client.ask(
            Trick.ATTEMPT, number, data=[deed.encode(), bytes(pathlib.Path(path))]).error


def test_it_has_no_privileges(server, attempt):
    status = process_status(server.session_pids()[-1])
    assert int(status["CapEff"][0], 16) == int(status["CapPrm"][0], 16) == 0
    assert status["NoNewPrivs"] == ["1"]
    assert ("0" not in status["Uid"]) == ("unprivileged" in server.sandbox)
    assert "unprivileged" in server.sandbox or not server.may_change_user


def test_the_server_names_each_missing_mechanism(server):
    missing = {event["missing"] for event in server.events("sandbox_incomplete")}
    assert missing == {"unprivileged", "landlock", "seccomp"} - set(server.sandbox)


def test_no_sockets(attempt):
    for family in (socket.AF_INET, socket.AF_INET6, socket.AF_UNIX):
        assert attempt("socket", number=family) == errno.EPERM


def test_no_programs(attempt, folder):
    assert attempt("execute", folder / "farlight-session") == errno.EPERM
    assert attempt("fork") == errno.EPERM


def test_no_file_changes(attempt, folder):
    for deed in ("write", "truncate", "remove"):
        assert attempt(deed, folder / "token") in DENIED
    assert attempt("create", folder / "new") in DENIED
    assert (folder / "token").read_text() == "sesame" and not (folder / "new").exists()


def test_no_secrets(server, attempt, folder):
    assert attempt("read", folder / "token") in DENIED
    assert attempt("read", folder) in DENIED
    assert attempt("read", f"/proc/{server.process.pid}/cmdline") in DENIED


def test_no_reach_to_the_gateway_or_another_session(server, attempt):
    with session(server, token=b"sesame") as other:
        assert other.works()
        for pid in (server.process.pid, server.session_pids()[-1]):
            for deed in ("signal", "signal-thread", "peek", "take-every-cpu"):
                assert attempt(deed, number=pid) == errno.EPERM


def test_no_loosening_of_its_bonds(attempt):
    assert attempt("outlive") == attempt("set-limit") == errno.EPERM


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="it takes two CPUs")
def test_it_keeps_to_the_cpus_that_the_server_was_given(folder):
    cpu = min(os.sched_getaffinity(0))
    with Server(path=folder / "farlightd", wrapper=["taskset", "-c", str(cpu)]) as server, \
            session(server) as client:
        assert client.ask(Trick.ATTEMPT, 0, data=[b"take-every-cpu", b""]).error == errno.EPERM
        assert os.sched_getaffinity(server.session_pids()[-1]) == {cpu}


def test_memory_is_limited(attempt):
    assert attempt("allocate", number=150) == 0
    assert attempt("allocate", number=150) == errno.ENOMEM
    assert attempt("allocate-shared", number=4096) == errno.ENOMEM


def test_mesa_has_what_it_needs(server, attempt):
    assert attempt("compile") == 0
    assert (attempt("read", "/usr/lib") == 0) == ("landlock" in server.sandbox)


def test_it_inherits_no_secret_and_no_descriptor():
    variables = {"FARLIGHT_TOKEN": "sesame", "OTHER_SECRET": "x", "FARLIGHT_TIER": "c"}
    with stand_in(env=variables) as server, session(server, token=b"sesame") as client:
        names = {each.partition(b"=")[0] for each in client.ask(Trick.ENVIRONMENT).data}
        assert b"FARLIGHT_TIER" in names and not names & {b"FARLIGHT_TOKEN", b"OTHER_SECRET"}
        if os.geteuid() == 0:
            descriptors = pathlib.Path(f"/proc/{server.session_pids()[0]}/fd")
            assert sorted(each.name for each in descriptors.iterdir()) == ["0", "1", "2", "4"]
