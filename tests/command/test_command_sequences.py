"""Many pictures: their names, their share of a farm's work, and how they are written."""

import json
import os
import pathlib
import pty
import re
import stat
import subprocess

import pytest

from command import (SMALL, alike, drawn, farlight, files, finish, load, refuse, start, succeed,
                     write)
from harness import Server, wait_until
from meshes import CUBE, WEDGE, obj, text_ply


@pytest.fixture
def spin():
    return ("render", write("wedge.obj", obj(WEDGE)), *SMALL, "--turntable", 12)


@pytest.fixture
def whole(spin):
    succeed(*spin, "-o", "whole/%04d.png")
    return files("whole")


def test_a_turntable_goes_once_around_inside_the_picture(spin, whole):
    assert list(whole) == [f"{frame:04}.png" for frame in range(12)]
    assert len(set(whole.values())) == 12
    for name in whole:
        shown = drawn(load(f"whole/{name}"))
        assert shown.any() and not shown[[0, -1]].any() and not shown[:, [0, -1]].any()
    succeed(*spin, "--turntable", 2, "--frames", 1, "-o", "half.png")
    assert pathlib.Path("half.png").read_bytes() == whole["0006.png"]


@pytest.mark.parametrize("pieces", [
    [("--frames", "0-3"), ("--frames", "4"), ("--frames", "5-9"), ("--frames", "10-")],
    [("--shard", f"{shard}/5") for shard in range(5)],
    [("--frames", "0-6", "--shard", "0/2"), ("--frames", "0-6", "--shard", "1/2"),
     ("--frames", "7-99"), ("--shard", "50/100")],
])
def test_pieces_give_the_same_bytes_as_the_whole(spin, whole, pieces):
    found = []
    for number, flags in enumerate(pieces):
        os.mkdir(f"piece{number}")
        succeed(*spin, *flags, "-o", f"piece{number}/%04d.png")
        found += files(f"piece{number}").items()
    assert sorted(found) == sorted(whole.items())


@pytest.mark.parametrize("codec", ["raw", "lz4", "zstd"])
def test_lossless_codecs_give_the_same_bytes(spin, whole, codec):
    succeed(*spin, "--codec", codec, "-o", "out/%04d.png")
    assert files("out") == whole


def test_the_engines_agree(spin, whole):
    succeed(*spin, "--engine", "osmesa", "-o", "out/%04d.png", "--stats", "stats.json")
    assert all(alike(load(f"out/{name}"), load(f"whole/{name}")) for name in whole)
    assert json.loads(pathlib.Path("stats.json").read_text())["native_frames"] == 0


def test_frames_that_cannot_be(spin):
    assert "no frame 12: its last is 11" in refuse(*spin, "--frames", "12-20", "-o", "%d.png")
    assert "one.png needs a number in it" in refuse(*spin, "-o", "one.png")


def test_skip_existing_makes_only_what_is_missing_or_broken(spin, whole):
    os.remove("whole/0003.png")
    write("whole/0007.png", whole["0007.png"][:-1])
    write("whole/0009.png", whole["0000.png"])
    done = succeed(*spin, "-o", "whole/%04d.png", "--skip-existing", "--stats", "stats.json")
    assert files("whole") == whole | {"0009.png": whole["0000.png"]}
    assert "10 frames were there already" in done.errors
    assert json.loads(pathlib.Path("stats.json").read_text())["frames"] == 2


def test_a_kill_leaves_only_whole_pictures(spin):
    long = (*spin, "--turntable", 300)
    succeed(*long, "-o", "whole/%d.png")
    # Nobody reads this pipe, so the run cannot end before it is killed.
    os.mkdir("out")
    os.mkfifo("out/200.png")
    process = start(*long, "-o", "out/%d.png")
    wait_until(lambda: len(os.listdir("out")) > 20)
    process.kill()
    finish(process)
    os.remove("out/200.png")
    assert files("out").items() < files("whole").items()
    succeed(*long, "-o", "out/%d.png", "--skip-existing")
    assert files("out") == files("whole")


def test_standard_output_gets_every_picture_in_order(spin, whole):
    assert succeed(*spin, "-o", "-").output == b"".join(whole.values())


def test_a_reader_that_leaves(spin):
    reader, writer = os.pipe()
    os.close(reader)
    assert "standard output: Broken pipe" in refuse(*spin, "-o", "-", stdout=writer)
    os.close(writer)


@pytest.mark.parametrize("pattern, name", [
    ("%d.png", "7.png"), ("%3d.png", "007.png"), ("{name}-%02d.png", "wedge-07.png"),
    ("%s%n%x%d.png", "%s%n%x7.png"), ("100%%d-%d%", "100%d-7%"),
    ("%9999999999d%d", "%9999999999d7"), ("", "wedge-0007.png"),
])
def test_patterns(spin, pattern, name):
    succeed(*spin, "--frames", 7, "-o", f"deep/er/{pattern}")
    assert list(files("deep/er")) == [name]


def test_a_full_disk_is_one_line_and_leaves_only_whole_pictures(spin, whole):
    apart = ["unshare", "--map-root-user", "--mount"]
    os.mkdir("disk")
    if subprocess.run([*apart, "mount", "-t", "tmpfs", "none", "disk"], check=False).returncode:
        pytest.skip("this user may not mount a small disk")
    script = 'mount -t tmpfs -o size=16k none disk; "$@"; status=$?; cp -r disk kept; exit $status'
    line = refuse(*spin, "-o", "disk/%04d.png", "--quiet",
                  wrapper=[*apart, "sh", "-c", script, "sh"])
    assert re.fullmatch(r"farlight: cannot write disk/\d+.png: No space left on device\n", line)
    assert files("kept") and files("kept").items() < whole.items()


