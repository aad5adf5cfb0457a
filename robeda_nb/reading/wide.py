"""Turn a wide table into one row for each observation."""

import re
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import listing
from robeda_nb.reading.columns import series_length
from robeda_nb.reading.layout import Outline
from robeda_nb.reading.levels import factor_from, usable_name
from robeda_nb.reading.numerals import read_numbers
from robeda_nb.reading.options import Options
from robeda_nb.reading.sheet import Row, Sheet
from robeda_nb.reading.totals import last_is_total, note_total


def from_wide(outline: Outline, count: int, sheet: Sheet, options: Options) -> pd.DataFrame:
    """The factors of the rows, then those of the columns, and the response last."""
    body, header, drop = list(outline.body), outline.header, options.drop_totals
    across: list[int] = []
    for j in range(count, len(outline.names)):
        if drop is not False and outline.is_total(j):
            note_total(sheet, f'the column "{outline.names[j]}"')
        elif len(across) > 1 and outline.columns[j].is_remarks:
            sheet.notes.append(
                f'The column "{outline.names[j]}" holds no numbers, and is left out.'
            )
        else:
            across.append(j)
    if len(across) < 2:
        raise InputError('A wide table needs two or more columns of values. Try layout="long".')

    def place(i: int) -> str:
        return sheet.place(body[i // len(across)], across[i % len(across)])

    cells = [row.cells[j] for row in body for j in across]
    numbers, decimal = read_numbers(cells, place, sheet, options)
    values = np.reshape(numbers, (len(body), len(across)))
    while kind := last_is_total(
        values, [" ".join(r.cells[:count]).strip() for r in body], "row", drop
    ):
        note_total(sheet, sheet.quote(body.pop()), kind)
        values = values[:-1]
    while kind := last_is_total(values.T, [outline.names[j] for j in across], "column", drop):
        note_total(sheet, f'the column "{outline.names[across.pop()]}"', kind)
        values = values[:, :-1]

    label_rows = [row for row in header if sum(bool(row.cells[j]) for j in across) > 1]
    *names, response = _names(outline, count, across, label_rows, options)
    down: list[Sequence[Hashable]] = [
        factor_from([(row, j) for row in body], names[j], decimal, sheet, options)
        for j in range(count)
    ] or [range(1, len(body) + 1)]
    above: list[Sequence[Hashable]] = [
        factor_from([(row, j) for j in across], name, decimal, sheet, options)
        for row, name in zip(label_rows, names[len(down) :], strict=False)
    ] or [range(1, len(across) + 1)]
    factors = [[level for level in levels for _ in across] for levels in down]
    factors += [list(levels) * len(body) for levels in above]
    sheet.notes.append(
        f'The factors are named {listing(names)} (factors=), and the values "{response}" '
        "(response=)."
    )
    return pd.DataFrame({**dict(zip(names, factors, strict=True)), response: values.ravel()})


def _names(
    outline: Outline, count: int, across: list[int], label_rows: list[Row], options: Options
) -> list[str]:
    """Names for the row factors, the column factors and the response."""
    down = outline.names[:count] or [""]
    above = [_factor_name(row, count, across, outline) for row in label_rows] or [""]
    if corner := re.fullmatch(r"(.+?) ?\\ ?(.+)", down[-1]):  # as in: age \ group
        down[-1], above[-1] = corner.groups()
    for row in outline.header:  # one word above the column labels names their factor
        if row not in label_rows:
            above[0] = next((row.cells[j] for j in across if row.cells[j]), above[0])
    names = [
        usable_name(name) or (f"{default}{i}" if len(side) > 1 else default)
        for side, default in ((down, "row"), (above, "column"))
        for i, name in enumerate(side, 1)
    ]
    if options.factors and sorted(options.factors) != sorted(names):
        if len(options.factors) != len(names):
            raise InputError(f"factors must give {len(names)} names, in place of {listing(names)}.")
        names = list(map(usable_name, options.factors))
    names.append(usable_name(options.response or "value"))
    return [f"{name} {i + 1}" if name in names[:i] else name for i, name in enumerate(names)]


def _factor_name(row: Row, count: int, across: list[int], outline: Outline) -> str:
    """A name written beside a row of column labels, or the stem of labels like rep1, rep2."""
    if count and row.cells[count - 1] not in ("", *outline.names):
        return row.cells[count - 1]
    labels = [row.cells[j] for j in across if row.cells[j]]
    stem = re.fullmatch(r"(\D{2,}?)[ _.-]*\d+", labels[0])
    return stem.group(1) if stem and series_length(labels) == len(labels) else ""
