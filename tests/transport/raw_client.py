"""A client that speaks the wire directly, and the servers that the tests here run it against."""

import enum
import json
import re
import socket
import struct
import subprocess

from harness import BUILD, Server, clean_environment, program
from relay import split_address
from wire_messages import link, wire

SANITIZED = bool(re.search(r"FARLIGHT_(SANITIZE|FUZZ):BOOL=(ON|1)",
                           (BUILD / "CMakeCache.txt").read_text()))
Failure = link.Failure
Trick = enum.IntEnum("Trick", "ECHO FLOOD SLEEP SPIN FAIL SCRIBBLE ATTEMPT ENVIRONMENT")
Result = enum.IntEnum("Result", "OK INVALID NO_MEMORY UNREACHABLE REFUSED LOST LIMIT UNSUPPORTED "
                      "PROTOCOL IO", start=0)


def stand_in(*flags, **options):
    """A farlightd whose sessions are the stand-in."""
    return Server(*flags, path=BUILD / "tests/stand_in/farlightd", **options)


def framed(body):
    return struct.pack("<I", len(body)) + body


def pack(**body):
    return framed(wire.ClientMessage(**body).SerializeToString())


def pack_call(trick, *args, data=()):
    return pack(batch={"commands": [{"call": {"opcode": trick, "args": args, "data": data}}]})


class Client:
    """One connection. `received` counts session bytes, as resuming needs."""

    def __init__(self, address, received=0):
        self.socket = socket.create_connection(split_address(address), timeout=20)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.received = received

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.close()

    def close(self):
        self.socket.close()

    def send(self, data):
        self.socket.sendall(data)

    def read(self, size):
        data = bytearray()
        while len(data) < size:
            part = self.socket.recv(size - len(data))
            if not part:
                raise EOFError
            data += part
        return bytes(data)

    def receive(self, heartbeats=False):
        while True:
            body = self.read(struct.unpack("<I", self.read(4))[0])
            message = wire.ServerMessage.FromString(body)
            if body[0] >> 3 >= 8:
                self.received += 4 + len(body)
            if heartbeats or not message.HasField("heartbeat"):
                return message

    def hello(self, **fields):
        """Sends a Hello and returns the answer."""
        self.send(pack(hello={"version": 1, **fields}))
        return self.receive()

    def ask(self, trick, *args, data=()):
        self.send(pack_call(trick, *args, data=data))
        message = self.receive()
        assert message.HasField("reply"), message
        return message.reply

    def works(self):
        return self.ask(Trick.ECHO, data=[b"there?"]).data == [b"there?"]

    def failure(self):
        """Reads on to the Failure, and checks that the connection ends behind it."""
        while not (message := self.receive()).HasField("failure"):
            pass
        assert self.socket.recv(1) == b""
        return message.failure


def session(server, **fields):
    """A client that has been welcomed."""
    client = Client(server.address)
    answer = client.hello(**fields)
    assert answer.HasField("welcome"), answer
    client.welcome = answer.welcome
    return client


def refusal(server, **fields):
    with Client(server.address) as client:
        answer = client.hello(**fields)
        assert answer.HasField("failure"), answer
        return answer.failure


def start_echo(address, *arguments, **options):
    """Starts the C client, which uses the library's link. Options are as in fl_set_option."""
    variables = {f"FARLIGHT_{name.upper()}": str(value) for name, value in options.items()}
    return subprocess.Popen([program("echo_client"), *map(str, arguments or (3, 100))],
                            env=clean_environment(FARLIGHT_SERVER=address, **variables),
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def finish_echo(process):
    """Waits for the C client, and gives it a `result`, an `error` and `figures`."""
    output, process.error = process.communicate(timeout=60)
    assert process.error.count("\n") == (process.returncode != 0), process.error
    process.result = Result(process.returncode)
    process.figures = json.loads(output or "{}")
    return process


def echo(address, *arguments, **options):
    return finish_echo(start_echo(address, *arguments, **options))
