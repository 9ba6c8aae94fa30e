"""A program whose process runs out of memory gets the right bytes or is told, and nothing else."""

import itertools

import pytest
from harness import Server

import desktop

TOLD_OF_FAILURE = 3


@pytest.mark.skipif((desktop.BUILD / "tests/sanitizer_runtime").exists(),
                    reason="a sanitizer has an allocator of its own")
@pytest.mark.parametrize("codec, recorded", [("raw", False), ("zstd", True)])
def test_each_allocation_fails_in_turn(codec, recorded, tmp_path):
    def run(number):
        settings = {"LD_LIBRARY_PATH": desktop.BUILD / "lib/farlight",
                    "LD_PRELOAD": desktop.BUILD / "tests/lib/libfailing_allocator.so",
                    "FAILING_ALLOCATION": number, "FARLIGHT_SERVER": server.address,
                    "FARLIGHT_CODEC": codec, "FARLIGHT_RECORD": tmp_path / "a" if recorded else ""}
        program = desktop.BUILD / "tests/bin/read_backs"
        return desktop.run(desktop.with_settings([program], settings), timeout=60)

    with Server("--warm", 0) as server:
        right = run(0).output
        assert right.startswith("sum ")
        for number in itertools.count(1):
            outcome = run(number)
            if "an allocation failed" not in outcome.output:
                break
            said = outcome.output.replace("an allocation failed\n", "")
            if outcome.status == 0:
                assert said.endswith(right), number
            elif outcome.status != TOLD_OF_FAILURE or said:
                assert outcome.status in (1, TOLD_OF_FAILURE) and "memory" in said.lower(), number
    assert number > 20
