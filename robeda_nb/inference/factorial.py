"""Any design that leaves residuals, or has error strata: F tests by least squares."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.classical.aliasing import without_aliased
from robeda_nb.classical.breakdown import Breakdown, Error, breakdown
from robeda_nb.classical.hypotheses import TYPES
from robeda_nb.classical.least_squares import least_squares
from robeda_nb.classical.strata import MOST_FILLED, with_units_fixed
from robeda_nb.inference.model import Axes, Estimates, Responses, Test, error_misfits, gaps_of
from robeda_nb.outliers.finder import find_suspects
from robeda_nb.outliers.suspects import Search
from robeda_nb.tables.design import Design
from robeda_nb.tables.labels import entry_index


class Factorial:
    """A `Model`. Suspects are sought among the residuals of the lowest stratum."""

    def __init__(self, design: Design, aliases: Mapping[Axes, Sequence[str]]) -> None:
        self.design, self.aliases = design, aliases
        self._lines = {line.axes: line for line in without_aliased(design).lines[1:-1]}
        self.terms: Sequence[Axes] = list(self._lines)
        self.lowest = least_squares(with_units_fixed(design))

    def groups(self, term: Axes) -> tuple[pd.Index, Ints]:
        line = self._lines[term]
        return entry_index(self.design, line), self.design.entry_of(line)

    def search(self, responses: Responses, false_alarm: float, seed: int) -> Search:
        most = MOST_FILLED if self.design.errors else math.inf
        return find_suspects(
            self.lowest, responses.values, responses.rounding, false_alarm, seed, most
        )

    def fit(self, responses: Responses, aside: Sequence[int]) -> "FactorialFit":
        squares = breakdown(self.design.with_values(responses.values), None, aside)
        return FactorialFit(squares, responses.rounding.variance)

    def gaps(self, responses: Responses, aside: Sequence[int]) -> Floats:
        return gaps_of(self.lowest.without(aside), responses.values)

    def misfits(self, columns: Floats, aside: Sequence[int], least_variance: float) -> Floats:
        model = self.lowest.without(aside)
        residuals = model.solve(columns).residuals[model.kept]
        return error_misfits(residuals, model.error_df, least_variance)


@dataclass(frozen=True)
class FactorialFit:
    """A `Fitted`."""

    squares: Breakdown
    least_variance: float

    def _variance(self, error: Error) -> float:
        return error.ss / error.df if error.ss else self.least_variance

    @cached_property
    def tests(self) -> dict[Axes, Test]:
        tests = {}
        for term in self.squares.terms:
            error = self.squares.errors[term.stratum]
            if term.df and error.df:
                tests[term.line.axes] = Test.of(term.ss, term.df, self._variance(error), error.df)
        return tests

    @property
    def is_exact(self) -> bool:
        lowest = self.squares.errors[-1]
        return lowest.df > 0 and not lowest.ss

    @property
    def error_df(self) -> int:
        return self.squares.errors[-1].df

    @property
    def notes(self) -> Sequence[str]:
        do_types_agree = self.squares.design.is_full_factorial
        if self.squares.kind == "III" and len(self.squares.terms) > 1 and not do_types_agree:
            return [*self.squares.notes, f"The tests are of {TYPES['III']}."]
        return self.squares.notes

    def estimates(self, term: Axes, alpha: float) -> Estimates:
        line = next(line for line in self.squares.design.lines if line.axes == term)
        values, shares = self.squares.means(line)
        pairs = zip(shares, self.squares.errors, strict=True)
        usable = [(share, error) for share, error in pairs if error.df]
        if term not in self.tests:
            usable = []
        covariances = [share * self._variance(error) for share, error in usable]
        return Estimates(values, covariances, [error.df for _, error in usable])
