"""farlight run."""

import json
import os
import pathlib
import shutil
import signal
import subprocess

import pytest

from command import farlight, files, finish, load, refuse, start, succeed, write
from harness import Server, clean_environment, program, wait_until
from processes import children, is_gone

TRIANGLE = program("dark_triangle")


def descendants(pid):
    return [each for child in children(pid) for each in (child, *descendants(child))]


def test_passes_on_streams_arguments_and_status():
    script = 'cat; echo "$1" >&2; exit 7'
    with open(write("input", "typed")) as typed:
        done = farlight("run", "sh", "-c", script, "sh", "--help", stdin=typed)
    assert (done.output, done.errors, done.returncode) == (b"typed", "--help\n", 7)


def test_a_program_that_dies_gives_a_shells_status():
    assert farlight("run", "--", "sh", "-c", "kill -KILL $$").returncode == 128 + signal.SIGKILL


def test_programs_that_cannot_run():
    assert "./absent: No such file" in refuse("run", "--", "./absent", status=127)
    assert "Permission denied" in refuse("run", "--", "./" + write("text", ""), status=126)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1])
def test_passes_on_signals_and_stops_the_server(number):
    script = f"trap 'exit 9' {int(number)}; echo ready; while :; do sleep 0.02; done"
    process = start("run", "--", "sh", "-c", script)
    process.stdout.readline()
    (supervisor,) = children(process.pid)
    started = children(supervisor)
    process.send_signal(number)
    assert finish(process).returncode == 9
    assert len(started) == 2 and all(map(is_gone, started))


def test_nothing_outlives_a_killed_command():
    process = start("run", "--", "sh", "-c", "echo ready; exec sleep 60",
                    env=clean_environment(TMPDIR="."))
    process.stdout.readline()
    started = descendants(process.pid)
    process.kill()
    finish(process)
    wait_until(lambda: all(map(is_gone, started)))


def test_each_private_server_has_its_own_token_and_ignores_settings_for_others():
    environment = clean_environment(FARLIGHT_TOKEN_FILE="absent", FARLIGHT_TLS="on",
                                    FARLIGHT_TLS_CERT="absent", FARLIGHT_LISTEN="nonsense")
    script = '"$0" status >&2 && ! FARLIGHT_TOKEN=wrong "$0" status && echo $FARLIGHT_TOKEN'
    tokens = {succeed("run", "sh", "-c", script, program("farlight"), env=environment).output
              for _ in range(2)}
    assert len(tokens) == 2 and all(len(token) > 32 for token in tokens)


def test_a_private_server_that_does_not_start():
    line = refuse("run", "true", env=clean_environment(FARLIGHT_MAX_SESSIONS="many"))
    assert "private server did not start" in line and "many" in line


def test_no_farlightd_installed():
    alone = shutil.copy(program("farlight"), ".")
    done = subprocess.run([alone, "run", "true"], env={"PATH": "/nowhere"}, capture_output=True)
    assert done.returncode == 1 and b"name a server with --server" in done.stderr


def test_stats_add_up_over_processes_and_nothing_is_left_behind():
    os.mkdir("scratch")
    done = succeed("run", "--stats", "stats.json", "--", "sh", "-c", 'cd /; "$0"; "$0" mesa',
                   TRIANGLE, env=clean_environment(TMPDIR="scratch"))
    assert done.output.count(b"farlight") == 2 and done.errors == ""
    stats = json.loads(pathlib.Path("stats.json").read_text())
    assert (stats["sessions"], stats["frames"], stats["native_frames"]) == (2, 4, 2)
    assert stats["bytes_sent"] > 0 and stats["bytes_received"] > 0 and "round_trips" in stats
    assert list(stats["fallbacks"]) == ["glUseProgram"]
    assert files("scratch") == {}


def test_latencies_are_not_summed():
    sessions = [{"delivered_frames": 1, "latency": {"mean": 8.0, "worst": 8.0}},
                {"delivered_frames": 3, "latency": {"mean": 4.0, "worst": 6.0}}]
    done = succeed("run", "--stats", "-", "sh", "-c", 'printf "%s\\n" "$@" >> "$FARLIGHT_REPORT"',
                   "sh", *map(json.dumps, sessions))
    assert json.loads(done.output)["latency"] == {"mean": 5, "worst": 8}


