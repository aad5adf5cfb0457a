"""The classical analysis of variance table."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.classical.breakdown import Breakdown, breakdown
from robeda_nb.classical.hypotheses import TYPES
from robeda_nb.classical.least_squares import indicators, mean_squares
from robeda_nb.tables import labels
from robeda_nb.tables.build import design_of
from robeda_nb.tables.design import RESIDUALS, Design
from robeda_nb.tables.limits import refuse_above

_SPELLINGS = {"1": "I", "sequential": "I", "2": "II", "3": "III"}


@dataclass(frozen=True, eq=False, repr=False)
class Anova(Result):
    """A classical ANOVA. `table` has df, ss, ms, f and p by term, with the residual line last.

    With `Error()` in the formula, each stratum's terms are followed by its own residual line.
    """

    design: Design
    _table: pd.DataFrame
    type: str
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        return self._table.copy()

    def _summary(self) -> Summary:
        title = f"Analysis of variance of {self.design.response}, {TYPES[self.type]}"
        return Summary(title, {"": self.table}, self.notes)


@shows_progress
def anova(data: Any, formula: str | None = None, *, type: int | str = 1) -> Anova:
    """The least-squares ANOVA table: sequential (``type=1``), or of type 2 or 3.

    `data` and `formula` are as for `polish`. Degrees of freedom come from rank. For a split plot or
    subsamples, name the units as in ``"yield ~ variety*nitrogen + Error(block/variety)"``.
    """
    kind = _SPELLINGS.get(str(type), str(type))
    if kind not in TYPES:
        raise InputError(f"type must be 1 (sequential), 2 or 3, not {type!r}.")
    design = design_of(data, formula, strata=True)
    squares = breakdown(design, kind)
    notes = [*design.notes, *squares.notes]
    if any(error.df and not error.ss for error in squares.errors):
        notes.append("The model fits exactly, so there is no error to test against.")
    strata = [_stratum_table(squares, number) for number in range(len(squares.errors))]
    if not design.errors:
        return Anova(squares.design, strata[0], kind, tuple(notes))
    pairs = zip(strata, squares.errors, strict=True)
    table = pd.concat([rows.assign(stratum=error.name) for rows, error in pairs])
    return Anova(squares.design, table[table["df"] > 0], kind, tuple(notes))


def _stratum_table(squares: Breakdown, number: int) -> pd.DataFrame:
    """The terms of one stratum, and then its error."""
    from scipy.special import fdtrc

    terms, error = [t for t in squares.terms if t.stratum == number], squares.errors[number]
    df = np.array([*(term.df for term in terms), error.df])
    ss = np.array([*(term.ss for term in terms), error.ss])
    ms, f = mean_squares(ss, df), np.full(len(df), np.nan)
    if ms[-1] > 0:
        f[:-1] = ms[:-1] / ms[-1]
    is_lowest = number == len(squares.errors) - 1
    last = squares.design.lines[-1].name if is_lowest else f"{RESIDUALS} ({error.name})"
    index = pd.Index([*(term.line.name for term in terms), last], name="term")
    return pd.DataFrame({"df": df, "ss": ss, "ms": ms, "f": f, "p": fdtrc(df, df[-1], f)}, index)


def term_index(design: Design) -> pd.Index:
    """The names of all lines, as the index of a table."""
    return pd.Index([line.name for line in design.lines], name="term")


@shows_progress
def incidence(data: Any, formula: str | None = None) -> pd.DataFrame:
    """The incidence matrix: a row for each observation, with a 1 under each entry it contains."""
    design = design_of(data, formula)
    lines = design.lines[:-1]
    sizes = [design.size(line) for line in lines]
    refuse_above(
        len(design.values) * sum(sizes), 20_000_000, "entries in the matrix", "Show a part."
    )
    matrix = indicators(design, lines, [np.arange(size) for size in sizes]).astype(np.int8)
    names = [
        (line.name, ", ".join(map(str, labels.parts(label))) if line.axes else "")
        for line in lines
        for label in labels.entry_index(design, line)
    ]
    columns = pd.MultiIndex.from_tuples(names, names=["term", "entry"])
    return pd.DataFrame(matrix.toarray(), labels.row_index(design)[design.observed], columns)
