"""JPEG, depth and masks, and the names that the pictures of a tree get."""

import json
import os
import pathlib

import numpy
import pytest
from PIL import Image

from command import FRONT, SMALL, drawn, load, refuse, render, succeed, write
from gltf_files import Gltf, paint, square
from meshes import CUBE, SQUARE, WEDGE, obj

NATIVE = (*SMALL, "--engine", "native", "--quiet")


def tree(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in pathlib.Path(folder).rglob("*") if path.is_file()}


def test_jpeg():
    mesh = write("a.obj", obj(WEDGE))
    succeed("render", mesh, "-o", "a.JPG", *NATIVE)
    succeed("render", mesh, "-o", "b.jpeg", "--quality", 20, *NATIVE)
    succeed("render", mesh, "-o", "c.jpg", "--background", "transparent", *NATIVE)
    assert Image.open("a.JPG").format == "JPEG"
    errors = [abs(load(name) - render(mesh)).mean() for name in ("a.JPG", "b.jpeg")]
    assert errors[0] < 1.5 < errors[1]
    assert abs(load("c.jpg") - render(mesh, "--background", "white")).mean() < 1.5


def test_the_depth_and_the_mask_of_a_scene():
    write("square.obj", obj(SQUARE))
    scene = write("a.json", json.dumps({
        "version": 1, "camera": {"position": [0, 0, 10]},
        "objects": [{"mesh": "square.obj", "scale": 2},
                    {"mesh": "square.obj", "translate": [0, 1, 3], "scale": 0.5}]}))
    succeed("render", scene, "-o", "a.png", "--depth", "a.npy", "--mask", "mask.png", *NATIVE)
    succeed("render", scene, "-o", "b.png", "--depth", "a.pfm", "--mask", "mask.npy", *NATIVE)
    depth, mask = numpy.load("a.npy"), numpy.load("mask.npy")
    assert (depth.dtype, mask.dtype, depth.shape) == (numpy.float32, numpy.int32, (72, 96))
    assert (mask[0, 0], mask[56, 48], mask[16, 48]) == (0, 1, 2)
    assert abs(depth - numpy.choose(mask, [0, 10, 7])).max() < 1e-3
    assert numpy.array_equal(load("mask.png"), mask)
    assert ((mask > 0) != drawn(load("a.png"))).mean() < 0.03
    assert numpy.array_equal(load("a.png"), render(scene))
    *header, body = pathlib.Path("a.pfm").read_bytes().split(b"\n", 3)
    assert header == [b"Pf", b"96 72", b"-1.0"] and body == depth[::-1].tobytes()


def test_a_bare_mesh_has_its_own_units_objects_and_holes():
    file = Gltf()
    holes = file.texture([[(9, 9, 9, 0)] * 8 + [(9, 9, 9, 255)] * 8])
    file.mesh(square(z=0.5), paint(1, 1, 1, texture=holes, alphaMode="MASK")).mesh(SQUARE)
    file.add("nodes", {"children": [0, 1], "scale": [40] * 3})
    succeed("render", write("a.gltf", str(file)), "-o", "a.png", "--depth", "a.npy", "--mask",
            "mask.png", *FRONT, *NATIVE)
    depth = numpy.load("a.npy")
    assert list(load("mask.png")[36, [36, 60]]) == [2, 1]
    assert abs(depth[36, 36] - depth[36, 60] - 20) < 0.01


def test_a_mask_of_many_objects_has_sixteen_bits():
    text = "".join(f"o {x}\nv {x} 0 0\nv {x + 1} 0 0\nv {x + 1} 9 0\nv {x} 9 0\nf -4 -3 -2 -1\n"
                   for x in range(300))
    succeed("render", write("a.obj", text), "-o", "a.png", "--mask", "mask.png", *FRONT, "--size",
            "800x40")
    assert list(numpy.unique(load("mask.png")[20])) == list(range(301))


@pytest.mark.parametrize("depth", ["npy", "pfm"])
def test_a_frame_is_skipped_only_if_all_its_files_are_whole(depth):
    job = ("render", write("a.obj", obj(WEDGE)), "--turntable", 4, "-o", "out/%d.jpg", "--depth",
           f"out/%d.{depth}", "--mask", "out/%d.png", "--skip-existing", *SMALL)
    succeed(*job)
    whole = tree("out")
    assert len(whole) == 12 and "4 frames were there" in succeed(*job).errors
    os.truncate("out/0.jpg", 200)
    os.truncate(f"out/1.{depth}", 200)
    os.remove("out/2.png")
    assert "1 frames were there" in succeed(*job).errors and tree("out") == whole


@pytest.mark.parametrize("flags, words", [
    (("--depth", "d.png"), ".npy or .pfm"), (("--mask", "m.jpg"), ".png or .npy"),
    (("--mask", "./a.png"), "two kinds of picture"), (("--depth", "-"), "not to standard output")])
def test_wrong_outputs(flags, words):
    assert words in refuse("render", "a.obj", "-o", "a.png", *flags, status=2)


def test_recursive_mirrors_a_tree_and_no_name_depends_on_another():
    job = ("render", "in", "--recursive", "-o", "out", "--skip-existing", *NATIVE)
    write("in/chair/scene.obj", obj(WEDGE))
    write("in/table/old/scene.obj", obj(CUBE))
    write("in/.hidden/scene.obj", obj(CUBE))
    os.symlink("..", "in/chair/loop")
    assert "--recursive" in refuse("render", "in", "-o", "out")
    succeed(*job)
    before = tree("out")
    assert sorted(before) == ["chair/scene.obj.png", "table/old/scene.obj.png"]
    write("in/bench/scene.obj", obj(SQUARE))
    write("in/chair/scene.gltf", str(Gltf().mesh(SQUARE)))
    succeed(*job)
    assert len(tree("out")) == 4 and tree("out").items() >= before.items()
    assert "name a folder that holds both" in refuse("render", "in/bench", "in/chair", "-o", "out",
                                                     "--recursive", status=2)


def test_names_that_depend_on_the_order_are_never_skipped():
    folders = [os.path.dirname(write(f"{name}/scene.obj", obj(mesh)))
               for name, mesh in [("a", SQUARE), ("b", WEDGE), ("c", CUBE)]]
    succeed("render", *folders, "-o", "fresh", *NATIVE)
    succeed("render", *folders[1:], "-o", "out", *NATIVE)
    succeed("render", *folders, "-o", "out", "--skip-existing", *NATIVE)
    assert tree("out") == tree("fresh") and len(set(tree("out").values())) == 3
