"""What today's build shows the world: its names, and what it makes of the pinned files."""

import contextlib
import re
import socket
import subprocess
from pathlib import Path

import numpy

from conversation import PATIENCE, wire
from harness import BUILD, ROOT, Server, clean_environment, program

PINNED = Path(__file__).resolve().parent / "1.0"
ADDED_NAMES = PINNED.parent / "1.1/names"
CODECS = ["raw", "lz4", "zstd", "jpeg"]
FRAMES = (2, 24, 32, 4)  # What program.c writes: frames, rows, columns and channels.


def pinned_names(title):
    paths = [folder / f"{title}.txt" for folder in (PINNED / "names", ADDED_NAMES)]
    return {name for path in paths if path.exists() for name in path.read_text().split()}


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True,
                          env=clean_environment()).stdout


def symbols(library):
    names = output("nm", "--dynamic", "--defined-only", "--just-symbols", BUILD / "lib" / library)
    # The linker and the sanitizers add names of their own.
    return {name for name in names.split() if re.match("fl|gl|OSMesa|__(glx|egl)_Main", name)}


def schema():
    """Each field with its number, type and label, and each enumerator with its value."""
    names = set()
    for file in (wire.DESCRIPTOR, *wire.DESCRIPTOR.dependencies):
        enums = list(file.enum_types_by_name.values())
        for message in file.message_types_by_name.values():
            enums += message.enum_types
            names |= {f"{message.name}.{field.name}={field.number},{field.type},{field.label}"
                      for field in message.fields}
        names |= {f"{value.name}={value.number}" for enum in enums for value in enum.values}
    return names


def opcodes():
    table = (ROOT / "proto/calls/opcodes.txt").read_text()
    return {f"{name}={number}" for number, name in re.findall(r"^(\d+) (\w+)", table, re.MULTILINE)}


def flags(name, *verb):
    return set(re.findall(r"(?:^ +|, )(--[a-z-]+)", output(program(name), *verb, "--help"),
                          re.MULTILINE))


def routes():
    """Each route of the admin port, with the status that a healthy server gives."""
    with Server() as server:
        return {f"{route}={server.get(route)[0]}" for route in ("/healthz", "/readyz", "/metrics")}


def metrics():
    """Each metric with its type, and each sample with its labels."""
    with Server() as server:
        text = re.sub(r'(version|tier)="[^"]*"', r"\1", server.get("/metrics")[1])
    types = re.findall(r"^# TYPE (\w+) (\w+)", text, re.MULTILINE)
    return {"=".join(pair) for pair in types} | set(re.findall(r"^\w+\{\S+", text, re.MULTILINE))


# Each list of 1.0/names/, and how to make it today.
SYMBOLS = {
    "libfarlight.so.1": lambda: symbols("libfarlight.so.1"),
    "libOSMesa.so.8": lambda: symbols("farlight/libOSMesa.so.8"),
}
NAMES = SYMBOLS | {
    "schema": schema,
    "opcodes": opcodes,
    "routes": routes,
    "metrics": metrics,
    "farlightd": lambda: flags("farlightd"),
    "farlight-render": lambda: flags("farlight", "render"),
    "farlight-run": lambda: flags("farlight", "run"),
    "farlight-status": lambda: flags("farlight", "status"),
}


class Program:
    """1.0/program.c on today's library."""

    def __init__(self, address, **variables):
        self.process = subprocess.Popen(program("old_program"), stdout=subprocess.PIPE,
                                        env=clean_environment(FARLIGHT_SERVER=address, **variables))

    def result(self):
        """Its line of answers, and its frames."""
        line, pixels = self.process.communicate(timeout=PATIENCE)[0].split(b"\n", 1)
        assert self.process.returncode == 0
        return line.decode(), numpy.frombuffer(pixels, numpy.uint8).reshape(FRAMES)


@contextlib.contextmanager
def connected_program(codec):
    """Yields the program, and the far end of its connection."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(PATIENCE)
        running = Program("{}:{}".format(*listener.getsockname()), FARLIGHT_CODEC=codec)
        try:
            with listener.accept()[0] as connection:
                connection.settimeout(PATIENCE)
                yield running, connection
        finally:
            running.process.kill()


def render(name, pattern, *more):
    output(program("farlight"), "render", PINNED / name, "--quiet", "-o", pattern, *more)
