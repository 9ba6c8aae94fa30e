"""What the viewer answers, and to whom."""

import http.client
import json
import os
import pathlib
import signal
import urllib.parse

import pytest

from command import SMALL, refuse, succeed, write
from harness import ROOT, Relay, Server, wait_until
from meshes import WEDGE, obj, text_stl
from viewer import viewer


@pytest.fixture
def mesh():
    return write("models/wedge.obj", obj(WEDGE))


def ask(address, route, order=None, **headers):
    parts = urllib.parse.urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=60)
    connection.request("GET" if order is None else "POST", parts.path + route,
                       order and json.dumps(order), headers)
    response = connection.getresponse()
    response.body = response.read()
    connection.close()
    return response


def staging_of(address):
    opening = json.loads(ask(address, "scene").body)
    if not opening["ownLights"]:
        del opening["staging"]["lights"]
    return opening["staging"]


@pytest.mark.parametrize("kind", ["mesh", "scene"])
@pytest.mark.parametrize("flags", [(), ("--lighting", "pixel"), ("--ground",)])
def test_the_picture_is_that_of_render_and_of_the_saved_scene(kind, flags):
    path, frame = {"mesh": (write("in/wedge.stl", text_stl(WEDGE)), 0),
                   "scene": (ROOT / "tests/promises/1.0/scene.json", 2)}[kind]
    rendered = succeed("render", path, *SMALL, *flags, "--frames", frame, "-o", "-").output
    with viewer(path, *SMALL, *flags, "-o", "out/saved.json") as address:
        order = {"staging": staging_of(address), "frame": frame}
        assert ask(address, "picture", order | {"previewWidth": 64}).body.startswith(b"\xff\xd8")
        assert ask(address, "picture", order).body == rendered
        assert ask(address, "save", order).status == 200
    assert succeed("render", "out/saved.json", "--frames", frame, "-o", "-").output == rendered


def test_saving_replaces_no_file_unasked_and_names_the_mesh_from_its_own_folder(mesh):
    write("wedge-scene.json", "precious")
    with viewer(mesh, *SMALL) as address:
        saved = json.loads(ask(address, "save", {"staging": staging_of(address)}).body)["path"]
    assert pathlib.Path("wedge-scene.json").read_text() == "precious"
    assert json.loads(pathlib.Path(saved).read_text())["objects"][0]["mesh"] == mesh


def test_only_its_own_page_with_the_secret_is_answered(mesh):
    with viewer(mesh, *SMALL) as address, viewer(mesh, *SMALL) as other:
        base, secret = address.rstrip("/").rsplit("/", 1)
        assert len(secret) == 32 and secret not in other
        page = ask(address, "")
        assert page.status == 200
        assert "default-src 'none'" in page.headers["Content-Security-Policy"]
        order = {"staging": staging_of(address)}
        for path in ["/", "/scene", f"/{secret[:-1]}/", f"/{secret[::-1]}/", f"/{secret}x/"]:
            assert ask(base, path).status == 403
        for headers in [{"Host": "example.org"}, {"Host": "localhost.example.org"},
                        {"Origin": "http://example.org"}, {"Origin": "null"},
                        {"Origin": other.rsplit("/", 2)[0]}]:
            assert ask(address, "save", order, **headers).status == 403
        assert not os.path.exists("wedge-scene.json")
        assert ask(address, "../models/wedge.obj").status == 404
        assert ask(address, "scene", Host="localhost:9", Origin="http://localhost:9").status == 200


def test_a_wrong_request_is_explained_and_names_no_file(mesh):
    with viewer(mesh, *SMALL) as address:
        staging = staging_of(address)
        wrong = ask(address, "picture", {"staging": staging | {"lights": [{"spot_cutoff": 91}]}})
        assert wrong.status == 422 and b"lights[0].spot_cutoff" in wrong.body
        assert ask(address, "picture", [1]).status == 422
        foreign = staging | {"objects": [{"mesh": "absent.obj"}]}
        assert ask(address, "picture", {"staging": foreign}).body == ask(
            address, "picture", {"staging": staging}).body


def test_through_a_tunnel_and_on_a_server_whose_session_dies(mesh):
    with Server() as server, viewer(mesh, *SMALL, "--server", server.address) as address:
        own = urllib.parse.urlsplit(address).netloc
        with Relay(own) as tunnel:
            address = address.replace(own, tunnel.address)
            order = {"staging": staging_of(address)}
            before = ask(address, "picture", order).body
            os.kill(server.session_pids()[0], signal.SIGKILL)
            wait_until(lambda: ask(address, "picture", order).body == before)
            assert len(server.session_pids()) == 2


def test_refusals(mesh):
    assert "name one mesh" in refuse("view", "models", status=2)
    assert "should end in .json" in refuse("view", mesh, "-o", mesh, status=2)
    assert "absent.obj: No such file" in refuse("view", "absent.obj")
    with viewer(mesh) as address:
        assert "in use" in refuse("view", mesh, "--port", urllib.parse.urlsplit(address).port)
