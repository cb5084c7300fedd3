"""Runs a function in a process of its own, where it may crash, hang or change limits."""

import os
import signal
import subprocess
import sys
from pathlib import Path

TESTS = Path(__file__).parents[1]
SECONDS = 120
"""Only ends a hang."""


def in_child(function, *arguments, seconds=SECONDS, **variables):
    """Gives what it prints. The arguments go by their `repr`; the rest is for the environment."""
    script = (
        f"import faulthandler, signal, sys; sys.path.insert(0, {str(TESTS)!r})\n"
        "faulthandler.enable(); faulthandler.register(signal.SIGTERM, chain=True)\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"  # a background job ignores it
        f"from trust.{Path(function.__code__.co_filename).stem} import {function.__name__} as run\n"
        f"run(*{arguments!r})"
    )
    with subprocess.Popen(
        [sys.executable, "-P", "-c", script],
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **variables},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
    ) as child:
        try:
            output, errors = child.communicate(timeout=seconds)
        except BaseException as reason:
            os.killpg(child.pid, signal.SIGTERM)  # with the processes that it has forked
            reason.add_note("".join(child.communicate()))
            raise
    assert (child.returncode, errors) == (0, ""), output + errors
    return output
