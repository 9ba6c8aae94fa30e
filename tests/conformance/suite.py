"""What the suite drivers share: their flags, their lists and their report."""

import argparse
import collections
import contextlib
import queue
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import desktop


@dataclass
class Verdict:
    result: str  # "pass", "FAIL", or "skip" for an entry that counts neither way.
    note: str = ""
    stats: dict = field(default_factory=dict)

    def mostly_native(self):
        return 2 * self.stats.get("native_frames", 0) > self.stats.get("frames", 0)

    def fallbacks(self):
        return list(self.stats.get("fallbacks", {}))


def argument_parser(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("list", type=Path, nargs="?", help="a file with one entry a line")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="run just these entries")
    parser.add_argument("--shard", default="0/1", metavar="I/N", help="run every Nth entry")
    parser.add_argument("--engine", default="auto", choices=["auto", "native", "osmesa"])
    parser.add_argument("--jobs", type=int, default=1, help="programs to run at once")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one program")
    parser.add_argument("--need", type=float, default=97, help="the percentage that must pass")
    parser.add_argument(
        "--results",
        type=Path,
        default=desktop.BUILD / "conformance",
        help="the folder for llvmpipe's results and for what failures leave",
    )
    return parser


def read_list(path):
    lines = (line.strip() for line in path.read_text(encoding="utf-8-sig").splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def choose(entries, options):
    """Applies --only and --shard. A name stands for each entry of that program, or for itself."""
    if options.only:
        entries = [
            entry
            for name in options.only
            for entry in [e for e in entries if name in (e, e.split()[0])] or [name]
        ]
    index, count = map(int, options.shard.split("/"))
    return entries[index::count]


def summarize(verdicts):
    """Prints the totals and returns the percentage that passed."""
    counted = [verdict for verdict in verdicts if verdict.result != "skip"]
    passed = [verdict for verdict in counted if verdict.result == "pass"]
    if not counted:
        sys.exit("no entry could be run")
    share = 100 * len(passed) / len(counted)
    skipped = len(verdicts) - len(counted)
    print(f"{len(passed)} of {len(counted)} pass ({share:.1f}%), and {skipped} were skipped")
    native = sum(verdict.mostly_native() for verdict in passed)
    print(f"{native} pass with most frames drawn natively ({100 * native / len(counted):.1f}%)")
    reasons = collections.Counter(reason for v in counted for reason in v.fallbacks())
    for reason, count in reasons.most_common():
        print(f"{count:5} went to Mesa for {reason}")
    return share


def run(entries, judge, options):
    """Calls judge(entry, display) for each entry, reports, and exits.

    Each job has an X server of its own, so that no window covers another.
    """
    displays = queue.Queue()

    def judge_on_free_display(entry):
        display = displays.get()
        try:
            return judge(entry, display)
        finally:
            displays.put(display)

    entries = choose(entries, options)
    verdicts = []
    with contextlib.ExitStack() as stack:
        for _ in range(options.jobs):
            displays.put(stack.enter_context(desktop.x_server()))
        pool = stack.enter_context(ThreadPoolExecutor(options.jobs))
        for entry, verdict in zip(entries, pool.map(judge_on_free_display, entries)):
            verdicts.append(verdict)
            notes = [verdict.note, *verdict.fallbacks()]
            if verdict.stats.get("frames"):
                notes.insert(1, "{native_frames}/{frames} native".format(**verdict.stats))
            print(verdict.result, entry, "|", "; ".join(filter(None, notes)), flush=True)
    sys.exit(0 if summarize(verdicts) >= options.need else 1)
