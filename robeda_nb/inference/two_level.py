"""Two-level designs that are unreplicated, or have centre points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.text import counted, listing
from robeda_nb.classical.projection import Projection, Solution
from robeda_nb.inference.model import (
    CURVATURE,
    Axes,
    Estimates,
    Responses,
    Test,
    error_misfits,
    gaps_of,
)
from robeda_nb.outliers.finder import find_suspects
from robeda_nb.outliers.suspects import Search, Suspect, SuspectGroup
from robeda_nb.screening import scales
from robeda_nb.screening.bad_run import bad_run, log_likelihood, reach, slip_in
from robeda_nb.screening.coding import Runs
from robeda_nb.screening.contrasts import spare_contrasts
from robeda_nb.screening.effects import alias_groups
from robeda_nb.screening.methods import null_ratios, tail
from robeda_nb.tables.design import Design, Line, group
from robeda_nb.tables.labels import entry_index
from robeda_nb.tables.numbers import dust_level

FEWEST_RUNS = 8  # with fewer, the small effects say too little about the noise
FEWEST_PURE_DF = 2  # pure error on fewer degrees of freedom is a worse guide than they are


@dataclass(frozen=True)
class Blocks:
    """A factor that only sorts the runs into blocks, and each run's block."""

    name: str
    numbers: Ints

    def confound(self, contrast: Floats) -> bool:
        return bool(np.bincount(self.numbers, contrast).any())


