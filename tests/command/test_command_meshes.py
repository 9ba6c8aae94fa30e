"""What the picture of a mesh shows."""

import json

import numpy
import pytest

from command import FRONT, SMALL, alike, drawn, hue, load, render, render_each, succeed, write
from meshes import (BLUE, CUBE, GREEN, RED, SQUARE, WEDGE, WHITE, binary_ply, binary_stl, glb, gltf,
                    gltf_parts, line, obj, quarters, text_ply, text_stl, tube)

TEXTURED = ("mtllib paint.mtl\nusemtl paint\n" + "".join(line("v", *at) for at in SQUARE[0])
            + "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n")


def objs(*meshes):
    return [write(f"{number}.obj", obj(mesh)) for number, mesh in enumerate(meshes)]


def quarter_hues(picture):
    return [hue(picture[y, x]) for y in (20, 52) for x in (32, 64)]


def shades(picture):
    """How many colours the middle row has, but for single pixels on an edge."""
    row = picture[36][drawn(picture)[36]]
    return int((numpy.unique(row, axis=0, return_counts=True)[1] > 1).sum())


def test_the_default_picture_is_large_bright_framed_and_smooth():
    succeed("render", *objs(CUBE), "-o", "cube.png")
    picture = load("cube.png")
    assert picture.shape == (1080, 1920, 3)
    rows, columns = numpy.nonzero(drawn(picture))
    assert 0.85 < (rows.max() - rows.min()) / 1080 < 0.9
    assert abs(rows.max() + rows.min() - 1080) < 20
    assert abs(columns.max() + columns.min() - 1920) < 90
    assert picture[drawn(picture)].mean() > 110
    assert len(numpy.unique(picture[::9].reshape(-1, 3), axis=0)) > 10


def test_a_narrow_picture_holds_the_whole_model():
    shown = drawn(render(*objs(WEDGE), "--size", "40x200"))
    assert not shown[:, [0, -1]].any() and shown.any(axis=0).mean() > 0.8


def test_every_format_gives_the_same_picture():
    tree, data = gltf_parts(WEDGE)
    tree["buffers"][0]["uri"] = write("data.bin", data)
    first, *rest = render_each([
        write("a.obj", obj(WEDGE)), write("b.STL", text_stl(WEDGE)),
        write("c.stl", binary_stl(WEDGE)),
        write("solids.stl", text_stl(WEDGE) + "solid nothing\nendsolid\n"),
        write("uncounted.stl", bytes(84) + binary_stl(WEDGE)[84:]),
        write("line-feed.ply", binary_ply(([(1.4e-44, 0, 0)] + WEDGE[0][1:], WEDGE[1]))),
        write("padded.stl", binary_stl(WEDGE) + b"\0\0"), write("d.ply", text_ply(WEDGE)),
        write("e.ply", binary_ply(WEDGE)), write("f.ply", binary_ply(WEDGE, ">")),
        write("g.gltf", gltf(WEDGE)), write("h.glb", glb(WEDGE)), write("i.gltf", json.dumps(tree)),
    ], "--up", "y")
    assert drawn(first).mean() > 0.1
    assert [alike(first, other) for other in rest] == [True] * len(rest)


def test_obj_as_other_programs_write_it():
    plain = obj(WEDGE)
    first, *rest = render_each([write(f"{number}.obj", text) for number, text in enumerate([
        plain, plain.replace("0.", "."), plain.replace(".", ","), plain.upper(),
        plain.replace("\n", " # a remark\n"), plain.replace(" 2 ", " 2 \\\n"),
        plain.replace("f 1 3 2", "f -4 -2 -3")])])
    assert [numpy.array_equal(first, other) for other in rest] == [True] * len(rest)


