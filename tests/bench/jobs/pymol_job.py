"""Runs in PyMOL: turns a helix that is shown in four ways, and saves the view."""

import os
import time

from pymol import cmd, gui
from PyQt5.QtCore import QTimer


def build():
    for setting in ("internal_gui", "internal_feedback"):
        cmd.set(setting, 0)
    cmd.fab("MKWVTFISLLHDEYRAGNQC" * 2, "helix", ss=1)
    cmd.dss()
    cmd.show_as("cartoon")
    for style, residues in (("surface", "1-12"), ("sticks", "14-27"), ("spheres", "30-40")):
        cmd.show(style, f"resi {residues}")
    cmd.orient()
    cmd.zoom(complete=1)
    QTimer.singleShot(500, turn)


def turn():
    widget = gui.get_qtwindow().pymolwidget
    frames = int(os.environ["FRAMES"])
    widget.updateGL()
    started = time.monotonic()
    for _ in range(frames):
        cmd.turn("x", 2)
        widget.updateGL()
    print("TIME", 1000 * (time.monotonic() - started) / frames, "ms", flush=True)
    cmd.do("draw 800, 600, antialias=0")
    cmd.do(f"png {os.environ['PICTURE']}")
    quit_once_saved()


def quit_once_saved():
    QTimer.singleShot(200, cmd.quit if os.path.exists(os.environ["PICTURE"]) else quit_once_saved)


QTimer.singleShot(300, build)
