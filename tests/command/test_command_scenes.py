"""Scene files, and their schema."""

import json

import jsonschema
import numpy
import pytest

from command import SMALL, alike, drawn, files, load, refuse, render, render_each, succeed, write
from harness import ROOT
from meshes import BLUE, CUBE, SQUARE, obj, text_ply

SCHEMA = jsonschema.Draft7Validator(json.loads((ROOT / "docs/scene.schema.json").read_text()))
EXAMPLES = sorted((ROOT / "client/examples/scenes").glob("*.json"))
BALL = {"shape": "sphere"}
# A white wall through the origin, which faces the camera and fills the picture.
WALL = {"shape": "plane", "rotate": [90, 0, 0], "scale": 4,
        "material": {"color": "white", "specular": "black"}}
STAGE = {"background": "black", "ambient": "black", "camera": {"position": [0, 0, 5], "fov": 45}}


def tree(**members):
    return {"version": 1, "objects": [BALL]} | members


def scene(name="scene", **members):
    SCHEMA.validate(tree(**members))
    return write(f"{name}.json", json.dumps(tree(**members), indent=1))


def middle(picture):
    return picture[35:37, 47:49].mean(axis=(0, 1))


def frames(path):
    succeed("render", path, "-o", "frames/%02d.png", *SMALL)
    return [load(f"frames/{name}") for name in files("frames")]


def test_the_examples_are_valid_and_show_something():
    for path in EXAMPLES:
        SCHEMA.validate(json.loads(path.read_text()))
        assert render(path, "--frames", 0).std() > 20
    assert EXAMPLES


def test_the_manuals_scenes_are_valid():
    write("model.obj", obj(CUBE))
    blocks = (ROOT / "docs/scenes.md").read_text().split("```json\n")[1:]
    for block in blocks:
        assert drawn(render(scene(**json.loads(block.split("```")[0])), "--frames", 0)).any()
    assert blocks


def test_every_shape_is_lit_from_outside():
    shapes = SCHEMA.schema["definitions"]["object"]["properties"]["shape"]["enum"]
    for picture in render_each([scene(shape, objects=[{"shape": shape}]) for shape in shapes]):
        assert drawn(picture).mean() > 0.05 and picture[drawn(picture)].mean() > 100


def test_every_light_parameter_follows_the_equation():
    shiny = WALL | {"material": {"color": "white", "specular": [0, 0, 0.5], "shininess": 1,
                                 "ambient": [0.5, 0.5, 0.5], "emission": [0.1, 0, 0]}}
    slant = {"position": [0, 0, 2], "spot_direction": [0.75, 0, -1]}
    cases = [
        ({"diffuse": [0.2, 0.4, 0.1], "specular": "black"}, [0.3, 0.4, 0.1]),
        ({"diffuse": "black", "specular": "black", "ambient": [0, 1, 0.5]}, [0.1, 0.5, 0.25]),
        ({"diffuse": "black"}, [0.1, 0, 0.5]),
        ({"position": [0, 3, 4, 0], "specular": "black"}, [0.9, 0.8, 0.8]),
        ({"position": [0, 0, 4, 2], "specular": "black", "constant_attenuation": 2,
          "linear_attenuation": 0.5, "quadratic_attenuation": 0.25}, [0.35, 0.25, 0.25]),
        (slant | {"spot_cutoff": 60, "spot_exponent": 2, "specular": "black"}, [0.74, 0.64, 0.64]),
        (slant | {"spot_cutoff": 30}, [0.1, 0, 0]),
    ]
    pictures = render_each([scene(number, **STAGE, objects=[shiny], lights=[light])
                            for number, (light, _) in enumerate(cases)])
    for picture, (light, color) in zip(pictures, cases):
        assert abs(middle(picture) - 255 * numpy.array(color)).max() < 1.5, light


def test_eight_lights_add_up():
    lights = [{"diffuse": [0.1, 0, 0]}] * 8
    assert abs(middle(render(scene(**STAGE, objects=[WALL], lights=lights)))[0] - 204) <= 1


def test_a_light_on_the_camera_goes_with_it():
    stage = STAGE | {"camera": {"position": [0, 0, 5], "orbit": 180}, "objects": [WALL]}
    fixed, carried = render_each([scene(space, **stage, lights=[{"space": space}])
                                  for space in ("world", "camera")])
    assert middle(fixed).max() == 0 and middle(carried).min() == 255


def test_explain_speaks_once_for_all_inputs():
    dark = [scene(name, lights=[]) for name in "ab"]
    errors = succeed("render", *dark, "-o", "out/", "--explain", *SMALL).errors
    assert errors.count("farlight: [no-light] ") == 1


