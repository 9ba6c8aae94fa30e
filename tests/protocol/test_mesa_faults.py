"""Commands on which Mesa by itself would crash, or draw a wrong picture."""

import contextlib
import struct

import numpy
import pytest
from harness import Server
from test_protocol import OPCODES, ask, bits, generated, wire  # noqa: F401

BYTE, UNSIGNED_BYTE, UNSIGNED_INT, FLOAT = 0x1400, 0x1401, 0x1405, 0x1406
TRIANGLES, LINE, COLOR, RGBA, NEAREST = 4, 0x1B01, 0x1800, 0x1908, 0x2600
RENDER, FEEDBACK, SELECT, FEEDBACK_2D = 0x1C00, 0x1C01, 0x1C02, 0x600
TEXTURE_2D, FRAMEBUFFER, COLOR_ATTACHMENT, COLOR_BUFFER_BIT = 0xDE1, 0x8D40, 0x8CE0, 0x4000
FRAGMENT_SHADER, VERTEX_SHADER, INVALID_OPERATION = 0x8B30, 0x8B31, 0x502

SIDE = 8
WHITE = bytes([255] * 4)
CORNERS = [(-1, -1), (3, -1), (-1, 3)]
NOISE = numpy.random.default_rng(1).integers(0, 256, (SIDE, SIDE, 4), numpy.uint8)
WITH_BLOCK = "#extension GL_ARB_uniform_buffer_object : require\nuniform u { vec4 x; };"

BOTH_APIS = pytest.mark.parametrize("api", ["API_GL21", "API_COMPATIBILITY"])


@pytest.fixture(name="server", scope="module")
def running_server():
    with Server() as server:
        yield server


@pytest.fixture(name="api")
def default_api():
    return "API_COMPATIBILITY"


@pytest.fixture(name="client")
def opened_client(wire, server, api):  # noqa: F811
    with contextlib.closing(wire.Client(server.address, capabilities=["gl3"])) as client:
        client.send(configure={"engine": "ENGINE_OSMESA"})
        client.run(wire.Command(control={"new_context": {"id": 1, "api": api}}),
                   wire.Command(control={"set_surface": {"id": 1, "width": SIDE, "height": SIDE}}),
                   wire.Command(control={"make_current": {"context": 1, "draw": 1}}))
        client.schema = wire
        yield client


def error_of(client, name, *args, **fields):
    return ask(client.schema, client, name, *(arg % 2**32 for arg in args), **fields).error


def call(client, name, *args, **fields):
    assert not error_of(client, name, *args, **fields), name


def use_shader(client, source, kind=VERTEX_SHADER):
    call(client, "glCreateProgram", 1)
    call(client, "glCreateShader", kind, 2)
    call(client, "glShaderSource", 2, 1, data=[source.encode() + b"\0"])
    call(client, "glCompileShader", 2)
    call(client, "glAttachShader", 1, 2)
    call(client, "glLinkProgram", 1)
    call(client, "glUseProgram", 1)


def draw(client, kind=BYTE, stride=8, first=0, indexed=False):
    form = {BYTE: "<2b", FLOAT: "<2f"}[kind]
    data = b"".join(struct.pack(form, *corner).ljust(stride, b"\0") for corner in CORNERS)
    fields = {"runs": [TRIANGLES, first, 3]}
    if indexed:
        fields = {"runs": [TRIANGLES, 0, 3],
                  "indices": {"size": 1, "type": UNSIGNED_INT, "offset": len(data)}}
        data += struct.pack("<3I", first, first + 1, first + 2)
    arrays = [{"size": 2, "type": kind, "stride": stride, "first": first}]
    client.run(client.schema.Command(draw={"arrays": arrays, "data": data, **fields}))


@BOTH_APIS
@pytest.mark.parametrize("source, kind", [
    (None, None), ("void main() { gl_Position = gl_Vertex; }", VERTEX_SHADER),
    ("void main() { gl_FragColor = vec4(1); }", FRAGMENT_SHADER),
], ids=["fixed", "vertex", "fragment"])
def test_positions_that_only_a_generic_attribute_can_take_are_drawn(client, source, kind):
    if source:
        use_shader(client, source, kind)
    for each in BYTE, FLOAT, BYTE:
        call(client, "glClear", COLOR_BUFFER_BIT)
        draw(client, each)
        assert client.picture()[1][1] == WHITE


@pytest.mark.parametrize("indexed", [False, True])
@pytest.mark.parametrize("first", [5, 2**27])
@pytest.mark.parametrize("with_shader", [False, True])
def test_such_positions_may_start_far_into_their_array(client, with_shader, first, indexed):
    if with_shader:
        use_shader(client, "#version 130\nvoid main() { gl_Position = gl_Vertex;"
                   f"gl_FrontColor = vec4(gl_VertexID >= {first}); }}")
    draw(client, first=first, indexed=indexed)
    assert client.picture()[1][1] == WHITE


