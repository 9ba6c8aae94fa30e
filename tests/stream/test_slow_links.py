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


@pytest.mark.parametrize("work, link", [
    (("upload", 500), {"bits_per_second": 4e6}),
    (("frames", 3), {"bits_per_second": 4e6}),
    (("frames", 12), {"round_trip": 0.25}),
])
def test_the_figures_blame_a_slow_link(server, work, link):
    with Relay(server.address, **link) as relay:
        seconds = slow_links.run_client(relay, *work, codec="raw")[1]["seconds"]
    assert seconds.pop("total") >= seconds["link"] == max(seconds.values())


def test_cuts_change_no_frame(server):
    same, resumes = slow_links.cut_run(server, count=10, frames=20)
    assert same == 20 and resumes > 0
