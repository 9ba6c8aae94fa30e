"""A client that is made from the .proto files alone does what docs/protocol.md says."""

import contextlib
import ctypes
import importlib
import re
import struct
import subprocess
import sys

import numpy
import pytest

from harness import ROOT, Server

GL_INVALID_ENUM, GL_INVALID_VALUE, GL_INVALID_OPERATION = 0x0500, 0x0501, 0x0502
GL_POSITION, GL_SPOT_CUTOFF, GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT = 0x1203, 0x1206, 0x1401, 0x1403
OPCODES = {name: int(number) for number, name in
           re.findall(r"^(\d+) (\w+)", (ROOT / "proto/calls/opcodes.txt").read_text(), re.M)}

TOKEN = b"a token for this test"

# The light's colour times the first material's 0.8, and 0.04 of ambient light.
LIT = bytes([214, 112, 61, 255])


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    schema = ROOT / "proto/schema"
    subprocess.run(["protoc", f"-I{schema}", f"--python_out={folder}", *schema.glob("*.proto")],
                   check=True)
    return str(folder)


@pytest.fixture(scope="module")
def wire(generated):
    sys.path.append(generated)
    return importlib.import_module("client")


@pytest.fixture(scope="module")
def server():
    with Server("--warm", "0", env={"FARLIGHT_TOKEN": TOKEN.decode()}) as started:
        yield started


@pytest.fixture(params=["ENGINE_NATIVE", "ENGINE_OSMESA"])
def client(request, wire, server):
    with contextlib.closing(wire.Client(server.address, TOKEN)) as opened:
        opened.send(configure={"engine": request.param, "explain": True})
        opened.begin(80, 60)
        yield opened


def ask(wire, client, name, *args, **fields):
    client.run(wire.call(OPCODES[name], *args, ticket=9, **fields))
    reply = client.receive("reply")
    assert reply.ticket == 9
    return reply


def bits(form, *numbers):
    return [int.from_bytes(struct.pack(form, number), "little") for number in numbers]


def test_the_program_sets_a_light_reads_it_and_saves_a_frame(generated, server, tmp_path):
    done = subprocess.run(
        [sys.executable, "-B", ROOT / "tests/protocol/client.py", server.address, tmp_path / "out"],
        env=server.env(PYTHONPATH=generated, FARLIGHT_TOKEN=TOKEN.decode()),
        check=True, capture_output=True, text=True)
    assert done.stdout == "GL_DIFFUSE is 1.0 0.5 0.25 1.0\n"
    pixels = (tmp_path / "out").read_bytes().partition(b"\n")[2]
    rows = [pixels[at:at + 600] for at in range(0, len(pixels), 600)]
    widths = [row.count(LIT[:3]) for row in rows]
    assert widths[:15] == widths[135:] == [0] * 15
    assert widths[15:135] == sorted(widths[15:135])
    assert sum(widths) == pytest.approx(160 * 120 / 2, abs=60)


def test_lights_go_in_and_come_out_as_floats_and_integers(wire, client):
    client.run(wire.call(OPCODES["glTranslatef"], *bits("<f", 0.75, 0, 0)),
               wire.call(OPCODES["glTranslated"], *bits("<d", 0, -10, 0)),
               wire.Command(light={"light": wire.GL_LIGHT0, "pname": GL_POSITION,
                                   "ints": [1, -2, 3, 1]}))
    state = client.get_light(wire.GL_LIGHT0, GL_POSITION)
    assert (state.error, state.floats, state.ints) == (0, [1.75, -12, 3, 1], [2, -12, 3, 1])


def test_a_gl_error_is_recorded_and_the_session_goes_on(wire, client):
    client.run(wire.Command(light={"light": wire.GL_LIGHT0, "pname": GL_SPOT_CUTOFF,
                                   "floats": [100], "scalar": True}))
    assert client.receive("advice").code == "gl-error"
    state = client.get_light(wire.GL_LIGHT0 + 8, GL_POSITION)
    assert (state.error, state.floats) == (GL_INVALID_ENUM, [])
    assert ask(wire, client, "glGetError").result == GL_INVALID_VALUE
    assert client.get_light(wire.GL_LIGHT0, GL_SPOT_CUTOFF).floats == [180]


def test_pointers_carry_data_both_ways(wire, client):
    front, color = 0x0404, struct.pack("<4f", 0.5, 0.25, 2, 1)
    client.run(wire.call(OPCODES["glMaterialfv"], front, wire.GL_DIFFUSE, 1, data=[color]))
    assert ask(wire, client, "glGetMaterialfv", front, wire.GL_DIFFUSE, 1).data == [color]