def test_meshes_are_found_from_the_scene_and_placed():
    write("set/Models/Square.ply",
          text_ply(([(x + 1, y, z) for x, y, z in SQUARE[0]], SQUARE[1]), BLUE))
    square = {"mesh": "models\\square.ply", "scale": [0.5, 0.25, 1], "rotate": [0, 0, 90]}
    picture = render(scene("set/scene", **STAGE, objects=[
        square | {"translate": [-1, 0, 0]},
        square | {"translate": [1, 0, 0], "fit": True, "material": {"color": "#ff0000"}}]))
    # A unit at the wall is 17.4 pixels.
    for channel, box in [(2, [19, 35, 26, 34]), (0, [30, 41, 62, 67])]:
        rows, columns = numpy.nonzero(picture[:, :, channel] > 90)
        assert [rows.min(), rows.max(), columns.min(), columns.max()] == pytest.approx(box, abs=1)


def test_mirrors_and_rooms_are_lit():
    plain, mirrored, room = render_each([
        scene("a", objects=[{"shape": "cube"}]),
        scene("b", objects=[{"shape": "cube", "scale": [-1, 1, 1]}]),
        scene("c", **STAGE, objects=[{"shape": "cube", "scale": 9}])])
    assert alike(plain, mirrored) and room.mean(axis=2).min() > 60


def test_cameras_with_no_sideways():
    cameras = [{"position": [0, 5, 0]}, {"position": [0, 0, 5], "up": [0, 0, 0]}]
    paths = [scene(number, camera=camera) for number, camera in enumerate(cameras)]
    assert all(drawn(picture)[36, 48] for picture in render_each(paths))


def test_size_and_background():
    succeed("render", scene(size=[30, 20], samples=1, background=[1, 0.5, 0]), "-o", "a.png")
    assert load("a.png").shape == (20, 30, 3) and load("a.png")[0, 0].tolist() == [255, 128, 0]


def test_edges_over_a_transparent_background_keep_their_color():
    glowing = BALL | {"material": {"color": "black", "emission": "#ff8000"}}
    picture = render(scene(background="transparent", lights=[], objects=[glowing]))
    assert set(picture[:, :, 3].flat) == {0, 64, 128, 191, 255}
    assert abs(picture[picture[:, :, 3] > 0][:, :3] - [255, 128, 0]).max() <= 2


@pytest.mark.parametrize("ease, parts", [
    ("linear", [0, 0.25, 0.5, 0.75, 1, 1]),
    ("smooth", [0, 0.15625, 0.5, 0.84375, 1, 1]),
    ("step", [0, 0, 0, 0, 1, 1]),
])
def test_keyframes_move_each_value_by_itself(ease, parts):
    light = {"diffuse": "black", "keyframes": [{"frame": 1, "spot_exponent": 5},
                                               {"frame": 4, "diffuse": "white", "ease": ease}]}
    pictures = frames(scene(**STAGE, frames=6, objects=[WALL], lights=[light]))
    assert [middle(picture)[0] for picture in pictures] == pytest.approx(
        [255 * part for part in parts], abs=1)


def test_keyframes_of_the_camera_and_objects_match_stills():
    camera = {"position": [0, 0, 8]}
    cube = {"shape": "cube", "material": {"color": "black"}}
    moving = frames(scene(
        camera=camera | {"keyframes": [{"frame": 2, "position": [4, 2, 8], "fov": 48,
                                        "orbit": 40}]},
        objects=[cube | {"keyframes": [{"frame": 2, "translate": [1, 0, 0], "rotate": [0, 0, 60],
                                        "scale": 2, "material": {"color": "white"}}]}]))
    still = render(scene(
        camera={"position": [2, 1, 8], "fov": 38, "orbit": 20},
        objects=[{"shape": "cube", "translate": [0.5, 0, 0], "rotate": [0, 0, 30], "scale": 1.5,
                  "material": {"color": [0.5, 0.5, 0.5]}}]))
    assert len(moving) == 3 and alike(moving[1], still) and not alike(moving[0], still)


def test_the_default_camera_holds_the_whole_animation():
    rising = BALL | {"keyframes": [{"frame": 2, "translate": [0, 9, 0]}]}
    for picture in frames(scene(objects=[rising])):
        assert drawn(picture).any() and not drawn(picture)[[0, -1]].any()


def test_encodings_and_line_ends_change_nothing():
    write("würfel.obj", obj(CUBE))
    text = json.dumps(tree(objects=[{"mesh": "würfel.obj"}]), indent=1, ensure_ascii=False)
    first, *rest = render_each([
        write(f"{encoding}.JSON", text.replace("\n", "\r\n").encode(encoding))
        for encoding in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]])
    assert all(numpy.array_equal(first, other) for other in rest)


