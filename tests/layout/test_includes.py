"""Includes point only the way that docs/architecture.md allows."""

import re
from pathlib import Path

import pytest
from harness import ROOT

ORDER = [line for line in (ROOT / "tests/layout/order.txt").read_text().splitlines()
         if line and not line.startswith("#")]


def included_by(folder):
    files = list((ROOT / folder).rglob("*.[ch]"))
    assert files
    return {(name, str(file.relative_to(ROOT))) for file in files
            for name in re.findall(r'#include ["<](.*)[">]', file.read_text())}


@pytest.mark.parametrize("folder, barred", [
    ("proto", r"(client|server|tests)/|farlight\.h|GL/|EGL/|uv\.h|sys/socket\.h"),
    ("server", r"(client|tests)/|farlight\.h"),
    ("server/gateway", r"server/(session|engines|native|mesa)/|GL/|EGL/"),
    ("server/native", r"server/(?!native/|memory/)"),
    ("client", r"(server|tests)/"),
])
def test_includes(folder, barred):
    assert [found for found in included_by(folder) if re.match(barred, found[0])] == []


def rank(name):
    path = Path(name)
    places = [place for place in (str(path.with_suffix("")), str(path.parent)) if place in ORDER]
    assert places, f"tests/layout/order.txt lacks {path.parent}"
    return ORDER.index(places[0])


@pytest.mark.parametrize("folder", ["proto", "client", "server"])
def test_includes_follow_the_order_of_the_folders(folder):
    ours = [found for found in included_by(folder) if re.match("(proto|client|server)/", found[0])]
    assert [(name, file) for name, file in ours if rank(name) > rank(file)] == []


def test_the_order_names_only_what_is_there():
    assert [place for place in ORDER
            if not (ROOT / place).is_dir() and not (ROOT / f"{place}.h").exists()] == []
