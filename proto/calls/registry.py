"""Reads the functions and constants that farlight offers out of Khronos's gl.xml."""

import functools
import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass
from pathlib import Path

import rules

VENDOR = re.compile(r"(ARB|EXT|SGIS|OES)$")


class RegistryError(Exception):
    """The registry holds something that cannot be marshalled."""


@dataclass(frozen=True)
class Parameter:
    name: str
    declaration: str  # As in C: "const GLfloat *params".
    base: str  # The type without const and stars.
    length: str  # gl.xml's len attribute, or "".
    kind: str = ""  # Its class attribute: the kind of object that it names.

    @property
    def is_pointer(self) -> bool:
        return "*" in self.declaration

    @property
    def is_input(self) -> bool:
        return self.declaration.startswith("const")

    @property
    def c_type(self) -> str:
        return self.declaration[: -len(self.name)].strip()


@dataclass(frozen=True)
class Function:
    name: str  # Without "gl".
    result: str
    parameters: tuple[Parameter, ...]

    @property
    def signature(self) -> str:
        return ", ".join(p.declaration for p in self.parameters) or "void"

    def position(self, name: str) -> int | None:
        names = [p.name for p in self.parameters]
        return names.index(name) if name in names else None


@dataclass(frozen=True)
class Registry:
    functions: list[Function]
    aliases: dict[str, str]  # An extension's name for a function, and the core name.
    constants: dict[str, str]
    absent: list[str]  # Functions that programs may link, and that farlight does not offer.

    def without(self, other: "Registry") -> "Registry":
        return Registry(
            [function for function in self.functions if function not in other.functions],
            {alias: core for alias, core in self.aliases.items() if alias not in other.aliases},
            {name: value for name, value in self.constants.items() if name not in other.constants},
            self.absent,
        )


@dataclass(frozen=True)
class Api:
    """A kind of context, as in enum api."""

    name: str
    family: str  # gl.xml's api attribute.
    profile: str
    version: float
    extensions: list[str]


GL21 = Api("API_GL21", "gl", "compatibility", 2.1, rules.EXTENSIONS + rules.LATER_EXTENSIONS)
APIS = [
    GL21,
    Api("API_COMPATIBILITY", "gl", "compatibility", 3.3,
        sorted({*rules.EXTENSIONS, *rules.GL3_EXTENSIONS, *rules.COMPATIBILITY_EXTENSIONS})),
    Api("API_CORE", "gl", "core", 3.3, sorted(rules.GL3_EXTENSIONS)),
    Api("API_ES", "gles2", "", 3.0, rules.ES_EXTENSIONS),
]


def _text(element: ElementTree.Element) -> str:
    return "".join(element.itertext()).strip()


def _function(command: ElementTree.Element) -> Function:
    name = command.findtext("proto/name", "")
    parameters = tuple(
        Parameter(p.findtext("name", ""), _text(p), p.findtext("ptype", "void"), p.get("len", ""),
                  p.get("class", ""))
        for p in command.findall("param")
    )
    return Function(name[2:], _text(command.findall("proto")[0])[: -len(name)].strip(), parameters)


def _required(root: ElementTree.Element, api: Api, kind: str) -> list[str]:
    """The names of an API's commands or enums."""
    extensions = {e.get("name", ""): e for e in root.findall("extensions/extension")}
    parts = [
        feature
        for feature in root.findall("feature")
        if feature.get("api") == api.family and float(feature.get("number", "0")) <= api.version
    ]
    parts += [extensions[name] for name in api.extensions if name not in rules.UNREGISTERED]
    names: dict[str, None] = {}
    for block in (block for part in parts for block in part):
        if block.get("api", api.family) != api.family:
            continue
        if block.get("profile", api.profile) != api.profile:
            continue
        for item in block.findall(kind):
            names[item.get("name", "")] = None
            if block.tag == "remove":
                del names[item.get("name", "")]
    return list(names)


@functools.cache
def _parse(path: Path) -> ElementTree.Element:
    return ElementTree.parse(path).getroot()


def load(path: Path, apis: list[Api], known: tuple[str, ...] = ()) -> Registry:
    """What any of the APIs has. An alias may stand for one of the `known` functions too."""
    root = _parse(path)
    commands = {c.findtext("proto/name", ""): c for c in root.findall("commands/command")}
    values = {e.get("name", ""): e.get("value", "") for e in root.findall("enums/enum")}

    names = list(dict.fromkeys(name for api in apis for name in _required(root, api, "command")))
    functions, aliases = [], {}
    for name in names:
        alias = commands[name].find("alias")
        core = VENDOR.sub("", name) if alias is None else alias.get("name", "")
        function = _function(commands[name])
        offered = core != name and (core in names or core[2:] in known)
        twin = _function(commands[core]) if offered else None
        if twin and len(twin.parameters) == len(function.parameters):
            aliases[name[2:]] = core[2:]
        else:
            functions.append(function)
    constants = {name: values[name] for api in apis for name in _required(root, api, "enum")}
    linked = _required(root, Api("", "gl", "compatibility", 9, ["GL_ARB_imaging"]), "command")
    absent = [name[2:] for name in linked + rules.ONLY_IN_GL_H if name not in names]
    return Registry(functions, aliases, constants, absent)


def load_opcodes(path: Path, functions: list[Function]) -> dict[str, int]:
    """Reads the pinned opcodes, which must cover every function."""
    rows = [line.split() for line in path.read_text().splitlines() if line and line[0] != "#"]
    opcodes = {name[2:]: int(number) for number, name in rows}
    if len(set(opcodes.values())) != len(rows):
        raise RegistryError(f"{path.name} repeats a name or a number")
    for function in functions:
        if function.name not in opcodes:
            raise RegistryError(f"gl{function.name} has no opcode: add it to {path.name}")
    return opcodes
