"""What release 1.0 gave its users still works. docs/testing.md says when 1.0/ may change."""

import numpy
import pytest
from PIL import Image

import conversation
import today
from harness import BUILD, Server
from today import PINNED, pinned_names

# The light is at (0, 0, 2) moved by 0.25, the pixels are the clear colour, and 91 is no cutoff.
ANSWERS = "light 0 0.25 0 2 1, pixel 0 51 102, pixel 0 51 102, error 0x501"


@pytest.fixture(scope="module")
def server():
    with Server() as running:
        yield running


def pictures(folder, stem):
    paths = sorted(folder.glob(f"{stem}-*.png"))
    return numpy.array([numpy.asarray(Image.open(path).convert("RGBA")) for path in paths])


def assert_alike(found, pinned, share=1.0, within=2):
    """Another CPU or Mesa may round differently, so pictures are not held to the byte."""
    assert len(pinned) > 0 and numpy.shape(found) == pinned.shape
    near = (abs(numpy.array(found, int) - pinned) <= within).all(axis=-1)
    assert near.mean(axis=(1, 2)).min() >= share


def paint(answers):
    """The pictures of raw Frame messages, by the recipe in frame.proto."""
    finished, picture = [], None
    for frame in (answer.frame for answer in answers if answer.HasField("frame")):
        if picture is None:
            picture = numpy.zeros((frame.height, frame.width, 4), numpy.uint8)
        data = numpy.frombuffer(frame.data, numpy.uint8)
        for patch in frame.patches:
            area = picture[patch.y:patch.y + patch.height, patch.x:patch.x + patch.width]
            area[:] = list(patch.color.to_bytes(4, "little"))
            area[..., :patch.channels] = data[:patch.size].reshape(*area.shape[:2], patch.channels)
            data = data[patch.size:]
        if frame.last:
            finished.append(picture)
            picture = None
    return finished


@pytest.mark.parametrize("title", today.NAMES)
def test_no_name_is_gone_or_renumbered(title):
    assert pinned_names(title) and pinned_names(title) - today.NAMES[title]() == set()


@pytest.mark.parametrize("library", today.SYMBOLS)
def test_no_symbol_is_exported_by_accident(library):
    assert today.SYMBOLS[library]() - pinned_names(library) == set()


def test_the_soname_stands():
    assert "[libfarlight.so.1]" in today.output("readelf", "-d", BUILD / "lib/libfarlight.so")


def test_the_old_program_gets_what_it_got(server):
    line, frames = today.Program(server.address).result()
    assert line == ANSWERS
    assert_alike(frames, pictures(PINNED, "program"))


@pytest.mark.parametrize("name", [path.name for path in PINNED.glob("session-raw*.txt")])
def test_the_server_answers_the_old_client(server, name):
    pinned = conversation.load(PINNED / name)
    with conversation.connect(server.address) as connection:
        now = conversation.answers(conversation.play_client(connection, pinned))
    then = conversation.answers(pinned)

    def replies(answers):
        return [each for each in answers if each.WhichOneof("body") in ("reply", "light_state")]

    assert now[0].welcome.version == then[0].welcome.version == 1
    assert now[0].welcome.capabilities == then[0].welcome.capabilities
    assert replies(now) == replies(then)
    *frames, read_pixels = paint(now)
    assert_alike(frames, pictures(PINNED, "program"))
    assert (read_pixels == (0, 51, 102, 255)).all()


@pytest.mark.parametrize("codec", today.CODECS)
def test_the_client_says_the_same_and_understands_the_old_server(codec):
    pinned = conversation.load(PINNED / f"session-{codec}.txt")
    used = {patch.codec for each in conversation.answers(pinned) for patch in each.frame.patches}
    assert today.CODECS.index(codec) + 1 in used

    with today.connected_program(codec) as (program, connection):
        conversation.play_server(connection, pinned)
        conversation.hear(connection, "client")
        connection.close()
        line, frames = program.result()
    assert line == ANSWERS
    loss = {"share": 0.85, "within": 12} if codec == "jpeg" else {}
    assert_alike(frames, pictures(PINNED, "program"), **loss)


def test_the_old_recording_gives_its_frames(server, tmp_path):
    today.render("recording.flr", tmp_path / "program-%d.png", "--server", server.address)
    assert_alike(pictures(tmp_path, "program"), pictures(PINNED, "program"))


def test_the_old_scene_gives_its_pictures(server, tmp_path):
    today.render("scene.json", tmp_path / "scene-%d.png", "--server", server.address)
    assert_alike(pictures(tmp_path, "scene"), pictures(PINNED, "scene"), share=0.995)
