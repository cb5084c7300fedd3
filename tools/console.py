"""How a command ends: one message for bad input, no traceback, and the right exit status."""

import os
import sys
import warnings
from collections.abc import Callable

from ..errors import Error


def run_command(name: str, command: Callable[[], None]) -> int:
    def report(kind: str, message: object) -> None:
        print(f"{name}: {kind}: {message}", file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *details, **more: report("warning", message)
            command()
        if not sys.stdout.closed:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader has all that it wants. Python must not try the pipe again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Error as error:
        report("error", error)
        return 1
    except OSError as error:
        report("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        return 1
    except MemoryError:
        report("error", "out of memory")
        return 1
    return 0
