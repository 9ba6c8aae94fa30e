"""`cmake --install` gives a tree that works wherever it is moved to."""
import gzip
import os
import re
from pathlib import Path

import pytest

from harness import Server
from tools import HERE, OUTSIDE_COLOR, SCENE, SOURCE, assert_is_picture, run

BUILD = Path(os.environ["FARLIGHT_BUILD"])

COMPLETE = """
    source /usr/share/bash-completion/bash_completion
    source "$0"
    COMP_LINE=$* COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    COMP_POINT=${#COMP_LINE}
    _farlight "$1"
    printf '%s\\n' "${COMPREPLY[@]}"
"""


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def libraries(prefix):
    return next(prefix.rglob("libfarlight.so.1")).parent


def complete(prefix, *words):
    script = prefix / "share/bash-completion/completions" / words[0]
    path = {"PATH": f"{prefix}/bin:/usr/bin"}
    return run("bash", "-c", COMPLETE, script, *words, variables=path).split()


def flags_in_help(prefix, program, *verb):
    text = run(prefix / "bin" / program, *verb, "--help")
    flags = re.findall(r"(?:^ +|, )(--[a-z-]+)", text, re.MULTILINE)
    assert "--help" in flags
    return set(flags)


def test_the_command_finds_the_server_and_the_importer(prefix, tmp_path):
    run(prefix / "bin/farlight", "render", prefix / SCENE, "--size=160x90", "-o", "a.png",
        cwd=tmp_path)
    assert_is_picture(tmp_path / "a.png")


def test_run_loads_the_installed_drop_in(prefix, libraries):
    script = "import ctypes; ctypes.CDLL('libOSMesa.so.8'); print(open('/proc/self/maps').read())"
    loaded = run(prefix / "bin/farlight", "run", "--", "/usr/bin/python3", "-c", script)
    assert f"{libraries}/farlight/libOSMesa.so.8" in loaded
    assert str(BUILD) not in loaded


def test_nothing_is_where_the_system_looks_for_mesa(prefix, libraries):
    assert all(path.name.startswith("libfarlight.") for path in libraries.glob("lib*"))
    assert not list(prefix.rglob("egl_vendor.d"))


def test_no_file_points_back_at_the_source_or_the_build(prefix):
    for path in (path for path in prefix.rglob("*") if path.is_file()):
        content = path.read_bytes()
        if content.startswith(b"\x7fELF"):
            content = run("readelf", "--dynamic", path).encode()
        elif path.suffix == ".a":
            continue
        assert bytes(BUILD) + b"/" not in content and bytes(SOURCE) + b"/" not in content, path


@pytest.mark.parametrize("static", [False, True])
def test_a_program_builds_by_pkg_config(libraries, tmp_path, static):
    flags = run("pkg-config", "--cflags", "--libs", *["--static"] * static, "farlight",
                variables={"PKG_CONFIG_PATH": f"{libraries}/pkgconfig"})
    flags = flags.replace("-lfarlight", "-l:libfarlight.a" if static else "-lfarlight")
    run("cc", "-std=c99", "-Wall", "-Wpedantic", "-Werror", HERE / "outside/outside.c", "-o",
        tmp_path / "outside", *flags.split())
    with Server() as server:
        variables = {"FARLIGHT_SERVER": server.address,
                     "LD_LIBRARY_PATH": "" if static else str(libraries)}
        assert run(tmp_path / "outside", variables=variables) == OUTSIDE_COLOR


def test_a_program_builds_by_find_package(prefix, tmp_path):
    run("cmake", "-S", HERE / "outside", "-B", tmp_path, "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path)
    with Server() as server:
        variables = {"FARLIGHT_SERVER": server.address}
        assert run(tmp_path / "outside", variables=variables) == OUTSIDE_COLOR


def test_the_manual_pages_are_well_formed(prefix):
    pages = list(prefix.glob("share/man/man*/*"))
    assert len(pages) == 3
    for page in pages:
        run("mandoc", "-Tlint", "-Wwarning", input=gzip.decompress(page.read_bytes()).decode())


@pytest.mark.parametrize("program", ["farlight", "farlightd"])
def test_a_manual_page_has_the_flags_of_the_help(prefix, program):
    page = (SOURCE / f"docs/man/{program}.1").read_text()
    listed = {flag for item in re.findall(r"^\.It Fl .*", page, re.MULTILINE)
              for flag in re.findall(r" (-[a-z][a-z-]+)", item)}
    assert {"-" + flag for flag in listed} == flags_in_help(prefix, program)


def test_the_library_page_has_the_functions_of_the_header(prefix):
    header = re.sub(r"typedef .*", "", (prefix / "include/farlight.h").read_text())
    page = (SOURCE / "docs/man/libfarlight.3").read_text()
    assert set(re.findall(r"\.Fn (fl_\w+)", page)) == set(re.findall(r"\b(fl_\w+)\(", header))


@pytest.mark.parametrize("command", ["farlight render", "farlight run", "farlight status",
                                     "farlightd"])
def test_completion_offers_every_flag(prefix, command):
    assert set(complete(prefix, *command.split(), "--")) == flags_in_help(prefix, *command.split())


@pytest.mark.parametrize("words, offers", [
    (["farlight", "r"], ["render", "run"]),
    (["farlight", "run", "--engine", ""], ["auto", "native", "osmesa"]),
    (["farlight", "run", "--", "farlightd"], ["farlightd"]),
    (["farlightd", "--log-format", "j"], ["json"]),
])
def test_completion_offers_what_fits_the_place(prefix, words, offers):
    assert complete(prefix, *words) == offers