def test_quantized_gltf():
    tree, data = gltf_parts(SQUARE, image=quarters(), quantized=True)
    tree["buffers"][0]["uri"] = "data.bin"
    write("in/data.bin", data)
    first, *rest = render_each([write("a.glb", glb(SQUARE, image=quarters())),
                                write("b.glb", glb(SQUARE, image=quarters(), quantized=True)),
                                write("c.gltf", gltf(SQUARE, image=quarters(), quantized=True)),
                                write("in/d.gltf", json.dumps(tree))])
    assert [alike(first, other) for other in rest] == [True] * len(rest)


def test_up():
    def turned(turn):
        return [turn(*vertex) for vertex in WEDGE[0]], WEDGE[1]

    upright = render(*objs(WEDGE))
    assert alike(upright, render(write("a.stl", text_stl(turned(lambda x, y, z: (x, -z, y))))))
    assert alike(upright, render(*objs(turned(lambda x, y, z: (y, -x, z))), "--up", "x"))


def test_scale_and_place_change_nothing():
    def moved(scale, offset):
        return [[scale * x + offset for x in vertex] for vertex in WEDGE[0]], WEDGE[1]

    far = [{"children": [1], "translation": [1e9, 0, 0]}, {"mesh": 0, "scale": [1e-3] * 3}]
    stray = (WEDGE[0] + [(500, 0, 0)], WEDGE[1])
    first, *rest = render_each([
        *objs(WEDGE, moved(1e-9, 0), moved(1e-30, 0), moved(1e30, 0), moved(1, -700),
              moved(0.01, 5412345.678)),
        write("far.ply", binary_ply(moved(0.01, 5412345.678), ">", "double")),
        write("converted.ply", binary_ply(moved(0.01, 5412345.678), "<", "double").replace(
            b"element", b"comment was binary_big_endian\nelement", 1)),
        write("far.gltf", gltf(WEDGE, nodes=far)), write("stray.ply", text_ply(stray))])
    assert [alike(first, other) for other in rest] == [True] * len(rest)


@pytest.mark.parametrize("mesh", [CUBE, SQUARE, tube(24)], ids=["closed", "flat", "open"])
def test_winding_changes_nothing(mesh):
    vertices, faces = mesh
    reverse = [face[::-1] for face in faces]
    mixed = [face if number % 3 else face[::-1] for number, face in enumerate(faces)]
    first, *rest = render_each(objs(mesh, (vertices, reverse), (vertices, mixed)))
    assert first[drawn(first)].mean() > 80 and all(alike(first, other) for other in rest)


def test_one_piece_inside_out():
    vertices = CUBE[0] + [(x / 2 + 3, y / 2, z / 2) for x, y, z in CUBE[0]]
    second = [[corner + 8 for corner in face] for face in CUBE[1]]
    assert alike(*render_each(objs((vertices, CUBE[1] + second),
                                   (vertices, CUBE[1] + [face[::-1] for face in second]))))


def test_sharp_edges_stay_and_gentle_ones_go():
    cube, hexagon, round_tube = render_each(objs(CUBE, tube(6), tube(16)), "--view", "30,15")
    assert shades(cube) == 2 and shades(hexagon) == 3
    row = round_tube[36, 32:64].astype(int)
    assert abs(numpy.diff(row, axis=0)).max() < 12 and len(numpy.unique(row, axis=0)) > 20


def test_a_knife_edge_of_an_open_mesh_stays_sharp():
    blade = [(-1, -1, 0), (1, -1, 0), (0, 1, 0), (0, 1, -0.9)]
    assert shades(render(*objs((blade, [(0, 1, 2), (1, 0, 3)])), *FRONT)) == 1


def test_a_gently_rounded_tip_has_no_creases():
    ring = [(x, z, 0) for x, y, z in tube(8)[0] if y == 0]
    tip = (ring + [(0, 0, 0.9)], [(side, 8, (side + 1) % 8) for side in range(8)])
    around_the_tip = render(*objs(tip), *FRONT, "--size", "400x400")[198:202, 198:202]
    assert numpy.ptp(around_the_tip, axis=(0, 1)).max() < 8


