"""What the features of glTF do to a picture."""

import json
import struct

import numpy
import pytest

from command import FRONT, SMALL, alike, drawn, hue, load, render, render_each, succeed, write
from gltf_files import Gltf, paint, square
from meshes import BLUE, CUBE, GREEN, RED, SQUARE, WEDGE, WHITE, gltf_parts, obj, text_ply, tube

UNLIT = {"KHR_materials_unlit": {}}
FADE = [[(255, 255, 255, alpha) for alpha in range(256)]] * 2


def pictures(*files, flags=FRONT):
    return render_each([write(f"{number}.gltf", str(file)) for number, file in enumerate(files)],
                       *flags)


def middles(*files, flags=FRONT):
    return [picture[36, 48] for picture in pictures(*files, flags=flags)]


def test_strips_and_fans():
    a, b, c, d = SQUARE[0]
    plain, *rest = pictures(Gltf().mesh(SQUARE, paint(0, 1, 0)), *(
        Gltf().mesh((corners, []), paint(0, 1, 0), mode=mode)
        for mode, corners in [(4, [a, b, c, a, c, d]), (5, [d, a, c, b]), (6, [a, b, c, d])]))
    assert [alike(plain, other) for other in rest] == [True] * 3


def test_points_and_lines():
    points, lines, loop, strip = map(drawn, pictures(*(Gltf().mesh((SQUARE[0], []), mode=mode)
                                                       for mode in range(4))))
    assert 16 <= points.sum() <= 36 and points[:36, :48].any() and points[36:, 48:].any()
    sides = [(shown[36, :48].any(), shown[36, 48:].any(), shown[:36, 48].any())
             for shown in (lines, loop, strip)]
    assert sides == [(False, False, True), (True, True, True), (False, True, True)]


def test_instances():
    copies, by_hand = Gltf(), Gltf()
    copies.mesh(SQUARE, node={"scale": [2, 2, 2], "extensions": {"EXT_mesh_gpu_instancing": {
        "attributes": {"TRANSLATION": copies.accessor([(0, 0, 0), (3, 0, 0), (7, 0, 0)]),
                       "SCALE": copies.accessor([(1, 1, 1), (1, 1, 1), (2, 2, 2)])}}}})
    assert alike(*pictures(copies, by_hand.mesh(square()).mesh(square(3)).mesh(square(7, size=2))))


def test_a_skin_poses_its_mesh_and_the_nodes_own_place_does_not():
    file = Gltf()
    joints = [file.add("nodes", {"children": [1], "translation": [0, 1, 0]}),
              file.add("nodes", {"translation": [4, 0, 0]})]
    down = numpy.identity(4)
    down[3, 1] = -1
    skin = file.add("skins", {"joints": joints, "inverseBindMatrices": file.accessor([down, down])})
    file.mesh(WEDGE, node={"skin": skin, "scale": [1, 9, 1]}, attributes={
        "JOINTS_0": file.accessor([(0, 1, 0, 0)] * 4, "uint8"),
        "WEIGHTS_0": file.accessor([(1, 0, 0, 0), (0, 1, 0, 0), (0.5, 0.5, 0, 0), (1, 0, 0, 0)])})
    posed = [(x + shift, y, z) for (x, y, z), shift in zip(WEDGE[0], (0, 4, 2, 0))]
    assert alike(*pictures(file, Gltf().mesh((posed, WEDGE[1]))))


@pytest.mark.parametrize("owner", ["meshes", "nodes"])
def test_morph_weights_with_a_sparse_target(owner):
    file = Gltf()
    target = file.add("accessors", {"componentType": 5126, "count": 4, "type": "VEC3", "sparse": {
        "count": 1, "indices": {"bufferView": file.view(b"\2"), "componentType": 5121},
        "values": {"bufferView": file.view(struct.pack("<3f", 4, 0, 0))}}})
    file.mesh(WEDGE, targets=[{"POSITION": target}]).tree[owner][0]["weights"] = [0.5]
    moved = WEDGE[0][:2] + [(2, 2, 0)] + WEDGE[0][3:]
    assert alike(*pictures(file, Gltf().mesh((moved, WEDGE[1]))))


