"""Clients that misbehave towards the test's own server. Each checks that it was dealt with."""

import os
import signal
import time

from drawing import ENDLESS_SHADER, Drawing, Ended, fragment_shader, lit_ball, screenful
from raw_client import Client, Failure, framed, pack

HELLO = pack(hello={"version": 1})
PRESENT = {"control": {"present": {"surface": 1}}}


def await_end(drawing, cause):
    try:
        drawing.expect("status")
    except Ended as ended:
        assert ended.cause == cause, ended


def send_junk(server, chance):
    junk = chance.randbytes(chance.randrange(4, 5000))
    with Client(server.address) as client:
        client.send(chance.choice([junk, HELLO + junk, HELLO + framed(b"\x4a" + junk)]))
        client.failure()


def stall(server, chance):
    """It asks for more frames than any queue holds, reads none, and stops inside a message."""
    with Drawing(server, side=1024) as drawing:
        drawing.run(*[*lit_ball(0), PRESENT] * 10)
        drawing.send(framed(bytes(1000))[:chance.randrange(1000)])
        time.sleep(2)


def run_out_of_memory(server, chance):
    with Drawing(server, chance.choice(["native", "osmesa"])) as drawing:
        drawing.run(*({"upload": {"buffer": 1 + i, "fresh": True, "size": 16 << 20}}
                      for i in range(64)))
        await_end(drawing, Failure.CAUSE_LIMIT)


def run_an_endless_shader(server, chance):
    with Drawing(server, side=1024) as drawing:
        drawing.run(*fragment_shader(ENDLESS_SHADER), screenful(chance.randrange(50, 100)), PRESENT)
        await_end(drawing, Failure.CAUSE_LIMIT)


def get_killed(server, chance):
    with Drawing(server, side=256) as drawing:
        drawing.finish()
        peer = "%s:%d" % drawing.socket.getsockname()
        pid = [each["pid"] for each in server.events("session_started") if each["peer"] == peer][-1]
        drawing.run(*[*lit_ball(0), PRESENT] * 10)
        time.sleep(chance.uniform(0, 0.02))
        os.kill(pid, signal.SIGKILL)
        await_end(drawing, Failure.CAUSE_LOST)


ALL = [send_junk, stall, run_out_of_memory, run_an_endless_shader, get_killed]
