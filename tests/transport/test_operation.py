"""Flags, the admin port, the log and signals."""

import re
import shutil
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import BUILD, ROOT, Server, clean_environment, program, wait_until
from processes import is_gone
from raw_client import (Client, Failure, Result, Trick, echo, pack, pack_call, refusal, session,
                        stand_in)


def farlightd(*flags, **variables):
    return subprocess.run([program("farlightd"), "--listen", "127.0.0.1:0", *flags], text=True,
                          env=clean_environment(**variables), capture_output=True, timeout=30)


@pytest.mark.parametrize("flags, variables, named", [
    (["--max-sessions", "0"], {}, "--max-sessions"),
    (["--max-sessions", "1.5"], {}, "whole number"),
    (["--max-sessions"], {}, "needs a value"),
    (["--batch-timeout", "nan"], {}, "seconds"),
    (["--log-format", "xml"], {}, "text|json"),
    (["--listen", "7420"], {}, "HOST:PORT"),
    (["--tls-cert", "x"], {}, "--tls-key"),
    (["--colour"], {}, "--colour"),
    (["--insecure=1"], {}, "--insecure takes no value"),
    (["--help=all"], {}, "--help takes no value"),
    (["-x"], {}, "no flag -x"),
    (["stray"], {}, "stray"),
    ([], {"FARLIGHT_WARM": "-1"}, "FARLIGHT_WARM"),
    ([], {"FARLIGHT_INSECURE": "perhaps"}, "FARLIGHT_INSECURE"),
])
def test_a_wrong_setting_gets_one_line(flags, variables, named):
    run = farlightd(*flags, **variables)
    assert run.returncode == 2 and run.stderr.count("\n") == 1 and named in run.stderr


def test_a_flag_comes_before_its_variable():
    variables = {"FARLIGHT_MAX_FRAME_SIDE": "100", "FARLIGHT_MAX_LIST_DEPTH": "5",
                 "FARLIGHT_NO_SHADERS": "True", "FARLIGHT_MAX_SESSIONS": ""}
    with stand_in("--max-list-depth", 6, env=variables) as server, session(server) as client:
        welcome = client.welcome
    assert (welcome.max_frame_side, welcome.max_list_depth, welcome.shaders) == (100, 6, False)


def test_the_manual_names_every_flag_and_metric():
    manual = (ROOT / "docs/operations.md").read_text()
    with stand_in(env={"FARLIGHT_TOKEN": "sesame"}) as server:
        metrics = re.findall(r"# TYPE (\w+)", server.get("/metrics")[1])
    flags = re.findall(r"--[a-z-]+", farlightd("--help").stdout)
    assert metrics and flags and [name for name in flags + metrics if name not in manual] == []


def test_a_port_in_use_is_one_line_of_text():
    with stand_in() as server:
        run = farlightd("--listen", server.address)
    assert run.returncode == 1
    assert re.fullmatch(rf'\S+Z error cannot_listen address={server.address} '
                        r'error="Address already in use"\n', run.stderr)


def test_text_stays_text_in_the_log():
    run = farlightd("--token-file", '/missing\n"\x1b[2J%s')
    assert run.stderr.count("\n") == 1 and r'"/missing\u000a\"\u001b[2J%s"' in run.stderr


def test_a_missing_session_program_is_named(tmp_path):
    with pytest.raises(RuntimeError, match="farlight-session"):
        Server(path=shutil.copy(program("farlightd"), tmp_path))


def test_readiness_follows_whether_sessions_can_start(tmp_path):
    folder = shutil.copytree(BUILD / "tests/stand_in", tmp_path / "bin")
    with Server("--warm", 0, path=folder / "farlightd") as server, session(server):
        (folder / "farlight-session").rename(folder / "away")
        assert refusal(server).cause == Failure.CAUSE_BUSY
        assert (server.get("/readyz")[0], server.get("/healthz")[0]) == (503, 200)
        (folder / "away").rename(folder / "farlight-session")
        wait_until(lambda: server.get("/readyz")[0] == 200)


def test_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6 loopback")
    with stand_in("--listen", "[::1]:0", "--admin", "[::1]:0") as server:
        assert echo(server.address).result == Result.OK
        assert server.get("/healthz") == (200, "ok\n")


