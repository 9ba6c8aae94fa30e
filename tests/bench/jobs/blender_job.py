"""Blender redraws its whole window, with the scene that it starts with, in a core profile."""

import os
import time

import bpy

WARM_UP_FRAMES = 3


def redraw(frames):
    with bpy.context.temp_override(window=bpy.context.window_manager.windows[0]):
        bpy.ops.wm.redraw_timer(type="DRAW_WIN_SWAP", iterations=frames)
        bpy.ops.screen.screenshot(filepath=os.environ["PICTURE"])


def job():
    frames = int(os.environ["FRAMES"])
    redraw(WARM_UP_FRAMES)
    started = time.monotonic()
    redraw(frames)
    print(f"TIME {1000 * (time.monotonic() - started) / frames:.2f} ms", flush=True)
    os._exit(0)


bpy.context.preferences.view.show_splash = False
bpy.app.timers.register(job, first_interval=0.5)
