"""Spreadsheet workbooks, through pandas."""

import io
import warnings

from ...errors import GraphError, choices
from ..warning import warn
from .advice import option
from .options import Options
from .source import Source
from .table_top import MOST_TITLE_ROWS, HeaderTest

_ADVICE = "save the sheet as CSV"


def recognises(source: Source) -> bool:
    """`Source` has unpacked any zip archive that is not a workbook."""
    return source.head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1"))


def read_sheet(source: Source, options: Options, is_header: HeaderTest) -> list[list[str]]:
    """The rows of the sheet that is named, or else of the first that has a fitting header."""
    sheets = _read_sheets(source)
    if options.sheet is not None:
        if options.sheet not in sheets:
            raise GraphError(
                f"there is no sheet {options.sheet!r}{choices(str(options.sheet), sheets)}"
            )
        names = [options.sheet]
    else:
        filled = [name for name, rows in sheets.items() if rows]
        names = [name for name in filled if any(map(is_header, sheets[name][:MOST_TITLE_ROWS]))]
        names = names or filled
    if not names:
        raise GraphError("the workbook is empty")
    if len(names) > 1:
        warn(
            f"the sheet {names[0]!r} was read, and not {', '.join(map(repr, names[1:]))}; for "
            f"edges or sets {option('sheet')} names one"
        )
    options.account["sheet"] = names[0]
    return sheets[names[0]]


def _read_sheets(source: Source) -> dict[str, list[list[str]]]:
    content = io.BytesIO(b"".join(source.chunks()))
    try:
        import pandas as pd

        with warnings.catch_warnings(action="ignore"):  # of styles that are not understood
            frames = pd.read_excel(content, None, header=None, dtype=object, na_filter=False)
    except ImportError as error:
        raise GraphError(
            "this is a spreadsheet workbook, which needs pandas and its reader for the kind "
            f"(openpyxl for .xlsx); install them, or {_ADVICE} ({error})"
        ) from None
    except Exception as error:  # each engine has exceptions of its own
        raise GraphError(f"the spreadsheet workbook cannot be read ({error}); {_ADVICE}") from None
    return {
        str(name): [list(map(str, row)) for row in frame.to_numpy().tolist()]
        for name, frame in frames.items()
    }
