"""Writes what is missing from 1.0/, and adds today's names to its lists. It removes nothing.

    PYTHONPATH=tests/support /usr/bin/python3 -B tests/promises/pin.py
"""

import textwrap

from PIL import Image

import conversation
import today
from harness import Server
from today import PINNED


def pin_names():
    (PINNED / "names").mkdir(exist_ok=True)
    for title, find in today.NAMES.items():
        path = PINNED / "names" / f"{title}.txt"
        names = find() | set(path.read_text().split() if path.exists() else [])
        path.write_text(textwrap.fill(" ".join(sorted(names)), 100, break_on_hyphens=False) + "\n")


def pin_sessions(server):
    for codec in today.CODECS:
        if not (path := PINNED / f"session-{codec}.txt").exists():
            with today.connected_program(codec) as (program, client):
                with conversation.connect(server.address) as connection:
                    conversation.save(path, conversation.overhear(client, connection))
                program.result()


def pin_recording(server):
    if not (path := PINNED / "recording.flr").exists():
        _, frames = today.Program(server.address, FARLIGHT_RECORD=str(path)).result()
        for number, frame in enumerate(frames):
            Image.fromarray(frame).save(PINNED / f"program-{number}.png")


if __name__ == "__main__":
    pin_names()
    with Server() as private:
        pin_sessions(private)
        pin_recording(private)
    today.render("scene.json", PINNED / "scene-%d.png", "--skip-existing")
