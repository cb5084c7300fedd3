"""The warning that something was guessed."""

import inspect
import warnings


class GraphWarning(UserWarning):
    """Input was taken, or a graph written, but something in it was guessed or left out."""


def warn(message: str) -> None:
    """Warn at the caller's line outside ogc, since Python shows a warning once for each line."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("ogc."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, GraphWarning, stacklevel=level)
