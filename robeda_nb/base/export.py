"""Tables as xlsx and LaTeX, in which a label is never read as a formula or a command."""

import io
import math
import os
import re
import uuid
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.cells import cells_of, header_of
from robeda_nb.base.errors import InputError
from robeda_nb.base.text import MINUS, cell_name

_SPECIAL = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's \\, a bracket or a star would be read as its argument
    "*": "{*}",
    "\n": " ",
    "\r": " ",
    MINUS: "$-$",
    "∞": r"$\infty$",
    "×": r"$\times$",
    "σ": r"$\sigma$",
    "α": r"$\alpha$",
    "β": r"$\beta$",
    "ν": r"$\nu$",
    "₀": "$_0$",
    "″": "$''$",
}
_LATEX = str.maketrans(_SPECIAL)


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file so that a failure part-way leaves any older file of that name as it was."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give a file's name to write to, not {type(path).__name__}.")
    target = Path(path).resolve()
    if target.suffix.lower() == ".ipynb":
        raise InputError(f"{path} names a notebook, which is never overwritten. Use another name.")
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error
    finally:
        if draft.exists():
            draft.unlink()


def latex(title: str, tables: Mapping[str, pd.DataFrame], notes: Sequence[str]) -> str:
    """A heading, one `tabular` for each table, and the notes."""

    def row(texts: Sequence[str]) -> str:
        return " & ".join(text.translate(_LATEX) for text in texts) + r" \\"

    parts = [rf"\noindent\textbf{{{title.translate(_LATEX)}}}"]
    for caption, frame in tables.items():
        cells = cells_of(frame)
        columns = "".join("r" if numeric else "l" for numeric in cells.numeric)
        if caption:
            parts.append(rf"\medskip\noindent {caption.translate(_LATEX)}")
        lines = [rf"\noindent\begin{{tabular}}{{{columns}}}", r"\hline", row(cells.header)]
        lines += [r"\hline", *map(row, cells.rows), r"\hline", r"\end{tabular}"]
        parts.append("\n".join(lines))
    parts += [rf"\noindent Note: {note.translate(_LATEX)}" for note in notes]
    return "\n\n".join(parts) + "\n"


def workbook(title: str, tables: Mapping[str, pd.DataFrame], notes: Sequence[str]) -> bytes:
    """An xlsx file with a sheet for each table, and one for the title and notes."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    sheets: list[tuple[str, list[list[Any]]]] = []
    for caption, frame in tables.items():
        rows: list[list[Any]] = [header_of(frame)]
        for label, *values in frame.itertuples(name=None):
            rows.append([*(label if frame.index.nlevels > 1 else [label]), *values])
        sheets.append((caption or "Table", rows))
    sheets.append(("Notes", [[title], *([note] for note in notes)]))
    for name, rows in sheets:
        sheet = book.create_sheet(re.sub(r"[^\w ,.()-]", " ", name)[:28].strip() or "Table")
        for i, values in enumerate(rows, 1):
            for j, value in enumerate(values, 1):
                cell = sheet.cell(i, j, _storable(value))
                if isinstance(cell.value, str):
                    cell.data_type = "s"
                    cell.quotePrefix = True  # stays text even after the cell is edited
                if i == 1:
                    cell.font = Font(bold=True)
        for column in sheet.columns:
            widest = max(len(c.value) if isinstance(c.value, str) else 10 for c in column)
            sheet.column_dimensions[column[0].column_letter].width = min(widest + 2, 100)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _storable(value: Any) -> Any:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Real) and not math.isinf(value):
        return None if math.isnan(value) else float(value)
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "\N{REPLACEMENT CHARACTER}", cell_name(value))
