"""Subtables and pandas tables as grids, or as heat maps when they are too large to read."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.cells import cells_of
from robeda_nb.base.text import decimals_for
from robeda_nb.scenes.panels import Cell, Grid, Heat, shortened
from robeda_nb.tables.design import group
from robeda_nb.tables.numbers import spread

MOST_ROWS, MOST_COLUMNS = 30, 16


@dataclass(frozen=True)
class Layout:
    """Where each entry of a subtable stands. The last factor runs across the top."""

    row_names: list[str]
    row_labels: list[list[str]]
    column_name: str
    column_labels: list[str]
    rows: Ints
    columns: Ints

    @classmethod
    def of(cls, index: pd.Index) -> "Layout":
        if not isinstance(index, pd.MultiIndex):
            place, name = np.arange(len(index)), str(index.name or "")
            if len(index) <= 10:
                return cls([], [[]], name, list(map(str, index)), 0 * place, place)
            if index.tolist() == (place + 1).tolist() and not name:  # a sample: five to a row
                rows, columns = np.divmod(place, 5)
                return cls([], [[]] * (rows[-1] + 1), "", [""] * 5, rows, columns)
            return cls([name], [[str(x)] for x in index], "", [""], place, 0 * place)
        codes, kept = np.array(index.codes), list(range(index.nlevels))
        if len(index) < math.prod(index.levshape) / 2:  # as in a Latin square: drop spare factors
            for level in list(kept):
                rest = [other for other in kept if other != level]
                if len(rest) >= 2 and len(group(codes[rest])[1]) == len(index):
                    kept = rest
        (rows, first_rows), (columns, first_columns) = map(
            group, (codes[kept[:-1]], codes[kept[-1:]])
        )
        names = [str(index.names[level] or "") for level in kept]
        row_labels = [[str(label[k]) for k in kept[:-1]] for label in index[first_rows]]
        column_labels = [str(label[kept[-1]]) for label in index[first_columns]]
        return cls(names[:-1], row_labels, names[-1], column_labels, rows, columns)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_labels), len(self.column_labels)

    @property
    def is_readable(self) -> bool:
        return self.shape[0] <= MOST_ROWS and self.shape[1] <= MOST_COLUMNS

    def grid(self, key: str, title: str, cell: Callable[[int], Cell], room: str = "") -> Grid:
        body = [[Cell("\N{MIDDLE DOT}", "faint")] * self.shape[1] for _ in self.row_labels]
        for entry, (i, j) in enumerate(zip(self.rows.tolist(), self.columns.tolist(), strict=True)):
            body[i][j] = cell(entry)
        header = [Cell(shortened(name, 12), "name") for name in self.row_names]
        rows = [header + [Cell(shortened(x, 12)) for x in self.column_labels]]
        above: list[str] = []
        for labels, cells in zip(self.row_labels, body, strict=True):
            # An outer label is written once, at the start of its block.
            new = [labels[: k + 1] != above[: k + 1] for k in range(len(labels))]
            heads = [Cell(shortened(x, 16) * is_new) for x, is_new in zip(labels, new, strict=True)]
            starts_block = len(labels) > 1 and new[-2] and bool(above)
            rows.append([_ruled(c) if starts_block else c for c in heads + cells])
            above = labels
        is_plain = self.column_name in ("", "column") or title.endswith(self.column_name)
        if self.row_names and title and not is_plain:
            title += f" ({shortened(self.column_name)} across)"
        return Grid(key=key, title=title, rows=rows, label_columns=len(header), room=room)

    def heat(self, key: str, title: str, values: Floats) -> Heat:
        shape, rows, columns = self.shape, self.rows, self.columns
        if 1 in shape:  # one factor: a strip, with its levels from left to right
            shape, rows, columns = (1, len(values)), 0 * rows, np.arange(len(values))
        elif shape[0] * shape[1] > 20 * len(values):  # too sparse: fold the entries into a square
            across = math.ceil(math.sqrt(len(values)))
            rows, columns = np.divmod(np.arange(len(values)), across)
            shape = (int(rows[-1]) + 1, across)
        matrix = np.full(shape, np.nan)
        matrix[rows, columns] = values
        limit = float(np.quantile(np.abs(values), 0.99)) or float(np.abs(values).max())
        legend = f"Heat map: orange is high and blue low, up to \N{PLUS-MINUS SIGN}{limit:.3g}"
        title = f"{title} ({len(values):,} entries: too many to read)"
        height = 2 if shape[0] == 1 else 18
        return Heat(key=key, title=title, values=matrix, limit=limit, legend=legend, height=height)


def _ruled(cell: Cell) -> Cell:
    return replace(cell, mark=f"{cell.mark} ruled")


def decimals_to_show(data: Floats, *derived: Floats) -> int:
    """Enough decimals to show the data exactly, and things derived from them to three figures."""
    most = max(0, 2 - math.floor(math.log10(float(spread(data)) or 1.0)))
    exact = decimals_for(data[:2000], most=most + 3)
    if exact < most + 3:
        most = max(most, exact + 1)
    return max(decimals_for(values[:2000], most=most) for values in (data, *derived))


def frame_grid(
    key: str,
    title: str,
    frame: pd.DataFrame,
    marks: Mapping[int, str] | None = None,
    most: int = 20,
    room: str = "",
) -> Grid:
    """A pandas table, with marks for some rows by position. A long one is cut, and says so."""
    cells = cells_of(frame, most, MOST_COLUMNS)
    rows = [
        [
            Cell(shortened(text, 44), ("" if numeric else "words ") + (marks or {}).get(i, ""))
            for text, numeric in zip(texts, cells.numeric, strict=True)
        ]
        for i, texts in enumerate([cells.header, *cells.rows], -1)
    ]
    if len(frame) > most:
        title += f" (the first {most} of {len(frame):,})"
    return Grid(key=key, title=title, rows=rows, label_columns=cells.labels, room=room)
