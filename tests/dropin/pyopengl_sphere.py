"""Saves a lit sphere with PyOpenGL, on the platform that PYOPENGL_PLATFORM names."""

import ctypes
import os
import sys

from OpenGL import GL, GLU, arrays
from PIL import Image

SIDE = 128


def start_osmesa():
    from OpenGL import osmesa

    context = osmesa.OSMesaCreateContextExt(osmesa.OSMESA_RGBA, 24, 0, 0, None)
    pixels = arrays.GLubyteArray.zeros((SIDE, SIDE, 4))
    assert osmesa.OSMesaMakeCurrent(context, pixels, GL.GL_UNSIGNED_BYTE, SIDE, SIDE)
    return pixels.tobytes


def start_egl():
    from OpenGL import EGL

    display = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY)
    EGL.eglInitialize(display, None, None)
    wishes = [EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_DEPTH_SIZE, 24]
    wishes += [EGL.EGL_RENDERABLE_TYPE, EGL.EGL_OPENGL_BIT, EGL.EGL_NONE]
    config, count = EGL.EGLConfig(), EGL.EGLint()
    EGL.eglChooseConfig(display, wishes, ctypes.pointer(config), 1, ctypes.pointer(count))
    size = [EGL.EGL_WIDTH, SIDE, EGL.EGL_HEIGHT, SIDE, EGL.EGL_NONE]
    surface = EGL.eglCreatePbufferSurface(display, config, size)
    EGL.eglBindAPI(EGL.EGL_OPENGL_API)
    context = EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None)
    EGL.eglMakeCurrent(display, surface, surface, context)
    return lambda: GL.glReadPixels(0, 0, SIDE, SIDE, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE)


def main():
    read = start_osmesa() if os.environ["PYOPENGL_PLATFORM"] == "osmesa" else start_egl()
    print(GL.glGetString(GL.GL_RENDERER).decode())
    GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
    for capability in (GL.GL_DEPTH_TEST, GL.GL_LIGHTING, GL.GL_LIGHT0):
        GL.glEnable(capability)
    GL.glLightfv(GL.GL_LIGHT0, GL.GL_POSITION, [1, 1, -1, 0])
    GL.glMaterialfv(GL.GL_FRONT, GL.GL_DIFFUSE, [1, 0.5, 0.1, 1])
    GLU.gluSphere(GLU.gluNewQuadric(), 0.8, 32, 16)
    GL.glFinish()
    Image.frombytes("RGBA", (SIDE, SIDE), read()).convert("RGB").save(sys.argv[1])


if __name__ == "__main__":
    main()