def test_a_flat_mesh_is_never_seen_from_its_edge():
    turns = [lambda x, y, z: (x, y, z), lambda x, y, z: (z, y, x), lambda x, y, z: (x, z, y)]
    squares = [([turn(*at) for at in SQUARE[0]], SQUARE[1]) for turn in turns]
    for picture in render_each(objs(*squares)):
        assert drawn(picture).mean() > 0.2


def test_a_files_normals_are_kept_whichever_side_they_are_on():
    def with_normal(name, *normal):
        return write(name, obj((SQUARE[0], [])) + line("vn", *normal) + "f 1//1 2//1 3//1 4//1\n")

    plain, tilted, inward, zero = render_each([
        *objs(SQUARE), with_normal("tilted.obj", 0, -3, 2), with_normal("inward.obj", 0, 0, -1),
        with_normal("zero.obj", 0, 0, 0)], *FRONT)
    assert alike(plain, inward) and alike(plain, zero)
    assert tilted[36, 48].sum() < plain[36, 48].sum() - 100


def test_node_transforms():
    nodes = [{"children": [1], "rotation": [0, 0, 0.5 ** 0.5, 0.5 ** 0.5]},
             {"mesh": 0, "children": [2]},
             {"mesh": 0, "translation": [-1, 0, 0], "scale": [-1, 2, 1]}]
    placed = WEDGE[0] + [(-x - 1, 2 * y, z) for x, y, z in WEDGE[0]]
    by_hand = ([(-y, x, z) for x, y, z in placed],
               WEDGE[1] + [[corner + 4 for corner in face] for face in WEDGE[1]])
    assert alike(*render_each([write("a.glb", glb(WEDGE, nodes=nodes)), *objs(by_hand)]))


def test_colors():
    write("paint.mtl", "newmtl paint\nKd 0.9 0.1 0.1\n")
    green = {"pbrMetallicRoughness": {"baseColorFactor": [0, 0.8, 0, 1]}}
    pictures = render_each([
        write("a.obj", "mtllib paint.mtl\nusemtl paint\n" + obj(SQUARE)),
        write("b.gltf", gltf(SQUARE, material=green)), write("c.ply", text_ply(SQUARE, BLUE)),
        write("d.obj", obj(([(*at, 1, 0, 0) for at in SQUARE[0]], SQUARE[1]))),
        write("e.obj", obj(([(*at, 10, 240, 10) for at in SQUARE[0]], SQUARE[1])))], *FRONT)
    assert [hue(picture[36, 48]) for picture in pictures] == [RED, GREEN, BLUE, RED, GREEN]


def test_rarer_colors():
    write("bytes.mtl", "newmtl bytes\nKd 20 20 240\n")
    write("grey.mtl", "newmtl grey\nKd 0.9\n")
    glowing = {"pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]},
               "emissiveFactor": [0, 1, 0]}
    header, body = text_ply(SQUARE).split("end_header")
    by_face = (header + "".join(f"property uchar {name}\n" for name in ("red", "green", "blue"))
               + "end_header"
               + body.replace("1 2\n", "1 2 255 0 0\n").replace("2 3\n", "2 3 0 0 255\n"))
    pictures = render_each([
        write("a.obj", "mtllib bytes.mtl grey.mtl\n" + obj((SQUARE[0], []))
              + "usemtl grey\nf 1 2 3\nusemtl bytes\nf 1 3 4\n"),
        write("b.gltf", gltf(SQUARE, material=glowing)), write("c.ply", by_face)], *FRONT)
    assert [quarter_hues(picture)[::3] for picture in pictures] == [[BLUE, WHITE], [GREEN, GREEN],
                                                                    [BLUE, RED]]


