"""The real session, with Mesa and its threads, under the sandbox and at its limits."""

import array

import pytest
from drawing import (ENDLESS_SHADER, GL, Drawing, Ended, call, fragment_shader, lit_ball,
                     positions, screenful)
from harness import Server, program, wait_until
from processes import is_gone
from raw_client import SANITIZED, Failure

ENGINES = ["native", "osmesa"]


@pytest.fixture(scope="module")
def server():
    with Server("--threads", 2, "--max-memory-mib", 256, "--max-frame-side", 4096,
                "--max-list-depth", 5, "--warm", 0) as running:
        yield running


@pytest.fixture
def bystander(server):
    """Another client, whose picture must be the same before and after the test."""
    with Drawing(server) as drawing:
        before = drawing.picture(*lit_ball(0))
        yield
        assert drawing.picture(*lit_ball(0)) == before


def new_surface(number, side):
    return [{"control": {"set_surface": {"id": number, "width": side, "height": side}}},
            {"control": {"make_current": {"context": 1, "draw": number}}},
            call("glViewport", 0, 0, side, side), screenful()]


def test_both_engines_draw_the_same_ball(server):
    def draw(engine):
        with Drawing(server, engine) as drawing:
            return drawing.picture(*lit_ball(1))

    native, mesa = map(draw, ENGINES)
    assert len(set(native[::4])) > 100
    assert sum(abs(one - other) > 2 for one, other in zip(native, mesa)) < 30


def shades(server):
    shader = fragment_shader("void main() { gl_FragColor = vec4(0.2, 0.4, 0.6, 1.0); }")
    with Drawing(server) as drawing:
        return drawing.picture(*shader, screenful()) == bytes([51, 102, 153, 255]) * 64 * 64


def test_shaders_compile_and_run(server):
    assert shades(server)


@pytest.mark.parametrize("mechanism", ["landlock", "seccomp"])
def test_a_kernel_that_lacks_a_mechanism_is_named_and_still_serves(mechanism):
    with Server("--warm", 1, wrapper=[program("without"), mechanism]) as server:
        assert mechanism in [event["missing"] for event in server.events("sandbox_incomplete")]
        assert shades(server)


@pytest.mark.parametrize("engine", ENGINES)
def test_sessions_do_not_see_each_others_state(server, engine):
    red = {"light": {"light": GL.LIGHT0, "pname": GL.DIFFUSE, "floats": [1, 0, 0, 1]}}
    with Drawing(server, engine) as one, Drawing(server, engine) as other:
        assert any(one.picture(call("glNewList", 1, GL.COMPILE), red, *lit_ball(0),
                               call("glEndList"), call("glCallList", 1)))
        assert not any(other.picture(call("glCallList", 1)))
        for drawing, colour in ((one, [1, 0, 0, 1]), (other, [1, 1, 1, 1])):
            drawing.run({"get_light": {"ticket": 1, "light": GL.LIGHT0, "pname": GL.DIFFUSE}})
            assert drawing.expect("light_state").floats == colour


def test_shaders_can_be_switched_off():
    with Server("--no-shaders", "--warm", 0) as server, Drawing(server, "osmesa") as drawing:
        assert len(set(drawing.picture(*lit_ball(0)))) > 100
        with pytest.raises(Ended, match="shaders"):
            drawing.finish(*fragment_shader(ENDLESS_SHADER))


# Mesa's threads start on a surface when drawing goes on to another, and nothing waits for them.
@pytest.mark.parametrize("last", [[{"control": {"present": {"surface": 1}}}], new_surface(2, 8)],
                         ids=["awaited", "left running"])
def test_an_endless_shader_ends_only_its_session(last):
    with Server("--batch-timeout", 0.5, "--threads", 2, "--warm", 0) as server:
        with Drawing(server, side=1024) as drawing, pytest.raises(Ended, match="--batch-timeout"):
            drawing.run(*fragment_shader(ENDLESS_SHADER), screenful(20), *last)
            drawing.expect("status")
        wait_until(lambda: is_gone(server.session_pids()[0]))
        assert server.get("/readyz")[0] == 200


def test_lists_nest_no_deeper_than_the_limit(server):
    with Drawing(server) as drawing:
        drawing.run(call("glNewList", 1, GL.COMPILE), call("glTranslatef", 1.0, 0.0, 0.0),
                    call("glCallList", 1), call("glEndList"), call("glCallList", 1))
        assert array.array("f", drawing.query("glGetFloatv", 0xBA6, 1).data[0])[12] == 5


def test_lists_that_call_themselves_without_end_cost_only_their_session():
    with Server("--warm", 0) as server, Drawing(server) as other, Drawing(server) as drawing:
        with pytest.raises(Ended, match="display lists") as ended:
            drawing.finish(call("glNewList", 1, GL.COMPILE), *[call("glCallList", 1)] * 3,
                           call("glEndList"), call("glCallList", 1))
        assert ended.value.cause == Failure.CAUSE_LIMIT
        other.finish()


