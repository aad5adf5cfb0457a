"""The cut-off for each line, and where it came from."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files

import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.outliers.flags import CUTOFFS
from robeda_nb.robust.settings import Settings
from robeda_nb.tables.design import Design, Line

USUAL = CUTOFFS["half-normal"]


def cutoffs_for(design: Design, settings: Settings) -> dict[Line, tuple[float, str]]:
    """A cut-off and its source for every line but the common term."""
    lines, asked = design.lines[1:], settings.cutoff
    if isinstance(asked, str):
        return {line: _optimal(design, line) for line in lines}
    if asked is not None and not isinstance(asked, Mapping):
        return dict.fromkeys(lines, (float(asked), "given"))
    chosen = dict.fromkeys(lines, (CUTOFFS[settings.rule], "default"))
    for term, value in (asked or {}).items():
        line = design.line(term)
        if line not in chosen:
            raise InputError("The common term is never flagged. Take it out of cutoff.")
        if chosen[line][1] == "given":
            raise InputError(f'cutoff names the line "{line.name}" twice. Give it one value.')
        chosen[line] = (float(value), "given")
    return chosen


@cache
def bundled() -> pd.DataFrame:
    """The table made by `robeda-nb cutoffs`. One sample is a table with one row."""
    with (files("robeda_nb.robust") / "cutoffs.csv").open() as stream:
        return pd.read_csv(stream, index_col=["rows", "columns"])


def _optimal(design: Design, line: Line) -> tuple[float, str]:
    if line.is_last and design.is_replicated:
        return USUAL, "the usual value: the table has no entry for replicates"
    if len(line.axes) > 2:
        return USUAL, "the usual value: the table stops at two factors"
    shape = (1, design.size(line))
    if len(line.axes) == 2:
        rows, columns = sorted(design.shape[axis] for axis in line.axes)
        crossed = all((axis,) in design.terms for axis in line.axes)
        if not crossed or design.size(line) < rows * columns:
            return USUAL, "the usual value: the table has no entry for nesting or empty cells"
        shape = (rows, columns)
    table = bundled()
    largest = max(c for r, c in table.index if (r == 1) == (shape[0] == 1))
    # Odd and even sizes behave differently, so a larger shape borrows from its own kind.
    nearest = tuple(sorted(n if n <= largest else largest - (n - largest) % 2 for n in shape))
    if nearest not in table.index or pd.isna(table.loc[nearest, "cutoff"]):
        return USUAL, f"the usual value: there is no stable optimum for {_shape_name(shape)}"
    row = table.loc[nearest]
    source = f"simulated for {_shape_name(nearest)} (95%: {row['low']:.2f} to {row['high']:.2f})"
    if nearest != shape:
        source += f", the nearest to {_shape_name(shape)} in the table"
    return float(row["cutoff"]), source


def _shape_name(shape: tuple[int, ...]) -> str:
    return f"a sample of {shape[1]}" if shape[0] == 1 else f"a {shape[0]} x {shape[1]} table"
