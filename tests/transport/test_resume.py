"""Sessions that outlive their connections."""

import os
import random
import signal

import pytest
from harness import Relay, wait_until
from processes import is_gone
from raw_client import (Client, Failure, Result, Trick, echo, finish_echo, pack, pack_call, refusal,
                        session, stand_in, start_echo)


@pytest.fixture
def server():
    with stand_in() as running:
        yield running


def resumable(server):
    return session(server, capabilities=["resume"])


def await_session(server):
    wait_until(lambda: server.metric("farlight_sessions") == 1)


def test_the_link_moves_many_windowfuls_and_says_goodbye(server):
    run = echo(server.address, 600, 1000000)
    assert run.result == Result.OK and run.figures["sent"] > 50e6
    assert wait_until(lambda: server.events("session_ended"))[0]["reason"] == "closed"


@pytest.mark.parametrize("calls, largest, span", [(150, 900000, 30000000), (3000, 100, 200000)])
def test_a_hundred_cuts_lose_and_double_nothing(server, calls, largest, span):
    with Relay(server.address) as relay:
        relay.cut_after(*random.Random(5).sample(range(200, span), 100))
        run = echo(relay.address, calls, largest)
    assert run.result == Result.OK, run.error
    assert run.figures["resumes"] >= 10 and len(server.session_pids()) == 1


def test_the_link_measures_the_round_trip(server):
    with Relay(server.address, round_trip=0.05) as relay:
        assert echo(relay.address).figures["round_trip"] >= 50000


def test_half_a_message_is_dropped_and_answers_come_again(server):
    first, second = (pack_call(Trick.ECHO, data=[text * 5000]) for text in (b"1", b"2"))
    with resumable(server) as client:
        client.send(first + second[:3000])
        assert client.receive().reply.result == 1
    with Client(server.address) as again:
        assert again.hello(secret=client.welcome.secret).welcome.received == len(first)
        again.send(second)
        assert [again.receive().reply.data[0][:1] for _ in range(2)] == [b"1", b"2"]


def test_only_the_secret_reclaims_a_session(server):
    with resumable(server) as client, resumable(server) as other:
        secret = client.welcome.secret
        assert secret != other.welcome.secret
        for wrong in (secret[:-1], secret + b"x", bytes([secret[0] ^ 1]) + secret[1:]):
            assert refusal(server, secret=wrong).cause == Failure.CAUSE_LOST
        assert refusal(server, secret=secret, received=999).cause == Failure.CAUSE_PROTOCOL
        assert client.works()
        with Client(server.address) as usurper:
            assert usurper.hello(secret=secret, received=client.received).HasField("welcome")
            assert usurper.ask(Trick.ECHO).result == 2
        with pytest.raises(EOFError):
            client.receive()


def test_a_heartbeat_is_answered_with_its_stamp(server):
    with resumable(server) as client:
        client.send(pack(heartbeat={"stamp": 77}))
        wait_until(lambda: client.receive(heartbeats=True).heartbeat.stamp == 77)


def test_a_process_that_dies_while_held_is_reported_on_resuming(server):
    resumable_client = resumable(server)
    resumable_client.close()
    wait_until(lambda: server.metric("farlight_sessions_held") == 1)
    os.kill(server.session_pids()[0], signal.SIGKILL)
    wait_until(lambda: server.events("session_ended"))
    with Client(server.address) as again:
        assert again.hello(secret=resumable_client.welcome.secret).HasField("welcome")
        assert "signal 9" in again.failure().text


def test_a_silent_client_is_cut_and_its_session_ends_after_the_grace():
    with stand_in("--heartbeat-timeout", 0.5, "--resume-grace", 0.2) as server:
        with resumable(server) as client:
            assert wait_until(lambda: server.events("session_ended"))[0]["reason"] == "abandoned"
        assert refusal(server, secret=client.welcome.secret).cause == Failure.CAUSE_LOST
        wait_until(lambda: is_gone(server.session_pids()[0]))


def await_heartbeat(relay):
    """The relay counts a Welcome before it delivers it. A heartbeat shows that it has arrived."""
    wait_until(lambda: relay.bytes_down > 100)
    sent = relay.bytes_up
    wait_until(lambda: relay.bytes_up > sent)


def test_the_link_finds_a_dead_line_and_resumes():
    with stand_in("--heartbeat-timeout", 0.5) as server, Relay(server.address) as relay:
        client = start_echo(relay.address, 0, 1)
        await_heartbeat(relay)
        relay.mute()
        wait_until(lambda: server.events("session_resumed"))
        os.kill(server.session_pids()[0], signal.SIGKILL)
        assert "signal 9" in finish_echo(client).error


def test_a_slow_listener_does_not_look_dead():
    with stand_in("--heartbeat-timeout", 1, "--resume-grace", 0) as server:
        assert echo(server.address, 100, 900000, 1500).result == Result.OK


def test_losing_the_server_is_a_clear_error():
    with stand_in("--resume-grace", 0.2) as server:
        client = start_echo(server.address, 0, 1)
        await_session(server)
        server.process.kill()
        run = finish_echo(client)
    assert run.result == Result.LOST and "lost the connection" in run.error


def test_a_resume_that_reaches_another_server_is_lost(server):
    with stand_in("--heartbeat-timeout", 1) as first, Relay(first.address) as relay:
        client = start_echo(relay.address, 0, 1)
        await_heartbeat(relay)
        relay.target = server.address
        relay.cut()
        run = finish_echo(client)
    assert run.result == Result.LOST and "does not hold" in run.error
