"""Shadows against rays that are cast at the same balls and walls, at several scales."""

import json
import subprocess

import numpy
import pytest
from PIL import Image

from harness import clean_environment, program

SIDE, HEIGHT, FOV = 300, 20.0, 30.0
BALLS = [((-2, 1, 0), 1), ((2.5, 2, -1.5), 0.6), ((0.5, 0.3, 3), 0.3)]
LIGHTS = {
    "distant": {"position": [-1, 1.5, -0.6, 0]},
    "low": {"position": [1, 0.3, 0.2, 0]},
    "spot": {"position": [-3, 8, 2], "spot_direction": [3, -8, -2], "spot_cutoff": 50},
    "point": {"position": [0, 3.2, 0.5]},
}
FLOOR = {"color": "white", "specular": "black"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def render(source, *flags, **environment):
    if isinstance(source, dict):
        with open("scene.json", "w") as file:
            json.dump(source, file)
        source = "scene.json"
    done = subprocess.run([program("farlight"), "render", source, "-o", "out.png", *flags],
                          env=clean_environment(**environment), capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return numpy.asarray(Image.open("out.png")).astype(int)


def from_above(light, objects, scale=1, floor=8):
    """A scene on a floor, seen straight down with -z at the top."""
    def scaled(thing, *keys):
        return thing | {key: (numpy.array(thing[key]) * scale).tolist() for key in keys}

    objects = [{"shape": "plane", "translate": [0, 0, 0], "scale": floor, "material": FLOOR},
               *objects]
    return {"version": 1, "size": [SIDE, SIDE], "samples": 1, "lighting": "pixel",
            "ambient": "black",
            "camera": {"position": [0, HEIGHT * scale, 0], "up": [0, 0, -1], "fov": FOV},
            "lights": [scaled(light, "position") if len(light["position"]) == 3 else light],
            "objects": [scaled(thing, "translate", "scale") for thing in objects]}


def balls():
    return [{"shape": "sphere", "translate": center, "scale": radius} for center, radius in BALLS]


def floor_points():
    along = ((numpy.arange(SIDE) + 0.5) * 2 / SIDE - 1) * HEIGHT * numpy.tan(numpy.radians(FOV / 2))
    x, z = numpy.meshgrid(along, along)
    return numpy.stack([x, 0 * x, z], axis=2)


def clearance(points, towards):
    """How far the line from each point towards a place passes outside all the balls."""
    ways = numpy.array(towards[:3]) - (points if len(towards) == 3 else 0 * points)
    ways /= numpy.linalg.norm(ways, axis=2, keepdims=True)
    misses = []
    for center, radius in BALLS:
        along = numpy.maximum(((center - points) * ways).sum(axis=2, keepdims=True), 0)
        misses.append(numpy.linalg.norm(points + along * ways - center, axis=2) - radius)
    return numpy.min(misses, axis=0)


@pytest.mark.parametrize("kind, scale, floor", [
    *((kind, 1, 8) for kind in LIGHTS), ("distant", 1e-6, 8), ("spot", 1e6, 8), ("point", 1e-4, 8),
    ("distant", 1, 2000), ("point", 1, 300)])
def test_shadows_fall_where_rays_say(kind, scale, floor):
    scene = from_above(LIGHTS[kind], balls(), scale, floor)
    plain, shaded = render(scene)[..., 0], render(scene, "--shadows")[..., 0]
    points = floor_points()
    seen = (clearance(points, (0, HEIGHT, 0)) > 0.05) & (plain > 20)
    to_light = clearance(points, LIGHTS[kind]["position"])
    lit, dark = seen & (to_light > 0.25), seen & (to_light < -0.25)
    assert dark.sum() > 300
    assert (shaded[lit] == plain[lit]).all() and (shaded[dark] == 0).all()
    assert (seen & (shaded > 0.1 * plain) & (shaded < 0.9 * plain)).sum() > 100


@pytest.mark.parametrize("shape", ["sphere", "cube", "cone", "cylinder", "plane"])
def test_a_convex_shape_does_not_shade_itself(shape):
    scene = {"version": 1, "size": [SIDE, SIDE], "samples": 1, "lighting": "pixel",
             "objects": [{"shape": shape, "rotate": [20, 10, 5]}],
             "lights": [{"position": [1, 0.1, 0.3, 0]}, {"position": [-1.2, 1.6, 1]}]}
    assert abs(render(scene) - render(scene, "--shadows")).max() <= 2


def test_a_coarse_smooth_mesh_has_no_blocks_at_the_edge_of_its_light():
    with open("barrel.obj", "w") as file:
        for turn in numpy.linspace(0, 2 * numpy.pi, 10, endpoint=False):
            x, z = numpy.sin(turn), numpy.cos(turn)
            file.write(f"v {x} -1 {z}\nv {x} 1 {z}\nvn {x} 0 {z}\n")
        for i in range(10):
            j = (i + 1) % 10
            file.write(f"f {2 * i + 1}//{i + 1} {2 * j + 1}//{j + 1} {2 * j + 2}//{j + 1} "
                       f"{2 * i + 2}//{i + 1}\n")
    scene = {"version": 1, "size": [SIDE, SIDE], "lighting": "pixel",
             "camera": {"position": [0, 0, 6]}, "objects": [{"mesh": "barrel.obj"}],
             "lights": [{"position": [1, 0, -0.2, 0]}]}
    assert abs(render(scene) - render(scene, "--shadows")).max() <= 12


@pytest.mark.parametrize("scale, height", [(1, 1), (1e-5, 1), (1, 0.4), (1, 2)])
def test_no_light_gets_in_under_a_thin_wall(scale, height):
    wall = {"shape": "plane", "translate": [0, 1, 0], "scale": [1, 1, 3], "rotate": [0, 0, 90]}
    row = render(from_above({"position": [-1, height, 0, 0]}, [wall], scale), "--shadows")
    behind, before = row[SIDE // 2, SIDE // 2:, 0], row[SIDE // 2, :SIDE // 2, 0]
    assert behind[1:16].max() < 0.1 * before[0]
    assert before[:-4].min() == before[0] > 80


def test_each_light_has_its_own_key():
    scene = from_above(LIGHTS["distant"], balls())
    scene["lights"] = [LIGHTS["distant"] | {"diffuse": [1, 0, 0], "shadows": True},
                       LIGHTS["distant"] | {"diffuse": [0, 1, 0]},
                       LIGHTS["distant"] | {"diffuse": [0, 0, 1], "shadows": False}]
    points = floor_points()
    dark = (clearance(points, (0, HEIGHT, 0)) > 0.05) & (
        clearance(points, LIGHTS["distant"]["position"]) < -0.25)
    assert list(render(scene)[dark].max(axis=0) > 0) == [False, True, True]
    assert list(render(scene, "--shadows")[dark].max(axis=0) > 0) == [False, False, True]


def test_a_bulb_and_clear_glass_let_the_light_out():
    light = LIGHTS["point"]
    around = {"shape": "sphere", "translate": light["position"], "scale": 0.2}
    levels = [render(from_above(light, [around | {"material": material}]), "--shadows")[20, 20, 0]
              for material in ({"emission": "white"}, {"color": "#ffffff40"}, {})]
    assert levels[0] == levels[1] > 50 and levels[2] == 0


def test_the_ground_shows_only_its_shadow():
    with open("block.obj", "w") as file:
        file.write("v 0 1 0\nv 0 1 1\nv 1 1 0\nv 0.3 0 0.3\nf 1 2 3\nf 1 4 2\nf 2 4 3\nf 3 4 1\n")
    flags = ["--size", "320x200", "--background"]
    scene = {"version": 1, "camera": {"position": [2.5, 3.5, 4], "target": [0.3, 0.4, 0.3]},
             "objects": [{"mesh": "block.obj"}]}
    bare = render(scene, *flags, "transparent", "--shadows")
    clear = render(scene, *flags, "transparent", "--ground")
    solid, empty = bare[..., 3] == 255, bare[..., 3] == 0
    assert (clear[solid] == bare[solid]).all() and clear[empty][:, :3].max() == 0
    alphas = clear[empty][:, 3]
    assert (alphas > 100).sum() > 500 and alphas.max() < 160 and (alphas == 0).mean() > 0.8
    white = render(scene, *flags, "white", "--ground")
    assert abs(white[empty][:, 0] - (255 - alphas)).max() <= 1

    framed = render("block.obj", "--size", "200x320", "--view", "0,5", "--ground", "--background",
                    "transparent")[..., 3]
    assert framed[:, [0, -1]].max() == framed[[0, -1]].max() == 0 and (abs(framed - 125) < 25).any()


def test_the_bytes_do_not_depend_on_the_tier_or_on_earlier_frames():
    scene = from_above(LIGHTS["point"], balls()) | {"shadows": True}
    turned = ["--turntable", "3", "--frames", "2"]
    alone = render(scene, *turned)
    assert (render(scene, *turned, FARLIGHT_TIER="baseline") == alone).all()
    subprocess.run([program("farlight"), "render", "scene.json", *turned[:2], "-o", "%d.png"],
                   env=clean_environment(), check=True)
    assert (numpy.asarray(Image.open("2.png")) == alone).all()
