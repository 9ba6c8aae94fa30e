"""A farlight client made from the .proto files and docs/protocol.md, and nothing else of ours.

usage: client.py HOST:PORT OUT.ppm, with protoc's Python output on PYTHONPATH.
It sets a light, asks the server for it, draws a triangle and saves the frame.
"""

import os
import socket
import struct
import sys

from farlight_pb2 import Batch, ClientMessage, Command, ServerMessage

CLEAR, ENABLE = 15, 23
GL_COLOR_BUFFER_BIT, GL_TRIANGLES, GL_FLOAT = 0x4000, 0x0004, 0x1406
GL_LIGHTING, GL_LIGHT0, GL_DIFFUSE = 0x0B50, 0x4000, 0x1201
POSITION, NORMAL = 0, 1


class Client:
    def __init__(self, address, token=b"", **hello):
        host, _, port = address.rpartition(":")
        with socket.create_connection((host.strip("[]"), int(port)), timeout=30) as connection:
            self.stream = connection.makefile("rwb")
        self.send(hello={"version": 1, "token": token, **hello})
        self.welcome = self.receive("welcome")

    def close(self):
        self.stream.close()

    def send(self, **body):
        data = ClientMessage(**body).SerializeToString()
        self.stream.write(struct.pack("<I", len(data)) + data)
        self.stream.flush()

    def run(self, *commands):
        self.send(batch=Batch(commands=commands))

    def receive(self, *kinds):
        """The next message of one of these kinds. Others are passed over."""
        while prefix := self.stream.read(4):
            message = ServerMessage.FromString(self.stream.read(*struct.unpack("<I", prefix)))
            kind = message.WhichOneof("body")
            if kind == "failure":
                raise ConnectionError(message.failure.text)
            if kind in kinds:
                return getattr(message, kind)
        raise ConnectionError("the server closed the connection")

    def begin(self, width, height):
        self.run(Command(control={"new_context": {"id": 1}}),
                 Command(control={"set_surface": {"id": 1, "width": width, "height": height}}),
                 Command(control={"make_current": {"context": 1, "draw": 1}}))

    def get_light(self, light, pname):
        self.run(Command(get_light={"ticket": 1, "light": light, "pname": pname}))
        return self.receive("light_state")

    def picture(self):
        """Rows of pixels, the top one first, each pixel as its R, G, B and A bytes."""
        self.run(Command(control={"present": {"surface": 1}}))
        rows = []
        while True:
            frame = self.receive("frame")
            rows = rows or [[None] * frame.width for _ in range(frame.height)]
            at = 0
            for patch in frame.patches:
                rest = struct.pack("<I", patch.color)[patch.channels:]
                for y in range(patch.y, patch.y + patch.height):
                    for x in range(patch.x, patch.x + patch.width):
                        rows[y][x] = frame.data[at:at + patch.channels] + rest
                        at += patch.channels
            if frame.last:
                return rows


def call(opcode, *args, **fields):
    return Command(call={"opcode": opcode, "args": args, **fields})


def lit_triangle(color):
    corners = [(-0.8, -0.8, 0), (0.8, -0.8, 0), (0, 0.8, 0)]
    arrays = [{"slot": POSITION, "size": 3, "type": GL_FLOAT, "stride": 24},
              {"slot": NORMAL, "size": 3, "type": GL_FLOAT, "stride": 24, "offset": 12}]
    data = b"".join(struct.pack("<6f", *corner, 0, 0, 1) for corner in corners)
    return [Command(light={"light": GL_LIGHT0, "pname": GL_DIFFUSE, "floats": color}),
            call(ENABLE, GL_LIGHTING),
            call(ENABLE, GL_LIGHT0),
            call(CLEAR, GL_COLOR_BUFFER_BIT),
            Command(draw={"runs": [GL_TRIANGLES, 0, 3], "arrays": arrays, "data": data})]


def main(address, path):
    client = Client(address, os.environb.get(b"FARLIGHT_TOKEN", b""))
    client.begin(200, 150)
    client.run(*lit_triangle([1, 0.5, 0.25, 1]))
    print("GL_DIFFUSE is", *client.get_light(GL_LIGHT0, GL_DIFFUSE).floats)
    pixels = b"".join(pixel[:3] for row in client.picture() for pixel in row)
    client.close()
    with open(path, "wb") as file:
        file.write(b"P6 200 150 255\n" + pixels)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
