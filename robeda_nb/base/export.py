"""Writing files, and tables as xlsx and CSV in which a label is never read as a formula."""

import contextlib
import csv
import errno
import io
import math
import os
import re
import stat
import sys
import textwrap
import uuid
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.cells import header_of
from robeda_nb.base.errors import InputError
from robeda_nb.base.text import cell_name

_WORDS_WIDTH = 100  # characters across a sheet of words


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file so that a failure part-way leaves any older file of that name as it was."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give a file's name to write to, not {type(path).__name__}.")
    target = Path(path).resolve()
    if target.suffix.lower() == ".ipynb":
        raise InputError(f"{path} names a notebook, which is never overwritten. Use another name.")
    draft = target.with_name(f".{uuid.uuid4().hex}.draft")
    try:
        draft.touch()
        if target.is_file():
            _take_permissions(draft, target)  # before there is anything in it to read
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error
    finally:
        if draft.exists():
            draft.unlink()


def _take_permissions(draft: Path, target: Path) -> None:
    """Those of the file that it will replace, which must be one that may be changed."""
    if not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    old = target.stat()
    if sys.platform != "win32":
        for owner in (-1, old.st_uid):  # the group alone is allowed more often
            with contextlib.suppress(OSError):
                os.chown(draft, owner, old.st_gid)
    with contextlib.suppress(OSError):  # a memory stick has no permissions to set
        draft.chmod(stat.S_IMODE(old.st_mode))


def csv_content(frame: pd.DataFrame) -> bytes:
    """For a spreadsheet to open. Text that it would take for a formula gets an apostrophe."""

    def field(value: Any) -> Any:
        value = _storable(value)
        if isinstance(value, str) and value.lstrip().startswith(tuple("=+-@＝＋－＠")):
            return f"'{value}"
        return int(value) if isinstance(value, float) and value.is_integer() else value

    stream = io.StringIO()
    csv.writer(stream).writerows(list(map(field, row)) for row in _rows_of(frame))
    return stream.getvalue().encode("utf-8-sig")


def _rows_of(frame: pd.DataFrame) -> list[list[Any]]:
    rows: list[list[Any]] = [header_of(frame)]
    for label, *values in frame.itertuples(name=None):
        rows.append([*(label if frame.index.nlevels > 1 else [label]), *values])
    return rows


class Workbook:
    """An xlsx file, built a sheet at a time."""

    def __init__(self) -> None:
        import openpyxl

        self._book = openpyxl.Workbook()
        self._book.remove(self._book.active)

    def add_tables(self, tables: Mapping[str, pd.DataFrame]) -> None:
        """A sheet for each table, named by its caption."""
        for caption, frame in tables.items():
            sheet = self._add_sheet(caption, _rows_of(frame))
            for column in sheet.columns:
                widest = max(len(c.value) if isinstance(c.value, str) else 10 for c in column)
                sheet.column_dimensions[column[0].column_letter].width = min(widest + 2, 100)

    def add_words(self, name: str, paragraphs: Sequence[str], picture: bytes = b"") -> None:
        """A sheet with a paragraph in each row, and perhaps a PNG beside them."""
        from openpyxl.drawing.image import Image
        from openpyxl.styles import Alignment

        sheet = self._add_sheet(name, [[paragraph] for paragraph in paragraphs])
        sheet.column_dimensions["A"].width = _WORDS_WIDTH
        for (cell,) in sheet.rows:
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            lines = len(textwrap.wrap(str(cell.value), _WORDS_WIDTH + 6))
            sheet.row_dimensions[cell.row].height = 15 * lines + 4
        if picture:
            sheet.add_image(Image(io.BytesIO(picture)), "B1")

    def _add_sheet(self, name: str, rows: Sequence[Sequence[Any]]) -> Any:
        from openpyxl.styles import Font

        sheet = self._book.create_sheet(re.sub(r"[^\w ,.()-]", " ", name)[:28].strip() or "Table")
        for i, values in enumerate(rows, 1):
            for j, value in enumerate(values, 1):
                cell = sheet.cell(i, j, _storable(value))
                if isinstance(cell.value, str):
                    cell.data_type = "s"
                    cell.quotePrefix = True  # stays text even after the cell is edited
                if i == 1:
                    cell.font = Font(bold=True)
        return sheet

    def content(self) -> bytes:
        stream = io.BytesIO()
        self._book.save(stream)
        return stream.getvalue()


def _storable(value: Any) -> Any:
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Real) and not math.isinf(value):
        return None if math.isnan(value) else float(value)
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "\N{REPLACEMENT CHARACTER}", cell_name(value))
