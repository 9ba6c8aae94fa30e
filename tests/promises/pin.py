"""Writes what is missing from 1.0/, and adds today's new names to 1.1/. It removes nothing.

    PYTHONPATH=tests/support /usr/bin/python3 -B tests/promises/pin.py
"""

import textwrap

from PIL import Image

import conversation
import today
from harness import Server
from today import ADDED_NAMES, PINNED, pinned_names


def pin_names():
    ADDED_NAMES.mkdir(parents=True, exist_ok=True)
    for title, find in today.NAMES.items():
        path = ADDED_NAMES / f"{title}.txt"
        names = find() - pinned_names(title)
        if names:
            with path.open("a") as file:
                file.write(textwrap.fill(" ".join(sorted(names)), 100, break_on_hyphens=False))
                file.write("\n")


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
