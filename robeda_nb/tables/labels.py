"""The labels of a design's observations and of its subtables' entries."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.errors import InputError
from robeda_nb.base.text import cell_name, listing
from robeda_nb.tables.design import COMMON, Design, Line, group
from robeda_nb.tables.numbers import parts


def row_index(design: Design) -> pd.Index:
    """The input's own index, or for a table its cells row by row."""
    if design.given_index is not None:
        return design.given_index
    return _labelled_rows(design, design.lines[-1])


def entry_index(design: Design, line: Line) -> pd.Index:
    """The label of each entry of a subtable, in the order in which the engine holds them."""

    def build() -> pd.Index:
        if not line.axes:
            return pd.Index([COMMON])
        rows = np.flatnonzero(design.observed)[design.example_of(line)]
        return _labelled_rows(design, line)[rows]

    return design.remember(("entry index", line), build)


def entry_name(design: Design, line: Line, entry: int) -> str:
    """An entry in words: 'dentist 5, method 3'."""
    if not line.axes:
        return COMMON
    index = entry_index(design, line)
    labels = design.remember(("entry labels", line), index.tolist)
    return ", ".join(f"{n} {x}" for n, x in zip(index.names, parts(labels[entry]), strict=True))


def subtable(design: Design, line: Line, values: Floats) -> pd.Series:
    """A subtable in the order of its levels, with NaN where every response was missing."""
    if not line.axes:
        return pd.Series(np.array(values), index=[COMMON], name=COMMON)
    number, first = group(_row_codes(design, line))
    full = np.full(len(first), np.nan)
    full[number[design.observed]] = values[design.entry_of(line)]
    return pd.Series(full, index=_labelled_rows(design, line)[first], name=line.name)


def wide(design: Design, line: Line, values: Floats) -> pd.DataFrame:
    """A subtable with its last factor across the top."""
    series = subtable(design, line, values)
    index = series.index
    if index.nlevels == 1:
        return series.to_frame()
    codes = np.array(index.codes)
    row, first = group(codes[:-1])
    body = np.full((len(first), len(index.levels[-1])), np.nan)
    body[row, codes[-1]] = series.to_numpy()
    return pd.DataFrame(body, index=index[first].droplevel(-1), columns=index.levels[-1])


def replicate_numbers(design: Design) -> Ints:
    """For each row of the input, how many earlier rows share its cell."""
    cell = group(design.all_codes)[0]
    return pd.Series(cell).groupby(cell).cumcount().to_numpy()


def find_cells(design: Design, cells: Any, option: str) -> list[tuple[int, int]]:
    """The positions of a two-way table's cells, given by their labels. Repeats count once."""
    example = f"[({design.levels[0][0]!r}, {design.levels[1][0]!r})]"
    if isinstance(cells, str) or not np.iterable(cells):
        raise InputError(f"{option} must be a list of (row, column) labels, like {example}.")
    places = [{level: i for i, level in enumerate(levels)} for levels in design.levels]
    found: dict[tuple[int, int], None] = {}
    for cell in cells:
        if not isinstance(cell, tuple | list | np.ndarray) or len(cell) != 2:
            raise InputError(
                f"{option} must be a list of (row, column) labels, like {example}, "
                f"but it holds {cell!r}."
            )
        for factor, place, label in zip(design.factors, places, cell, strict=True):
            if not isinstance(label, Hashable) or label not in place:
                raise InputError(
                    f"Cell {cell_name(tuple(cell))} is not in the table: there is no {factor} "
                    f"{label!r}. The labels are {listing(map(repr, place))}."
                )
        found[places[0][cell[0]], places[1][cell[1]]] = None
    return list(found)


def _row_codes(design: Design, line: Line) -> Ints:
    codes = design.all_codes[list(line.axes)]
    if line.is_last and design.given_codes is not None:
        replicate = replicate_numbers(design)
        if replicate.any():
            return np.vstack([codes, replicate])
    return codes


def _labelled_rows(design: Design, line: Line) -> pd.Index:
    def build() -> pd.Index:
        codes = _row_codes(design, line)
        names = [design.factors[axis] for axis in line.axes]
        levels = [pd.Index(list(design.levels[axis]), tupleize_cols=False) for axis in line.axes]
        if len(codes) > len(names):
            names.append(next(n for n in ("replicate", "repeat", "repeat no.") if n not in names))
            levels.append(pd.Index(np.arange(1, codes[-1].max() + 2)))
        if len(names) == 1:
            return levels[0][codes[0]].rename(names[0])
        return pd.MultiIndex(levels=levels, codes=list(codes), names=names)

    return design.remember(("labelled rows", line), build)


def cell_index(design: Design, places: Any) -> pd.Index:
    """The labels of a two-way table's cells, given by their positions."""
    levels = [pd.Index(list(each), tupleize_cols=False) for each in design.levels]
    codes = np.array(places, dtype=int).reshape(-1, 2).T
    return pd.MultiIndex(levels=levels, codes=list(codes), names=design.factors)
