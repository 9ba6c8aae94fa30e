"""Writes the GL header, the call table and both ends' thin entry points from gl.xml."""

import argparse
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import marshalling
import registry
import rules
from registry import Function, Registry

BANNER = "/* Made from Khronos's gl.xml by proto/calls/generate.py. Do not edit. */"

TYPEDEFS = {
    "void": "GLvoid",
    "char": "GLchar GLcharARB",
    "signed char": "GLbyte",
    "unsigned char": "GLubyte GLboolean",
    "short": "GLshort",
    "unsigned short": "GLushort",
    "int": "GLint GLsizei",
    "unsigned int": "GLuint GLenum GLbitfield GLhandleARB",
    "long": "GLintptr GLsizeiptr",
    "float": "GLfloat GLclampf",
    "double": "GLdouble GLclampd",
}
GL3_TYPEDEFS = {
    "long": "GLint64",
    "unsigned long": "GLuint64",
    "struct __GLsync *": "GLsync",
}


def crosses_wire(function: Function) -> bool:
    return not marshalling.matches(rules.CLIENT_ONLY, function)


def declarations(gl: Registry, typedefs: dict[str, str]) -> Iterator[str]:
    for c_type, names in typedefs.items():
        yield from (f"typedef {c_type} {name};" for name in names.split())
    for name, value in gl.constants.items():
        yield f"#ifndef {name}\n#define {name} {value}\n#endif"
    yield '#ifdef __cplusplus\nextern "C" {\n#endif'
    yield "#pragma GCC visibility push(default)"
    yield from (f"{f.result} fl{f.name}({f.signature});" for f in gl.functions)
    yield "#pragma GCC visibility pop"
    yield "#ifdef __cplusplus\n}\n#endif"


def public_header(gl: Registry) -> Iterator[str]:
    yield "#ifndef FARLIGHT_GL_H\n#define FARLIGHT_GL_H"
    yield from declarations(gl, TYPEDEFS)
    yield "#endif"


def gl3_header(gl3: Registry) -> Iterator[str]:
    """What only the drop-in libraries offer."""
    yield "#pragma once\n#include <farlight_gl.h>"
    yield from declarations(gl3, GL3_TYPEDEFS)
    for api in registry.APIS[1:]:
        names = ", ".join(f'"{name}"' for name in api.extensions)
        yield f"#define {api.name}_EXTENSIONS {names}"
        yield f'#define {api.name}_EXTENSION_NAMES "{" ".join(api.extensions)}"'


def opcode_header(gl: Registry, opcodes: dict[str, int]) -> Iterator[str]:
    yield "#pragma once\nenum opcode {"
    yield from (f"    OP_{f.name} = {opcodes[f.name]}," for f in gl.functions)
    yield f"    OP_COUNT = {max(opcodes.values()) + 1}\n}};"
    yield f'#define EXTENSION_NAMES "{" ".join(sorted(rules.EXTENSIONS))}"'
    yield f'#define LATER_EXTENSION_NAMES "{" ".join(rules.LATER_EXTENSIONS)}"'


def function_list(gl: Registry, whole: Registry) -> Iterator[str]:
    yield "/* The includer defines FUNCTION(result, name, parameters, arguments) and"
    yield " * ALIAS(result, name, parameters, arguments, core_name). */"
    forms = {
        f.name: f"({f.signature}), ({', '.join(p.name for p in f.parameters)})"
        for f in whole.functions
    }
    results = {f.name: f.result for f in whole.functions}
    yield from (f"FUNCTION({f.result}, {f.name}, {forms[f.name]})" for f in gl.functions)
    for alias, core in gl.aliases.items():
        yield f"ALIAS({results[core]}, {alias}, {forms[core]}, {core})"


def apis_of(function: Function, offered: dict[str, set[str]]) -> str:
    if marshalling.matches(rules.IN_EVERY_API, function):
        return " | ".join(offered)
    apis = [api for api, names in offered.items() if function.name in names]
    if marshalling.matches(rules.CLIENT_ONLY_IN_GL21, function):
        apis = [api for api in offered if api != registry.GL21.name]
    return " | ".join(apis)


def enum_table(by_api: dict[str, Registry]) -> Iterator[str]:
    cases: dict[str, list[int]] = {}
    values = {api: {int(v, 0) for v in gl.constants.values()} for api, gl in by_api.items()}
    for value in sorted(value for value in set().union(*values.values()) if value < 1 << 32):
        apis = " | ".join(api for api in values if value in values[api])
        cases.setdefault(apis, []).append(value)
    yield "unsigned enum_apis(GLenum name)\n{\n    switch (name) {"
    for apis, group in cases.items():
        yield from (f"    case {value:#x}:" for value in group)
        yield f"        return {apis};"
    yield "    default:\n        return 0;\n    }\n}"

    constants = (item for gl in by_api.values() for item in gl.constants.items())
    limits = {int(value, 0) for name, value in constants if re.fullmatch(rules.LIMITS, name)}
    yield "bool enum_is_limit(GLenum name)\n{\n    switch (name) {"
    yield from (f"    case {value:#x}:" for value in sorted(limits))
    yield "        return true;\n    default:\n        return false;\n    }\n}"


