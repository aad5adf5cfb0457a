"""Replacement values for marked cells of a two-way table, after Farnsworth (2023)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints, locked
from robeda_nb.base.errors import InputError, Unavailable
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import counted, listing
from robeda_nb.classical.anova import Anova, anova
from robeda_nb.classical.least_squares import least_squares
from robeda_nb.classical.means import by_means
from robeda_nb.outliers.exact import Exact, exact_solution
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.tables.build import as_frame, as_matrix, two_way_design
from robeda_nb.tables.design import Design
from robeda_nb.tables.labels import cell_index, find_cells
from robeda_nb.tables.limits import refuse_above
from robeda_nb.tables.structure import linked_groups

MOST_EQUATIONS = 4_000
MOST_UPDATES = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class Replacement(Result):
    """The values that fit the rest of a table exactly, and the analysis with them in place.

    The cells are the marked ones in the order given, and then any that were empty.
    """

    design: Design
    kept: Design
    places: Ints
    marked: int
    solution: Floats

    @cached_property
    def index(self) -> pd.Index:
        return cell_index(self.design, self.places)

    @property
    def observed(self) -> Floats:
        return as_matrix(self.design)[tuple(self.places.T)]

    @property
    def values(self) -> pd.Series:
        """The replacement value of each cell."""
        return pd.Series(self.solution, self.index, name="replacement", copy=True)

    @property
    def outlying(self) -> pd.Series:
        """Observation minus replacement; NaN for a cell that was empty."""
        return pd.Series(self.observed - self.solution, self.index, name="outlying")

    @property
    def matrix(self) -> pd.DataFrame:
        """M, the coefficients of the equations."""
        refuse_above(
            len(self.places), MOST_EQUATIONS, "rows of M to show", "Mark fewer cells.", Unavailable
        )
        return pd.DataFrame(coefficients(self.design.shape, self.places), self.index, self.index)

    @property
    def rhs(self) -> pd.Series:
        """The right side: mn times the additive fit of the table with zeros in the cells."""
        return pd.Series(right_side(self.zeroed, self.places), self.index, name="right side")

    @property
    def zeroed(self) -> Floats:
        return np.nan_to_num(as_matrix(self.kept))

    @property
    def filled(self) -> Floats:
        table = as_matrix(self.kept)
        table[tuple(self.places.T)] = self.solution
        return table

    @property
    def adjusted(self) -> pd.DataFrame:
        """The table with the replacement values in place."""
        return as_frame(self.design, self.filled)

    @cached_property
    @shows_progress
    def fit(self) -> Decomposition:
        """The additive fit of the adjusted table. Its residuals are zero in the replaced cells."""
        return by_means(Decomposition.unswept(_as_table(self.design, self.filled)))

    @cached_property
    def before(self) -> Decomposition:
        """The least-squares fit of the table as it was given."""
        return by_means(Decomposition.unswept(self.design))

    @cached_property
    @shows_progress
    def anova(self) -> Anova:
        """Least squares on the kept cells, with each factor adjusted for the other."""
        result = anova(self.kept, type=2)
        return replace(result, notes=(*result.notes, *self.notes))

    @cached_property
    @shows_progress
    def exact(self) -> Exact | None:
        """The same answer in fractions, for a small table of integers or short decimals."""
        if len(self.places) > 12 or len(self.design.given) > 400:
            return None
        matrix = coefficients(self.design.shape, self.places)
        return exact_solution(
            as_frame(self.design, as_matrix(self.design)), self.places, matrix, self.index
        )

    @cached_property
    @shows_progress
    def updates(self) -> Floats:
        """Yates's iteration: the start, then each new value as the cells are visited in turn."""
        (m, n), start = self.design.shape, float(self.kept.values.mean())
        table = np.nan_to_num(as_matrix(self.kept) - start)
        rows, columns, total = table.sum(axis=1), table.sum(axis=0), table.sum()
        updates, largest = [start], np.inf
        while largest > 100 * self.design.zero and len(updates) < MOST_UPDATES:
            largest = 0.0
            for i, j in self.places.tolist():
                own = table[i, j]
                others = m * (rows[i] - own) + n * (columns[j] - own) - (total - own)
                change = others / ((m - 1) * (n - 1)) - own
                table[i, j] += change
                rows[i], columns[j], total = rows[i] + change, columns[j] + change, total + change
                updates.append(start + table[i, j])
                largest = max(largest, abs(change))
        return locked(np.array(updates))

    @property
    def iteration(self) -> pd.DataFrame:
        """Yates's one-at-a-time method: each cell's value at the start and after each pass."""
        count = len(self.places)
        passes = self.updates[1:].reshape(-1, count) if count else np.zeros((0, 0))
        rows = np.vstack([np.full(count, self.updates[0]), passes])
        return pd.DataFrame(rows, columns=self.index).rename_axis("pass")

    @property
    def notes(self) -> tuple[str, ...]:
        empty, count = len(self.places) - self.marked, len(self.places)
        notes = []
        if empty:
            notes.append(f"{counted(empty, 'empty cell')} filled in as well.")
        if count:
            lost = counted(count, "degree")
            notes.append(f"The error has lost {lost} of freedom, one for each value.")
        return tuple(notes)

    def _summary(self) -> Summary:
        table = pd.DataFrame({"observed": self.observed, "replacement": self.solution}, self.index)
        table["outlying"] = self.outlying
        if self.exact and any(value.denominator > 1 for value in self.exact.values):
            table["exact replacement"] = self.exact.values.map(str)
            table["exact outlying"] = self.exact.outlying.map(str, na_action="ignore")
        tables = {"": table, "ANOVA, each factor adjusted for the other": self.anova.table}
        title = f"Replacement values for {counted(len(self.places), 'cell')}"
        return Summary(title, tables, self.anova.notes)


