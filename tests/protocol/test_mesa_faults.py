"""Commands on which Mesa by itself would crash, or draw a wrong picture."""

import contextlib
import struct

import numpy
import pytest
from harness import Server
from test_protocol import OPCODES, ask, bits, generated, wire  # noqa: F401

BYTE, UNSIGNED_BYTE, UNSIGNED_INT, FLOAT = 0x1400, 0x1401, 0x1405, 0x1406
TRIANGLES, POINT, COLOR, RGBA, NEAREST = 4, 0x1B00, 0x1800, 0x1908, 0x2600
RENDER, FEEDBACK, SELECT, FEEDBACK_2D = 0x1C00, 0x1C01, 0x1C02, 0x600
TEXTURE_2D, FRAMEBUFFER, COLOR_ATTACHMENT, COLOR_BUFFER_BIT = 0xDE1, 0x8D40, 0x8CE0, 0x4000
FRAGMENT_SHADER, VERTEX_SHADER, INVALID_OPERATION = 0x8B30, 0x8B31, 0x502
UNIFORM_BUFFER, CURRENT_RASTER_POSITION = 0x8A11, 0xB07
DEPTH_COMPONENT, DEPTH_ATTACHMENT = 0x1902, 0x8D00
TEXTURE_MIN_FILTER, TEXTURE_BASE_LEVEL = 0x2801, 0x813C
GEOMETRY_SHADER = 0x8DD9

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


@pytest.mark.parametrize("api, history", [
    ("API_GL21", "none"), ("API_COMPATIBILITY", "none"),
    ("API_COMPATIBILITY", "unbound"), ("API_COMPATIBILITY", "deleted"),
])
def test_a_uniform_block_with_no_buffer_is_zeros_to_a_raster_position(client, history):
    use_shader(client, WITH_BLOCK + "void main() { gl_Position = gl_Vertex + x; }")
    if history != "none":
        client.run(client.schema.Command(upload={
            "buffer": 1, "fresh": True, "size": 16, "data": struct.pack("<4f", 1, 1, 0, 0)}))
        call(client, "glBindBufferRange", UNIFORM_BUFFER, 0, 1, 0, 0)
        if history == "unbound":
            call(client, "glBindBufferRange", UNIFORM_BUFFER, 0, 0, 0, 0)
        else:
            client.run(client.schema.Command(control={"free_buffer": 1}))
    call(client, "glRasterPos2i", 0, 0)
    reply = ask(client.schema, client, "glGetFloatv", CURRENT_RASTER_POSITION, 1)
    assert struct.unpack_from("<2f", reply.data[0]) == (SIDE / 2, SIDE / 2)


@BOTH_APIS
@pytest.mark.parametrize("mode", [SELECT, FEEDBACK])
@pytest.mark.parametrize("way", ["arrays", "primitive", "evaluator"])
def test_it_is_zeros_to_selection_and_feedback(client, mode, way):
    use_shader(client, WITH_BLOCK + "void main() { gl_Position = gl_Vertex + x; }")
    call(client, "glSelectBuffer", 16)
    call(client, "glFeedbackBuffer", 64, FEEDBACK_2D)
    call(client, "glRenderMode", mode)
    if way == "arrays":
        draw(client, FLOAT)
    elif way == "primitive":
        client.run(client.schema.call(OPCODES["glBegin"], 0),
                   client.schema.call(OPCODES["glVertex2i"], 0, 0),
                   client.schema.call(OPCODES["glEnd"]))
    else:
        map1_vertex_3 = 0xD97
        call(client, "glMap1f", map1_vertex_3, *bits("<f", 0, 1), 3, 1, 1, data=[bytes(12)])
        call(client, "glEnable", map1_vertex_3)
        client.run(client.schema.call(OPCODES["glEvalMesh1"], POINT, 0, 1))
    assert ask(client.schema, client, "glRenderMode", RENDER).result > 0
    assert ask(client.schema, client, "glGetError").result == 0


def spoil_program(client):
    call(client, "glCreateShader", VERTEX_SHADER, 3)
    call(client, "glAttachShader", 1, 3)
    call(client, "glLinkProgram", 1)