@pytest.mark.parametrize("api", ["API_GL21"])
def test_a_stride_may_have_more_bits_than_mesa_keeps(client):
    draw(client, FLOAT, stride=2**16 + 8)
    assert client.picture()[1][1] == WHITE


@BOTH_APIS
def test_a_raster_position_through_a_uniform_block_with_no_buffer_is_an_error(client):
    use_shader(client, WITH_BLOCK + "void main() { gl_Position = x; }")
    assert error_of(client, "glRasterPos2i", 0, 0) == INVALID_OPERATION


@BOTH_APIS
@pytest.mark.parametrize("mode", [SELECT, FEEDBACK])
@pytest.mark.parametrize("way", ["arrays", "primitive", "evaluator"])
def test_so_are_selection_and_feedback(client, mode, way):
    use_shader(client, WITH_BLOCK + "void main() { gl_Position = gl_Vertex + x; }")
    call(client, "glSelectBuffer", 16)
    call(client, "glFeedbackBuffer", 16, FEEDBACK_2D)
    call(client, "glRenderMode", mode)
    if way == "arrays":
        draw(client, FLOAT)
    elif way == "primitive":
        client.run(client.schema.call(OPCODES["glBegin"], 0),
                   client.schema.call(OPCODES["glVertex4fv"], 1, data=[bytes(16)]),
                   client.schema.call(OPCODES["glEnd"]))
    else:
        map1_vertex_3 = 0xD97
        call(client, "glMap1f", map1_vertex_3, *bits("<f", 0, 1), 3, 1, 1, data=[bytes(12)])
        call(client, "glEnable", map1_vertex_3)
        client.run(client.schema.call(OPCODES["glEvalMesh1"], LINE, 0, 1))
    assert ask(client.schema, client, "glGetError").result == INVALID_OPERATION
    assert ask(client.schema, client, "glRenderMode", RENDER).result == 0


def test_a_block_of_the_fragment_shader_needs_no_buffer_for_them(client):
    use_shader(client, WITH_BLOCK + "void main() { gl_FragColor = x; }", FRAGMENT_SHADER)
    call(client, "glRasterPos2i", 0, 0)


def read(client):
    reply = ask(client.schema, client, "glReadPixels", 0, 0, SIDE, SIDE, RGBA, UNSIGNED_BYTE, 1)
    return numpy.frombuffer(reply.data[0], numpy.uint8).reshape(NOISE.shape)


@BOTH_APIS
@pytest.mark.parametrize("way", ["glCopyPixels", "glBlitFramebuffer"])
@pytest.mark.parametrize("x, y", [(3, 2), (1, 2), (2, 3), (2, 1), (0, 4), (3, 0)])
def test_a_picture_may_be_copied_over_itself(client, way, x, y):
    call(client, "glDrawPixels", SIDE, SIDE, RGBA, UNSIGNED_BYTE, 1, data=[NOISE.tobytes()])
    call(client, "glWindowPos2i", x, y)
    if way == "glCopyPixels":
        call(client, way, 2, 2, 5, 3, COLOR)
    else:
        call(client, way, 2, 2, 7, 5, x, y, x + 5, y + 3, COLOR_BUFFER_BIT, NEAREST)
    expected = NOISE.copy()
    expected[y:y + 3, x:x + 5] = NOISE[2:5, 2:7]
    assert numpy.array_equal(read(client), expected)


def test_a_texture_may_be_copied_into_itself_but_not_over_what_is_read(client):
    call(client, "glBindTexture", TEXTURE_2D, 1)
    call(client, "glTexImage2D", TEXTURE_2D, 0, RGBA, SIDE, SIDE, 0, RGBA, UNSIGNED_BYTE, 1,
         data=[NOISE.tobytes()])
    call(client, "glBindFramebuffer", FRAMEBUFFER, 1)
    call(client, "glFramebufferTexture2D", FRAMEBUFFER, COLOR_ATTACHMENT, TEXTURE_2D, 1, 0)
    call(client, "glCopyTexImage2D", TEXTURE_2D, 1, RGBA, 1, 0, 4, 4, 0)
    call(client, "glCopyTexSubImage2D", TEXTURE_2D, 0, 4, 0, 0, 0, 4, 4)
    for name, *args in [("glCopyTexSubImage2D", 3, 0, 0, 0, 4, 4),
                        ("glCopyTexImage2D", RGBA, 1, 0, SIDE, SIDE, 0)]:
        assert error_of(client, name, TEXTURE_2D, 0, *args) == INVALID_OPERATION
    expected = NOISE.copy()
    expected[:4, 4:] = NOISE[:4, :4]
    assert numpy.array_equal(read(client), expected)
