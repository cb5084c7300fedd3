"""Names the options of `load` in messages, as the caller would write them."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_ON_COMMAND_LINE = ContextVar("on_command_line", default=False)
_FLAGS = {
    ("weight", False): "--unweighted",
    ("directed", True): "--directed",
    ("directed", False): "--undirected",
}


@contextmanager
def advising_flags() -> Iterator[None]:
    """Meanwhile, messages name the flags of the command line."""
    token = _ON_COMMAND_LINE.set(True)
    try:
        yield
    finally:
        _ON_COMMAND_LINE.reset(token)


def option(name: str) -> str:
    return f"the {_flag(name) if _ON_COMMAND_LINE.get() else name} option"


def setting(name: str, value: str | bool | tuple[int, ...]) -> str:
    if not _ON_COMMAND_LINE.get():
        return f"{name}={value!r}"
    if isinstance(value, bool):
        return _FLAGS[name, value]
    return " ".join([_flag(name), *map(str, value if isinstance(value, tuple) else [value])])


def either_direction() -> str:
    return f"{setting('directed', True)} or {setting('directed', False)} settles it"


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
