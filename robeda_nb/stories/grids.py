"""Subtables and pandas tables as grids of numbers, as tiles of colour, or as heat maps."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.cells import cells_of
from robeda_nb.base.text import decimals_for
from robeda_nb.scenes.panels import Cell, Grid, Heat, Size, Tiles, shortened, text_width
from robeda_nb.tables.design import Design, group
from robeda_nb.tables.labels import cell_index
from robeda_nb.tables.numbers import parts, spread

MOST_ROWS, MOST_COLUMNS = 30, 16
SHORT_HEAD = 5  # letters
CellOf = Callable[[int], Cell]


@dataclass(frozen=True)
class Layout:
    """Where each entry of a subtable stands. The last factor runs across the top.

    `spare` are the factors that rows and columns leave out, as a Latin square's treatments.
    """

    index: pd.Index
    row_names: list[str]
    row_labels: list[list[str]]
    column_name: str
    column_labels: list[str]
    rows: Ints
    columns: Ints
    spare: tuple[int, ...] = ()

    @classmethod
    def of(cls, index: pd.Index) -> "Layout":
        if not isinstance(index, pd.MultiIndex):
            return cls._of_one_factor(index)
        codes, kept = np.array(index.codes), _needed_factors(index)
        rows, first_rows = group(codes[kept[:-1]])
        columns, first_columns = group(codes[kept[-1:]])
        names = [str(index.names[level] or "") for level in kept]
        row_labels = [[str(label[k]) for k in kept[:-1]] for label in index[first_rows]]
        column_labels = [str(label[kept[-1]]) for label in index[first_columns]]
        spare = tuple(level for level in range(index.nlevels) if level not in kept)
        return cls(index, names[:-1], row_labels, names[-1], column_labels, rows, columns, spare)

    @classmethod
    def of_table(cls, design: Design) -> "Layout":
        """Every cell of a two-way table, row by row, whether it is filled or not."""
        rows, columns = np.indices(design.shape).reshape(2, -1)
        down, across = (list(map(str, levels)) for levels in design.levels)
        index, names = cell_index(design, np.column_stack([rows, columns])), design.factors
        return cls(index, [names[0]], [[x] for x in down], names[1], across, rows, columns)

    @classmethod
    def _of_one_factor(cls, index: pd.Index) -> "Layout":
        place, name = np.arange(len(index)), str(index.name or "")
        if is_unlabelled(index) and len(index) > 5:  # a sample: five to a row
            rows, columns = np.divmod(place, 5)
            return cls(index, [], [[]] * (rows[-1] + 1), "", [""] * 5, rows, columns)
        labels = list(map(str, index))
        if len(index) <= 10 and sum(map(text_width, labels)) < 24:
            return cls(index, [], [[]], name, labels, 0 * place, place)
        return cls(index, [name], [[label] for label in labels], "", [""], place, 0 * place)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_labels), len(self.column_labels)

    @property
    def is_readable(self) -> bool:
        return self.shape[0] <= MOST_ROWS and self.shape[1] <= MOST_COLUMNS

    @cached_property
    def names(self) -> list[str]:
        """Each entry in words."""
        return [named(self.index, label) for label in self.index]

    @property
    def _across(self) -> str:
        """The columns' factor, unless their labels already say it."""
        name = self.column_name
        is_said = all(label.casefold().startswith(name.casefold()) for label in self.column_labels)
        return "" if is_said or not self.row_names else shortened(name)

    def _body(self, cell: CellOf) -> list[list[Cell | None]]:
        body: list[list[Cell | None]] = [[None] * self.shape[1] for _ in self.row_labels]
        for entry, (i, j) in enumerate(zip(self.rows.tolist(), self.columns.tolist(), strict=True)):
            body[i][j] = cell(entry)
        return body

    @property
    def _new_labels(self) -> list[list[str]]:
        """The rows' labels, with an outer one written once, at the start of its block."""
        written: list[list[str]] = []
        for labels, above in zip(self.row_labels, [[], *self.row_labels], strict=False):
            written.append(
                [x if labels[: k + 1] != above[: k + 1] else "" for k, x in enumerate(labels)]
            )
        return written

    def grid(self, key: str, title: str, cell: CellOf, widest: str = "") -> Grid:
        body = self._body(lambda entry: replace(cell(entry), name=self.names[entry]))
        header = [Cell(shortened(name, 12), "name") for name in self.row_names]
        rows = [header + _column_heads(self.column_labels)]
        for labels, cells in zip(self._new_labels, body, strict=True):
            line = [Cell(shortened(x, 16)) for x in labels]
            line += [each or Cell("\N{MIDDLE DOT}", "faint", name="no entry") for each in cells]
            if len(rows) > 1 and any(labels[:-1]):
                line = [replace(each, mark=f"{each.mark} ruled") for each in line]
            rows.append(line)
        has_header = any(each.text for each in rows[0])
        return Grid(
            key=key,
            title=title,
            rows=rows if has_header else rows[1:],
            label_columns=len(header),
            has_header=has_header,
            widest=widest,
            across=self._across,
        )

    def tiles(self, key: str, title: str, cell: CellOf, side: float) -> Tiles:
        """Levels are written only where they fit. The enlarged table has them all."""
        fits = side >= 0.8
        across = fits and 0.72 * max(map(text_width, self.column_labels)) <= side
        written = 2 if len(self.row_names) == 2 else 1
        down = [
            "\N{EN SPACE}".join(shortened(label, 7) for label in labels[:written])
            for labels in self._new_labels
            if labels and fits
        ]
        return Tiles(
            key=key,
            title=title,
            rows=self._body(cell),
            tile=(side, side),
            row_labels=down,
            column_labels=self.column_labels if across and any(self.column_labels) else (),
        )

    def heat(self, key: str, title: str, values: Floats, limit: float, size: Size) -> Heat:
        shape, rows, columns = self.shape, self.rows, self.columns
        if 1 in shape:  # one factor: a strip, with its levels from left to right
            shape, rows, columns = (1, len(values)), 0 * rows, np.arange(len(values))
        elif shape[0] * shape[1] > 20 * len(values):  # too sparse: fold the entries into a square
            across = math.ceil(math.sqrt(len(values)))
            rows, columns = np.divmod(np.arange(len(values)), across)
            shape = (int(rows[-1]) + 1, across)
        matrix = np.full(shape, np.nan)
        matrix[rows, columns] = values
        return Heat(
            key=key,
            title=title,
            values=matrix,
            limit=limit,
            legend=f"{len(values):,} entries: too many to read",
            width=size[0],
            height=2 if shape[0] == 1 else size[1],
        )


