"""The gateway's limits on counts, time and memory."""

import contextlib
import os
import resource
import signal
import time

import pytest
from harness import wait_until
from processes import is_gone, kibibytes
from raw_client import (SANITIZED, Client, Failure, Result, Trick, echo, pack_call, refusal,
                        session, stand_in)

HELLO_SECONDS = 5


@pytest.fixture(scope="module", autouse=True)
def patient():
    """A server on which the slow clocks run while the other tests do: see the last ones."""
    with stand_in() as server, session(server) as server.idler:
        for _ in range(10):
            server.idler.ask(Trick.ECHO, data=[bytes(1000000)])
        server.busy_rings = kibibytes(server.session_pids()[0], "RssShmem")
        server.stranger = Client(server.address)
        server.stranger.send(b"\x09\x00")
        yield server


@pytest.fixture(scope="module", autouse=True)
def held_up():
    """A server that is stopped with a connection accepted and its Hello still to come."""
    with stand_in() as server, Client(server.address) as server.client:
        wait_until(lambda: server.metric("farlight_connections") == 1)
        server.process.send_signal(signal.SIGSTOP)
        server.overdue_at = time.monotonic() + HELLO_SECONDS + 0.5
        yield server
        server.process.send_signal(signal.SIGCONT)


def test_sessions():
    with stand_in("--max-sessions", 2) as server, session(server):
        with session(server):
            run = echo(server.address)
            assert run.result == Result.UNREACHABLE and "--max-sessions" in run.error
        wait_until(lambda: server.metric("farlight_sessions") == 1)
        assert echo(server.address).result == Result.OK


def test_connections():
    with stand_in("--max-connections", 2) as server, session(server) as first, session(server):
        failure = refusal(server)
        assert failure.cause == Failure.CAUSE_BUSY and "--max-connections" in failure.text
        crowd = [Client(server.address) for _ in range(100)]
        assert crowd[0].failure().cause == Failure.CAUSE_BUSY
        assert server.metric("farlight_connections") <= 66 and first.works()


def test_an_endless_batch_ends_only_its_session():
    with stand_in("--batch-timeout", 0.3) as server:
        with session(server) as bystander, session(server) as client:
            client.send(pack_call(Trick.SPIN))
            failure = client.failure()
            assert failure.cause == Failure.CAUSE_LIMIT and "--batch-timeout" in failure.text
            assert bystander.works()
            wait_until(lambda: is_gone(server.session_pids()[1]))


def test_a_stranger_gives_way_to_a_client():
    with stand_in("--max-connections", 1) as server, Client(server.address) as stranger:
        wait_until(lambda: echo(server.address).result == Result.OK)
        assert "too many" in stranger.failure().text


def test_a_client_that_stops_reading_costs_no_memory_and_no_batch_time():
    with stand_in("--batch-timeout", 1) as server, session(server) as client:
        before = kibibytes(server.process.pid, "RssAnon")
        client.send(pack_call(Trick.FLOOD, 64, 1000000))
        client.socket.settimeout(1.5)
        with pytest.raises(TimeoutError):
            client.send(pack_call(Trick.SLEEP, data=[bytes(1000000)]) * 100)
        assert kibibytes(server.process.pid, "RssAnon") - before < 1024
        client.socket.settimeout(20)
        assert [client.receive().reply_part.data[-1] for _ in range(64)] == list(range(64))


def test_idle_time_counts_neither_work_nor_heartbeats():
    with stand_in("--idle-timeout", 0.5, "--heartbeat-timeout", 1) as server:
        with session(server) as client:
            assert client.ask(Trick.SLEEP, 800).result == 1
        run = echo(server.address, 0, 1)
    assert run.result == Result.LIMIT and "--idle-timeout" in run.error


@pytest.mark.skipif(SANITIZED, reason="the sanitizers need descriptors of their own")
def test_the_gateway_recovers_from_its_descriptor_limit():
    with stand_in() as server, session(server) as steady:
        resource.prlimit(server.process.pid, resource.RLIMIT_NOFILE, (40, 40))
        with contextlib.ExitStack() as crowd:
            for _ in range(60):
                crowd.enter_context(Client(server.address))
            wait_until(lambda: server.events("accept_paused"))
            assert steady.works()
        wait_until(lambda: echo(server.address).result == Result.OK)
        wait_until(lambda: server.get("/readyz")[0] == 200)


def test_sessions_leave_no_descriptors_or_mappings_behind():
    def holdings():
        with open(f"/proc/{server.process.pid}/maps") as maps:
            return len(os.listdir(f"/proc/{server.process.pid}/fd")), maps.read().count("memfd")

    with stand_in("--warm", 0) as server:
        session(server).close()
        wait_until(lambda: holdings()[1] == 0)
        before = holdings()
        for _ in range(30):
            with session(server) as client:
                assert client.works()
        wait_until(lambda: all(now <= then for now, then in zip(holdings(), before)))


def test_idle_rings_give_their_pages_back(patient):
    wait_until(lambda: kibibytes(patient.session_pids()[0], "RssShmem") < 256)
    assert patient.busy_rings > 4096 and patient.idler.works()


def test_a_stranger_gets_only_a_few_seconds(patient):
    assert f"no Hello came within {HELLO_SECONDS} s" in patient.stranger.failure().text


def test_a_gateway_that_was_held_up_does_not_blame_its_clients(held_up):
    time.sleep(max(held_up.overdue_at - time.monotonic(), 0))
    held_up.process.send_signal(signal.SIGCONT)
    assert held_up.get("/healthz")[0] == held_up.get("/readyz")[0] == 200
    assert held_up.client.hello().HasField("welcome")
