"""A program's session through forks, kills and the loss of its server, by each door."""

import contextlib
import json
import os
import signal
import subprocess

import pytest
from harness import Server, clean_environment, wait_until

import desktop

PROGRAMS = desktop.BUILD / "tests" / "bin"
OSMESA = PROGRAMS / "life_osmesa"
DROP_INS = desktop.BUILD / "lib" / "farlight"
FARLIGHT = desktop.BUILD / "bin" / "farlight"
NO_CONTEXT = 3
SIGNALLED = 6
# In a child of fork, all that its parent's other threads held looks like a leak.
FORKING = {"ASAN_OPTIONS": "detect_leaks=0"}


@pytest.fixture(scope="module", autouse=True)
def display():
    with desktop.x_server(screen="64x64x24") as name, pytest.MonkeyPatch.context() as patch:
        patch.setenv("DISPLAY", name)
        yield


@pytest.fixture(name="life", params=["osmesa", "glx", "egl"])
def life_by_each_door(request):
    return PROGRAMS / f"life_{request.param}"


@contextlib.contextmanager
def started(command, environment):
    """Yields the program once it has said that it is under way."""
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, env=environment, text=True, **pipes) as program:
        try:
            assert program.stdout.readline()
            yield program
        finally:
            program.kill()


def test_each_frame_is_one_round_trip(life):
    outcome = desktop.on_farlight([life, "frames"], {})
    assert (outcome.status, outcome.output) == (0, "")
    assert outcome.stats["frames"] == outcome.stats["native_frames"] == 3
    # Ending may take one more.
    assert 3 <= outcome.stats["round_trips"] <= 3 + 1


@pytest.mark.parametrize("how, frames", [("fork-idle", 2), ("fork-own", 5), ("exec", 5)])
def test_a_child_leaves_its_parent_alone(life, how, frames):
    outcome = desktop.on_farlight([life, how], FORKING)
    assert (outcome.status, outcome.output) == (0, "child: 0\n")
    assert outcome.stats["frames"] == frames


def test_a_child_that_draws_in_its_parents_context_is_told_so(life):
    outcome = desktop.on_farlight([life, "fork-inherited"], FORKING)
    assert outcome.output.splitlines() == [
        "farlight: a child of fork cannot use its parent's context",
        "child: 1",
    ]
    assert (outcome.status, outcome.stats["frames"]) == (0, 2)


def test_advice_is_printed_only_on_request():
    assert desktop.on_farlight([OSMESA, "dark"], {}).output == ""
    outcome = desktop.on_farlight([OSMESA, "dark"], {}, flags=["--explain"])
    assert outcome.output.startswith("farlight: [")


def test_an_idle_program_keeps_its_figures_fresh_in_case_it_is_killed(tmp_path):
    report = tmp_path / "report"
    settings = {"LD_LIBRARY_PATH": str(DROP_INS), "FARLIGHT_REPORT": str(report)}
    with Server() as server, started([OSMESA, "idle"], server.env(**settings)):
        wait_until(lambda: '"frames": 2' in report.read_text())


def test_losing_the_server_ends_the_program_with_one_line(life):
    with Server("--resume-grace", "0.1") as server:
        with started(desktop.through_farlight([life, "for-ever"], {}), server.env()) as program:
            server.process.kill()
            (line,) = program.communicate(timeout=60)[1].splitlines()
    assert program.returncode == 1
    assert line.startswith("farlight: ") and server.address in line


def test_a_server_that_falls_silent_does_not_hang_a_window():
    command = desktop.through_farlight([PROGRAMS / "life_glx", "for-ever"], {})
    with Server("--heartbeat-timeout", "1", "--resume-grace", "0.1") as server:
        with started(command, server.env()) as program:
            server.process.send_signal(signal.SIGSTOP)
            try:
                (line,) = program.communicate(timeout=60)[1].splitlines()
            finally:
                server.process.kill()
    assert program.returncode == 1 and server.address in line


def test_an_idle_program_is_told_at_once_and_ends_at_its_next_frame():
    with Server() as server:
        with started(desktop.through_farlight([OSMESA, "idle"], {}), server.env()) as program:
            os.kill(server.session_pids()[-1], signal.SIGKILL)
            assert program.stderr.readline().startswith("farlight: ")
            assert program.poll() is None
            assert program.communicate("\n", timeout=60)[1] == ""
    assert program.returncode == 1