def test_metrics_count_and_pass_promtool():
    with stand_in() as server, session(server):
        assert echo(server.address).result == Result.OK
        refusal(server, version=0)
        wait_until(lambda: server.metric('farlight_sessions_ended_total{reason="closed"}') == 1)
        assert server.metric('farlight_refusals_total{reason="denied"}') == 1
        assert server.metric("farlight_sessions") == 1
        assert server.metric("farlight_sessions_started_total") == 2
        text = server.get("/metrics?any=thing")[1]
    if not shutil.which("promtool"):
        pytest.skip("promtool is not installed")
    subprocess.run(["promtool", "check", "metrics"], input=text, text=True, check=True)


@pytest.mark.parametrize("request_text, start, end", [
    (b"HEAD /readyz HTTP/1.1\r\n\r\n", b"HTTP/1.1 200", b"\r\n\r\n"),
    (b"GET /other HTTP/1.0\r\n\r\n", b"HTTP/1.1 404", b"Not Found\n"),
    (b"POST /metrics HTTP/1.1\r\n\r\n", b"HTTP/1.1 405", b"Allowed\n"),
    (b"GET /" + b"a" * 300 + b" HTTP/1.1\r\n\r\n", b"HTTP/1.1 400", b"Request\n"),
    (b"GET /healthz HTTP/1.1\r\nContent-Length: junk\r\n\r\n", b"HTTP/1.1 400", b""),
], ids=range(5))
def test_the_admin_port_answers_odd_requests(request_text, start, end):
    with stand_in() as server, Client(server.admin) as client:
        client.send(request_text)
        answer = client.socket.makefile("rb").read()
    assert answer.startswith(start) and answer.endswith(end)


def test_idle_admin_connections_do_not_keep_probes_out():
    with stand_in() as server:
        crowd = [Client(server.admin) for _ in range(80)]
        assert farlightd("--check-health", "--admin", server.admin).returncode == 0
        assert crowd[0].socket.recv(1) == b""
        assert farlightd("--check-health", "--admin", server.address).returncode == 1


def test_standard_output_can_be_the_ready_descriptor():
    command = [BUILD / "tests/stand_in/farlightd", "--listen=127.0.0.1:0", "--admin=127.0.0.1:0",
               "--ready-fd=1", "--warm=0", "--exit-with-parent"]
    with subprocess.Popen(command, env=clean_environment(), stdout=subprocess.PIPE) as server:
        try:
            admin = server.stdout.read().decode().split()[1]
            # Were descriptor 1 free, the first would take it, and leave it to a file of libuv's.
            with Client(admin) as first, Client(admin) as second:
                for client in (first, second):
                    client.send(b"GET /metrics HTTP/1.0\r\n\r\n")
                    assert client.socket.makefile("rb").read().startswith(b"HTTP/1.1 200")
        finally:
            server.terminate()


def test_sigterm_lets_sessions_finish_and_resume():
    with stand_in() as server:
        with session(server, capabilities=["resume"]) as client:
            server.process.terminate()
            wait_until(lambda: server.get("/readyz")[0] == 503)
            assert server.get("/healthz")[0] == 200
            assert refusal(server).cause == Failure.CAUSE_BUSY
            with session(server, secret=client.welcome.secret) as again:
                assert again.works()
                again.send(pack(goodbye={}))
        assert server.process.wait(20) == 0


def test_draining_ends_with_its_grace():
    with stand_in("--drain-grace", 0.2) as server:
        with session(server) as client:
            client.send(pack_call(Trick.SPIN))
            server.process.terminate()
            assert "shutting down" in client.failure().text
        assert server.process.wait(20) == 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_session_process_outlives_its_gateway(number):
    with stand_in() as server, session(server) as busy, session(server) as idle:
        assert busy.works() and idle.works()
        busy.send(pack_call(Trick.SPIN))
        server.process.send_signal(number)
        wait_until(lambda: all(is_gone(pid) for pid in server.session_pids()))


def test_a_private_server_ends_with_its_parent():
    command = [BUILD / "tests/stand_in/farlightd", "--listen=127.0.0.1:0", "--exit-with-parent"]
    with subprocess.Popen(["sh", "-c", '"$@" & wait', "sh", *command], env=clean_environment(),
                          stderr=subprocess.PIPE, text=True) as parent:
        assert any("listening" in line for line in parent.stderr)
        parent.kill()
        assert "stopped" in parent.stderr.read()


def test_the_parent_is_the_process_and_not_its_thread():
    with ThreadPoolExecutor(1) as pool:
        server = pool.submit(stand_in).result()
    with server:
        time.sleep(0.3)
        assert echo(server.address).result == Result.OK