def test_compressed_geometry():
    plain = render(write("plain.ply", text_ply(WEDGE, GREEN)), *FRONT)
    for picture in pictures(*(Gltf().draco(WEDGE, GREEN, claimed) for claimed in (4, 3, 9))):
        assert alike(plain, picture)
    assert alike(*pictures(Gltf().mesh(WEDGE), Gltf().mesh(WEDGE).pack_with_meshopt(0)))


def test_draco_with_more_vertices_than_sixteen_bits_count():
    mesh = tube(300, rings=220)
    assert alike(render(write("plain.ply", text_ply(mesh, GREEN)), *FRONT),
                 *pictures(Gltf().draco(mesh, GREEN, len(mesh[0]))))


def test_a_glb_without_padding():
    tree, data = gltf_parts(SQUARE)
    for spaces in range(4):
        text = json.dumps(tree).encode() + b" " * spaces
        body = struct.pack("<I4s", len(text), b"JSON") + text \
            + struct.pack("<I4s", len(data), b"BIN") + data
        write(f"{spaces}.glb", struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body)
    first, *rest = render_each([write("a.obj", obj(SQUARE))] + [f"{n}.glb" for n in range(4)])
    assert all(alike(first, other) for other in rest)


@pytest.mark.parametrize("view", ["0,0", "55,25", "-60,-10"])
def test_panes_blend_from_far_to_near_in_any_order_and_at_a_slant(view):
    panes = [(square(z=z), paint(*color, 0.5, alphaMode="BLEND", extensions=UNLIT))
             for z, color in [(0.02, (0, 1, 0)), (0, (1, 0, 0))]]
    for picture in pictures(Gltf().mesh(*panes[0]).mesh(*panes[1]),
                            Gltf().mesh(*panes[1]).mesh(*panes[0]),
                            flags=(f"--view={view}", "--background", "black")):
        assert abs(picture[24:48, 42:54] - (64, 128, 0)).max() <= 2


def test_the_faces_of_one_translucent_mesh_are_sorted_in_each_frame():
    vertices, faces = tube(40, rings=3)
    file = Gltf()
    colors = [(1, 0, 0, 0.9) if z > 0 else (0, 0, 1, 0.9) for _, _, z in vertices]
    file.mesh((vertices, faces), paint(1, 1, 1, alphaMode="BLEND", doubleSided=True),
              {"COLOR_0": file.accessor(colors)})
    succeed("render", write("a.gltf", str(file)), "-o", "%d.png", "--turntable", 2, *FRONT, *SMALL,
            "--engine", "native")
    assert [hue(load(f"{frame}.png")[36, 48]) for frame in range(2)] == [RED, BLUE]


def test_the_three_alpha_modes():
    def faded(**more):
        file = Gltf()
        return file.mesh(SQUARE, paint(1, 1, 1, texture=file.texture(FADE), **more))

    opaque, blended, half, most, none = (picture[36, 18:78, 3] for picture in pictures(
        faded(), faded(alphaMode="BLEND"), faded(alphaMode="MASK"),
        faded(alphaMode="MASK", alphaCutoff=0.2), faded(alphaMode="MASK", alphaCutoff=1.1),
        flags=(*FRONT, "--background", "transparent")))
    assert (opaque == 255).all() and (none == 0).all()
    assert abs(blended - numpy.linspace(9, 246, 60)).max() < 5
    assert abs((half == 255).sum() - 30) <= 1 and abs((most == 255).sum() - 49) <= 1


def test_glass_and_sides():
    def before_green(backwards=False, **more):
        return Gltf().mesh(square(z=0.5, backwards=backwards), **more).mesh(SQUARE, paint(0, 1, 0))

    clear = paint(1, 1, 1, extensions={"KHR_materials_transmission": {"transmissionFactor": 1}})
    assert [hue(pixel) for pixel in middles(
        before_green(material=clear), before_green(material=paint(1, 0, 0)),
        before_green(True, material=paint(1, 0, 0)),
        before_green(True, material=paint(1, 0, 0, doubleSided=True)))] == [GREEN, RED, GREEN, RED]


def test_a_single_sided_mesh_never_gives_an_empty_picture_in_silence():
    floor = [(x, 0, y) for x, y, _ in SQUARE[0]], SQUARE[1]
    for picture in pictures(Gltf().mesh(square(backwards=True), paint(1, 0, 0)),
                            Gltf().mesh(floor, paint(1, 0, 0)), flags=()):
        assert picture[36, 48, 0] > picture[36, 48, 2] + 50
    assert "turned away" in succeed("render", "0.gltf", "-o", "a.png", *FRONT, *SMALL).errors


