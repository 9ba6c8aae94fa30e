#!/usr/bin/python3
"""Puts a private farlightd under load, and says whether it held. docs/security.md has the method.

    tests/load/run.py [crowd] [thousand] [neighbour] [churn] [hostile] [descriptors]

It uses the build in build/, or the one that FARLIGHT_BUILD names.
"""

import argparse
import pathlib
import sys

sys.dont_write_bytecode = True
TESTS = pathlib.Path(__file__).resolve().parents[1]
sys.path += [str(TESTS / "support"), str(TESTS / "transport")]

import sharing  # noqa: E402
import trials  # noqa: E402

TRIALS = {trial.__name__: trial
          for trial in (trials.crowd, sharing.thousand, sharing.neighbour, trials.churn,
                        trials.hostile, trials.descriptors)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("trials", nargs="*", help=f"some of {', '.join(TRIALS)}; all by default")
    names = parser.parse_args().trials or TRIALS
    for name in set(names) - set(TRIALS):
        parser.error(f"there is no trial {name}")

    all_held = True
    for name in names:
        for held, finding in TRIALS[name]():
            print(f"{'ok' if held else 'FAILED':6} {name}: {finding}", flush=True)
            all_held &= held
    return 0 if all_held else 1


if __name__ == "__main__":
    sys.exit(main())
