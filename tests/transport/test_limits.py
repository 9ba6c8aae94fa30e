"""The gateway's limits on counts, time and memory."""

import contextlib
import os
import resource

import pytest
from harness import wait_until
from raw_client import (SANITIZED, Client, Failure, Result, Trick, echo, is_gone, pack_call,
                        process_status, refusal, session, stand_in)


def kibibytes(pid, field):
    return int(process_status(pid)[field][0])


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


def test_strangers_give_way_to_clients_and_get_only_a_few_seconds():
    with stand_in("--max-connections", 3) as server:
        strangers = [Client(server.address) for _ in range(3)]
        strangers[2].send(b"\x09\x00")
        wait_until(lambda: echo(server.address).result == Result.OK)
        assert "too many" in strangers[0].failure().text
        assert "no Hello" in strangers[2].failure().text


def test_an_endless_batch_ends_only_its_session():
    with stand_in("--batch-timeout", 0.3) as server:
        with session(server) as bystander, session(server) as client:
            client.send(pack_call(Trick.SPIN))
            failure = client.failure()
            assert failure.cause == Failure.CAUSE_LIMIT and "--batch-timeout" in failure.text
            assert bystander.works()
            wait_until(lambda: is_gone(server.session_pids()[1]))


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


def test_idle_rings_give_their_pages_back():
    with stand_in() as server, session(server) as client:
        for _ in range(10):
            client.ask(Trick.ECHO, data=[bytes(1000000)])
        pid = server.session_pids()[0]
        assert kibibytes(pid, "RssShmem") > 4096
        wait_until(lambda: kibibytes(pid, "RssShmem") < 256)
        assert client.works()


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
        wait_until(lambda: holdings() <= before)
