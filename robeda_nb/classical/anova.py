"""The classical analysis of variance table."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.errors import InputError
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import listing
from robeda_nb.classical.least_squares import LeastSquares, indicators, least_squares, mean_squares
from robeda_nb.tables import labels
from robeda_nb.tables.build import design_of
from robeda_nb.tables.design import Design, Line
from robeda_nb.tables.limits import refuse_above

_TYPES = {
    "I": "type I (sequential: each term is adjusted for those above it)",
    "II": "type II (each term is adjusted for all that do not contain it)",
}


@dataclass(frozen=True, eq=False, repr=False)
class Anova(Result):
    """A classical ANOVA. `table` has df, ss, ms, f and p by term, with the residual line last."""

    design: Design
    _table: pd.DataFrame
    type: str
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        return self._table.copy()

    def _summary(self) -> Summary:
        title = f"Analysis of variance of {self.design.response}, {_TYPES[self.type]}"
        return Summary(title, {"": self.table}, self.notes)


def anova(data: Any, formula: str | None = None, *, type: int | str = 1) -> Anova:
    """The least-squares ANOVA table: sequential (``type=1``) or type II (``type=2``).

    `data` and `formula` are as for `polish`. Degrees of freedom come from rank.
    """
    from scipy.special import fdtrc

    kind = {"1": "I", "I": "I", "sequential": "I", "2": "II", "II": "II"}.get(str(type))
    if kind is None:
        raise InputError(f"type must be 1 (sequential) or 2, not {type!r}.")
    written = design_of(data, formula)
    notes = [*written.notes, *rank_notes(written, least_squares(written).df)]
    design = without_aliased(written)
    fit = least_squares(design).fit(design.values)
    df, ss = fit.df.copy(), fit.ss.copy()
    if kind == "II":
        model = design.lines[:-1]
        for line in model[1:-1]:  # the final term is adjusted for all the others already
            others = [other for other in model if other != line and not other.contains(line)]
            adjusted = LeastSquares(design, [*others, line]).fit(design.values)
            df[line.position], ss[line.position] = adjusted.df[-2], adjusted.ss[-2]
        if lost := [line.name for line in model if fit.df[line.position] > 0 == df[line.position]]:
            notes.append(f"Adjusted for the other terms, nothing is left of {listing(lost)}.")
    ss = without_dust(design, ss)
    ms = mean_squares(ss, df)
    f = np.full(len(df), np.nan)
    if ms[-1] > 0:
        f[:-1] = ms[:-1] / ms[-1]
    elif df[-1]:
        notes.append("The model fits exactly, so there is no error to test against.")
    columns = {"df": df, "ss": ss, "ms": ms, "f": f, "p": fdtrc(df, df[-1], f)}
    return Anova(design, pd.DataFrame(columns, term_index(design)).iloc[1:], kind, tuple(notes))


def term_index(design: Design) -> pd.Index:
    """The names of all lines, as the index of a table."""
    return pd.Index([line.name for line in design.lines], name="term")


def without_dust(design: Design, ss: Floats) -> Floats:
    """Sums of squares, with those that are only rounding error set to zero."""
    return np.where(ss > len(design.values) * design.zero**2, ss, 0.0)


def nominal_df(design: Design, line: Line) -> int:
    """A term's degrees of freedom in a complete factorial."""
    return math.prod(design.shape[axis] - 1 for axis in line.axes)


def rank_notes(design: Design, df: Ints) -> list[str]:
    """Notes on aliased terms, and on what serves as error."""
    notes, last = [], design.lines[-1]
    aliased = [line for line in design.lines[1:-1] if not df[line.position]]
    if aliased:
        names = listing((f"{line.name}{_twin(design, line, df)}" for line in aliased), most=32)
        notes.append(f"Aliased with earlier terms, and so left out: {names}.")
    reduced = [
        f"{line.name} has {df[line.position]} of its {nominal_df(design, line)}"
        for line in design.lines[1:-1]
        if 0 < df[line.position] < nominal_df(design, line)
        and design.size(line) == math.prod(design.shape[axis] for axis in line.axes)
    ]
    if reduced:
        notes.append(f"Partly aliased with earlier terms: {listing(reduced)} degrees of freedom.")
    if not df[-1]:
        notes.append(
            "The model leaves no degrees of freedom for error. Leave out some terms, or use "
            "rb.effects and rb.screen if every factor has two levels."
        )
    elif not design.is_replicated and len(design.lines) == 2 ** len(design.factors) and not aliased:
        notes.append(
            "With one observation in each cell, the interaction "
            f"{design.term_name(last.axes)} serves as error."
        )
    return notes


def _twin(design: Design, line: Line, df: Ints) -> str:
    """' (with a:b)' if one earlier term accounts for an aliased one."""
    if len(design.lines) > 64 or len(design.values) > 1024:
        return ""

    def with_margins(*tops: Line) -> list[Line]:
        return [x for x in design.lines[: line.position] if any(t.contains(x) for t in tops)]

    for other in design.lines[: line.position]:
        if df[other.position] and (other.position == 0 or not line.contains(other)):
            lines = dict.fromkeys([*with_margins(line, other), other, line])
            if not LeastSquares(design, list(lines)).df[-2]:
                return f" (with {other.name})" if other.position else ""
    return ""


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


def without_aliased(design: Design) -> Design:
    """The design less the terms that have no degrees of freedom."""
    df = least_squares(design).df
    dropped = {line.axes for line in design.lines if not df[line.position]}
    if not dropped & set(design.terms):
        return design
    terms = tuple(axes for axes in design.terms if axes not in dropped)
    return replace(design, terms=terms, _layout={})
