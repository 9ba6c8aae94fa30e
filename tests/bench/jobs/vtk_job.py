"""VTK turns a lit sphere of 80,000 triangles, in a core profile of OpenGL 3.2."""

import os
import time

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
from vtkmodules import vtkFiltersSources, vtkIOImage, vtkRenderingCore

sphere = vtkFiltersSources.vtkSphereSource()
sphere.SetThetaResolution(200)
sphere.SetPhiResolution(200)
mapper = vtkRenderingCore.vtkPolyDataMapper()
mapper.SetInputConnection(sphere.GetOutputPort())
actor = vtkRenderingCore.vtkActor()
actor.SetMapper(mapper)
actor.GetProperty().SetColor(0.9, 0.6, 0.2)
renderer = vtkRenderingCore.vtkRenderer()
renderer.AddActor(actor)
window = vtkRenderingCore.vtkRenderWindow()
window.AddRenderer(renderer)
window.SetSize(800, 600)
window.SetMultiSamples(0)
window.Render()
window.WaitForCompletion()

frames = int(os.environ["FRAMES"])
started = time.monotonic()
for _ in range(frames):
    renderer.GetActiveCamera().Azimuth(3)
    window.Render()
window.WaitForCompletion()
print(f"TIME {1000 * (time.monotonic() - started) / frames:.2f} ms")

grabber = vtkRenderingCore.vtkWindowToImageFilter()
grabber.SetInput(window)
writer = vtkIOImage.vtkPNGWriter()
writer.SetInputConnection(grabber.GetOutputPort())
writer.SetFileName(os.environ["PICTURE"])
writer.Write()