def test_a_frame_may_reach_the_limit_but_not_pass_it(server):
    with Drawing(server, side=4096) as drawing:
        drawing.finish()
    with Drawing(server, side=4097) as drawing, pytest.raises(Ended, match="limit of 4096"):
        drawing.finish()


def buffers(count):
    return [{"upload": {"buffer": 1 + i, "fresh": True, "size": 16 << 20}} for i in range(count)]


def surfaces(count):
    return [command for i in range(2, 2 + count) for command in (
        *new_surface(i, 2048), *lit_ball(0),
        {"control": {"present": {"surface": i, "discard": True}}}, call("glFinish"))]


def kept_frames(count):
    return [{"control": control} for i in range(2, 2 + count) for control in (
        {"set_surface": {"id": i, "width": 4096, "height": 4096}},
        {"present": {"surface": i, "incremental": True}})]


def textures(count):
    return [command for i in range(1, 1 + count) for command in (
        call("glEnable", GL.TEXTURE_2D), call("glBindTexture", GL.TEXTURE_2D, i),
        call("glTexParameteri", GL.TEXTURE_2D, GL.TEXTURE_MIN_FILTER, GL.NEAREST),
        call("glTexImage2D", GL.TEXTURE_2D, 0, GL.RGBA, 2048, 2048, 0, GL.RGBA, GL.UNSIGNED_BYTE,
             0), screenful())]


@pytest.mark.skipif(SANITIZED, reason="a sanitised build has no memory limit")
@pytest.mark.parametrize("engine, greed", [
    ("native", buffers), ("native", surfaces), ("native", kept_frames), ("osmesa", surfaces),
    ("osmesa", textures)])
def test_running_out_of_memory_is_named_and_ends_only_that_session(server, bystander, engine,
                                                                   greed):
    with Drawing(server, engine) as drawing, pytest.raises(Ended, match="memory") as ended:
        drawing.finish(*buffers(12), *greed(60))
    assert ended.value.cause == Failure.CAUSE_LIMIT


@pytest.mark.skipif(SANITIZED, reason="a sanitised build has no memory limit")
def test_a_message_that_memory_cannot_hold_is_not_called_malformed():
    upload = {"buffer": 99, "fresh": True, "size": 70 << 20, "data": bytes(70 << 20)}
    with Server("--max-memory-mib", 256, "--max-message-mib", 80, "--threads", 1, "--warm", 0) \
            as server, Drawing(server, "native") as drawing:
        drawing.finish(*buffers(12))
        with pytest.raises(Ended, match="memory for a message") as ended:
            drawing.finish({"upload": upload})
    assert ended.value.cause == Failure.CAUSE_LIMIT


@pytest.mark.parametrize("engine", ENGINES)
def test_no_engine_sees_an_index_or_an_offset_outside_its_buffer(server, engine):
    data = screenful()["draw"]["data"] + array.array("I", [0, 1, 1 << 30]).tobytes()
    indices = {"size": 1, "type": GL.UNSIGNED_INT, "offset": 36}
    with Drawing(server, engine) as drawing:
        for wrong in ({"indices": indices}, {"indices": indices | {"offset": 1 << 40}},
                      {"runs": [GL.TRIANGLES, 2, 3]}, {"runs": [GL.TRIANGLES, 0xFFFFFFFF, 3]},
                      {"arrays": [positions(offset=1 << 63)]},
                      {"arrays": [positions(stride=1 << 30)]}):
            assert not any(drawing.picture({"draw": screenful()["draw"] | {"data": data} | wrong}))
            assert drawing.query("glGetError").result == GL.INVALID_OPERATION
        assert all(drawing.picture(screenful()))


def test_fresh_textures_and_buffers_read_as_zero_where_others_have_been(server):
    image = (GL.TEXTURE_2D, 0, GL.RGBA, 64, 64, 0, GL.RGBA, GL.UNSIGNED_BYTE)
    used = b"\xaa" * 4 * 64 * 64
    fresh = {"buffer": 1, "fresh": True, "size": len(used)}
    with Drawing(server, "osmesa") as drawing:
        def texture(*commands):
            drawing.run(*commands)
            return drawing.query("glGetTexImage", GL.TEXTURE_2D, 0, *image[-2:], 1).data[0]

        assert texture(call("glBindTexture", GL.TEXTURE_2D, 1), {"upload": fresh | {"data": used}},
                       call("glTexImage2D", *image, 1, buffer=1)) == used
        assert texture(call("glDeleteTextures", 1, 1, data=[b"\1\0\0\0"]),
                       call("glTexImage2D", *image, 0)) == bytes(len(used))
        assert texture({"upload": fresh},
                       call("glTexImage2D", *image, 1, buffer=1)) == bytes(len(used))
