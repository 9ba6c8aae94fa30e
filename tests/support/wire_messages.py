"""The messages of the protocol, as protoc makes them for Python."""

import importlib
import subprocess
import sys
import tempfile

from harness import ROOT


def compile_schema():
    schema = ROOT / "proto/schema"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["protoc", f"-I{schema}", f"--python_out={folder}",
                        *schema.glob("*.proto")], check=True)
        sys.path.insert(0, folder)
        return [importlib.import_module(name) for name in ("farlight_pb2", "link_pb2")]


wire, link = compile_schema()