def coefficients(shape: Sequence[int], places: Ints) -> Ints:
    """M: (m-1)(n-1) for a cell with itself, -(m-1) within a row, -(n-1) within a column, else 1."""
    (m, n), (rows, columns) = shape, places.T
    return (1 - m * (rows[:, None] == rows)) * (1 - n * (columns[:, None] == columns))


def right_side(zeroed: Any, places: Ints) -> Any:
    """mn times the fitted values at the places: m(row total) + n(column total) - grand total."""
    (m, n), (rows, columns) = zeroed.shape, places.T
    return m * zeroed.sum(axis=1)[rows] + n * zeroed.sum(axis=0)[columns] - zeroed.sum()


@shows_progress
def replace_outliers(
    table: Any, cells: Iterable[tuple[Any, Any]] = (), *, formula: str | None = None
) -> Replacement:
    """Replace the marked cells, and fill the empty ones, with values that the rest imply.

    Parameters
    ----------
    table
        A two-way table, or a long DataFrame with a two-factor `formula`.
    cells
        (row, column) labels. Unlabelled rows and columns are numbered from 1.
    """
    design = two_way_design(table, formula, "replace_outliers")
    return replacement_at(design, find_cells(design, cells, "cells"))


def replacement_at(design: Design, marked: Sequence[tuple[int, int]]) -> Replacement:
    """`replace_outliers` for cells given by position."""
    from scipy.linalg import solve

    table = as_matrix(design)
    marked = [place for place in marked if not np.isnan(table[place])]
    places = np.array([*marked, *np.argwhere(np.isnan(table))], dtype=int).reshape(-1, 2)
    table[tuple(places.T)] = np.nan
    kept = _as_table(design, table)
    _check_unique(kept)
    if len(places) <= MOST_EQUATIONS:
        centre = np.median(kept.values)  # solving about the centre keeps more digits
        rhs = right_side(np.nan_to_num(table - centre), places)
        matrix = coefficients(design.shape, places).astype(float)
        solution = centre + solve(matrix, rhs, assume_a="pos") if len(places) else rhs
    else:  # the same values, without a matrix too large to hold
        common, rows, columns = least_squares(kept).fit(kept.values).coefficients
        solution = common + rows[places[:, 0]] + columns[places[:, 1]]
    return Replacement(design, kept, places, len(marked), locked(solution))


def _as_table(design: Design, table: Floats) -> Design:
    return Design(
        design.response, design.factors, design.levels, ((0,), (1,)), locked(table.ravel())
    )


def _check_unique(kept: Design) -> None:
    for axis, (factor, levels) in enumerate(zip(kept.factors, kept.levels, strict=True)):
        unused = np.flatnonzero(np.bincount(kept.codes[axis], minlength=len(levels)) == 0)
        if unused.size:
            raise InputError(
                f"There is no unique answer: every cell of {factor} "
                f"{listing(levels[i] for i in unused)} is marked or empty, so nothing fixes its "
                f"level. Keep one of its cells, or leave that {factor} out."
            )
    groups = linked_groups(kept, (0, 1), kept.codes)
    if len(groups) > 1:
        raise InputError(
            "There is no unique answer: the kept cells are disconnected. No row or column links "
            f"the groups {listing(groups, most=4)}. Keep a cell that joins them."
        )