def test_textures_are_found_and_upright():
    def textured(folder, name, file, form="PNG"):
        write(f"{folder}/paint.mtl", f"newmtl paint\nKd 0 0 0\nmap_Kd {name}\n")
        write(f"{folder}/{file}", quarters(form))
        return write(f"{folder}/square.obj", TEXTURED)

    write("my image.png", quarters())
    pictures = render_each([
        textured("a", "skin.png", "skin.png"), textured("b", '"skin.jpg"', "skin.jpg", "JPEG"),
        textured("c", r"Maps\My Skin.TGA", "maps/my skin.tga", "TGA"),
        textured("d", r"C:\Users\me\skin.bmp", "skin.bmp", "BMP"),
        write("e.glb", glb(SQUARE, image=quarters())),
        write("f.gltf", gltf(SQUARE, image="my%20image.png"))], *FRONT)
    assert [quarter_hues(picture) for picture in pictures] == [[RED, GREEN, BLUE, WHITE]] * 6


def test_texture_transforms():
    moved, scaled, turned = render_each([
        write(f"{number}.glb", glb(SQUARE, image=quarters(), mapping=mapping))
        for number, mapping in enumerate([{"offset": [0, 0.5]},
                                          {"offset": [0.5, 0], "scale": [0.5, 0.5]},
                                          {"offset": [0, 1], "rotation": 1.5707963}])], *FRONT)
    assert quarter_hues(moved) == [BLUE, WHITE, RED, GREEN]
    assert quarter_hues(scaled) == [GREEN] * 4
    assert quarter_hues(turned) == [BLUE, RED, WHITE, GREEN]


def test_holes_and_glass_over_a_transparent_background():
    image = quarters(last=(255, 255, 255, 0))
    glass = {"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0.5]}}
    masked, opaque, half = render_each([
        write("a.glb", glb(SQUARE, image=image, material={"alphaMode": "MASK"})),
        write("b.glb", glb(SQUARE, image=image)), write("c.glb", glb(SQUARE, material=glass)),
    ], *FRONT, "--background", "transparent")
    assert (masked[20, 32, 3], masked[52, 64, 3], opaque[52, 64, 3]) == (255, 0, 255)
    assert abs(half[52, 64] - [*opaque[52, 64, :3], 128]).max() <= 3


def test_what_is_missing_beside_a_mesh_is_a_warning():
    square = write("square.obj", TEXTURED)
    assert "without the materials of paint.mtl" in succeed("render", square, "-o", "a.png",
                                                           *SMALL).errors
    assert alike(load("a.png"), render(*objs(SQUARE)))
    write("paint.mtl", "newmtl other\n")
    assert "without the material paint, " in succeed("render", square, "-o", "a.png", *SMALL).errors
    write("paint.mtl", "newmtl paint\nKd 0 0 1\nmap_Kd skin.png\n")
    for words in ["which is missing", "which is damaged"]:
        errors = succeed("render", square, "-o", "a.png", *SMALL, *FRONT).errors
        assert f"square.obj: drawing without the texture skin.png, {words}" in errors
        assert hue(load("a.png")[36, 48]) == BLUE
        write("skin.png", quarters()[:60])


def test_materials_that_were_renamed_with_their_mesh():
    write("new.mtl", "newmtl paint\nKd 0 0 1\n")
    assert hue(render(write("new.obj", TEXTURED), *FRONT)[36, 48]) == BLUE


SAVED_AS = {
    "utf8-bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf16-be": lambda text: text.encode("utf-16-be"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blanks": lambda text: "\n" + text.replace(" ", " \t").replace("\n", " \n\n  "),
    "no-break-spaces": lambda text: text if "{" in text else text.replace(" ", "\xa0"),
    "no-last-newline": lambda text: text.rstrip(),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_text_as_people_save_it(way):
    def pictures(save):
        write("paint.mtl", save("newmtl paint\nKd 0.1 0.9 0.1\n"))
        return render_each([write(name, save(text)) for name, text in [
            ("a.obj", "mtllib paint.mtl\nusemtl paint\n" + obj(WEDGE)), ("b.stl", text_stl(WEDGE)),
            ("c.ply", text_ply(WEDGE, RED)), ("d.gltf", gltf(WEDGE))]])

    assert numpy.array_equal(pictures(SAVED_AS[way]), pictures(str))
