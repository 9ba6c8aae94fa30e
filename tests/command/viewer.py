"""Runs farlight view."""

import contextlib
import signal

from command import finish, start


@contextlib.contextmanager
def viewer(*arguments):
    """Gives the address that it prints, and checks that it ends cleanly."""
    process = start("view", *arguments)
    try:
        address = process.stdout.readline().decode().strip()
        assert address.startswith("http://127.0.0.1:"), finish(process).errors
        yield address
    finally:
        process.send_signal(signal.SIGINT)
    assert finish(process).returncode == 0, process.errors