def test_stats_of_a_program_that_draws_nothing():
    succeed("run", "--stats", "stats.json", "true")
    stats = json.loads(pathlib.Path("stats.json").read_text())
    names = ["frames", "native_frames", "round_trips", "bytes_sent", "bytes_received"]
    assert [stats[name] for name in names] == [0] * 5


@pytest.mark.parametrize("name", ["-", "log"])
def test_stats_follow_what_standard_output_already_holds(name):
    with open(write("log", "earlier\n"), "a") as log:
        succeed("run", "--stats", name, "echo", "printed", stdout=log)
    *lines, figures = pathlib.Path("log").read_text().splitlines()
    assert lines == ["earlier", "printed"] and json.loads(figures)["frames"] == 0


def test_stats_into_a_pipe():
    os.mkfifo("pipe")
    process = start("run", "--stats", "pipe", "true")
    assert json.loads(pathlib.Path("pipe").read_text())["frames"] == 0
    assert finish(process).returncode == 0


@pytest.mark.parametrize("flag", ["--stats", "--record"])
def test_an_unwritable_file_stops_the_program_from_starting(flag):
    assert "plain/file" in refuse("run", flag, write("plain", "") + "/file", "touch", "ran")
    assert not os.path.exists("ran")


def test_explain():
    assert succeed("run", "--explain", TRIANGLE).errors.count("farlight: [no-light] ") == 1


def test_the_native_engine_names_what_it_cannot_do():
    assert "glUseProgram" in refuse("run", "--engine", "native", TRIANGLE, "mesa")


def test_fails_if_the_program_got_no_session_and_did_not_mind():
    assert "token" in refuse("run", "env", "FARLIGHT_TOKEN=wrong", TRIANGLE)


def test_a_server_for_one_has_room_for_the_program_after_the_check():
    with Server("--max-sessions", 1) as server:
        assert b"farlight" in succeed("run", "--server", server.address, TRIANGLE).output


def test_a_recording_is_an_input_of_render():
    succeed("run", "--record", "take", "--", "sh", "-c", 'cd /; "$0"', TRIANGLE)
    succeed("render", "take", "-o", "out/%d.png", env=clean_environment(FARLIGHT_RECORD="take"))
    assert list(files("out")) == ["0.png", "1.png"]
    assert load("out/1.png")[6, 9, :3].tolist() == [10, 10, 10]


def test_a_later_program_of_a_recording_among_other_inputs():
    succeed("run", "--record", "take.flr", "--", "sh", "-c", '"$0"; "$0"', TRIANGLE)
    succeed("render", "take.flr", "--frames", 3, "-o", "last.png")
    ball = write("ball.json", '{"version": 1, "size": [9, 9], "objects": [{"shape": "cube"}]}')
    succeed("render", ball, "take.flr", ball, "-o", "out/%d.png")
    pictures = files("out")
    assert pictures["4.png"] == pathlib.Path("last.png").read_bytes()
    assert len(pictures) == 6 and pictures["5.png"] == pictures["0.png"]


def test_env_names_what_it_is_given_and_never_a_token():
    environment = clean_environment(FARLIGHT_TOKEN="sesame", LD_LIBRARY_PATH="/mine")
    flags = ["env", "--server", "[::1]:9", "--engine", "native", "--tls-ca", "ca.pem"]
    values = json.loads(succeed(*flags, "--json", env=environment).output)
    assert values["FARLIGHT_SERVER"] == "[::1]:9" and values["FARLIGHT_ENGINE"] == "native"
    assert values["FARLIGHT_TLS_CA"] == os.path.abspath("ca.pem")
    assert values["LD_LIBRARY_PATH"].endswith("/farlight:/mine") and "sesame" not in str(values)
    # Run again under its own variables, it prints the same.
    lines = succeed(*flags, env=environment | values).output.decode().splitlines()
    assert lines == [f"export {name}='{value}'" for name, value in values.items()]
    assert "HOST:PORT" in refuse("env", "--server", "nowhere", status=2)


def test_a_server_that_starts_under_those_variables_still_finds_mesa():
    with Server(env=json.loads(succeed("env", "--json").output)) as server:
        succeed("run", "--server", server.address, "--engine", "osmesa", TRIANGLE)
