"""Split text into cells."""

import csv
import io
import re
import unicodedata
from collections import Counter

from robeda_nb.base.errors import InputError
from robeda_nb.reading.durations import seconds_in
from robeda_nb.reading.numerals import is_number
from robeda_nb.reading.options import DELIMITER_NAMES, ReaderOptions
from robeda_nb.reading.sheet import Row, Sheet
from robeda_nb.tables.limits import refuse_above

MOST_CELLS = 1_000_000
_WORD = re.compile(r'"[^"]*"|[^ \t]+')


def tidy(cell: str) -> str:
    """A cell without stray or invisible spaces."""
    if cell.isascii() and cell.isalnum():
        return cell
    return " ".join(re.sub("[\u200b\ufeff]", "", unicodedata.normalize("NFC", cell)).split())


def split(text: str, options: ReaderOptions, notes: list[str]) -> Sheet:
    lines = re.split(r"\r*\n|\r", text)
    delimiter = options.delimiter
    if declared := re.fullmatch(r'"?sep=(.)"?[ ,;]*', lines[0]):
        delimiter, lines[0] = delimiter or declared.group(1), ""
    skipped = options.skip_rows or 0
    lines = ["" if i < skipped else line for i, line in enumerate(lines)]
    if delimiter is None:
        sample = [line for line in lines if line.strip()][:200]
        scores = {each: _plausibility(sample, each) for each in "\t;|, "}
        delimiter = max(scores, key=scores.__getitem__)
        if scores[delimiter] < 0:
            raise InputError(
                "No table with numbers in it was found. It needs two or more columns, separated "
                "by commas, semicolons, tabs or spaces, or by a sign that you name (delimiter=)."
            )
        name = next((n + "s" for n, d in DELIMITER_NAMES.items() if d == delimiter), "bars")
        notes.append(f"Cells are separated by {name} (delimiter=).")
    cells = len(lines) + (len(text.split()) if delimiter == " " else text.count(delimiter))
    refuse_above(cells, MOST_CELLS, "cells", "Save the one table that you need.")
    try:
        rows = _aligned(lines) if delimiter == " " else _rows(lines, delimiter)
    except csv.Error as error:
        raise InputError(f"Cannot split the text into cells: {error}.") from None
    for row in rows:
        if row.filled and all(re.fullmatch(r"[-=_:+]{3,}|", cell) for cell in row.cells):
            row.cells = []  # a rule drawn across the table
    return Sheet(rows, delimiter, notes)


def _rows(lines: list[str], delimiter: str) -> list[Row]:
    if delimiter == " ":
        return [
            Row(i, [tidy(w.strip('"')) for w in _WORD.findall(x)]) for i, x in enumerate(lines, 1)
        ]
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    rows, first = [], 1
    for cells in reader:
        # A quoted cell may hold a line break, but not whole rows of the table.
        if any(
            part.count(delimiter) >= max(len(cells) - 1, 1)
            for c in cells
            for part in c.split("\n")[1:]
        ):
            raise csv.Error(f"a quotation mark on line {first} is never closed")
        rows.append(Row(first, list(map(tidy, cells))))
        first = reader.line_num + 1
    return rows


def _is_value(cell: str) -> bool:
    return is_number(cell) or seconds_in(cell) is not None


def _plausibility(lines: list[str], delimiter: str) -> float:
    """The right delimiter gives rows of one length, with numbers in them and names on top."""
    try:
        rows = [row.cells for row in _rows(lines, delimiter)]
    except csv.Error:
        rows = [line.split(delimiter) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1 and any(map(_is_value, row)))
    if not widths:
        return -1.0
    width = max(widths, key=lambda each: (widths[each], each))
    body = [row for row in rows if len(row) == width]
    cells = [cell for row in body for cell in row if cell]
    numeric = sum(map(_is_value, cells)) / len(cells)
    named = any(
        max(2, width - 1) <= len(row) <= width and not any(map(is_number, row)) for row in rows[:8]
    )
    unsplit = sum(any(re.search("[;|]", cell) for cell in row) for row in body) / len(body)
    share = sum(len(row) > 1 for row in rows) / len(rows) / 2 + len(body) / len(rows) / 2
    return max(numeric + 0.5 * named + share - unsplit - 0.25 * (delimiter == " "), 0.0)


def _aligned(lines: list[str]) -> list[Row]:
    """Words. Where the text is set in columns, a short row's words keep their own columns."""
    rows = _rows(lines, " ")
    lengths = [
        len(row.cells) for row in rows if sum(map(is_number, row.cells)) * 2 >= len(row.cells)
    ]
    width = max(lengths, default=0)
    spans = [[match.span() for match in _WORD.finditer(line.expandtabs())] for line in lines]
    full = [each for each in spans if len(each) == width]
    columns = [(min(a for a, _ in c), max(b for _, b in c)) for c in zip(*full, strict=True)]
    apart = all(left[1] < right[0] for left, right in zip(columns, columns[1:], strict=False))
    for row, line, words in zip(rows, lines, spans, strict=True):
        if not (apart and len(words) < width and "  " in line.expandtabs().rstrip()):
            continue
        homes = [
            [j for j, (a, b) in enumerate(columns) if start < b and a < end] for start, end in words
        ]
        if all(len(home) == 1 for home in homes) and len({home[0] for home in homes}) == len(homes):
            placed = {home[0]: cell for home, cell in zip(homes, row.cells, strict=True)}
            row.cells = [placed.get(j, "") for j in range(width)]
    return rows
