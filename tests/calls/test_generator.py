"""The generator of the call table, on Khronos's registry and on registries that it must refuse."""

import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from harness import ROOT

CALLS = ROOT / "proto/calls"
GL_XML = Path(os.environ["GL_XML"])


def generate(folder, gl_xml=GL_XML, opcodes=CALLS / "opcodes.txt"):
    command = [sys.executable, "-B", CALLS / "generate.py", gl_xml, opcodes, folder]
    return subprocess.run(command, capture_output=True, text=True)


def core_features(root):
    return [feature for feature in root.findall("feature")
            if feature.get("api") == "gl" and float(feature.get("number")) <= 2.1]


def with_function(folder, parameter, opcode=True):
    """Runs the generator on the registry with one more function, glOddity."""
    registry = ElementTree.parse(GL_XML)
    command = f"<command><proto>void <name>glOddity</name></proto>{parameter}</command>"
    registry.find("commands").append(ElementTree.fromstring(command))
    required = core_features(registry.getroot())[0].find("require")
    ElementTree.SubElement(required, "command", name="glOddity")
    registry.write(folder / "gl.xml")
    pinned = (CALLS / "opcodes.txt").read_text() + "999 glOddity\n" * opcode
    (folder / "opcodes.txt").write_text(pinned)
    return generate(folder / "out", folder / "gl.xml", folder / "opcodes.txt")


def test_every_function_of_opengl_2_1_is_offered(tmp_path):
    assert generate(tmp_path).returncode == 0
    header = (tmp_path / "farlight_gl.h").read_text()
    names = {command.get("name") for feature in core_features(ElementTree.parse(GL_XML).getroot())
             for command in feature.findall("require/command")}
    assert len(names) == 551
    assert [name for name in names if f" fl{name[2:]}(" not in header] == []


def test_a_new_function_moves_no_opcode(tmp_path):
    generate(tmp_path / "before")
    counted = ("<param><ptype>GLsizei</ptype> <name>n</name></param>"
               '<param len="n*2">const <ptype>GLfloat</ptype> *<name>v</name></param>')
    assert with_function(tmp_path, counted).returncode == 0
    before, after = (set((tmp_path / folder / "opcodes.h").read_text().splitlines())
                     for folder in ("before", "out"))
    assert after - before == {"    OP_Oddity = 999,", "    OP_COUNT = 1000"}
    assert "SIZE_COUNTED, 2, {0}" in (tmp_path / "out/call_table.c").read_text().split("Oddity")[2]


@pytest.mark.parametrize("parameter, opcode, complaint", [
    ('<param len="COMPSIZE(x)">const void *<name>data</name></param>', True, "size of 'data'"),
    ("<param><ptype>GLsync</ptype> <name>sync</name></param>", True, "cannot marshal"),
    ("", False, "has no opcode"),
])
def test_a_function_that_cannot_cross_the_wire_stops_the_build(tmp_path, parameter, opcode,
                                                               complaint):
    outcome = with_function(tmp_path, parameter, opcode)
    assert outcome.returncode == 1
    assert "glOddity" in outcome.stderr and complaint in outcome.stderr
    assert not (tmp_path / "out").exists()
