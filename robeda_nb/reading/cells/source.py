"""From a path, bytes, a file object or pasted text to a sheet of cells."""

import os
import re
from pathlib import Path
from typing import Any

from robeda_nb.base.errors import InputError, suggestion
from robeda_nb.reading.cells.decoding import decoded
from robeda_nb.reading.cells.formats import STATISTICS_FILES, WORKBOOKS, format_of, refuse_markup
from robeda_nb.reading.cells.split import split
from robeda_nb.reading.cells.statistics_files import statistics_sheet
from robeda_nb.reading.cells.workbooks import workbook_sheet
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import ask, choice
from robeda_nb.reading.sheet import Sheet

MOST_BYTES = 20_000_000


def content_of(source: Any) -> tuple[bytes | str, str]:
    """What a source holds, and a name for it. Text with more than one line is the table itself."""
    content: bytes | str
    if isinstance(source, str) and not source.strip():
        raise InputError("The text is empty. Paste a table, or give a file's name.")
    if isinstance(source, str) and re.search(r"[\n\r]", source.strip()):
        content, name = source, "the pasted text"
    elif isinstance(source, str | os.PathLike):
        path = Path(str(source).strip()).expanduser()
        try:
            with path.open("rb") as stream:
                content, name = stream.read(MOST_BYTES + 1), path.name
        except (OSError, ValueError) as error:
            near = (
                suggestion(path.name, os.listdir(path.parent)) if os.path.isdir(path.parent) else ""
            )
            cause = getattr(error, "strerror", None) or error
            raise InputError(f'Cannot open "{str(source)[:200]}": {cause}.{near}') from None
    elif isinstance(source, bytes | bytearray | memoryview):
        content, name = bytes(source[: MOST_BYTES + 1]), "the data"
    elif hasattr(source, "read"):
        try:
            content, name = (
                source.read(MOST_BYTES + 1),
                Path(str(getattr(source, "name", "the data"))).name,
            )
        except (OSError, ValueError) as error:
            raise InputError(
                f'Cannot read the file: {error}. Give its name, or open it with "rb".'
            ) from None
    else:
        raise InputError(
            f"read_table takes a path, bytes, a file object or text, not {type(source).__name__}. "
            "A DataFrame can go straight into rb.polish or rb.robust_anova."
        )
    if len(content) > MOST_BYTES:
        raise InputError(f"The file is too large: the limit is {MOST_BYTES // 10**6} MB.")
    return content, name


def sheet_of(content: bytes | str, options: ReaderOptions) -> Sheet:
    """The cells of a file, whose format is told from its content and never from its name."""
    kind = format_of(content) if isinstance(content, bytes) else "text"
    if isinstance(content, bytes) and kind in WORKBOOKS:
        return workbook_sheet(content, kind, options.sheet)
    if options.sheet is not None:
        raise ask(
            "Only a workbook has sheets, and this is not one. Should it be read as it is?",
            choice("Read the one table in it", sheet=None),
        )
    if isinstance(content, bytes) and kind in STATISTICS_FILES:
        return statistics_sheet(content, kind, options.encoding)
    notes: list[str] = []
    text = content if isinstance(content, str) else decoded(content, options.encoding, notes)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    refuse_markup(text)
    return split(text, options, notes)
