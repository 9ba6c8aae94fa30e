"""OBJ, PLY and STL in the forms that programs write them."""

import io
import struct

import numpy
import pytest
from PIL import Image

from command import FRONT, SMALL, alike, drawn, hue, load, render, render_each, succeed, write
from meshes import (BLUE, GREEN, RED, SQUARE, WEDGE, binary_stl, line, obj, quarters, text_ply,
                    text_stl)

XYZ = "float x,float y,float z"
CORNERS = "list uchar int vertex_indices"
FACES = [(3, *face) for face in SQUARE[1]]
MAPPED = obj((SQUARE[0], [])) + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nusemtl m\nf 1/1 2/2 3/3 4/4\n"


def ply(*elements, comment=""):
    """An element is its name, its properties with commas between them, and its rows."""
    return ("ply\nformat ascii 1.0\n" + comment + "".join(
        line("element", name, len(rows)) + "".join(line("property", property)
                                                   for property in properties.split(","))
        for name, properties, rows in elements) + "end_header\n"
        + "".join(line(*row) for _, _, rows in elements for row in rows))


def pictures(extension, *contents):
    return render_each([write(f"{number}.{extension}", text)
                        for number, text in enumerate(contents)], *FRONT)


def test_ply_elements_of_any_kind_in_any_order():
    vertices, faces = ("vertex", XYZ, SQUARE[0]), ("face", CORNERS, FACES)
    strips = "list int int vertex_indices"
    first, *rest = pictures(
        "ply", ply(vertices, faces), ply(faces, vertices),
        ply(("camera", "float x,list uchar float z", [(7, 2, 8, 9)]), vertices, faces),
        ply(vertices, ("face", "uchar flags," + CORNERS, [(9, 4, 0, 1, 2, 3)])),
        ply(vertices, ("tristrips", strips, [(4, 3, 0, 2, 1)])),
        ply(vertices, ("tristrips", strips, [(8, 0, 1, 2, -1, 0, 2, 3, -1)])))
    assert drawn(first).mean() > 0.5 and [alike(first, other) for other in rest] == [True] * 5


def test_ply_colours_by_any_name_and_of_any_type():
    def colored(properties, *values):
        return ply(("vertex", f"{XYZ},{properties}", [(*at, *values) for at in SQUARE[0]]),
                   ("face", CORNERS, FACES))

    first, *rest = pictures("ply", *(
        colored(",".join(f"{kind} {name}" for name in names.split()), *values)
        for kind, names, values in [
            ("uchar", "red green blue", (255, 51, 0)), ("uchar", "b g r", (0, 51, 255)),
            ("uchar", "diffuse_red diffuse_green diffuse_blue", (255, 51, 0)),
            ("uchar", "red green blue alpha", (255, 51, 0, 0)),
            ("float", "red green blue", (1, 0.2, 0)), ("float", "red green blue", (255, 51, 0)),
            ("ushort", "red green blue", (65535, 13107, 0)), ("uint", "rgb", [0xff3300])]),
        ply(("vertex", XYZ, SQUARE[0]),
            ("face", CORNERS + ",int material_index", [(*face, 1) for face in FACES]),
            ("material", "uchar red,uchar green,uchar blue", [BLUE, (255, 51, 0)])))
    assert hue(first[36, 48]) == RED and [alike(first, other) for other in rest] == [True] * 8


def test_ply_textures():
    write("skin.png", quarters())
    uvs, comment = [(0, 0), (1, 0), (1, 1), (0, 1)], "comment TextureFile skin.png\n"
    for picture in pictures(
            "ply", ply(("vertex", XYZ + ",float s,float t",
                        [at + uv for at, uv in zip(SQUARE[0], uvs)]), ("face", CORNERS, FACES),
                       comment=comment),
            ply(("vertex", XYZ, SQUARE[0]), ("face", CORNERS + ",list uchar float texcoord",
                                             [(4, 0, 1, 2, 3, 8, *sum(uvs, ()))]),
                comment=comment)):
        assert [hue(picture[20, 32]), hue(picture[20, 64]), hue(picture[52, 32])] == [RED, GREEN,
                                                                                      BLUE]


def test_clouds_and_edges():
    dots = [(x, y, 0, *GREEN) for x in range(5) for y in range(2)] + [("nan",) * 3 + GREEN]
    cloud, edges = pictures(
        "ply", ply(("vertex", XYZ + ",uchar red,uchar green,uchar blue", dots)),
        ply(("vertex", XYZ, SQUARE[0]), ("edge", "int vertex1,int vertex2", [(0, 2), (1, 3)])))
    runs = [numpy.diff(drawn(cloud).any(axis).astype(int)).clip(0).sum() for axis in (0, 1)]
    assert runs == [5, 2] and cloud[..., 1].max() == 255 and cloud[..., 0].max() < 40
    assert drawn(edges)[36, 48] and not drawn(edges)[20, 48]
    crossed, = pictures("obj", obj((SQUARE[0], [])) + "l 1 3\nl 2 4\n")
    assert numpy.array_equal(crossed, edges)


def test_an_obj_file_of_vertices_alone_is_a_cloud_with_a_warning():
    done = succeed("render", write("a.obj", obj((SQUARE[0], []))), "-o", "a.png", *SMALL)
    assert "drawn as points" in done.errors and drawn(load("a.png")).sum() >= 16