def _column_heads(labels: list[str]) -> list[Cell]:
    """If any is long, all are set small, and a long one goes on two lines if it has a space."""
    if all(len(label) <= SHORT_HEAD for label in labels):
        return [Cell(label) for label in labels]
    heads = []
    for label in labels:
        lines = label.split(maxsplit=1) if len(label) > SHORT_HEAD else [label]
        heads.append(Cell("\n".join(shortened(line, 12) for line in lines), "name"))
    return heads


def _needed_factors(index: pd.MultiIndex) -> list[int]:
    """All the factors, or in a sparse design just enough to tell its entries apart."""
    codes, kept = np.array(index.codes), list(range(index.nlevels))
    if len(index) >= math.prod(index.levshape) / 2:
        return kept

    def is_a_place(level: int) -> bool:
        name = str(index.names[level]).casefold()
        return name.startswith(("row", "col")) or index.levels[level].dtype.kind in "iuf"

    for level in sorted(kept, key=is_a_place):
        rest = [other for other in kept if other != level]
        if len(rest) >= 2 and len(group(codes[rest])[1]) == len(index):
            kept = rest
    return kept


def is_unlabelled(index: pd.Index) -> bool:
    """Whether the entries are only counted off, so that their labels say nothing."""
    if index.nlevels > 1 or index.name or index.dtype.kind not in "iu":
        return False
    return bool(index.is_monotonic_increasing and index[0] <= 2)


def named(index: pd.Index, label: object) -> str:
    """One entry by its levels: 'dentist 5, method 3'."""
    if is_unlabelled(index):
        return f"value {label}"
    pairs = zip(index.names, parts(label), strict=False)
    return ", ".join(str(level) if name is None else f"{name} {level}" for name, level in pairs)


def decimals_to_show(data: Floats, *derived: Floats, spare: int = 1) -> int:
    """Enough decimals to show the data exactly, and things derived from them to three figures.

    Derived things may have `spare` more decimals than the data, even beyond three figures.
    """
    most = max(0, 2 - math.floor(math.log10(float(spread(data)) or 1.0)))
    exact = decimals_for(data[:2000], most=most + 3)
    if exact < most + 3:
        most = max(most, exact + spare)
    return max(decimals_for(values[:2000], most=most) for values in (data, *derived))


def first_of(shown: int, count: int) -> str:
    """The end of a title, if not everything is shown."""
    return f" (the first {shown} of {count:,})" if shown < count else ""


def frame_grid(
    key: str,
    title: str,
    frame: pd.DataFrame,
    marks: Mapping[int, str] | None = None,
    most: int = 20,
    widest: str = "",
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
    title += first_of(most, len(frame))
    return Grid(key=key, title=title, rows=rows, label_columns=cells.labels, widest=widest)