def test_indexed_geometry_from_a_buffer(wire, client):
    client.run(*wire.lit_triangle([1, 0.5, 0.25, 1]))
    assert client.picture()[30][40] == LIT
    corners = struct.pack("<8f", -1, -1, 0, -1, 0, 1, -1, 1)
    client.run(
        wire.Command(upload={"buffer": 5, "fresh": True, "size": 40, "offset": 8, "data": corners}),
        wire.call(wire.CLEAR, wire.GL_COLOR_BUFFER_BIT),
        wire.Command(draw={"runs": [wire.GL_TRIANGLES, 0, 6],
                           "arrays": [{"size": 2, "type": wire.GL_FLOAT, "buffer": 5, "offset": 8}],
                           "indices": {"size": 1, "type": GL_UNSIGNED_SHORT},
                           "data": struct.pack("<6H", 0, 1, 2, 0, 2, 3)}))
    assert client.picture() == [[LIT] * 40 + [bytes(4)] * 40] * 60
    rgb = 0x1907
    reply = ask(wire, client, "glReadPixels", 39, 0, 2, 2, rgb, GL_UNSIGNED_BYTE, 1)
    assert reply.data == [(LIT[:3] + bytes(3)) * 2]


def test_a_call_for_each_vertex_works_too(wire, client):
    client.run(*wire.lit_triangle([1, 0.5, 0.25, 1]))
    expected = client.picture()
    client.run(wire.call(wire.CLEAR, wire.GL_COLOR_BUFFER_BIT),
               wire.call(OPCODES["glBegin"], wire.GL_TRIANGLES),
               *[wire.call(OPCODES["glVertex2f"], *bits("<f", *corner))
                 for corner in [(-0.8, -0.8), (0.8, -0.8), (0, 0.8)]],
               wire.call(OPCODES["glEnd"]))
    assert client.picture() == expected


def test_compressed_patches_decode_as_the_schema_says(wire, client):
    client.run(*wire.lit_triangle([1, 0.5, 0.25, 1]))
    raw = numpy.array([[list(pixel) for pixel in row] for row in client.picture()])
    client.run(wire.Command(control={"present": {"surface": 1, "codec": "CODEC_LZ4"}}))
    decoded, last = 0, False
    while not last:
        frame = client.receive("frame")
        data, last = frame.data, frame.last
        for patch in (patch for patch in frame.patches if patch.channels):
            count = patch.width * patch.height
            packed = numpy.empty(5 * count, numpy.uint8)
            size = ctypes.CDLL("liblz4.so.1").LZ4_decompress_safe(
                data, ctypes.c_void_p(packed.ctypes.data), patch.size, packed.size)
            data = data[patch.size:]
            ends = [count, (patch.channels - 2) * count]
            symbols, alpha, escapes = numpy.split(packed[:size], ends)
            colors = symbols[:, None].astype(int) // [25, 5, 1] % 5 - 2
            colors[symbols == 255] = escapes.reshape(-1, 3)
            planes = numpy.append(colors.T, alpha).reshape(-1, patch.height, patch.width)
            pixels = (planes.cumsum(1).cumsum(2) % 256).transpose(1, 2, 0)
            place = raw[patch.y:, patch.x:][:patch.height, :patch.width, :patch.channels]
            assert (pixels == place).all()
            decoded += 1
    assert decoded


def test_the_client_names_its_shaders(wire, client):
    fragment_shader, compile_status = 0x8B30, 0x8B81
    client.run(wire.call(OPCODES["glCreateShader"], fragment_shader, 77),
               wire.call(OPCODES["glShaderSource"], 77, 1, data=[b"void main() { discard; }\0"]),
               wire.call(OPCODES["glCompileShader"], 77))
    assert ask(wire, client, "glGetShaderiv", 77, compile_status, 1).data == [struct.pack("<i", 1)]


def test_a_session_is_resumed_on_a_new_connection(wire, server):
    first = wire.Client(server.address, TOKEN, capabilities=["resume", "unheard of"])
    assert first.welcome.capabilities == ["resume"]
    first.begin(8, 8)
    first.run(*wire.lit_triangle([1, 0.5, 0.25, 1]))
    answer = first.get_light(wire.GL_LIGHT0, wire.GL_DIFFUSE)
    first.close()

    # Having received nothing, as it claims, it is sent the same answer again.
    with contextlib.closing(wire.Client(server.address, capabilities=["resume"], received=0,
                                        secret=first.welcome.secret)) as second:
        assert second.receive("light_state") == answer
        assert second.picture()[4][4] == LIT
        second.send(goodbye={})


def test_a_draw_that_reaches_past_its_arrays_is_a_gl_error(wire, client):
    client.run(wire.Command(draw={"runs": [wire.GL_TRIANGLES, 0, 3], "data": bytes(35),
                                  "arrays": [{"size": 3, "type": wire.GL_FLOAT}]}))
    assert ask(wire, client, "glGetError").result == GL_INVALID_OPERATION


@pytest.mark.parametrize("command", [
    {"light": {"light": 0x4000, "pname": GL_POSITION, "floats": [1, 2, 3]}},
    {"call": {"opcode": OPCODES["glEnable"]}},
    {"call": {"opcode": OPCODES["glDrawArrays"], "args": [4, 0, 3]}},
    {"draw": {"runs": [4, 0, 1], "arrays": [{"size": 3, "type": 0x1406, "offset": 2}],
              "data": bytes(36)}},
], ids=["short light", "missing argument", "the client's own call", "unaligned array"])
def test_a_broken_rule_ends_the_session_with_its_cause(wire, client, command):
    client.run(wire.Command(**command))
    with pytest.raises(ConnectionError) as failure:
        client.receive()
    assert failure.type is ConnectionError and "closed the connection" not in str(failure.value)
