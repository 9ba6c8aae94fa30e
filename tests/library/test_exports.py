"""The libraries show programs their fl names and nothing else."""

import subprocess

import pytest
from harness import BUILD

LIBRARIES = BUILD / "lib"


def names(*arguments):
    listing = subprocess.run(["nm", "--format=just-symbols", *arguments], check=True,
                             capture_output=True, text=True).stdout
    # A sanitizer adds names of its own, which start as no program's may.
    return {name for name in listing.split() if not name.startswith("__odr_asan")}


@pytest.fixture(name="shared")
def shared_names():
    defined = names("--dynamic", "--defined-only", LIBRARIES / "libfarlight.so.1")
    return {name for name in defined if not name.startswith("FARLIGHT_")}


def test_the_shared_library_has_only_versioned_fl_names(shared):
    assert {"fl_connect@@FARLIGHT_1.0", "flLightfv@@FARLIGHT_1.0"} <= shared
    assert all(name.startswith("fl") and "@@FARLIGHT_" in name for name in shared)


def test_the_static_library_has_the_same_names(shared):
    static = names("--extern-only", "--defined-only", LIBRARIES / "libfarlight.a")
    assert static == {name.partition("@")[0] for name in shared}


def test_the_library_has_no_way_to_exit_or_print():
    used = names("--dynamic", "--undefined-only", LIBRARIES / "libfarlight.so.1")
    forbidden = {"exit", "_exit", "abort", "stdout", "stderr", "printf", "puts", "perror", "signal",
                 "sigaction"}
    assert not forbidden & {name.partition("@")[0] for name in used}