def test_the_inside_of_a_closed_mesh_shows_through_its_window():
    file = Gltf().mesh((CUBE[0], CUBE[1][:10]), paint(1, 0, 0, doubleSided=True))
    file.mesh((CUBE[0], CUBE[1][10:]), paint(1, 1, 1, 0.1, alphaMode="BLEND"))
    assert hue(*middles(file)) == RED


def test_emission_and_unlit():
    mapped, over = Gltf(), Gltf()
    mapped.mesh(SQUARE, paint(1, 1, 1, texture=mapped.texture([[(0, 0, 0)]]),
                              emissiveFactor=[1, 1, 0], emissiveTexture=mapped.texture([[GREEN]])))
    over.mesh(SQUARE, paint(1, 1, 1, texture=over.texture([[RED]]), emissiveFactor=[0, 0, 1]))
    *lit, white, grey = middles(
        Gltf().mesh(SQUARE, paint(0.02, 0.02, 0.02, emissiveFactor=[0, 1, 0])), mapped, over,
        Gltf().mesh(SQUARE, paint(1, 1, 1, extensions=UNLIT)),
        Gltf().mesh(SQUARE, paint(0.5, 0.5, 0.5, extensions=UNLIT)))
    assert [hue(pixel) for pixel in lit] == [GREEN, GREEN, (255, 0, 255)]
    assert tuple(white) == WHITE and tuple(grey) == (188, 188, 188)


def test_metal_has_highlights_of_its_own_colour():
    gold = [1, 0.6, 0.1]
    older = {"extensions": {"KHR_materials_pbrSpecularGlossiness": {
        "diffuseFactor": [0, 0, 0, 1], "specularFactor": gold, "glossinessFactor": 0.6}}}
    matte, metal, glossy = pictures(*(Gltf().mesh(tube(64), material) for material in [
        paint(*gold), paint(*gold, metal=1, rough=0.4), older]), flags=("--view", "0,-19"))
    assert alike(metal, glossy)
    matte, metal = matte[36, 30:66], metal[36, 30:66]
    assert numpy.ptp(metal[:, 0]) > 1.5 * numpy.ptp(matte[:, 0])
    assert (metal[:, 0] > 1.6 * metal[:, 2]).all() and metal[:, 0].min() > 50


def test_webp():
    file = Gltf()
    file.mesh(SQUARE, paint(1, 1, 1, texture=file.texture([[BLUE]], "WEBP")))
    file.tree["extensionsRequired"] = ["EXT_texture_webp"]
    assert hue(*middles(file)) == BLUE


def test_a_required_extension_that_only_changes_the_look_is_named_in_a_warning():
    file = Gltf().mesh(SQUARE)
    file.tree["extensionsRequired"] = ["KHR_materials_sheen"]
    done = succeed("render", write("a.gltf", str(file)), "-o", "a.png", *SMALL)
    assert "drawing without KHR_materials_sheen" in done.errors


@pytest.mark.parametrize("camera", [{"perspective": {"yfov": 2 * numpy.arctan(0.5)}},
                                    {"orthographic": {"ymag": 2}}])
@pytest.mark.parametrize("kind", ["directional", "point", "spot"])
def test_the_files_camera_and_light(camera, kind):
    file = Gltf().mesh(square(10), paint(1, 1, 1))
    file.tree["extensions"] = {"KHR_lights_punctual": {"lights": [
        {"type": kind, "color": [0, 1, 0], "intensity": 500}]}}
    file.add("nodes", {"camera": file.add("cameras", camera), "translation": [11, 0, 4],
                       "extensions": {"KHR_lights_punctual": {"light": 0}}})
    (own,), (usual,) = pictures(file, flags=["--file-camera"]), pictures(file)
    rows, columns = numpy.nonzero(drawn(own))
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == (18, 53, 12, 47)
    assert (hue(own[36, 40]), hue(usual[36, 48])) == (GREEN, WHITE)


def test_a_file_without_a_camera_says_so():
    done = succeed("render", write("a.obj", obj(SQUARE)), "-o", "a.png", "--file-camera", *SMALL)
    assert "no glTF camera" in done.errors