class TwoLevel:
    """A `Model`, whose rows are all the runs given, with or without a response.

    `signs` has every contrast of the corners if they are unreplicated and the formula takes most of
    those contrasts. The bad-run check is then made. If there is no pure error either, the design
    `is_screened`: its noise is judged from its small effects, by Lenth's method. Contrasts
    that are confounded with `blocks` take no part in anything.
    """

    def __init__(self, design: Design, runs: Runs, seed: int, blocks: Blocks | None = None) -> None:
        self.design, self.runs, self.seed = design, runs, seed
        self.corners, self.rows = np.flatnonzero(~runs.is_centre), np.flatnonzero(design.observed)
        self.blocks = blocks
        self.aliases: Mapping[Axes, Sequence[str]] = {
            term: names
            for term, names in alias_groups(runs.corners).items()
            if term and not (blocks and blocks.confound(runs.contrast(term)))
        }
        columns = {term: runs.contrast(term) for term in self.aliases}
        self.signs, self.spare_terms = self._every_contrast(list(columns.values()))
        if runs.is_centre[self.rows].any():
            columns[CURVATURE] = runs.is_centre.astype(int)
        self.terms: Sequence[Axes] = list(columns)
        matrix = np.column_stack([np.ones(len(runs.signs)), *columns.values()])

        # A corner with no response is filled in like a bad run, so it stays in the fit.
        kept = design.observed | (~runs.is_centre & (self.signs is not None))
        self.projection = Projection(matrix, np.arange(len(columns) + 2), kept)
        pure_df = len(self.rows) - len(group(design.codes)[1])
        self.is_screened = self.signs is not None and pure_df < FEWEST_PURE_DF

    def _every_contrast(self, columns: list[Ints]) -> tuple[Floats | None, list[Axes]]:
        corners, count = self.runs.corners, len(self.corners)
        is_unreplicated = len(np.unique(corners.signs, axis=0)) == count
        is_crowded = 2 * len(columns) > count - 1
        lost = np.count_nonzero(np.isnan(corners.responses))
        if count < FEWEST_RUNS or not is_unreplicated or not is_crowded or lost > 1:
            return None, []
        used = np.array(columns, dtype=float).T[self.corners]
        if used.sum(axis=0).any() or np.count_nonzero(used.T @ used) > len(columns):
            return None, []  # not orthogonal
        spare = spare_contrasts(corners, used)
        if spare is None:
            return None, []
        signs, terms = spare
        if self.blocks:
            is_free = [not self.blocks.confound(column) for column in signs.T]
            signs, terms = signs[:, is_free], list(compress(terms, is_free))
        return np.column_stack([used, signs]), terms

    def cells(self, term: Axes) -> tuple[pd.Index, Ints]:
        """The labels of a term's means, and each run's place among them or else -1."""
        is_centre = self.runs.is_centre
        if term == CURVATURE:
            return pd.Index(["corners", "centre"], name="runs"), is_centre.astype(int)
        plan = replace(self.design, given=np.zeros(len(is_centre)), _layout={})
        line = Line(0, plan.term_name(term), term)
        used = np.unique(plan.entry_of(line)[~is_centre])
        places = np.where(is_centre, -1, np.searchsorted(used, plan.entry_of(line)))
        return entry_index(plan, line)[used], places

    def groups(self, term: Axes) -> tuple[pd.Index, Ints]:
        labels, places = self.cells(term)
        return labels, places[self.rows]

    def search(self, responses: Responses, false_alarm: float, seed: int) -> Search:
        values = self._filled(responses.values)
        checks_corners = self.signs is not None and not self.fills_lost_run
        search = Search((), self.rows)
        if not self.is_screened:
            false_alarm /= 1 + checks_corners
            model = self.projection.without(self._lost_corners)
            search = find_suspects(model, values, responses.rounding, false_alarm, seed)
        if checks_corners and not any(s.position in self.corners for s in search.suspects):
            search = self._with_bad_run(search, values, responses.rounding.variance, false_alarm)
        return search.renumbered(self.rows)

    def _with_bad_run(
        self, search: Search, values: Floats, least_variance: float, false_alarm: float
    ) -> Search:
        assert self.signs is not None
        found = bad_run(self.signs, values[self.corners], least_variance, self.seed)
        row, groups = int(self.corners[found.run]), search.groups
        if found.p <= false_alarm:
            suspect = Suspect(row, float(values[row] - found.slip), found.p)
            groups = (SuspectGroup((suspect,), 1, ((row,),)), *groups)
        least = reach(self.signs, values[self.corners], least_variance, self.seed, false_alarm)
        return Search(groups, np.setdiff1d(search.unchecked, self.corners), row, least)

    @property
    def _lost_corners(self) -> list[int]:
        return self.corners[~self.design.observed[self.corners]].tolist()

    @property
    def fills_lost_run(self) -> bool:
        return self.signs is not None and bool(self._lost_corners)

    def _filled(self, values: Floats) -> Floats:
        return np.nan_to_num(self.design.padded(values), nan=np.median(values))

    def corrected(self, values: Floats, aside: Sequence[int]) -> tuple[Floats, list[int], bool]:
        """A value for each run, the runs to leave out, and whether one was corrected instead.

        Without residuals a run cannot be left out, so its slip is estimated and taken away.
        """
        filled, rows = self._filled(values), [*self._lost_corners, *self.rows[list(aside)].tolist()]
        slipped = [row for row in rows if not self.runs.is_centre[row]]
        if self.signs is None or len(slipped) != 1:
            return filled, rows, False
        run = int(np.searchsorted(self.corners, slipped[0]))
        filled[slipped[0]] = np.median(values)  # a wild value would cost digits
        filled[slipped[0]] -= slip_in(run, self.signs, filled[self.corners])
        return filled, [row for row in rows if row not in slipped], True

    def fit(self, responses: Responses, aside: Sequence[int]) -> "TwoLevelFit":
        values, rows, is_corrected = self.corrected(responses.values, aside)
        model = self.projection.without(rows)
        return TwoLevelFit(self, model, values, is_corrected, responses.rounding.variance)

    def gaps(self, responses: Responses, aside: Sequence[int]) -> Floats:
        values, rows, _ = self.corrected(responses.values, aside)
        return gaps_of(self.projection.without(rows), values)[self.rows]

    def misfits(self, columns: Floats, aside: Sequence[int], least_variance: float) -> Floats:
        corrected = [self.corrected(column, aside) for column in columns.T]
        values = np.column_stack([each for each, _, _ in corrected])
        if self.signs is not None:
            contrasts = (values - values.mean(axis=0))[self.corners].T @ self.signs
            return -2 * log_likelihood(np.square(contrasts) + len(self.signs) * least_variance)
        model = self.projection.without(corrected[0][1])
        residuals = model.solve(values).residuals[model.kept]
        return error_misfits(residuals, model.error_df, least_variance)


