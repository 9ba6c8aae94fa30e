"""The first message, the framing, and what a session's end looks like to its client."""

import os
import random
import signal
import socket
import struct
import threading

import pytest
from harness import wait_until
from raw_client import (Client, Failure, Result, Trick, echo, framed, pack, pack_call, refusal,
                        session, stand_in)


@pytest.fixture(scope="module")
def server():
    with stand_in("--max-frame-side", 999, "--max-list-depth", 77, "--no-shaders",
                  "--max-message-mib", 5) as running:
        yield running


def test_the_welcome_carries_the_limits(server):
    with session(server, version=9, capabilities=["unheard-of"]) as client:
        welcome = client.welcome
    assert (welcome.version, welcome.max_frame_side, welcome.max_list_depth) == (1, 999, 77)
    assert (welcome.shaders, welcome.max_message_size) == (False, 5 << 20)
    assert not welcome.capabilities and not welcome.secret


def test_a_hello_without_a_version_is_refused(server):
    assert refusal(server, version=0).cause == Failure.CAUSE_REFUSED


def test_messages_may_follow_the_hello_at_once_and_in_any_pieces(server):
    data = pack(hello={"version": 1}) + pack_call(Trick.ECHO, data=[b"a" * 3000]) * 2
    with Client(server.address) as client:
        for at in range(len(data)):
            client.send(data[at:at + 1])
        assert client.receive().HasField("welcome")
        assert [client.receive().reply.result for _ in range(2)] == [1, 2]


def test_a_plain_client_moves_many_ringfuls_without_heartbeats(server):
    payloads = [random.Random(i).randbytes(size)
                for i, size in enumerate([2030, 2036, 2040, 2050, 65536, 1900000] * 4)]
    with session(server) as client:
        calls = b"".join(pack_call(Trick.ECHO, data=[payload]) for payload in payloads)
        sender = threading.Thread(target=client.send,
                                  args=[pack_call(Trick.SLEEP, 100) + calls])
        sender.start()
        client.receive()
        assert all(client.receive(heartbeats=True).reply.data == [each] for each in payloads)
        sender.join()


@pytest.mark.parametrize("junk", [
    b"GET / HTTP/1.1\r\n\r\n", framed(b""), framed(b"\x0a\xff\xff"), b"\xff" * 5000,
    struct.pack("<I", 2049), pack_call(Trick.ECHO), pack(goodbye={}), pack(heartbeat={}),
], ids=range(8))
def test_junk_in_place_of_a_hello_gets_a_reason_and_no_process(server, junk):
    started = server.metric("farlight_sessions_started_total")
    with Client(server.address) as client:
        client.send(junk)
        assert client.failure().cause == Failure.CAUSE_PROTOCOL
    assert server.metric("farlight_sessions_started_total") == started


@pytest.mark.parametrize("junk", [
    pack(hello={"version": 1}), framed(b"\x12\xff\xff"), framed(b"\x12" * 3000), framed(b""),
    framed(b"\x4a\xff\xff"), pack(heartbeat={"released": 1 << 40}),
], ids=range(6))
def test_a_malformed_message_ends_only_its_session(server, junk):
    with session(server) as bystander, session(server) as client:
        client.send(junk)
        assert client.failure().cause == Failure.CAUSE_PROTOCOL
        assert bystander.works()


def test_a_link_message_of_a_later_version_is_passed_over(server):
    with session(server) as client:
        client.send(framed(b"\x3a\x01x"))
        assert client.works()


def test_a_message_may_fill_the_limit_but_not_pass_it(server):
    def call_of(size):
        overhead = len(pack_call(Trick.SLEEP, data=[bytes(size)])) - size - 4
        return pack_call(Trick.SLEEP, data=[bytes(size - overhead)])

    with session(server) as client:
        client.send(call_of(5 << 20) * 2 + call_of(100))
        assert [client.receive().reply.result for _ in range(3)] == [1, 2, 3]
        client.send(call_of((5 << 20) + 1))
        failure = client.failure()
    assert failure.cause == Failure.CAUSE_LIMIT and "--max-message-mib" in failure.text


def test_a_failure_comes_after_what_was_sent_before_it_and_stays_one_line(server):
    with session(server) as client:
        client.send(pack_call(Trick.FLOOD, 3, 1000000) +
                    pack_call(Trick.FAIL, Failure.CAUSE_UNSUPPORTED, data=[b"no\n\xff\"glFoo"]))
        assert [client.receive().WhichOneof("body") for _ in range(4)] == \
            ["reply_part"] * 3 + ["reply"]
        failure = client.failure()
    assert (failure.cause, failure.text) == (Failure.CAUSE_UNSUPPORTED, 'no??"glFoo')
    assert server.events("session_ended")[-1]["detail"] == failure.text


def test_a_killed_process_is_a_clear_failure_for_its_client_alone(server):
    with session(server) as bystander, session(server) as client:
        os.kill(server.session_pids()[-1], signal.SIGKILL)
        failure = client.failure()
        assert failure.cause == Failure.CAUSE_LOST and "signal 9" in failure.text
        assert bystander.works()


# The first is the tail of the ring in, and the second the head of the ring out.
@pytest.mark.parametrize("offset", [64, 128])
def test_a_process_that_lies_about_its_rings_is_ended(server, offset):
    with session(server) as client:
        client.send(pack_call(Trick.SCRIBBLE, offset, 1 << 40))
        assert "damaged" in client.failure().text


def test_closing_a_plain_connection_ends_its_session(server):
    with session(server) as client:
        client.send(pack_call(Trick.SPIN))
    wait_until(lambda: server.metric("farlight_sessions") == 0)


def test_the_status_needs_no_session(server):
    wait_until(lambda: server.metric("farlight_sessions") == 0)
    with session(server), Client(server.address) as client:
        status = client.hello(status=True).status
    assert (status.sessions, status.max_sessions, status.draining) == (1, 128, False)
    assert status.engines == ["native", "osmesa"] and status.version and status.tier


@pytest.mark.parametrize("address", ["nowhere", "::1:7420", "127.0.0.1:70000", ":7420"])
def test_the_link_names_a_malformed_address(address):
    run = echo(address)
    assert run.result == Result.INVALID and address in run.error


def test_the_link_names_a_refused_connection():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        run = echo(f"127.0.0.1:{unheard.getsockname()[1]}")
    assert run.result == Result.UNREACHABLE and "Connection refused" in run.error


WELCOME = framed(b"\x0a\x02\x08\x01")


@pytest.mark.parametrize("answer, result", [
    (b"HTTP/1.1 400 Bad Request\r\n\r\n", Result.PROTOCOL),
    (b"", Result.UNREACHABLE),
    (framed(b"\x0a\x02\x08\x07"), Result.REFUSED),
    (framed(b"\x0a\x0a\x08\x01\x12\x06resume"), Result.PROTOCOL),
    (WELCOME + b"\xff\xff\xff\x7f", Result.PROTOCOL),
    (WELCOME + framed(b"\x12\x02\x08\x7f"), Result.PROTOCOL),
    (WELCOME + framed(b"\x1a\x07\x08\x04\x12\x03a\nb"), Result.LIMIT),
    (WELCOME, Result.LOST),
], ids=range(8))
def test_the_link_distrusts_its_server(answer, result):
    def serve():
        with listener.accept()[0] as connection:
            connection.recv(4096)
            connection.sendall(answer)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=serve)
        thread.start()
        assert echo(f"127.0.0.1:{listener.getsockname()[1]}", 0, 1).result == result
        thread.join()
