#!/usr/bin/python3
"""Runs piglit's tests through farlight. An entry is a program of piglit's with its arguments."""

import ast
import functools
import gzip
import hashlib
import re
import shlex
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import desktop
import suite

# The profiles that each group of --wide comes from, and the names that it takes from them.
GROUPS = {
    "gl": ("quick_gl", r"spec@!opengl (1\.\d|2\.[01])@|shaders@|fast_color_clear@|security@"),
    "extensions": ("quick_gl", r"spec@(?P<extension>\w+)@"),
    "glsl": ("quick_shader", r"spec@glsl-1\.[12]0@|shaders@"),
    "compiler": ("glslparser", r"spec@glsl-1\.[12]0@"),
    "glx": ("quick_gl", r"glx@"),
    "egl": ("quick_gl", r"spec@egl"),
}


@functools.cache
def piglit_folder():
    for folder in [*Path("/usr/lib").glob("*/piglit"), *Path("/usr").glob("lib*/piglit")]:
        if (folder / "bin").is_dir():
            return folder
    sys.exit("piglit is not installed")


def farlight_extensions():
    """The extensions that the build advertises, named as piglit's folders are."""
    header = (desktop.BUILD / "generated" / "opcodes.h").read_text()
    return {name.lower() for name in re.findall(r"\bGL_(\w+)", header)}


def wide_entries(group):
    profile, pattern = GROUPS[group]
    extensions = farlight_extensions()
    with gzip.open(piglit_folder() / "tests" / f"{profile}.xml.gz") as file:
        tests = ElementTree.parse(file).getroot()
    for test in tests:
        match = re.match(pattern, test.get("name"))
        command = test.find("option[@name='command']")
        if not match or command is None:
            continue
        if all(extension in extensions for extension in match.groupdict().values()):
            yield shlex.join(ast.literal_eval(command.get("value")))


def run_test(runner, entry, display, options, **more):
    """Returns piglit's word for the result, or how the test ended without one, and the outcome."""
    folder = piglit_folder()
    program, *arguments = shlex.split(entry)
    command = [folder / "bin" / program]
    command += [folder / a if "/" in a and (folder / a).is_file() else a for a in arguments]
    if not program.startswith("glslparsertest"):
        command.append("-auto")
    settings = {"DISPLAY": display, "PIGLIT_PLATFORM": "glx", "PIGLIT_SOURCE_DIR": folder}
    with tempfile.TemporaryDirectory() as scratch:
        outcome = runner(command, settings, options.timeout, scratch, **more)
    results = re.findall(r'PIGLIT: \{"result": "(\w+)"', outcome.output)
    if not results or (results[-1] == "pass" and outcome.status != 0):
        return outcome.ending(), outcome
    return results[-1], outcome


def result_file(entry, options, suffix):
    readable = re.sub(r"[^\w.-]+", "_", entry)[-100:]
    digest = hashlib.sha256(entry.encode()).hexdigest()[:6]
    return options.results / "piglit" / f"{readable}-{digest}.{suffix}"


def llvmpipe_result(entry, display, options):
    cached = result_file(entry, options, "llvmpipe")
    if not cached.exists():
        cached.write_text(run_test(desktop.on_llvmpipe, entry, display, options)[0])
    return cached.read_text()


def judge(entry, display, options):
    engine = ["--engine", options.engine]
    result, outcome = run_test(desktop.on_farlight, entry, display, options, flags=engine)
    log = result_file(entry, options, "log")
    log.unlink(missing_ok=True)
    if result == "pass":
        return suite.Verdict("pass", stats=outcome.stats)
    if options.wide and result == "skip":
        return suite.Verdict("skip", "it needs what farlight does not advertise")
    if options.wide and (reference := llvmpipe_result(entry, display, options)) != "pass":
        return suite.Verdict("skip", f"llvmpipe gives {reference}")
    log.write_text(outcome.output)
    return suite.Verdict("FAIL", f"{result}, see {log}", outcome.stats)


def main():
    parser = suite.argument_parser(__doc__)
    parser.add_argument(
        "--wide",
        nargs="+",
        choices=GROUPS,
        default=[],
        help="add whole groups of tests; a failure counts only where llvmpipe passes",
    )
    options = parser.parse_args()
    if not (options.list or options.only or options.wide):
        parser.error("give a list, --only or --wide")
    desktop.enter_network_namespace()
    (options.results / "piglit").mkdir(parents=True, exist_ok=True)
    entries = suite.read_list(options.list) if options.list else []
    entries += [entry for group in options.wide for entry in wide_entries(group)]
    suite.run(list(dict.fromkeys(entries)), functools.partial(judge, options=options), options)


if __name__ == "__main__":
    main()
