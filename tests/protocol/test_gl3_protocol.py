"""What the server makes of commands for OpenGL 3.3 that libfarlight would never send."""

import contextlib
import struct

import pytest
from harness import Server
from test_protocol import ask, generated, wire  # noqa: F401

FLOAT, UNSIGNED_INT, TRIANGLES = 0x1406, 0x1405, 4
WHITE = bytes([255] * 4)
CORNERS = struct.pack("<6f", -1, -1, 3, -1, -1, 3)


@pytest.fixture(name="server", scope="module")
def running_server():
    with Server() as server:
        yield server


@pytest.fixture(name="client")
def opened_client(wire, server):  # noqa: F811
    with contextlib.closing(wire.Client(server.address, capabilities=["gl3"])) as client:
        client.run(wire.Command(control={"new_context": {"id": 1, "api": "API_COMPATIBILITY"}}),
                   wire.Command(control={"set_surface": {"id": 1, "width": 4, "height": 4}}),
                   wire.Command(control={"make_current": {"context": 1, "draw": 1}}))
        client.schema = wire
        yield client


def draw(client, indices=(0, 1, 2), array=(), **fields):
    client.run(client.schema.Command(draw={
        "runs": [TRIANGLES, 0, 3],
        "arrays": [{"size": 2, "type": FLOAT, **dict(array)}],
        "indices": {"size": 1, "type": UNSIGNED_INT, "offset": len(CORNERS)},
        "data": CORNERS + struct.pack(f"<{len(indices)}I", *indices), **fields}))


@pytest.mark.parametrize("how", [
    {"indices": (0, 1, 2**32 - 1)},
    {"indices": (0, 1, 2**27)},
    {"indices": (0, 1)},
    {"base_vertex": -1},
    {"base_vertex": 2**31 - 1},
    {"array": {"first": 1}},
    {"array": {"offset": 2**63}},
    {"array": {"stride": 2**31}},
    {"array": {"divisor": 1, "offset": 20}, "more_instances": 1000},
    {"indices": (7, 7, 7), "restart": True, "restart_index": 7},
], ids=str)
def test_a_draw_that_reaches_outside_its_data_draws_nothing(client, how):
    draw(client, **how)
    assert client.picture()[1][1] != WHITE
    draw(client)
    assert client.picture()[1][1] == WHITE


@pytest.mark.parametrize("how", [
    {"array": {"size": 5}}, {"array": {"slot": 30}}, {"array": {"buffer": 9}},
    {"more_instances": 2**32 - 1}, {"runs": [14, 0, 3]},
], ids=str)
def test_a_malformed_draw_ends_the_session(client, how):
    with pytest.raises(ConnectionError, match="malformed"):
        draw(client, **how)
        client.picture()


def test_what_is_not_advertised_does_not_reach_mesa(client):
    shader_storage_buffer, its_limit = 0x90D2, 0x90DD
    assert ask(client.schema, client, "glBindBufferRange", shader_storage_buffer, 0, 0, 0, 0).error
    assert ask(client.schema, client, "glGetIntegerv", its_limit, 1).error == 0x500


def test_a_context_of_opengl_2_1_has_no_later_calls(wire, server):  # noqa: F811
    with contextlib.closing(wire.Client(server.address)) as client:
        client.begin(4, 4)
        with pytest.raises(ConnectionError, match="glIsSampler is no call of this kind"):
            ask(wire, client, "glIsSampler", 1)
