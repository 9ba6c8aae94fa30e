"""Times a MuJoCo model's pictures, on whatever OpenGL the environment gives. mujoco_bench.py runs
it in a Python that has MuJoCo:

    mujoco_frames.py MODEL WIDTH HEIGHT FRAMES SECONDS OUTPUT

It takes at least LEAST_FRAMES pictures, and stops at FRAMES or after SECONDS. It saves the times
and some pictures in OUTPUT, prints a line, and stays until its input ends, to have its memory read.
"""

import sys
import time

import mujoco
import numpy
from OpenGL import GL

LEAST_FRAMES = 4
STEPS_IN_A_FRAME = 5
DEGREES_IN_A_FRAME = 2


def other_pictures(renderer, data, camera):
    renderer.enable_depth_rendering()
    renderer.update_scene(data, camera)
    depth = renderer.render()
    renderer.enable_segmentation_rendering()
    renderer.update_scene(data, camera)
    segmentation = renderer.render()
    renderer.disable_segmentation_rendering()
    return {"depth": depth, "segmentation": segmentation}


def main(path, width, height, frames, seconds, output):
    model = mujoco.MjModel.from_xml_path(path)
    model.vis.global_.offwidth = max(model.vis.global_.offwidth, int(width))
    model.vis.global_.offheight = max(model.vis.global_.offheight, int(height))
    data = mujoco.MjData(model)
    camera = mujoco.MjvCamera()
    mujoco.mjv_defaultFreeCamera(model, camera)
    saved, times = {}, []
    with mujoco.Renderer(model, int(height), int(width)) as renderer:
        end = time.monotonic() + float(seconds)
        while len(times) < LEAST_FRAMES or (len(times) < int(frames) and time.monotonic() < end):
            mujoco.mj_step(model, data, STEPS_IN_A_FRAME)
            camera.azimuth += DEGREES_IN_A_FRAME
            renderer.update_scene(data, camera)
            start = time.perf_counter()
            picture = renderer.render()
            times.append(1000 * (time.perf_counter() - start))
            if len(times) == LEAST_FRAMES:
                saved = {"color": picture, **other_pictures(renderer, data, camera)}
        numpy.savez(output, ms=times[1:], **saved)
        print(GL.glGetString(GL.GL_RENDERER).decode(), flush=True)
        sys.stdin.read()


if __name__ == "__main__":
    main(*sys.argv[1:])
