"""How a command ends: one message for bad input, no traceback, and the right exit status."""

import io
import os
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress

from ..errors import Error
from . import progress


def run_command(name: str, command: Callable[[], None]) -> int:
    def report(kind: str, message: object) -> None:
        with suppress(OSError):  # with nowhere to say it, the exit status has to do
            progress.write(sys.stderr, f"{name}: {kind}: {message}\n")

    _prepare_streams()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *details, **more: report("warning", message)
            _run_and_flush(command)
        return 0
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader has all that it wants
        return 0
    except Error as error:
        report("error", error)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        report("error", f"{place}{error.strerror or error}")
    except MemoryError:
        report("error", "out of memory")
    finally:
        _drop_unwritable_output()
    return 1


def _run_and_flush(command: Callable[[], None]) -> None:
    try:
        command()
    except SystemExit:  # as after --help
        _flush_output()
        raise
    except Exception as error:
        if _comes_from_ctrl_c(error):
            raise KeyboardInterrupt from None
        raise
    _flush_output()


def _flush_output() -> None:
    if not sys.stdout.closed:
        sys.stdout.flush()


def _comes_from_ctrl_c(error: BaseException | None) -> bool:
    """Python and some libraries wrap one that arrives during an import."""
    return error is not None and (
        isinstance(error, KeyboardInterrupt) or _comes_from_ctrl_c(error.__context__)
    )


def _prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # the shell closed it, as in `2>&-`
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):  # the locale may lack a letter of some name
        sys.stdout.reconfigure(errors="backslashreplace")


def _drop_unwritable_output() -> None:
    """Or Python would try it again on its way out, and complain."""
    for stream in (sys.stdout, sys.stderr):
        try:
            if not stream.closed:
                stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
