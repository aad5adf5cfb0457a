"""Replacement values and their additive fit in exact fractions."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Ints
from robeda_nb.base.result import Result, Summary


@dataclass(frozen=True, eq=False, repr=False)
class Exact(Result):
    """Series of Fractions by cell (`values`, `outlying`) and by level (`rows`, `columns`)."""

    values: pd.Series
    outlying: pd.Series
    common: Fraction
    rows: pd.Series
    columns: pd.Series

    def _summary(self) -> Summary:
        tables = {
            "": pd.DataFrame({"replacement": self.values, "outlying": self.outlying}),
            "Row effects": self.rows.to_frame("effect"),
            "Column effects": self.columns.to_frame("effect"),
        }
        return Summary(f"In exact fractions, with common term {self.common}", tables)


def exact_solution(
    given: pd.DataFrame, places: Ints, matrix: Ints, index: pd.Index
) -> Exact | None:
    """Solve the equations in fractions, or return None if the data have long decimals."""
    numbers = given.to_numpy()
    table = np.array([Fraction(repr(x)) for x in np.nan_to_num(numbers).ravel().tolist()])
    if any(1000 % value.denominator or abs(value) > 1e12 for value in table):
        return None
    table, at = table.reshape(numbers.shape), tuple(places.T)
    observed = table[at]
    table[at] = Fraction(0)
    common, rows, columns = _additive_fit(table)
    rhs = table.size * (common + rows[at[0]] + columns[at[1]])

    # Gauss-Jordan elimination. M is positive definite, so no pivot is ever zero.
    system = np.column_stack([matrix.astype(object) * Fraction(1), rhs])
    for i in range(len(system)):
        pivot_row = system[i] / system[i, i]
        system = system - np.outer(system[:, i], pivot_row)
        system[i] = pivot_row
    table[at] = values = system[:, -1]

    common, rows, columns = _additive_fit(table)
    outlying = np.where(np.isnan(numbers[at]), np.nan, observed - values)
    return Exact(
        pd.Series(values, index, dtype=object),
        pd.Series(outlying, index, dtype=object),
        common,
        pd.Series(rows, given.index),
        pd.Series(columns, given.columns),
    )


def _additive_fit(table: np.ndarray) -> tuple[Fraction, np.ndarray, np.ndarray]:
    (m, n), common = table.shape, table.sum() / table.size
    return common, table.sum(axis=1) / n - common, table.sum(axis=0) / m - common
