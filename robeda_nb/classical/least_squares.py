"""Least squares for factorial designs, through cross-products of sparse indicator columns.

Nothing here is larger than observations times terms, or columns squared.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from robeda_nb.base.arrays import Bools, Floats, Ints
from robeda_nb.tables.design import Design, Line
from robeda_nb.tables.limits import MOST_COLUMNS, refuse_above

_DEPENDENT = 1e-9  # a column with less than this share of itself left adds nothing new


@dataclass(frozen=True)
class Fit:
    """Sums of squares for the lines in the order fitted, then the residuals."""

    df: Ints
    ss: Floats
    residuals: Floats
    coefficients: list[Floats]


def indicators(design: Design, lines: Sequence[Line], chosen: Sequence[Ints]) -> Any:
    """A sparse matrix with a row for each observation and a column for each chosen entry."""
    from scipy import sparse

    count, blocks = len(design.values), []
    for line, entries in zip(lines, chosen, strict=True):
        ones = (np.ones(count), design.entry_of(line), np.arange(count + 1))
        blocks.append(sparse.csr_array(ones, shape=(count, design.size(line))).tocsc()[:, entries])
    return sparse.hstack(blocks, format="csc")


class LeastSquares:
    """A design's lines, factorised in sequence so that any responses can be fitted."""

    def __init__(
        self, design: Design, lines: Sequence[Line] | None = None, kept: Bools | None = None
    ) -> None:
        from scipy.linalg import lapack, solve_triangular

        self.design = design
        self.lines = list(design.lines[:-1] if lines is None else lines)
        self.kept = np.ones(len(design.values), dtype=bool) if kept is None else kept
        self.entries = [_free_entries(design, line, self.lines) for line in self.lines]
        edges = np.cumsum([0, *map(len, self.entries)])
        refuse_above(
            int(edges[-1]), MOST_COLUMNS, "model columns", "Leave out the largest interactions."
        )
        self.matrix = indicators(design, self.lines, self.entries)
        used = self.matrix if kept is None else self.matrix.tocsr()[kept]
        products = (used.T @ used).toarray()
        self.scale = 1 / np.sqrt(np.maximum(products.diagonal(), 1))
        products *= self.scale
        products *= self.scale[:, None]

        # A Cholesky factor, grown a line at a time from the columns that add something new.
        factor, columns, df = np.zeros_like(products), np.zeros(0, dtype=int), []
        for first, end in zip(edges, edges[1:], strict=False):
            rank, new = len(columns), 0
            cross = products[columns, first:end]
            if cross.size:
                cross = solve_triangular(factor[:rank, :rank], cross, lower=True)
            left = products[first:end, first:end] - cross.T @ cross
            if left.diagonal().max(initial=0.0) > _DEPENDENT:
                block, pivots, new, _ = lapack.dpstrf(left, tol=_DEPENDENT, lower=1)
                pivots = pivots[:new] - 1
                factor[rank : rank + new, :rank] = cross[:, pivots].T
                factor[rank : rank + new, rank : rank + new] = np.tril(block[:new, :new])
                columns = np.concatenate([columns, first + pivots])
            df.append(new)
        self.edges, self.columns = edges, columns
        self.factor = factor[: len(columns), : len(columns)].copy()
        self.df = np.array([*df, self.kept.sum() - len(columns)])

    def fit(self, values: Floats) -> Fit:
        """Fit one value for each observation. Those not kept get a residual but have no say."""
        from scipy.linalg import solve_triangular

        centre = values[self.kept].mean()
        residuals, scale = values - centre, self.scale[self.columns]
        parts, solution = np.zeros(len(self.columns)), np.zeros(self.edges[-1])
        for _ in range(2):  # the second pass recovers the digits that cross-products lose
            totals = (self.matrix.T @ (residuals * self.kept))[self.columns] * scale
            part = solve_triangular(self.factor, totals, lower=True)
            parts += part
            solution[self.columns] += scale * solve_triangular(self.factor.T, part)
            residuals = values - centre - self.matrix @ solution
        solution[0] += centre
        ss = [float(part @ part) for part in np.split(parts, np.cumsum(self.df[:-2]))]
        ss[0] = self.kept.sum() * centre**2
        ss.append(float(np.square(residuals[self.kept]).sum()) if self.df[-1] else 0.0)
        coefficients = [np.zeros(self.design.size(line)) for line in self.lines]
        pieces = np.split(solution, self.edges[1:-1])
        for full, entries, piece in zip(coefficients, self.entries, pieces, strict=True):
            full[entries] = piece
        return Fit(self.df, np.array(ss), residuals, coefficients)


def least_squares(design: Design) -> LeastSquares:
    """The factorised model of a design, in the formula's order."""
    return design.remember("least squares", lambda: LeastSquares(design))


def mean_squares(ss: Floats, df: Ints) -> Floats:
    """Sums of squares over their degrees of freedom; NaN where there are none."""
    return ss / np.where(df > 0, df, np.nan)


def _free_entries(design: Design, line: Line, lines: Sequence[Line]) -> Ints:
    """A line's entries, less those that its margins make redundant: a factor's first level."""
    present = {other.axes for other in lines}
    free = np.ones(design.size(line), dtype=bool)
    for axis in line.axes:
        if tuple(other for other in line.axes if other != axis) in present:
            free &= design.codes[axis, design.example_of(line)] > 0
    return np.flatnonzero(free)
