"""Works out how each function crosses the wire, and fails on one that cannot."""

import re
from dataclasses import dataclass

import rules
from registry import Function, Parameter, RegistryError

# Each C type that may cross: its name in enum value_type, and its member of union arg.
TYPES = {
    "GLbyte": ("TYPE_BYTE", "i"),
    "GLchar": ("TYPE_CHAR", "i"),
    "GLubyte": ("TYPE_UBYTE", "u"),
    "GLboolean": ("TYPE_BOOLEAN", "u"),
    "GLshort": ("TYPE_SHORT", "i"),
    "GLushort": ("TYPE_USHORT", "u"),
    "GLint": ("TYPE_INT", "i"),
    "GLsizei": ("TYPE_INT", "i"),
    "GLuint": ("TYPE_UINT", "u"),
    "GLenum": ("TYPE_UINT", "u"),
    "GLbitfield": ("TYPE_UINT", "u"),
    "GLint64": ("TYPE_LONG", "bits"),
    "GLuint64": ("TYPE_LONG", "bits"),
    "GLfloat": ("TYPE_FLOAT", "f"),
    "GLdouble": ("TYPE_DOUBLE", "d"),
    "void": ("TYPE_UBYTE", "p"),
}

ATTRIBUTE_NAME = re.compile(r"([A-Za-z]+?)([1-4]?)(N?)(?:ub|us|ui|[bsifd])?v?")


@dataclass(frozen=True)
class Attribute:
    slot: str
    count: int
    normalized: bool
    indexed: bool  # The first parameter picks a texture unit or a generic attribute.


def matches(pattern: str, function: Function) -> bool:
    return re.fullmatch(pattern, function.name, re.VERBOSE) is not None


def attribute(function: Function) -> Attribute | None:
    found = ATTRIBUTE_NAME.fullmatch(function.name)
    if not found or found[1] not in rules.ATTRIBUTES:
        return None
    slot, fractions = rules.ATTRIBUTES[found[1]]
    whole = function.parameters[-1].base not in ("GLfloat", "GLdouble")
    normalized = whole and (fractions or bool(found[3]))
    indexed = found[1] in ("MultiTexCoord", "VertexAttrib")
    return Attribute(slot, int(found[2] or 1), normalized, indexed)


def wire_form(function: Function) -> Function:
    if function.name not in rules.WIRE_PARAMETERS:
        return function
    parameters = []
    for declaration in rules.WIRE_PARAMETERS[function.name]:
        declaration, _, length = declaration.removesuffix("]").partition("[")
        *_, base, name = re.findall(r"\w+", declaration)
        kind = function.parameters[-1].kind if function.name.startswith("Gen") else ""
        parameters.append(Parameter(name, declaration, base, length, kind))
    return Function(function.name, function.result, tuple(parameters))


def member(parameter: Parameter) -> str:
    """The member of union arg that holds this parameter."""
    if parameter.is_pointer:
        return "in" if parameter.is_input else "out"
    return TYPES[parameter.base][1]


def size_rule(function: Function, pointer: Parameter) -> tuple[str, int, list[str]]:
    """The rule that sizes a pointer, its factor, and the parameters that it reads."""
    counted = re.fullmatch(r"(\w+)(?:\*(\d+))?", pointer.length)
    if pointer.length.isdigit():
        return "SIZE_FIXED", int(pointer.length), []
    if counted and function.position(counted[1]) is not None:
        exact = pointer.is_input or matches(rules.EXACT_OUTPUTS, function)
        rule = "SIZE_COUNTED" if exact else "SIZE_AT_MOST"
        return rule, int(counted[2] or "1"), [counted[1]]
    if pointer.length == "COMPSIZE(pname)":
        return "SIZE_OF_PNAME", 1, ["pname"]
    for pattern, (rule, names) in rules.SIZES.items():
        if matches(pattern, function):
            return rule, 1, names
    raise RegistryError(f"gl{function.name}: no rule gives the size of '{pointer.name}'")


def parameter_row(function: Function, parameter: Parameter) -> str:
    """An initialiser of struct param."""
    if parameter.base not in TYPES or parameter.declaration.count("*") > 1:
        raise RegistryError(f"gl{function.name}: cannot marshal '{parameter.declaration}'")
    kind = TYPES[parameter.base][0]
    names_of = rules.NAME_KINDS.get(parameter.kind, "NAMES_NONE")
    names_of = rules.UNCLASSED.get((function.name, parameter.name), names_of)
    if not parameter.is_pointer:
        role = "ROLE_PROGRAM" if parameter.name in ("program", "shader") else "ROLE_VALUE"
        is_enum = int(parameter.base == "GLenum" and function.name != "ActiveTexture")
        return f"{{.type = {kind}, .role = {role}, .names = {names_of}, .is_enum = {is_enum}}}"
    rule, factor, names = size_rule(function, parameter)
    positions = [function.position(name) for name in names]
    reads = ", ".join("NO_ARG" if p is None else str(p) for p in positions) or "NO_ARG"
    role = "ROLE_INPUT" if parameter.is_input else "ROLE_OUTPUT"
    return f"{{{kind}, {role}, {rule}, {factor}, {{{reads}}}, {names_of}, 0}}"


def flags(function: Function) -> list[str]:
    if matches(rules.CLIENT_ONLY, function):
        return ["CALL_CLIENT_ONLY"]
    found = [flag for flag, pattern in rules.FLAGS.items() if matches(pattern, function)]
    setter = attribute(function)
    if setter:
        found += ["CALL_ATTRIBUTE", "CALL_IN_PRIMITIVE"]
        found += ["CALL_NORMALIZED"] * setter.normalized + ["CALL_INDEXED"] * setter.indexed
    has_output = any(p.is_pointer and not p.is_input for p in wire_form(function).parameters)
    if function.result != "void" or has_output:
        found.append("CALL_ANSWERS")
    return found