def test_a_failed_write_leaves_the_old_picture(spin):
    write("out/0.png", "old")
    with Server() as server:
        line = refuse(*spin, "-o", "out/%d.png", wrapper=["prlimit", "--fsize=100"],
                      env=server.env())
    assert "File too large" in line and files("out") == {"0.png": b"old"}


def test_a_pipe_is_written_to_and_not_replaced(spin, whole):
    os.mkfifo("pipe.png")
    process = start(*spin, "--frames", 0, "-o", "pipe.png")
    assert pathlib.Path("pipe.png").read_bytes() == whole["0000.png"]
    assert finish(process).returncode == 0 and pathlib.Path("pipe.png").is_fifo()


def test_an_unwritable_output(spin):
    line = refuse(*spin, "--frames", 0, "-o", "wedge.obj/%d.png")
    assert "wedge.obj/0.png: Not a directory" in line


def test_a_link_is_followed_and_the_mask_is_heeded(spin):
    os.symlink(write("real.png", "old"), "link.png")
    succeed(*spin, "--frames", 0, "-o", "link.png", umask=0o027)
    assert os.path.islink("link.png") and load("real.png").shape == (72, 96, 3)
    assert stat.S_IMODE(os.stat("real.png").st_mode) == 0o640


def test_a_log_gets_plain_lines_and_a_summary(spin):
    *progress, summary = succeed(*spin, "-o", "out/", "--stats", "stats.json").errors.splitlines()
    plain = r"farlight: \d+ of 12 frames, [\d.]+ a second, \d+:\d\d left"
    assert progress and all(re.fullmatch(plain, line) for line in progress)
    assert re.match(r"farlight: 12 frames in .* frames a second \(loading .* PNG encoding", summary)
    stats = json.loads(pathlib.Path("stats.json").read_text())
    assert stats["frames"] == stats["native_frames"] == stats["render"]["pictures"] == 12
    assert succeed(*spin, "-o", "out/", "--quiet").errors == ""


def test_a_terminal_gets_a_bar_and_no_pictures(spin):
    screen, terminal = pty.openpty()
    succeed(*spin, "-o", "out/", stderr=terminal)
    assert re.match(rb"\r\[#+-+\] 1 of 12 frames, .* left", os.read(screen, 4096))
    assert "terminal" in refuse(*spin, "-o", "-", stdout=terminal, status=2)
    os.close(screen)
    os.close(terminal)


@pytest.fixture
def folder():
    write("in/cube.obj", obj(CUBE))
    write("in/cube.PLY", text_ply(CUBE))
    write("in/100%d{name}.obj", obj(WEDGE))
    write("in/ball.json", '{"version": 1, "objects": [{"shape": "cube"}]}')
    for ignored in ["notes.txt", "._cube.obj", "cube.mtl"]:
        write(f"in/{ignored}", "junk")
    return ["100%d{name}.png", "ball.png", "cube.PLY.png", "cube.obj.png"]


@pytest.mark.parametrize("output", ["out", "out/", "out/{name}.png"])
def test_a_folder_gives_one_picture_each(folder, output):
    succeed("render", "in", "-o", output, *SMALL)
    assert list(files("out")) == folder


def test_inputs_share_a_session_and_leave_no_trace_in_it():
    glass = {"shape": "cube", "scale": [-1, 1, 1], "material": {"color": "#ff000080"}}
    scene = {"version": 1, "background": "transparent", "lights": [{}] * 8, "objects": [glass]}
    inputs = [write("a.json", json.dumps(scene)), write("b.ply", text_ply(CUBE, (9, 99, 199))),
              write("c.obj", obj(WEDGE))]
    together = succeed("render", *inputs, "-o", "-", *SMALL, "--stats", "stats.json").output
    apart = [succeed("render", path, "-o", "-", *SMALL).output for path in inputs]
    assert together == b"".join(apart)
    assert json.loads(pathlib.Path("stats.json").read_text())["sessions"] == 1


def test_inputs_with_one_name_do_not_replace_each_other():
    inputs = [write(f"{place}/part.obj", obj(CUBE)) for place in "abc"]
    succeed("render", *inputs, "-o", "out", *SMALL)
    assert list(files("out")) == ["part.obj.png", "part.obj~2.png", "part.obj~3.png"]


def test_numbers_run_on_over_inputs_and_a_bad_one_keeps_its_own():
    good = write("good.obj", obj(CUBE))
    done = farlight("render", good, "absent.obj", good, "--turntable", 2, "-o", "out/%d.png",
                    *SMALL)
    assert done.returncode == 1 and "absent.obj: No such file" in done.errors
    assert list(files("out")) == ["0.png", "1.png", "4.png", "5.png"]


def test_shards_share_a_folder_and_only_one_meets_the_bad_file(folder):
    write("in/bad.obj", "v 0 0")
    runs = [farlight("render", "in", "--shard", f"{shard}/2", "-o", f"out{shard}", *SMALL)
            for shard in range(2)]
    assert [(run.returncode, "bad.obj" in run.errors) for run in runs] == [(0, False), (1, True)]
    assert sorted([*files("out0"), *files("out1")]) == folder


def test_an_empty_folder():
    os.mkdir("in")
    assert "in holds no mesh" in refuse("render", "in", "-o", "out")
