"""What holds on a slow or broken link, however busy the machine is."""

import hashlib
import subprocess

import pytest
from harness import Relay, Server, clean_environment, program
from PIL import Image

import slow_links


@pytest.fixture(name="server", scope="module")
def running_server():
    with Server() as server:
        yield server


def test_queries_do_not_wait_for_the_server(server):
    with Relay(server.address) as relay:
        assert slow_links.run_client(relay, "queries", 1000)[1]["round_trips"] == 1


def test_auto_compresses_on_a_slow_link_and_stays_exact(server):
    with Relay(server.address) as fast:
        raw = slow_links.run_client(fast, "frames", 30, codec="raw")[0]
    with Relay(server.address, bits_per_second=30e6) as slow:
        assert slow_links.run_client(slow, "frames", 30)[0] == raw
    assert slow.bytes_down < fast.bytes_down / 2


def test_the_figures_name_the_calls_that_waited(server):
    assert slow_links.run_client(server, "queries", 1)[1]["waits"] == {"fl_wait": 1}


def test_uploads_are_compressed_on_a_slow_link_unless_the_codec_is_raw(server):
    with Relay(server.address, bits_per_second=40e6) as relay:
        assert slow_links.run_client(relay, "upload", 2000)[1]["bytes_sent"] < 20_000
        assert slow_links.run_client(relay, "upload", 2000, codec="raw")[1]["bytes_sent"] > 2e6


def test_uploads_within_a_machine_are_not_compressed(server):
    # On a busy machine, a first round trip can look like a long link.
    assert any(slow_links.run_client(server, "upload", 2000)[1]["bytes_sent"] > 2e6
               for _ in range(20))


def test_geometry_that_nearly_repeats_goes_as_its_difference(server, tmp_path):
    recording = tmp_path / "drift.flr"
    first = slow_links.run_client(server, "drift", 2, codec="zstd")[1]["bytes_sent"]
    frames, stats = slow_links.run_client(server, "drift", 12, codec="zstd",
                                          FARLIGHT_RECORD=str(recording))
    assert (stats["bytes_sent"] - first) / 10 < 0.01 * 60000 * 24

    # The recording has the plain uploads, and so its frames show what the others should be.
    subprocess.run([program("farlight"), "render", "--server", server.address, "--quiet", recording,
                    "-o", tmp_path / "%02d.png"], check=True, env=clean_environment())
    replayed = [hashlib.sha256(Image.open(path).convert("RGBA").tobytes()).hexdigest()
                for path in sorted(tmp_path.glob("*.png"))]
    assert frames == replayed and len(set(frames)) == 12
    assert slow_links.run_client(server, "drift", 12, codec="raw")[0] == frames


def seconds_of(server, work, **link):
    with Relay(server.address, **link) as relay:
        return slow_links.run_client(relay, *work, codec="raw")[1]["seconds"]


def test_the_figures_blame_the_link_for_a_slow_upload(server):
    seconds = seconds_of(server, ("upload", 500), bits_per_second=4e6)
    # The relay takes a second over it, and nothing is drawn.
    assert seconds["link"] >= 1 - seconds["client"] and seconds["link"] > 0
    assert seconds["drawing"] == seconds["encoding"] == seconds["decoding"] == 0


@pytest.mark.parametrize("link", [{"bits_per_second": 8e6}, {"round_trip": 0.2}])
def test_the_stages_leave_no_time_unexplained(server, link):
    seconds = seconds_of(server, ("frames", 4), **link)
    total = seconds.pop("total")
    assert sum(seconds.values()) >= 0.99 * total > 0.35


def test_cuts_change_no_frame(server):
    same, resumes = slow_links.cut_run(server, count=10, frames=20)
    assert same == 20 and resumes > 0
