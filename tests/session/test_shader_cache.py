"""Compiled shaders are kept between runs, and never pass from one token to another."""

import errno
import subprocess
import sys

import pytest
from harness import BUILD, ROOT, Server, clean_environment, program, wait_until

sys.path.append(str(ROOT / "tests/transport"))
from drawing import Drawing, fragment_shader, screenful  # noqa: E402
from raw_client import SANITIZED, Client, Trick, session  # noqa: E402

GREEN = [*fragment_shader("void main() { gl_FragColor = vec4(0, 1, 0, 1); }"), screenful()]


@pytest.fixture(autouse=True)
def landlock():
    with Server() as server, Client(server.address) as client:
        if "landlock" not in client.hello(status=True).status.sandbox:
            pytest.skip("without Landlock no shader is kept")


@pytest.fixture
def flags(tmp_path):
    (tmp_path / "tokens").write_text("first\nsecond\n")
    return ["--token-file", tmp_path / "tokens", "--shader-cache", tmp_path / "cache"]


def shaders(folder):
    return [file for file in folder.glob("*/*/??/*") if file.suffix != ".tmp"]


def test_each_token_has_a_folder_of_its_own(tmp_path, flags):
    for token, count in [(b"first", 1), (b"second", 2), (b"first", 2)]:
        with Server(*flags) as server, Drawing(server, token=token) as drawing:
            assert drawing.picture(*GREEN)[:4] == b"\0\xff\0\xff"
            wait_until(lambda: len({file.parents[2] for file in shaders(tmp_path / "cache")})
                       == count)
    assert len(list((tmp_path / "cache").iterdir())) == 2


@pytest.mark.skipif(SANITIZED, reason="a sanitised build has no sandbox")
def test_a_session_reaches_only_its_own_folder(tmp_path, flags):
    def attempt(token, deed, path):
        with session(server, token=token) as client:
            return client.ask(Trick.ATTEMPT, 0, data=[deed.encode(), path.encode()]).error

    with Server(*flags, path=BUILD / "tests/stand_in/farlightd") as server:
        assert attempt(b"first", "create", "shader") == 0
        (first,) = (tmp_path / "cache").iterdir()
        for each in (first, first / "shader"):
            each.chmod(0o777)
        assert attempt(b"first", "write", "shader") == 0
        assert attempt(b"second", "read", "shader") == errno.ENOENT
        for deed in ("read", "write", "remove"):
            assert attempt(b"second", deed, f"../{first.name}/shader") == errno.EACCES
        assert attempt(b"first", "create", "../shader") == errno.EACCES


def test_clients_without_a_token_get_no_cache(tmp_path):
    with Server("--shader-cache", tmp_path / "cache") as server, Drawing(server) as drawing:
        assert drawing.picture(*GREEN)[:4] == b"\0\xff\0\xff"
    assert not (tmp_path / "cache").exists()


def test_a_folder_that_others_can_reach_is_not_used(tmp_path, flags):
    (tmp_path / "cache").mkdir()
    (tmp_path / "cache").chmod(0o755)
    with Server(*flags) as server, Drawing(server, token=b"first") as drawing:
        assert drawing.picture(*GREEN)[:4] == b"\0\xff\0\xff"
        assert "mode 700" in server.events("shader_cache_failed")[0]["error"]
    assert list((tmp_path / "cache").iterdir()) == []


@pytest.mark.parametrize("disabled", ["false", "true"])
def test_a_private_server_keeps_shaders_as_mesa_would(tmp_path, disabled):
    subprocess.run([program("farlight"), "run", program("dark_triangle"), "mesa"], check=True,
                   env=clean_environment(XDG_CACHE_HOME=str(tmp_path),
                                         MESA_SHADER_CACHE_DISABLE=disabled))
    assert bool(list(tmp_path.glob("farlight/own/*/index"))) == (disabled == "false")
