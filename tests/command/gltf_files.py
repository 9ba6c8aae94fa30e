"""Builds glTF files of several meshes, for the features that one plain mesh cannot show."""

import base64
import ctypes
import ctypes.util
import io
import json
import struct

import numpy
from PIL import Image

from meshes import SQUARE

TYPES = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125,
         "float32": 5126}
SHAPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}


def uri(data):
    return "data:application/octet-stream;base64," + base64.b64encode(data).decode()


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def paint(*color, metal=0, rough=1, texture=None, **more):
    pbr = {"baseColorFactor": [*color, 1][:4], "metallicFactor": metal, "roughnessFactor": rough}
    return {"pbrMetallicRoughness": pbr | ({"baseColorTexture": texture} if texture else {})} | more


def square(x=0, z=0, size=1, backwards=False):
    return ([(x + size * a, size * b, z) for a, b, _ in SQUARE[0]],
            [face[::-1] if backwards else face for face in SQUARE[1]])


class Gltf:
    """It has no scene, so all its nodes show."""

    def __init__(self):
        self.tree = {"asset": {"version": "2.0"}}

    def add(self, array, item):
        self.tree.setdefault(array, []).append(item)
        return len(self.tree[array]) - 1

    def view(self, data):
        buffer = self.add("buffers", {"uri": uri(data), "byteLength": len(data)})
        return self.add("bufferViews", {"buffer": buffer, "byteLength": len(data)})

    def accessor(self, rows, kind="float32", **more):
        array = numpy.array(rows, kind).reshape(len(rows), -1)
        return self.add("accessors", {
            "bufferView": self.view(array.tobytes()), "componentType": TYPES[kind],
            "count": len(array), "type": SHAPES[array.shape[1]]} | more)

    def texture(self, texels, form="PNG"):
        file = io.BytesIO()
        Image.fromarray(numpy.array(texels, "uint8")).save(file, form, lossless=True)
        source = {"source": self.add("images", {"uri": uri(file.getvalue())})}
        texture = {"extensions": {"EXT_texture_webp": source}} if form == "WEBP" else source
        sampler = self.add("samplers", {"wrapS": 33071, "wrapT": 33071})
        return {"index": self.add("textures", texture | {"sampler": sampler})}

    def mesh(self, mesh, material=None, attributes=None, node=None, **more):
        vertices, faces = mesh
        primitive = {"attributes": {
            "POSITION": self.accessor(vertices),
            "TEXCOORD_0": self.accessor([((1 + x) / 2, (1 - y) / 2) for x, y, _ in vertices]),
        } | (attributes or {})} | more
        if faces:
            primitive["indices"] = self.accessor(numpy.ravel(faces), "uint32")
        if material:
            primitive["material"] = self.add("materials", material)
        self.add("nodes", {"mesh": self.add("meshes", {"primitives": [primitive]})} | (node or {}))
        return self

    def pack_with_meshopt(self, accessor):
        """Compresses an accessor of three floats an item."""
        library = ctypes.CDLL(ctypes.util.find_library("meshoptimizer"))
        view = self.tree["bufferViews"][self.tree["accessors"][accessor]["bufferView"]]
        buffer = self.tree["buffers"][view["buffer"]]
        plain, room = base64.b64decode(buffer.pop("uri").split(",")[1]), bytes(4096)
        count, size = len(plain) // 12, ctypes.c_size_t
        used = library.meshopt_encodeVertexBuffer(room, size(len(room)), plain, size(count),
                                                  size(12))
        view["extensions"] = {"EXT_meshopt_compression": self.tree["bufferViews"][
            self.view(room[:used])] | {"mode": "ATTRIBUTES", "count": count, "byteStride": 12}}
        return self

    def draco(self, mesh, color, claimed_vertices):
        """Adds a mesh as a Draco stream in its plainest coding, with colours as bytes.

        It must have under 128 vertices, or over 65,535.
        """
        vertices, faces = mesh
        stream = (b"DRACO\2\2\1\0\0\0" + varint(len(faces)) + varint(len(vertices)) + b"\1"
                  + b"".join(varint(corner) for face in faces for corner in face)
                  + bytes([1, 2, 0, 9, 3, 0, 0, 2, 2, 3, 0, 1, 0, 0])
                  + b"".join(struct.pack("<3f", *at) for at in vertices)
                  + bytes(color) * len(vertices))
        declared = {"count": claimed_vertices, "type": "VEC3"}
        self.add("meshes", {"primitives": [{
            "attributes": {
                "POSITION": self.add("accessors", declared | {"componentType": 5126}),
                "COLOR_0": self.add("accessors",
                                    declared | {"componentType": 5121, "normalized": True})},
            "extensions": {"KHR_draco_mesh_compression": {
                "bufferView": self.view(stream), "attributes": {"POSITION": 0, "COLOR_0": 1}}}}]})
        return self

    def __str__(self):
        return json.dumps(self.tree)
