"""Opens a file as a table, for edges, sets, coordinates and lists of vertices alike."""

from . import json_files, parquet, tntp, workbooks
from .foreign import refuse_known
from .headings import given_ends
from .options import Options
from .source import Source
from .table import Table, TextTable
from .table_top import HeaderTest, read_top
from .text import Text


def open_table(source: Source, options: Options, usual: str, is_header: HeaderTest) -> Table:
    """`usual` is the delimiter that the file's name suggests, or ' '."""
    if parquet.recognises(source) or options.account.get("format") == "parquet":
        return parquet.ParquetTable(source)
    if tntp.recognises(source):
        return tntp.open_links(source)
    if workbooks.recognises(source):
        source = source.with_rows(workbooks.read_sheet(source, options, is_header))
    elif json_files.recognises(source):
        source = source.with_rows(json_files.as_rows(json_files.parse(source), is_header))
    else:
        refuse_known(source)
    text = Text(source)
    return TextTable(text, read_top(text, usual, is_header, given_ends(options)), options.decimal)
