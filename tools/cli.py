"""`ogc`: the command line. It imports little, so that it is soon ready for Ctrl-C."""

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress


def main(argv: Sequence[str] | None = None) -> int:
    # An import may swallow a KeyboardInterrupt or disguise it, and there is nothing to tidy yet.
    exits_at_once = False
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        with suppress(ValueError):  # not the main thread
            exits_at_once = bool(signal.signal(signal.SIGINT, lambda *unused: os._exit(130)))
    try:
        from .commands import run
        from .console import run_command
    finally:
        if exits_at_once:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    return run_command("ogc", lambda: run(list(sys.argv[1:] if argv is None else argv)))
