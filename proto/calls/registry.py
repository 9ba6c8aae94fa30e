"""Reads the functions and constants that farlight offers out of Khronos's gl.xml."""

import re
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass
from pathlib import Path

import rules

VENDOR = re.compile(r"(ARB|EXT|SGIS)$")


class RegistryError(Exception):
    """The registry holds something that cannot be marshalled."""


@dataclass(frozen=True)
class Parameter:
    name: str
    declaration: str  # As in C: "const GLfloat *params".
    base: str  # The type without const and stars.
    length: str  # gl.xml's len attribute, or "".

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


def _text(element: ElementTree.Element) -> str:
    return "".join(element.itertext()).strip()


def _function(command: ElementTree.Element) -> Function:
    name = command.findtext("proto/name", "")
    parameters = tuple(
        Parameter(p.findtext("name", ""), _text(p), p.findtext("ptype", "void"), p.get("len", ""))
        for p in command.findall("param")
    )
    return Function(name[2:], _text(command.findall("proto")[0])[: -len(name)].strip(), parameters)


def _required(parts: list[ElementTree.Element], kind: str) -> list[str]:
    names = [
        item.get("name", "")
        for part in parts
        for block in part.findall("require")
        if block.get("api", "gl") == "gl"
        for item in block.findall(kind)
    ]
    return list(dict.fromkeys(names))


def load(path: Path) -> Registry:
    root = ElementTree.parse(path).getroot()
    commands = {c.findtext("proto/name", ""): c for c in root.findall("commands/command")}
    values = {e.get("name", ""): e.get("value", "") for e in root.findall("enums/enum")}
    extensions = {e.get("name", ""): e for e in root.findall("extensions/extension")}
    parts = [
        feature
        for feature in root.findall("feature")
        if feature.get("api") == "gl" and float(feature.get("number", "0")) <= 2.1
    ]
    offered = rules.EXTENSIONS + rules.LATER_EXTENSIONS
    parts += [extensions[name] for name in offered if name not in rules.UNREGISTERED]

    names = _required(parts, "command")
    functions, aliases = [], {}
    for name in names:
        alias = commands[name].find("alias")
        core = VENDOR.sub("", name) if alias is None else alias.get("name", "")
        function = _function(commands[name])
        twin = _function(commands[core]) if core != name and core in names else None
        if twin and len(twin.parameters) == len(function.parameters):
            aliases[name[2:]] = core[2:]
        else:
            functions.append(function)
    constants = {n: values[n] for n in _required(parts, "enum")}
    every_version = [f for f in root.findall("feature") if f.get("api") == "gl"]
    linked = _required([*every_version, extensions["GL_ARB_imaging"]], "command")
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
