"""OpenGL in a real session, spoken on the wire so that no library checks it first."""

import array
import math
import struct

from harness import ROOT
from raw_client import Client, pack

OPCODES = {name: int(number) for number, name in (
    line.split() for line in (ROOT / "proto/calls/opcodes.txt").read_text().splitlines()
    if line[:1].isdigit())}

ENDLESS_SHADER = """void main() {
    float x = gl_FragCoord.x;
    while (x > -2.0) x = sin(x);
    gl_FragColor = vec4(x);
}"""


class GL:
    TRIANGLES, TRIANGLE_STRIP = 4, 5
    INVALID_OPERATION = 0x502
    LIGHTING, DEPTH_TEST, LIGHT0, POSITION, DIFFUSE = 0xB50, 0xB71, 0x4000, 0x1203, 0x1201
    UNSIGNED_BYTE, UNSIGNED_INT, FLOAT, RGBA = 0x1401, 0x1405, 0x1406, 0x1908
    TEXTURE_2D, COMPILE, COLOR_AND_DEPTH = 0xDE1, 0x1300, 0x4100
    TEXTURE_MIN_FILTER, NEAREST = 0x2801, 0x2600
    FRAGMENT_SHADER = 0x8B30
    BLEND, SRC_ALPHA = 0xBE2, 0x302
    NORMAL_SLOT = 1


class Ended(Exception):
    """The session has failed."""

    def __init__(self, failure):
        super().__init__(failure.text)
        self.cause = failure.cause


def call(name, *args, **fields):
    bits = [struct.unpack("<I", struct.pack("<f", arg))[0] if isinstance(arg, float) else arg
            for arg in args]
    return {"call": {"opcode": OPCODES[name], "args": bits, **fields}}


def positions(**fields):
    return {"slot": 0, "size": 3, "type": GL.FLOAT, **fields}


def screenful(times=1):
    """Triangles that each cover the whole surface."""
    corners = array.array("f", [-1, -1, 0, 3, -1, 0, -1, 3, 0]).tobytes()
    return {"draw": {"runs": [GL.TRIANGLES, 0, 3] * times, "arrays": [positions()],
                     "data": corners}}


def ball(steps=24):
    """A sphere whose positions are its normals."""
    points = array.array("f")
    for ring in range(steps):
        for i in range(4 * steps + 2):
            down, around = (ring + i % 2) * math.pi / steps, i // 2 * math.pi / steps
            points.extend((math.sin(down) * math.cos(around), math.sin(down) * math.sin(around),
                           math.cos(down)))
    return {"draw": {"runs": [GL.TRIANGLE_STRIP, 0, len(points) // 3], "data": points.tobytes(),
                     "arrays": [positions(), positions(slot=GL.NORMAL_SLOT)]}}


BALL = ball()


def lit_ball(variant):
    """The commands of one frame. Each variant is lit from another side."""
    place = [math.cos(variant), math.sin(variant), -1, 0]
    return [call("glEnable", GL.LIGHTING), call("glEnable", GL.LIGHT0),
            call("glEnable", GL.DEPTH_TEST), call("glClear", GL.COLOR_AND_DEPTH),
            {"light": {"light": GL.LIGHT0, "pname": GL.POSITION, "floats": place}}, BALL]


def fragment_shader(source):
    return [call("glCreateShader", GL.FRAGMENT_SHADER, 1), call("glCreateProgram", 2),
            call("glShaderSource", 1, 1, data=[source.encode() + b"\0"]),
            call("glCompileShader", 1), call("glAttachShader", 2, 1), call("glLinkProgram", 2),
            call("glUseProgram", 2)]


class Drawing(Client):
    """A session with one context, and one square surface with depth."""

    def __init__(self, server, engine="auto", side=64, token=b""):
        super().__init__(server.address)
        self.side = side
        self.send(pack(hello={"version": 1, "token": token}) +
                  pack(configure={"engine": f"ENGINE_{engine.upper()}"}))
        self.run({"control": {"new_context": {"id": 1}}},
                 {"control": {"set_surface": {"id": 1, "width": side, "height": side,
                                              "depth": True}}},
                 {"control": {"make_current": {"context": 1, "draw": 1}}})

    def run(self, *commands):
        self.send(pack(batch={"commands": commands}))

    def expect(self, kind):
        while not (message := self.receive()).HasField(kind):
            if message.HasField("failure"):
                raise Ended(message.failure)
        return getattr(message, kind)

    def finish(self, *commands):
        self.run(*commands, {"control": {"fence": 1}})
        self.expect("reply")

    def query(self, name, *args):
        self.run(call(name, *args, ticket=1))
        return self.expect("reply")

    def picture(self, *commands):
        """Runs the commands, and returns the surface as R, G, B, A bytes."""
        self.run(*commands, {"control": {"present": {"surface": 1}}})
        pixels = bytearray(4 * self.side ** 2)
        while True:
            frame, at = self.expect("frame"), 0
            for patch in frame.patches:
                self._paint(pixels, patch, frame.data[at:at + patch.size])
                at += patch.size
            if frame.last:
                return bytes(pixels)

    def _paint(self, pixels, patch, data):
        painted = bytearray(struct.pack("<I", patch.color) * (patch.width * patch.height))
        for channel in range(patch.channels):
            painted[channel::4] = data[channel::patch.channels]
        size = 4 * patch.width
        for row in range(patch.height):
            at = 4 * ((patch.y + row) * self.side + patch.x)
            pixels[at:at + size] = painted[row * size:(row + 1) * size]
