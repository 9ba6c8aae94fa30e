"""A session's bytes as a list of (speaker, message): kept in a file, overheard, and played again.

Heartbeats and the Goodbye are left out, since the clock decides where they fall."""

import select
import socket
import struct
import textwrap

from relay import split_address
from wire_messages import wire

PATIENCE = 60


def parse(speaker, message):
    form = wire.ClientMessage if speaker == "client" else wire.ServerMessage
    return form.FromString(message[4:])


def kind(speaker, message):
    return parse(speaker, message).WhichOneof("body")


def save(path, conversation):
    path.write_text("\n".join(
        f"{speaker}: {kind(speaker, message)}\n{textwrap.fill(message.hex(), 96)}\n"
        for speaker, message in conversation))


def load(path):
    entries = (entry.split("\n", 1) for entry in path.read_text().split("\n\n"))
    return [(title.split(":")[0], bytes.fromhex(digits)) for title, digits in entries]


def connect(address):
    connection = socket.create_connection(split_address(address), PATIENCE)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return connection


def receive(connection):
    """One message with its length before it, or None at the end."""
    message = b""
    while len(message) < (size := 4 + struct.unpack_from("<I", message)[0] if message[3:] else 4):
        if not (more := connection.recv(size - len(message))):
            return None
        message += more
    return message


def is_timed(speaker, message):
    return kind(speaker, message) in ("heartbeat", "goodbye")


def hear(connection, speaker):
    while (message := receive(connection)) and is_timed(speaker, message):
        pass
    return message


def overhear(client, server):
    """Passes messages both ways until one end closes, and returns them."""
    conversation = []
    while True:
        source = select.select([client, server], [], [], PATIENCE)[0][0]
        speaker, listener = ("client", server) if source is client else ("server", client)
        if not (message := receive(source)):
            return conversation
        listener.sendall(message)
        if not is_timed(speaker, message):
            conversation.append((speaker, message))


def without_new_capabilities(heard, pinned):
    """A Hello may name more than it did, since the old server passes over those."""
    now, then = parse("client", heard), parse("client", pinned)
    if not now.HasField("hello"):
        return heard
    now.hello.capabilities[:] = [name for name in now.hello.capabilities
                                 if name in then.hello.capabilities]
    return struct.pack("<I", now.ByteSize()) + now.SerializeToString()


def play_server(client, conversation):
    """Says the server's part, and requires the client's to the byte."""
    for speaker, message in conversation:
        if speaker == "server":
            client.sendall(message)
        else:
            heard = hear(client, "client")
            assert heard, "the client hung up"
            heard = without_new_capabilities(heard, message)
            assert parse("client", heard) == parse("client", message)
            assert heard == message


def play_client(server, conversation):
    """Says the client's part, and returns the server's, up to the last pinned Reply."""
    server.sendall(b"".join(message for speaker, message in conversation if speaker == "client"))
    last = [answer for answer in answers(conversation) if answer.HasField("reply")][-1].reply.ticket
    heard = []
    while not heard or answers(heard)[-1].reply.ticket != last:
        heard.append(("server", hear(server, "server")))
        assert heard[-1][1], f"the server hung up after {answers(heard[:-1])}"
    return heard


def answers(conversation):
    return [parse(speaker, message) for speaker, message in conversation if speaker == "server"]
