"""Which rows of a table are its header."""

import re
from collections.abc import Sequence

import numpy as np

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import listing
from robeda_nb.reading.columns import Column, family
from robeda_nb.reading.numerals import is_number, is_word, rough_value
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import ask, choice
from robeda_nb.reading.sheet import Row, Sheet

MOST_ROWS = 3


def take_header(sheet: Sheet, options: ReaderOptions) -> list[Row]:
    """Remove the header rows from the sheet and return them."""
    rows, count = sheet.rows, options.header_rows
    if count is None:
        count = int(_has_header(sheet))
        while 0 < count < min(MOST_ROWS, len(rows) - 1) and _goes_on(sheet, count):
            count += 1
        numbers = listing(row.number for row in rows[:count])
        told = f"The header is {sheet.unit} {numbers}" if count else "There is no header"
        sheet.notes.append(f"{told} (header_rows=).")
    header, sheet.rows = rows[:count], rows[count:]
    if len(sheet.rows) < 2:
        raise InputError("The table needs at least two rows of data below its header.")
    while options.header_rows is None and header and len(sheet.rows) > 2 and _is_aside(sheet.rows):
        aside = sheet.rows.pop(0)
        if all(aside.cells) and not (header[-1].cells[0] or header[-1].cells[1]):
            header = [aside]  # the row above only says what kind each column is
            sheet.notes.append(f"{sheet.quote(aside, capital=True)} names the columns.")
            continue
        if aside.filled[0] == 0 and not aside.cells[-1]:  # it names the label columns
            header.append(aside)
        sheet.notes.append(f"{sheet.quote(aside, capital=True)} holds no data (header_rows=).")
    return header


def _has_header(sheet: Sheet) -> bool:
    first, *rest = sheet.rows
    corner, others = first.cells[0], first.cells[1:]
    if not rest or not corner:
        return True
    labels, *below = zip(*(row.cells for row in rest), strict=True)
    if is_number(corner):
        recurs = any(cell in column for cell, column in zip(others, below, strict=True))
        if 2 * sum(map(is_word, others)) > len(others):
            return not recurs
        if (_counts_up(first.cells) or (len(others) > 1 and _step(first.cells))) and not all(
            _step(row.cells) for row in rest
        ):
            raise _undecided(sheet, first, 1)
        return False
    if corner in labels:
        return False
    tops = zip(first.cells, [labels, *below], strict=True)
    if any(is_word(top) and Column(column).is_numeric for top, column in tops):
        return True
    # A word and then numbers: "variety, 1990, 1991" is a header, and "r1, 5, 9" is not.
    if all(family(label) == family(corner) for label in labels if label):
        return False
    values = [value for cell in others if (value := rough_value(cell)) is not None]
    data = [value for column in below for value in Column(column).values.tolist()]
    among = min(data, default=0) <= min(values, default=0) and max(values, default=0) <= max(
        data, default=0
    )
    if values in (sorted(values), sorted(values, reverse=True)) and (
        _counts_up(others) or not among
    ):
        return True
    raise _undecided(sheet, first, 1)


def _step(cells: Sequence[str]) -> float:
    """The one amount by which some numbers go up, or 0 if there is none."""
    steps = set(np.diff(np.array(list(map(rough_value, cells)), float)).tolist())
    return max(0.0, steps.pop()) if len(steps) == 1 else 0.0


def _counts_up(cells: Sequence[str]) -> bool:
    """Whether cells run like 1, 2, 3 or 1990, 1995, 2000."""
    step, first = _step(cells), rough_value(cells[0]) or 0
    return (step == 1 and (first in (0, 1) or len(cells) > 3)) or (step > 0 and 1800 < first < 2100)


def _undecided(sheet: Sheet, row: Row, count: int) -> InputError:
    return ask(
        f"{sheet.quote(row, capital=True)} could be a header or the first row of data. "
        "Which is it?",
        choice("A header", header_rows=count),
        choice("Data", header_rows=count - 1),
    )


def _goes_on(sheet: Sheet, count: int) -> bool:
    """Whether the header leaves columns unnamed or named alike, and the next row mends that."""
    header, (row, *rest) = sheet.rows[:count], sheet.rows[count:]
    start = max(header[0].filled[0], 1)
    if len(header[-1].filled) == 1 and all(map(is_word, row.cells)):
        return True
    if len(header[-1].filled) == 1 and _spans_evenly(row, rest[0], start):
        return True
    names = list(zip(*(each.cells[start:] for each in header), strict=True))
    if len(set(names)) == len(names) and all(header[-1].cells[start:]):
        return False
    label, cells = row.cells[0], row.cells[start:]
    recurs = bool(label) and any(other.cells[0] == label for other in rest)
    if recurs or not all(cells[len(cells) // 2 : -1]):
        return False
    spans = not label and 2 * len(header[-1].filled) <= len(row.cells)
    if spans or len(header[-1].filled) == 1 or 2 * sum(map(is_word, cells)) > len(cells):
        return True
    # Numbers are labels only if they repeat under each upper label, and the row is not data.
    repeat = len(set(cells)) < len(cells) and 2 * len(set(cells)) <= len(cells) + 2
    if not repeat or not label or not rest[0].cells[-1]:
        return repeat
    block = cells[-len(set(cells[len(cells) // 2 :])) :]
    if family(label) == family(rest[0].cells[0]) or cells[-2 * len(block) :] != 2 * block:
        return False
    if len(block) > 2 or (_counts_up(block) and not header[0].cells[0]):
        return True
    raise _undecided(sheet, row, len(header) + 1)


def _spans_evenly(row: Row, below: Row, start: int) -> bool:
    """Whether a row has a label over every few columns, as merged cells leave it."""
    given = [j for j in row.filled if j >= start]
    steps = set(np.diff(given).tolist())
    return len(steps) == 1 and steps != {1} and all(below.cells[start : given[-1] + 1])


def _is_aside(rows: list[Row]) -> bool:
    """Whether the first row gives only units, or only the names of the label columns."""
    row, *rest = rows
    cells = [row.cells[j] for j in row.filled]
    if any(is_number(c) or re.match(r"\W?\d", c) or not (is_word(c) or c == "-") for c in cells):
        return False
    if any(other.cells[j] == row.cells[j] for other in rest for j in row.filled):
        return False
    return not row.cells[0] or family(row.cells[0]) != family(rest[0].cells[0])
