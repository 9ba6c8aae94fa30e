"""Includes point only the way that docs/architecture.md allows."""

import re

import pytest
from harness import ROOT


def included_by(folder):
    files = list((ROOT / folder).rglob("*.[ch]"))
    assert files
    return {(name, str(file.relative_to(ROOT))) for file in files
            for name in re.findall(r'#include ["<](.*)[">]', file.read_text())}


@pytest.mark.parametrize("folder, barred", [
    ("proto", r"(client|server|tests)/|farlight\.h|GL/|EGL/|uv\.h|sys/socket\.h"),
    ("server", r"(client|tests)/|farlight\.h"),
    ("server/gateway", r"server/(session|native|mesa)/|GL/|EGL/"),
    ("server/native", r"server/(?!native/)"),
    ("client", r"(server|tests)/"),
])
def test_includes(folder, barred):
    assert [found for found in included_by(folder) if re.match(barred, found[0])] == []