@pytest.mark.parametrize("wrong, words", [
    ([], "must be an object"),
    ({"objects": [BALL]}, "version: is missing, and must be 1"),
    (tree(version=2, new_key=1), "version: must be 1, not 2"),
    ({"version": 1}, "objects: is missing"),
    (tree(objects=[]), "objects: must be an array of one or more"),
    (tree(light=[]), 'light: unknown key; here it may be "$schema", "version"'),
    (tree(size=[10]), "size: must be [width, height]"),
    (tree(size=[10, 0]), "size[1]: must be a whole number from 1 to 16384, not 0"),
    (tree(samples=1.5), "samples: must be a whole number from 1 to 4, not 1.5"),
    (tree(frames="9"), 'frames: must be a whole number from 1 to 10000000, not "9"'),
    (tree(background=[255, 0, 0]),
     "background: must be [r, g, b] or [r, g, b, a], each from 0 to 1"),
    (tree(background="teal"), '"transparent", not "teal"'),
    (tree(camera=None), "camera: must be an object"),
    (tree(camera={"fov": 180}), "camera.fov: must be a number from 1 to 170, not 180"),
    (tree(camera={"position": [1, 2, 3, 4]}), "camera.position: must be [x, y, z]"),
    (tree(lights={}), "lights: must be an array"),
    (tree(lights=[{}] * 9), "lights: may have at most 8 items, not 9"),
    (tree(lights=[{}, {"spot_cutoff": 91}]),
     "lights[1].spot_cutoff: must be a number from 0 to 90, or 180, not 91"),
    (tree(lights=[{"spot_exponent": 129}]), "from 0 to 128"),
    (tree(lights=[{"linear_attenuation": -1}]), "linear_attenuation: must be a number from 0"),
    (tree(lights=[{"position": [0, 0, True]}]), "lights[0].position: must be [x, y, z] or"),
    (tree(lights=[{"space": "eye"}]), 'space: must be "world" or "camera", not "eye"'),
    (tree(lights=[{"keyframes": [{"diffuse": "white"}]}]), "keyframes[0].frame: is missing"),
    (tree(lights=[{"keyframes": [{"frame": 1, "space": "world"}]}]), "space: unknown key"),
    (tree(lights=[{"keyframes": [{"frame": 1, "ease": 1}]}]), '"linear", "smooth" or "step"'),
    (tree(objects=[{}]), 'objects[0]: must have either a "mesh" or a "shape"'),
    (tree(objects=[BALL | {"mesh": "scene.json"}]), "must have either"),
    (tree(objects=[{"mesh": 3}]), "mesh: must be the path of a mesh"),
    (tree(objects=[{"shape": "teapot"}]), '"torus" or "knot", not "teapot"'),
    (tree(objects=[BALL | {"fit": 1}]), "fit: must be true or false"),
    (tree(objects=[BALL | {"material": {"colour": "white"}}]),
     'objects[0].material.colour: unknown key; here it may be "color"'),
])
def test_the_command_and_the_schema_refuse_alike(wrong, words):
    line = refuse("render", write("scene.json", json.dumps(wrong)), "-o", "out/")
    assert line.startswith("farlight: scene.json: ") and words in line
    assert not SCHEMA.is_valid(wrong)


@pytest.mark.parametrize("text, words", [
    ("", "line 1, column 0"),
    ('{\r\n"version": 1,\r\n}', "line 3, column 1"),
    ('{"version": 1, "version": 1}', "duplicate"),
    ("[" * 100000, "depth"),
    ('{"objects": "würfel"}'.encode("latin-1"), "save it as UTF-8"),
    ("{} ".encode("utf-16")[:-1], "UTF-16"),
    (json.dumps(tree(objects=[{"mesh": "absent.obj"}])),
     "objects[0].mesh: there is no file absent"),
    (json.dumps(tree(camera={"target": [0, 0, 0]})), 'camera: needs a "position"'),
    (json.dumps(tree(camera={"keyframes": [{"frame": 5}, {"frame": 5}]})),
     "keyframes[1].frame: must be after frame 5"),
], ids=range(9))
def test_faults_beyond_the_schema(text, words):
    line = refuse("render", write("scene.json", text), "-o", "out/")
    assert line.startswith("farlight: scene.json: ") and words in line


def test_explain_names_the_scenes_keys():
    write("square.obj", "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n")
    path = write("spot.json", json.dumps({
        "version": 1, "camera": {"position": [0, 0, 6]}, "objects": [{"mesh": "square.obj"}],
        "lights": [{"diffuse": "#202020"}, {"position": [0, 0, 4], "spot_cutoff": 8}]}))
    errors = succeed("render", path, "-o", "a.png", "--explain", *SMALL).errors
    assert "lights[1].spot_cutoff" in errors and "glLight" not in errors and "GL_" not in errors
