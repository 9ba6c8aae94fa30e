"""What holds on a slow or broken link, however busy the machine is."""

import pytest
from harness import Relay, Server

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
