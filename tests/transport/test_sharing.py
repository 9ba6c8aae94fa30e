"""Clients that share a server: the dead among them, tokens' shares, and the pace of handshakes."""

import contextlib
import os
import signal
import socket
import struct

import pytest
from harness import wait_until
from processes import kibibytes
from raw_client import (Client, Failure, Trick, pack, pack_call, refusal, session, stand_in,
                        start_echo)
from relay import split_address


def resumable(server, **fields):
    return session(server, capabilities=["resume"], **fields)


def await_held(server, count):
    wait_until(lambda: server.metric("farlight_sessions_held") == count)


@pytest.fixture
def tokens(tmp_path):
    file = tmp_path / "tokens"
    file.write_text("# two teams\nalder\nbirch\n")
    return file


def test_a_killed_client_gives_way_before_one_whose_proxy_hung_up():
    with stand_in("--max-sessions", 2) as server:
        cut = resumable(server)
        cut.close()
        with start_echo(server.address, 0, 1) as killed:
            wait_until(lambda: server.metric("farlight_sent_bytes_total") > 100
                       and server.metric("farlight_sessions") == 2)
            killed.kill()
        await_held(server, 2)
        with session(server) as newcomer, session(server, secret=cut.welcome.secret) as again:
            assert newcomer.works() and again.works()
        assert server.events("session_ended")[0]["session"] == 2


def test_a_client_that_hung_up_gives_way_and_a_silent_one_does_not():
    with stand_in("--max-sessions", 2, "--heartbeat-timeout", 2) as server:
        with resumable(server) as silent:
            await_held(server, 1)
            resumable(server).close()
            await_held(server, 2)
            with session(server):
                assert refusal(server).cause == Failure.CAUSE_BUSY
                with session(server, secret=silent.welcome.secret) as again:
                    assert again.works()


def test_a_token_gets_only_its_share(tokens):
    with stand_in("--token-file", tokens, "--max-sessions-per-token", 1) as server:
        with resumable(server, token=b"alder") as first, session(server, token=b"birch") as other:
            failure = refusal(server, token=b"alder")
            assert failure.cause == Failure.CAUSE_BUSY and "per-token" in failure.text
            assert first.works() and other.works()
            first.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            first.close()
            await_held(server, 1)
            assert refusal(server, token=b"birch").cause == Failure.CAUSE_BUSY
            with session(server, token=b"alder"):
                assert server.metric('farlight_token_sessions{token="1"}') == 1
        assert server.metric('farlight_token_sessions_started_total{token="1"}') == 2
        assert server.metric('farlight_token_refusals_total{token="2"}') == 1
        assert [event["token"] for event in server.events("session_started")] == [1, 2, 1]
        assert [event["token"] for event in server.events("refused")] == [1, 2]
        assert "alder" not in server.log() + server.get("/metrics")[1]


def test_a_token_keeps_its_number_and_its_sessions_through_a_reload(tokens):
    with stand_in("--token-file", tokens, "--max-sessions-per-token", 1) as server:
        with session(server, token=b"alder") as removed, session(server, token=b"birch"):
            tokens.write_text("cedar\nbirch\n")
            server.process.send_signal(signal.SIGHUP)
            wait_until(lambda: server.events("reloaded"))
            (added,) = server.events("token_added")
            assert (added["token"], added["position"]) == (3, 1)
            assert refusal(server, token=b"birch").cause == Failure.CAUSE_BUSY
            assert refusal(server, token=b"alder").cause == Failure.CAUSE_REFUSED
            assert removed.works() and server.metric('farlight_token_sessions{token="1"}') == 1
        wait_until(lambda: 'token="1"' not in server.get("/metrics")[1])


def test_one_address_is_paced_and_then_refused_while_another_is_served():
    with stand_in("--max-handshakes-per-second", 1) as server:
        crowd = [Client(server.address) for _ in range(60)]
        for client in crowd[:7]:
            client.send(pack(hello={"version": 1, "status": True}))
        wait_until(lambda: server.metric('farlight_refusals_total{reason="rate"}') >= 20)
        with socket.create_connection(split_address(server.address), 20, ("127.0.0.2", 0)) as other:
            other.sendall(pack(hello={"version": 1, "status": True}))
            assert b"stand-in" in other.makefile("rb").read()
        # Five seconds' worth go at once, and two seconds' worth wait for their turns.
        assert all(client.receive().HasField("status") for client in crowd[:7])
        assert "--max-handshakes-per-second" in server.events("refused")[0]["detail"]


def test_a_crowded_server_keeps_no_pages_of_what_it_has_sent():
    crowd = max(32, 4 * len(os.sched_getaffinity(0))) + 1
    with stand_in("--max-sessions", crowd + 1) as server, contextlib.ExitStack() as stack:
        for _ in range(crowd):
            stack.enter_context(session(server))
        with session(server) as client:
            client.send(pack_call(Trick.FLOOD, 20, 500000))
            for number in range(20):
                assert client.receive().reply_part.data == bytes([number]) * 500000
            assert client.receive().HasField("reply")
            assert kibibytes(server.session_pids()[-1], "RssShmem") < 1024
