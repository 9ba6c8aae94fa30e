"""Runs in FreeCAD: turns a slotted disc under a ring and a ball, and saves the view."""

import os
import time

import FreeCAD
import FreeCADGui
import Part
from PySide import QtCore

UP = FreeCAD.Vector(0, 0, 1)


def build():
    FreeCAD.newDocument()
    disc = Part.makeCylinder(35, 8)
    for step in range(5):
        slot = Part.makeBox(20, 6, 8, FreeCAD.Vector(20, -3, 0))
        slot.rotate(FreeCAD.Vector(), UP, 72 * step)
        disc = disc.cut(slot)
    Part.show(disc)
    for shape, color in ((Part.makeTorus(20, 4, 18 * UP), (0.2, 0.5, 0.9)),
                         (Part.makeSphere(9, 20 * UP), (0.9, 0.3, 0.2))):
        Part.show(shape)
        shown = FreeCAD.ActiveDocument.Objects[-1].ViewObject
        shown.ShapeColor, shown.Deviation = color, 0.05


def turn(view, frames):
    first = view.getCameraOrientation()
    for frame in range(frames):
        view.setCameraOrientation(FreeCAD.Rotation(UP, 3 * frame).multiply(first))
        view.redraw()
        # One round of events draws the view, and the next puts it in the window.
        FreeCADGui.updateGui()
        FreeCADGui.updateGui()


def main():
    try:
        FreeCADGui.getMainWindow().resize(1200, 900)
        build()
        view = FreeCADGui.ActiveDocument.ActiveView
        view.setAnimationEnabled(False)
        view.viewIsometric()
        view.fitAll()
        turn(view, 10)
        frames = int(os.environ["FRAMES"])
        started = time.monotonic()
        turn(view, frames)
        os.write(1, f"TIME {1000 * (time.monotonic() - started) / frames} ms\n".encode())
        view.saveImage(os.environ["PICTURE"], 1024, 768, "Current")
    except Exception as error:
        os.write(2, f"{error!r}\n".encode())
    # An orderly exit would ask whether to save the document.
    os._exit(0)


QtCore.QTimer.singleShot(500, main)