def test_optional_columns_of_obj():
    vertices = obj((SQUARE[0], []))
    first, *rest = pictures(
        "obj", obj(SQUARE), vertices + "vt 0\nvt 1\nf 1/1 2/2 3/2 4/1\n",
        vertices + "vn 0 0 1\nf 1/1/1 2/2/1 3/3/1 4/4/1\n", "f 1 2 3 4\n" + vertices,
        vertices.replace("\n", " 1.0\n") + "vt 0 0 0\nf 1/1/ 2/1/ 3/1/ 4/1/\n")
    assert [alike(first, other) for other in rest] == [True] * 4


def test_a_concave_face():
    outline = [(0, 0, 0), (3, 0, 0), (3, 3, 0), (2, 3, 0), (2, 1, 0), (1, 1, 0), (1, 3, 0),
               (0, 3, 0)]
    by_hand, *rest = pictures(
        "obj", obj((outline, [(0, 1, 4, 5), (1, 2, 3, 4), (0, 5, 6, 7)])),
        *(obj((outline, [[(start + step * k) % 8 for k in range(8)]]))
          for start in range(8) for step in (1, -1)))
    assert [alike(by_hand, other) for other in rest] == [True] * 16


def test_plain_and_coloured_vertices_in_one_obj_file():
    mixed = [(x - 1.2, y, z) for x, y, z in SQUARE[0]] + [(x + 1.2, y, z, 1, 0, 0)
                                                          for x, y, z in SQUARE[0]]
    picture, plain = pictures("obj", obj((mixed, [(0, 1, 2, 3), (4, 5, 6, 7)])), obj(SQUARE))
    assert (picture[36, 24] == plain[36, 48]).all() and hue(picture[36, 72]) == RED


def test_files_are_found_from_the_paths_of_their_authors_machine():
    write("maps/deep/skin.png", quarters())
    write("paint.mtl", "newmtl m\nmap_Kd -s 0.5 0.5 -bm 1 C:\\work\\maps\\deep\\skin.png\n")
    picture, = pictures("obj", "mtllib C:\\work\\paint.mtl\n" + MAPPED)
    assert hue(picture[20, 64]) == BLUE


def test_emission_and_opacity_in_mtl():
    file = io.BytesIO()
    Image.linear_gradient("L").save(file, "PNG")
    write("fade.png", file.getvalue())

    def with_material(lines):
        write("a.mtl", "newmtl m\n" + lines)
        return render(write("a.obj", "mtllib a.mtl\n" + MAPPED), *FRONT, "--background",
                      "transparent")

    assert hue(with_material("Kd 0 0 0\0\nKe 0 1 0\n")[36, 48]) == GREEN
    assert abs(with_material("Tr 0,75\n")[36, 48, 3] - 64) <= 1
    assert abs(with_material("map_d fade.png\n")[[20, 36, 52], 48, 3] - (65, 129, 194)).max() < 5


def test_decimal_commas_in_every_text_format():
    for extension, text in [("obj", obj(WEDGE)), ("stl", text_stl(WEDGE)),
                            ("ply", text_ply(WEDGE))]:
        assert numpy.array_equal(*pictures(extension, text, text.replace("0.", "0,")))


def test_colours_in_binary_stl():
    def painted(title, *facets):
        data = bytearray(title.ljust(80) + binary_stl(SQUARE)[80:])
        data[132:134], data[182:184] = (struct.pack("<H", bits) for bits in facets)
        return render(write("a.stl", bytes(data)), *FRONT, "--up", "y")

    green = b"COLOR=\0\xff\0\xff"
    viscam, materialise = painted(b"", 0xfc00, 0x801f), painted(green, 0x7c00, 0x8000)
    assert [hue(picture[at]) for picture in (viscam, materialise)
            for at in [(52, 64), (20, 32)]] == [RED, BLUE, BLUE, GREEN]
    assert numpy.array_equal(painted(green, 0x7c00, 0x7c00), painted(b"", 0, 0))


@pytest.mark.parametrize("name, contents, words", [
    ("a.obj", obj(WEDGE) + "cstype bspline\n", "free-form curves"),
    ("a.obj", obj(WEDGE) + "v;1;2;3\n", "passing over 'v;1;2;3'"),
    ("a.off", "COFF\n3 1 0\n" + "".join(line(*at, 0, 0, 0, 1) for at in WEDGE[0][:3]) + "3 0 1 2\n",
     "read as black"),
    ("a.stl", binary_stl(WEDGE) + bytes(50), "last 50 bytes"),
    ("a.ply", text_ply(WEDGE).replace("face 4", "face 3"), "its header does not count"),
    ("a.ply", ply(("vertex", XYZ + ",float f_dc_0", [(*at, 1) for at in WEDGE[0]])), "splats")])
def test_what_is_left_out_is_said(name, contents, words):
    assert words in succeed("render", write(name, contents), "-o", "a.png", *SMALL).errors


def test_other_formats_go_through_assimp():
    off = "OFF\n4 4 0\n" + "".join(line(*at) for at in WEDGE[0]) + "".join(line(3, *face)
                                                                           for face in WEDGE[1])
    one, other = render_each([write("a.off", off), write("b.obj", obj(WEDGE))])
    assert numpy.array_equal(drawn(one), drawn(other))
