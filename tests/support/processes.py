"""What /proc says about the processes that a test has started."""

import pathlib


def process_status(pid):
    """The fields of /proc/PID/status, each as a list of words."""
    lines = pathlib.Path(f"/proc/{pid}/status").read_text().splitlines()
    return {name: value.split() for name, _, value in (line.partition(":") for line in lines)}


def kibibytes(pid, field):
    return int(process_status(pid)[field][0])


def is_gone(pid):
    try:
        return process_status(pid)["State"][0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def children(pid):
    """Those that its first thread has started."""
    return list(map(int, pathlib.Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))
