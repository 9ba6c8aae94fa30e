"""Writes, from gl.xml's groups, the constants that suit each parameter: see choices.h."""

import re
import sys
import xml.etree.ElementTree as ElementTree
from collections import defaultdict
from pathlib import Path

import registry

# What the last parameter of these calls may hold, which gl.xml does not say.
SETTINGS = {
    r"TexParameter[fi]v?": "TextureMinFilter TextureWrapMode",
    r"TexEnv[fi]v?": "TextureEnvMode TextureEnvParameter BlendingFactor",
    r"TexGen[dfi]v?": "TextureGenMode",
    r"Fog[fi]v?": "FogMode FogCoordSrc",
    r"LightModel[fi]v?": "LightModelColorControl",
}


def main(gl_xml, output):
    offered = registry.load(gl_xml, registry.APIS)
    root = ElementTree.parse(gl_xml).getroot()
    groups = defaultdict(set)
    for constant in root.findall("enums/enum"):
        if constant.get("name") in offered.constants:
            for group in constant.get("group", "").split(","):
                groups[group].add(int(constant.get("value"), 0))
    commands = {c.findtext("proto/name"): c for c in root.findall("commands/command")}

    lines = ['#include "tests/fuzz/choices.h"']
    lines.append("const struct choices choices[OP_COUNT][CALL_MAX_ARGS] = {")
    for function in offered.functions:
        parameters = commands["gl" + function.name].findall("param")
        names = [parameter.get("group", "none") for parameter in parameters]
        for pattern, settings in SETTINGS.items():
            if re.fullmatch(pattern, function.name):
                names[-1] = settings
        for index, name in enumerate(names):
            values = sorted(set().union(*(groups[group] for group in name.split())))
            if values:
                array = f"(const uint32_t[]){{{', '.join(map(hex, values))}}}"
                lines.append(f"[OP_{function.name}][{index}] = {{{array}, {len(values)}}},")
    output.write_text("\n".join([*lines, "};\n"]))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
