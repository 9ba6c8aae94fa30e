"""A bad mesh costs one clear line, and never the rest of a batch."""

import os
import random

import pytest

from command import SMALL, farlight, files, refuse, write
from meshes import (CUBE, WEDGE, binary_ply, binary_stl, glb, gltf, obj, ply_header, text_ply,
                    text_stl)

NOISE = random.Random(1).randbytes(3000)
LOOP = [{"mesh": 0, "children": [1]}, {"children": [0]}]
DAMAGED = {
    "empty.obj": ("", "the file is empty"),
    "words.obj": ("Dear reader,\nthis is no mesh.\n", "no faces"),
    "noise.obj": (NOISE, "damaged"),
    "pointer.obj": ("version https://git-lfs.github.com/spec/v1\nsize 5\n", "git lfs pull"),
    "cut.obj": (obj(CUBE)[:-3], "the line 'f 2 8'"),
    "index.obj": (obj((CUBE[0], [(0, 1, 99)])), "index"),
    "nan.obj": (obj(([("nan", 0, 0)] + CUBE[0], CUBE[1])), "the line 'v nan 0 0'"),
    "huge.obj": (obj((CUBE[0] + [("1e99", 0, 0)], [(0, 1, 8)])), "not a finite number"),
    "point.obj": (obj(([(1, 1, 1)] * 3, [(0, 1, 2)])), "one point"),
    "line.obj": (obj(([(0, 0, 0), (1, 0, 0), (2, 0, 0)], [(0, 1, 2)])), "any area"),
    "header.stl": (bytes(84), "a header and nothing more"),
    "noise.stl": (NOISE, "damaged"),
    "cut.stl": (binary_stl(CUBE)[:-60], "should have 684 bytes, not 624"),
    "cut-text.stl": (text_stl(CUBE).rsplit("facet normal", 1)[0], "cut short"),
    "noise.ply": (NOISE, "damaged"),
    "cut.ply": (binary_ply(CUBE)[:-5], "cut short"),
    "cut-text.ply": (text_ply(CUBE)[:-8], "cut short"),
    "header.ply": (text_ply(CUBE)[:60], "header has no end"),
    "count.ply": (text_ply(CUBE).replace("vertex 8", "vertex 2000000000"), "cut short"),
    "index.ply": (text_ply((CUBE[0], [(0, 1, 99)])), "uses vertex 99"),
    "zero.ply": (text_ply(CUBE).replace("\n3 ", " \0\n3 ", 1), "zero byte"),
    "cut.gltf": (gltf(CUBE)[:300], "damaged"),
    "loop.gltf": (gltf(CUBE, nodes=LOOP), "damaged"),
    "index.gltf": (gltf((CUBE[0], CUBE[1] + [(0, 1, 99)])), "damaged"),
    "short.gltf": (gltf(CUBE, quantized=True).replace('"count": 8', '"count": 800'), "cut short"),
    "packed.gltf": (gltf(CUBE, quantized=True).replace("KHR_mesh_quantization",
                                                       "ACME_packing"), "needs ACME_packing"),
    "alone.gltf": (gltf(CUBE).replace("data:", "cube.bin\", \"x\": \""), "the file cube.bin"),
    "copies.gltf": (gltf(CUBE, nodes=[{"children": [1] * 2000}, {"mesh": 0}]).replace(
        '"count": 36', '"count": 90000'), "more than 50000000 triangles"),
    "part.step": ("ISO-10303-21;\nHEADER;\nENDSEC;\n", "CAD file"),
    "comment.json": ('// a ball\n{"version": 1}', "JSON has no comments"),
    "comma.json": ('{"version": 1, "objects": [1, ]}', "no comma after the last item"),
    "old.glb": (glb(CUBE).replace(b"glTF\2", b"glTF\1"), "version 1"),
    "cut.glb": (glb(CUBE)[:-40], "damaged"),
    "notes.txt": ("Dear reader,\nthis is no mesh.\n", "not a mesh in a known format"),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_one_line_and_no_picture(name):
    contents, words = DAMAGED[name]
    line = refuse("render", write(name, contents), "-o", "out.png")
    start = f"farlight: {name}: "
    assert line.startswith(start) and words in line.removeprefix(start)
    assert list(files(".")) == [name]


@pytest.mark.parametrize("name, header", [
    ("a.stl", bytes(80) + (60_000_000).to_bytes(4, "little")),
    ("a.ply", ply_header(([0] * 3, range(60_000_000)), "binary_little_endian"))])
def test_a_file_past_the_limit_is_refused_from_its_header(name, header):
    os.truncate(write(name, header), 84 + 50 * 60_000_000)
    assert "more than 50000000 triangles" in refuse("render", name, "-o", "out.png")
    os.remove(name)


def test_a_missing_mesh_leaves_an_old_picture_alone():
    write("out.png", "old")
    assert "absent.obj: No such file" in refuse("render", "absent.obj", "-o", "out.png")
    assert files(".") == {"out.png": b"old"}


def test_a_mesh_cannot_make_the_reader_wait_on_a_pipe():
    os.mkfifo("pipe.mtl")
    mesh = write("a.obj", "mtllib pipe.mtl\n" + obj(CUBE))
    assert farlight("render", mesh, "-o", "a.png", *SMALL).returncode == 0


def test_each_file_of_a_mangled_batch_is_rendered_or_reported():
    chance = random.Random(8)
    whole = {"obj": obj(WEDGE).encode(), "stl": binary_stl(WEDGE), "ply": binary_ply(WEDGE),
             "glb": glb(WEDGE)}
    names = []
    for extension, contents in whole.items():
        for number in range(6):
            mangled = bytearray(contents)
            for _ in range(number):
                mangled[chance.randrange(len(mangled))] = chance.choice(b"\0\xff-9 \n")
            names.append(write(f"in/{extension}{number}.{extension}", mangled))
    done = farlight("render", "in", "-o", "out", "--quiet", *SMALL)
    reported = [line.split(": ")[1] for line in done.errors.splitlines()]
    rendered = [name for name in names if name[3:-3] + "png" in files("out")]
    assert done.returncode == 1 and sorted(reported + rendered) == sorted(names)
    assert {f"in/{extension}0.{extension}" for extension in whole} <= set(rendered)
