"""Small meshes, as pairs of vertices and triangles, and the same in each file format."""

import base64
import io
import json
import math
import struct

from PIL import Image

CUBE = ([(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)],
        [(0, 1, 3), (0, 3, 2), (4, 6, 7), (4, 7, 5), (0, 4, 5), (0, 5, 1),
         (2, 3, 7), (2, 7, 6), (0, 2, 6), (0, 6, 4), (1, 5, 7), (1, 7, 3)])
SQUARE = ([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [(0, 1, 2), (0, 2, 3)])
# No turn but a whole one maps it onto itself.
WEDGE = ([(0, 0, 0), (3, 0, 0), (0, 2, 0), (0.5, 0.25, 1)],
         [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)])
RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)


def tube(sides, rings=1):
    """It is open at both ends."""
    vertices = [(math.sin(math.tau * side / sides), 2 * ring / rings,
                 math.cos(math.tau * side / sides))
                for ring in range(rings + 1) for side in range(sides)]
    pairs = [(ring * sides + side, ring * sides + (side + 1) % sides)
             for ring in range(rings) for side in range(sides)]
    return vertices, [face for a, b in pairs for face in ((a, b, b + sides),
                                                          (a, b + sides, a + sides))]


def line(*words):
    return " ".join(map(str, words)) + "\n"


def obj(mesh):
    return ("".join(line("v", *vertex) for vertex in mesh[0])
            + "".join(line("f", *(corner + 1 for corner in face)) for face in mesh[1]))


def text_stl(mesh):
    facets = ["facet normal 0 0 0\nouter loop\n"
              + "".join(line("vertex", *mesh[0][corner]) for corner in face) + "endloop\nendfacet\n"
              for face in mesh[1]]
    return "solid sample\n" + "".join(facets) + "endsolid sample\n"


def binary_stl(mesh):
    facets = [struct.pack("<12x9f2x", *(x for corner in face for x in mesh[0][corner]))
              for face in mesh[1]]
    return b"solid, and binary all the same".ljust(80) + struct.pack("<I", len(facets)) \
        + b"".join(facets)


def ply_header(mesh, form, colored=False):
    return (f"ply\nformat {form} 1.0\nelement vertex {len(mesh[0])}\n"
            + "".join(f"property float {axis}\n" for axis in "xyz")
            + "".join(f"property uchar {name}\n" for name in ("red", "green", "blue") if colored)
            + f"element face {len(mesh[1])}\nproperty list uchar int vertex_indices\nend_header\n")


def text_ply(mesh, color=()):
    return (ply_header(mesh, "ascii", color) + "".join(line(*vertex, *color) for vertex in mesh[0])
            + "".join(line(3, *face) for face in mesh[1]))


def binary_ply(mesh, order="<", real="float"):
    form = "binary_little_endian" if order == "<" else "binary_big_endian"
    return (ply_header(mesh, form).replace("float", real).encode()
            + b"".join(struct.pack(order + 3 * real[0], *vertex) for vertex in mesh[0])
            + b"".join(struct.pack(order + "B3i", 3, *face) for face in mesh[1]))


def gltf_parts(mesh, nodes=None, material=None, image=None, mapping=None, quantized=False):
    """The JSON and the buffer. An image is a name, or the bytes of a PNG file to embed."""
    vertices, faces = mesh
    runs = [b"".join(struct.pack("<3f", *vertex) for vertex in vertices),
            b"".join(struct.pack("<3I", *face) for face in faces),
            b"".join(struct.pack("<2f", (1 + x) / 2, (1 - y) / 2) for x, y, _ in vertices)]
    primitive = {"attributes": {"POSITION": 0, "TEXCOORD_0": 2}, "indices": 1}
    tree = {
        "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}],
        "nodes": nodes or [{"mesh": 0}], "meshes": [{"primitives": [primitive]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": len(vertices), "type": "VEC3"},
            {"bufferView": 1, "componentType": 5125, "count": 3 * len(faces), "type": "SCALAR"},
            {"bufferView": 2, "componentType": 5126, "count": len(vertices), "type": "VEC2"}]}
    if quantized:
        runs[0] = b"".join(struct.pack("<3h", *(round(900 * x) for x in at)) for at in vertices)
        runs[2] = bytes(255 * side // 2 for x, y, _ in vertices for side in (1 + x, 1 - y))
        tree["accessors"][0]["componentType"] = 5122
        tree["accessors"][2] |= {"componentType": 5121, "normalized": True}
        tree["extensionsRequired"] = ["KHR_mesh_quantization"]
    if image:
        texture = {"index": 0}
        if mapping:
            texture["extensions"] = {"KHR_texture_transform": mapping}
            tree["extensionsUsed"] = ["KHR_texture_transform"]
        material = {"pbrMetallicRoughness": {"baseColorTexture": texture}} | (material or {})
        tree |= {"textures": [{"source": 0}], "images": [{"uri": image}]}
    if isinstance(image, bytes):
        tree["images"] = [{"bufferView": len(runs), "mimeType": "image/png"}]
        runs.append(image)
    if material:
        tree["materials"], primitive["material"] = [material], 0
    tree["bufferViews"] = [{"buffer": 0, "byteOffset": sum(map(len, runs[:place])),
                            "byteLength": len(run)} for place, run in enumerate(runs)]
    tree["buffers"] = [{"byteLength": sum(map(len, runs))}]
    return tree, b"".join(runs)


def gltf(mesh, **more):
    tree, data = gltf_parts(mesh, **more)
    tree["buffers"][0]["uri"] = "data:application/octet-stream;base64," \
        + base64.b64encode(data).decode()
    return json.dumps(tree, indent=1)


def glb(mesh, **more):
    tree, data = gltf_parts(mesh, **more)
    text = json.dumps(tree).encode()
    text, data = text + b" " * (-len(text) % 4), data + b"\0" * (-len(data) % 4)
    body = struct.pack("<I4s", len(text), b"JSON") + text \
        + struct.pack("<I4s", len(data), b"BIN") + data
    return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body


def quarters(form="PNG", last=WHITE):
    """An image file that is red, green, blue and `last`, in reading order."""
    image = Image.new("RGBA" if len(last) == 4 else "RGB", (2, 2))
    image.putdata([RED, GREEN, BLUE, last])
    file = io.BytesIO()
    image.resize((30, 22), Image.NEAREST).save(file, form)
    return file.getvalue()