def call_table(gl: Registry, by_api: dict[str, Registry]) -> Iterator[str]:
    offered = {
        api: {f.name for f in each.functions} | set(each.aliases.values())
        for api, each in by_api.items()
    }
    yield '#include "proto/calls/call.h"\n#include "proto/state/draw.h"'
    yield "const struct call_info call_table[OP_COUNT] = {"
    for function in map(marshalling.wire_form, gl.functions):
        fields = [f'.name = "gl{function.name}"']
        fields.append(f".flags = {' | '.join(marshalling.flags(function)) or 0}")
        fields.append(f".apis = {apis_of(function, offered)}")
        setter = marshalling.attribute(function)
        if setter:
            fields.append(f".slot = {setter.slot}, .components = {setter.count}")
        if crosses_wire(function) and function.parameters:
            rows = ", ".join(marshalling.parameter_row(function, p) for p in function.parameters)
            fields.append(f".param_count = {len(function.parameters)}")
            fields.append(f".params = (const struct param[]){{{rows}}}")
        yield f"    [OP_{function.name}] = {{{', '.join(fields)}}},"
    yield "};"
    yield from enum_table(by_api)


def attribute_body(function: Function, setter: marshalling.Attribute) -> str:
    given = function.parameters[setter.indexed:]
    values = [p.name for p in given]
    if given[0].is_pointer:
        values = [f"{given[0].name}[{i}]" for i in range(setter.count)]
    kind = marshalling.TYPES[given[0].base][0]
    if setter.normalized:
        values = [f"value_normalize({kind}, {value})" for value in values]
    elif kind == "TYPE_BOOLEAN":
        values = [f"({value} != 0)" for value in values]
    floats = ", ".join([f"(float){value}" for value in values] + ["0", "0", "0", "1"][len(values):])
    slot = setter.slot
    if setter.indexed:
        slot = f"slot_at({slot}, {function.parameters[0].name})"
    return f"vertex_attribute({slot}, {setter.count}, {floats});"


def client_entries(gl: Registry, header: str) -> Iterator[str]:
    yield f"#include <{header}>"
    yield '#include "client/gl/calls.h"\n#include "client/gl/vertices.h"'
    for function in gl.functions:
        if not crosses_wire(function) or marshalling.matches(rules.BY_HAND, function):
            continue
        setter = marshalling.attribute(function)
        if setter:
            body = attribute_body(function, setter)
        else:
            members = [f"{{.{marshalling.member(p)} = {p.name}}}" for p in function.parameters]
            args = ", ".join(members)
            body = f"calls_make(OP_{function.name}, (union arg[]){{{args or '{0}'}}});"
            if function.result != "void":
                body = f"return ({function.result}){body}"
        yield f"{function.result} fl{function.name}({function.signature}) {{ {body} }}"


def mesa_entries(gl: Registry) -> Iterator[str]:
    yield '#include "server/mesa/functions.h"'
    yield "uint32_t mesa_invoke(enum opcode opcode, const union arg *args)"
    yield "{\n    switch (opcode) {"
    for function in gl.functions:
        if not crosses_wire(function) or function.name in rules.WIRE_PARAMETERS:
            continue
        args = ", ".join(
            f"({p.c_type})args[{i}].{marshalling.member(p)}"
            for i, p in enumerate(function.parameters)
        )
        call = f"gl.{function.name}({args})"
        action = f"{call}; return 0;" if function.result == "void" else f"return (uint32_t){call};"
        yield f"    case OP_{function.name}: {action}"
    yield "    default: return 0;\n    }\n}"


def generate(gl_xml: Path, opcode_list: Path, folder: Path) -> None:
    whole = registry.load(gl_xml, registry.APIS)
    known = tuple(function.name for function in whole.functions)
    by_api = {api.name: registry.load(gl_xml, [api], known) for api in registry.APIS}
    gl21 = registry.load(gl_xml, [registry.GL21])
    gl3 = whole.without(gl21)
    opcodes = registry.load_opcodes(opcode_list, whole.functions)
    files = {
        "farlight_gl.h": list(public_header(gl21)),
        "gl3.h": list(gl3_header(gl3)),
        "opcodes.h": list(opcode_header(whole, opcodes)),
        "functions.inc": list(function_list(gl21, whole)),
        "gl3_functions.inc": list(function_list(gl3, whole)),
        "absent.inc": [f"ABSENT({name})" for name in whole.absent],
        "call_table.c": list(call_table(whole, by_api)),
        "client_entries.c": list(client_entries(gl21, "farlight_gl.h")),
        "gl3_entries.c": list(client_entries(gl3, "gl3.h")),
        "mesa_entries.c": list(mesa_entries(whole)),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        (folder / name).write_text("\n".join([BANNER, *lines, ""]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gl_xml", type=Path)
    parser.add_argument("opcodes", type=Path)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    try:
        generate(options.gl_xml, options.opcodes, options.folder)
    except registry.RegistryError as error:
        sys.exit(f"generate.py: {error}")


if __name__ == "__main__":
    main()