@pytest.mark.parametrize("block", [False, True])
def test_a_failed_link_leaves_the_old_code_in_use_unless_it_had_a_block(client, block):
    use_shader(client, (WITH_BLOCK if block else "uniform vec4 x;") +
               "void main() { gl_Position = gl_Vertex + x; gl_FrontColor = vec4(1); }")
    spoil_program(client)
    call(client, "glClear", COLOR_BUFFER_BIT)
    draw(client)
    assert ask(client.schema, client, "glGetError").result == INVALID_OPERATION * block
    assert error_of(client, "glRasterPos2i", 0, 0) == INVALID_OPERATION * block
    assert (client.picture()[1][1] == WHITE) != block
    call(client, "glDetachShader", 1, 3)
    call(client, "glLinkProgram", 1)
    draw(client)
    assert client.picture()[1][1] == WHITE


@pytest.mark.parametrize("api", ["API_GL21"])
def test_in_opengl_2_1_such_a_draw_ends_the_session_with_its_cause(client):
    use_shader(client, WITH_BLOCK + "void main() { gl_Position = gl_Vertex + x; }")
    spoil_program(client)
    with pytest.raises(ConnectionError, match="last link failed"):
        draw(client)
        client.picture()


def test_such_a_program_may_be_linked_again_in_another_context(client):
    use_shader(client, WITH_BLOCK +
               "void main() { gl_Position = gl_Vertex + x; gl_FrontColor = vec4(1); }")
    command = client.schema.Command
    client.run(command(control={"new_context": {"id": 2, "share": 1, "api": "API_COMPATIBILITY"}}),
               command(control={"make_current": {"context": 2, "draw": 1}}))
    call(client, "glLinkProgram", 1)
    client.run(command(control={"make_current": {"context": 1, "draw": 1}}))
    draw(client)
    assert client.picture()[1][1] == WHITE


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


def test_without_a_read_buffer_only_depths_can_be_copied_into_a_texture(client):
    call(client, "glBindTexture", TEXTURE_2D, 1)
    call(client, "glTexImage2D", TEXTURE_2D, 0, DEPTH_COMPONENT, SIDE, SIDE, 0, DEPTH_COMPONENT,
         FLOAT, 0)
    call(client, "glBindFramebuffer", FRAMEBUFFER, 1)
    call(client, "glFramebufferTexture2D", FRAMEBUFFER, DEPTH_ATTACHMENT, TEXTURE_2D, 1, 0)
    call(client, "glDrawBuffer", 0)
    call(client, "glReadBuffer", 0)
    call(client, "glBindTexture", TEXTURE_2D, 2)
    for internal, error in (RGBA, INVALID_OPERATION), (DEPTH_COMPONENT, 0):
        assert error_of(client, "glCopyTexImage2D", TEXTURE_2D, 0, internal, 0, 0, 4, 4, 0) == error


@BOTH_APIS
@pytest.mark.parametrize("name, value", [("glTexParameteri", 2**31 - 1),
                                         ("glTexParameterf", *bits("<f", 1e9))])
def test_a_texture_whose_base_level_is_beyond_the_last_is_incomplete(client, name, value):
    call(client, "glTexParameteri", TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST)
    call(client, name, TEXTURE_2D, TEXTURE_BASE_LEVEL, value)
    call(client, "glTexImage2D", TEXTURE_2D, 0, RGBA, SIDE, SIDE, 0, RGBA, UNSIGNED_BYTE, 1,
         data=[NOISE.tobytes()])
    call(client, "glEnable", TEXTURE_2D)
    draw(client)
    assert read(client).tobytes() == WHITE * SIDE * SIDE


def test_a_program_in_use_may_gain_a_geometry_shader(client):
    use_shader(client, "#version 330\nvoid main() { gl_Position = vec4(1); }")
    call(client, "glCreateShader", GEOMETRY_SHADER, 3)
    call(client, "glShaderSource", 3, 1, data=[b"""#version 330
        layout(points) in; layout(points, max_vertices = 1) out;
        void main() { EmitVertex(); }\0"""])
    call(client, "glCompileShader", 3)
    call(client, "glAttachShader", 1, 3)
    call(client, "glLinkProgram", 1)
    assert error_of(client, "glBeginTransformFeedback", 0) == INVALID_OPERATION