def test_with_no_server_there_is_no_context(tmp_path):
    with Server() as server:
        address = server.address
    report = tmp_path / "report"
    settings = {"LD_LIBRARY_PATH": DROP_INS, "FARLIGHT_SERVER": address, "FARLIGHT_REPORT": report}
    outcome = desktop.run(desktop.with_settings([OSMESA], settings), timeout=60)
    assert outcome.status == NO_CONTEXT
    assert outcome.output == f"farlight: {json.loads(report.read_text())['error']}\n"
    assert address in outcome.output


@pytest.mark.parametrize("attempt", range(3))
def test_a_signal_handler_may_exit_and_tidy_up(life, attempt):
    with started(desktop.through_farlight([life, "signal"], FORKING), None) as program:
        program.send_signal(signal.SIGINT)
        assert program.communicate(timeout=60)[1] == ""
    assert program.returncode == SIGNALLED


@pytest.mark.parametrize("door", ["osmesa", "egl"])
def test_our_descriptors_are_never_the_standard_streams(door, tmp_path):
    outcome = desktop.on_farlight([PROGRAMS / f"life_{door}", "no-streams"], {},
                                  flags=["--record", tmp_path / "take"])
    assert (outcome.status, outcome.stats["frames"]) == (0, 20)


def test_a_program_may_close_our_descriptors_and_use_their_numbers(tmp_path):
    take = tmp_path / "take.flr"
    with Server() as server:
        outcome = desktop.on_farlight([OSMESA, "close-all"], {},
                                      flags=["--record", take, "--server", server.address])
    assert (outcome.status, outcome.output, outcome.stats["frames"]) == (0, "", 5)
    subprocess.run([FARLIGHT, "render", take, "-o", tmp_path / "%d.png", "--quiet"], check=True)
    assert len(list(tmp_path.glob("*.png"))) == 5


def test_children_that_end_without_a_word_leave_room_for_the_next():
    with Server("--max-sessions", 1) as server:
        outcome = desktop.on_farlight([OSMESA, "fork-each"], {}, flags=["--server", server.address])
    assert (outcome.status, outcome.output) == (0, "")


def test_a_private_server_has_room_for_a_worker_on_each_core_of_a_large_node():
    outcome = desktop.on_farlight([OSMESA, "workers"], {}, timeout=240)
    assert (outcome.status, outcome.output, outcome.stats["sessions"]) == (0, "", 130)


def test_an_exit_does_not_wait_for_ever_on_a_full_queue():
    with Server("--heartbeat-timeout", 3600) as server:
        with started(desktop.through_farlight([OSMESA, "flood"], FORKING), server.env()) as program:
            server.process.send_signal(signal.SIGSTOP)
            try:
                program.communicate("\n", timeout=60)
            finally:
                server.process.send_signal(signal.SIGCONT)
    assert program.returncode == 0


@pytest.mark.parametrize("change, seen", [(["LD_LIBRARY_PATH=/nowhere"], "/nowhere"),
                                          (["-u", "LD_LIBRARY_PATH"], "unset")])
def test_a_launcher_may_replace_the_library_path(life, change, seen):
    outcome = desktop.run([FARLIGHT, "run", "env", *change, life, "renderer"], timeout=60)
    path, renderer = outcome.output.splitlines()
    assert path == seen and "farlight" in renderer


def test_a_private_server_stays_while_a_launchers_children_do(tmp_path):
    script = 'exec 3<&0; (read -r line <&3; "$0" renderer; echo "$FARLIGHT_SERVER") & exit 7'
    with subprocess.Popen([FARLIGHT, "run", "sh", "-c", script, OSMESA], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          env=clean_environment(TMPDIR=str(tmp_path))) as launcher:
        assert launcher.wait(60) == 7
        _, renderer, address = launcher.communicate("\n", timeout=60)[0].splitlines()
    assert "farlight" in renderer
    wait_until(lambda: desktop.run([FARLIGHT, "status", "--server", address], 60).output
               .endswith("Connection refused\n"))
    assert list(tmp_path.iterdir()) == []


def test_the_variables_of_farlight_env_do_without_the_wrapper(life, tmp_path):
    token = tmp_path / "it's a $(token)"
    token.write_text("sesame")
    script = 'eval "$("$0" env --server "$2" --token-file "$3")"; cd /; "$1" renderer'
    with Server("--token-file", token) as server:
        command = ["sh", "-c", script, FARLIGHT, life, server.address, token.name]
        outcome = desktop.run(desktop.with_settings(command, {"FARLIGHT_TOKEN": "stale"}), 60,
                              tmp_path)
    assert outcome.status == 0 and "farlight" in outcome.output.splitlines()[1]
