"""When a session loads Mesa, where it finds it, and what it says when it cannot."""

import os
import pathlib
import re
import shutil
import subprocess
import sys

import pytest
from harness import ROOT, Server

sys.path.append(str(ROOT / "tests/transport"))
from drawing import Drawing, Ended, fragment_shader, lit_ball, screenful  # noqa: E402
from raw_client import SANITIZED, Client, Failure  # noqa: E402

GREEN = [*fragment_shader("void main() { gl_FragColor = vec4(0, 1, 0, 1); }"), screenful()]
CPUS = sorted(os.sched_getaffinity(0))


def engines(server):
    with Client(server.address) as client:
        return list(client.hello(status=True).status.engines)


def libraries(server):
    return pathlib.Path(f"/proc/{server.session_pids()[-1]}/maps").read_text()


def system_library(name):
    listing = subprocess.run(["/sbin/ldconfig", "-p"], capture_output=True, text=True).stdout
    return re.search(rf"=> (\S+/{re.escape(name)})\n", listing)[1]


@pytest.mark.parametrize("way, library", [("osmesa", "libOSMesa"), ("egl", "libEGL_mesa")])
def test_mesa_is_loaded_for_the_first_shader(way, library):
    with Server(env={"FARLIGHT_MESA": way}) as server, Drawing(server) as drawing:
        with Client(server.address) as client:
            status = client.hello(status=True).status
        assert status.engines == ["native", "osmesa"]
        assert any(drawing.picture(*lit_ball(0)))
        try:
            before = libraries(server)
        except PermissionError:
            pytest.skip("only root can see a session's libraries")
        assert library not in before or "landlock" not in status.sandbox
        assert drawing.picture(*GREEN)[:4] == b"\0\xff\0\xff"
        assert library in libraries(server)


def has_every_cpu():
    code = "import os; os.sched_setaffinity(0, range(1024)); print(len(os.sched_getaffinity(0)))"
    return int(subprocess.check_output([sys.executable, "-c", code])) == len(CPUS)


@pytest.mark.skipif(SANITIZED or not 2 <= len(CPUS) <= 16 or not has_every_cpu(),
                    reason="Mesa's threads are left to the kernel here")
@pytest.mark.parametrize("spare", [0, 1])
def test_mesas_threads_take_a_cpu_each_if_they_are_as_many(spare):
    with Server("--threads", len(CPUS) + spare) as server, Drawing(server) as drawing:
        assert drawing.picture(*GREEN)[:4] == b"\0\xff\0\xff"
        pid = server.session_pids()[-1]
        masks = [sorted(os.sched_getaffinity(int(task.name)))
                 for task in pathlib.Path(f"/proc/{pid}/task").iterdir()]
    assert sorted(mask for mask in masks if mask != CPUS) == [[cpu] for cpu in CPUS if not spare]


def test_a_server_without_mesa_draws_all_but_shaders():
    with Server() as server, Drawing(server) as drawing:
        right = drawing.picture(*lit_ball(0))
    with Server(env={"FARLIGHT_MESA": "none"}) as server, Drawing(server) as drawing:
        assert engines(server) == ["native"]
        assert drawing.picture(*lit_ball(0)) == right
        with pytest.raises(Ended, match="glCreateShader needs Mesa.*not installed") as ended:
            drawing.picture(*GREEN)
    assert ended.value.cause == Failure.CAUSE_UNSUPPORTED


def test_a_mesa_in_a_private_folder_works_under_the_sandbox(tmp_path):
    shutil.copy(system_library("libOSMesa.so.8"), tmp_path / "libOSMesa.so.8")
    tmp_path.chmod(0o700)
    env = {"LD_LIBRARY_PATH": str(tmp_path), "FARLIGHT_MESA": "osmesa"}
    with Server(env=env) as server, Drawing(server) as drawing:
        assert drawing.picture(*GREEN)[:4] == b"\0\xff\0\xff"


def test_a_mesa_that_does_not_load_is_named(tmp_path):
    (tmp_path / "libOSMesa.so.8").write_text("no library")
    env = {"LD_LIBRARY_PATH": str(tmp_path), "FARLIGHT_MESA": "osmesa"}
    with Server(env=env) as server, Drawing(server) as drawing:
        assert any(drawing.picture(*lit_ball(0)))
        with pytest.raises(Ended, match="needs Mesa.*libOSMesa.so.8: file too short"):
            drawing.picture(*GREEN)


@pytest.mark.skipif(SANITIZED, reason="a sanitised build has no memory limit")
@pytest.mark.parametrize("engine, limits", [("native", range(64, 150, 12)),
                                            ("osmesa", range(64, 400, 30))])
def test_a_frame_at_the_memory_limit_is_whole_or_refused(engine, limits):
    def picture(*flags):
        with Server("--warm", 0, "--threads", 2, *flags) as server, \
                Drawing(server, engine, side=3600) as drawing:
            try:
                return drawing.picture(*lit_ball(0))
            except Ended as ended:
                assert ended.cause == Failure.CAUSE_LIMIT and "memory" in str(ended), ended
                return None

    right = picture()
    pictures = [picture("--max-memory-mib", limit) for limit in limits]
    assert [each == right for each in pictures if each is not None].count(False) == 0
    assert pictures[0] is None and pictures[-1] is not None