@dataclass(frozen=True)
class TwoLevelFit:
    """A `Fitted`."""

    model: TwoLevel
    projection: Projection
    values: Floats
    is_corrected: bool
    least_variance: float

    @cached_property
    def _solution(self) -> Solution:
        return self.projection.solve(self.values)

    @cached_property
    def effects(self) -> Floats:
        """Of a design with `signs`: the terms' effects, then the spare contrasts'."""
        assert self.model.signs is not None
        corners = self.values[self.model.corners]
        effects = 2 * self.model.signs.T @ (corners - np.median(corners)) / len(corners)
        return np.where(np.abs(effects) > dust_level(corners), effects, 0.0)

    @cached_property
    def _own_variance(self) -> float:
        """The variance of one run, as the data give it."""
        if self.model.is_screened:
            scale = scales.pse_after_correction if self.is_corrected else scales.pse
            pse = float(scale(self.effects[:, None])[0])
            return len(self.model.corners) * pse**2 / 4
        ss = self._without_dust(self.projection.error_ss(self._solution.residuals))
        variance = ss / max(self.projection.error_df, 1)
        # The slip was a median of the contrasts, and its error is now part of every one of them.
        return variance * (1 + np.pi / 2 / len(self.model.corners) * self.is_corrected)

    @property
    def variance(self) -> float:
        if self.model.is_screened:  # ties can make the small effects smaller than rounding allows
            return max(self._own_variance, self.least_variance)
        return self._own_variance or self.least_variance

    @property
    def is_exact(self) -> bool:
        return self._can_test and not self._own_variance

    @property
    def error_df(self) -> int | None:
        return None if self.model.is_screened else self.projection.error_df

    @property
    def _can_test(self) -> bool:
        return self.model.is_screened or self.projection.error_df > 0

    @property
    def _null(self) -> Floats:
        return null_ratios("lenth", len(self.effects), self.model.seed, self.is_corrected)[0]

    @cached_property
    def _dust(self) -> float:
        return len(self.values) * dust_level(self.values) ** 2

    def _without_dust(self, ss: float) -> float:
        return ss if ss > self._dust else 0.0

    def _test(self, ss: float) -> Test:
        test = Test.of(self._without_dust(ss), 1, self.variance, max(self.projection.error_df, 1))
        if self.model.is_screened and self.variance:
            return replace(test, p=float(tail(self._null, np.sqrt(test.f))))
        return test

    @cached_property
    def tests(self) -> dict[Axes, Test]:
        variances = np.square(self.projection.axes).sum(axis=1)
        return {
            term: self._test(float(self._solution.coefficients[i] ** 2 / variances[i]))
            for i, term in enumerate(self.model.terms, 1)
            if self._can_test and self.projection.df[i]
        }

    @property
    def spare_tests(self) -> dict[Axes, Test]:
        """Of a screened design: the interactions that the formula leaves out."""
        spare = self.effects[len(self.effects) - len(self.model.spare_terms) :]
        squares = len(self.model.corners) * np.square(spare) / 4
        return dict(zip(self.model.spare_terms, map(self._test, squares), strict=True))

    @property
    def notes(self) -> Sequence[str]:
        design = self.model.design
        if self.model.is_screened:
            notes = [
                f"With no repeated runs to measure the noise, it is judged from the smaller of the "
                f"{len(self.effects)} effects (Lenth's method), and the p-values are simulated."
            ]
        else:
            degrees = counted(self.projection.error_df, "degree")
            notes = [f"The noise is judged from the residuals, on {degrees} of freedom."]
        if dropped := [design.term_name(t) for t in design.terms if t not in self.model.terms]:
            cause = "the blocks or earlier terms" if self.model.blocks else "earlier terms"
            notes.append(f"Aliased with {cause}, and so left out: {listing(dropped)}.")
        return notes

    def estimates(self, term: Axes, alpha: float) -> Estimates:
        from scipy.special import stdtridf

        model = self.model
        labels, places = model.cells(term)
        first = group(model.design.all_codes)[1]  # a setting counts once, however often it was run
        members = places[first] == np.arange(len(labels))[:, None]
        rows = members / members.sum(axis=1, keepdims=True) @ self.projection.matrix[first]
        values, weights = rows @ self._solution.coefficients, rows @ self.projection.axes
        if term not in self.tests:
            return Estimates(values, [], [])
        df = float(self.projection.error_df)
        if model.is_screened:  # the t distribution that matches the simulation where it is used
            level = alpha / (len(labels) * (len(labels) - 1) / 2)
            df = min(float(stdtridf(1 - level / 2, np.quantile(self._null, 1 - level))), 1e4)
        return Estimates(values, [weights @ weights.T * self.variance], [df])
