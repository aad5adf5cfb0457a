"""The calibrated finder: the values that the rest of the data contradict."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.classical.projection import Projection
from robeda_nb.outliers import deletion
from robeda_nb.outliers.suspects import Search, exact_groups, joined
from robeda_nb.tables.numbers import dust_level
from robeda_nb.tables.rounding import Rounding

FALSE_ALARM = 0.02
_POOL = 400  # each round looks among so many of the largest residuals, or more if it must
_LONGEST_ROUND = 400
_DIGITS_LOST = 1e-8  # once the error has shrunk to this share, updates of it cannot be trusted
_RIVAL_ODDS = 20  # another choice of suspects is a rival unless it is this much less likely
_FITS_BADLY = 2.5  # standard errors


def find_suspects(
    model: Projection,
    values: Floats,
    rounding: Rounding,
    false_alarm: float = FALSE_ALARM,
    seed: int = 0,
    most: float = math.inf,
) -> Search:
    """Find suspects so that only the share `false_alarm` of clean data sets has any."""
    if model.error_df < 2:
        return Search((), np.flatnonzero(model.kept))
    inflation, chances = deletion.inflation(model, false_alarm, seed), deletion.chances(model)
    rounding = replace(rounding, step=max(rounding.step, 1e3 * float(dust_level(values))))
    finder = _Finder(model, values, rounding, chances, false_alarm / inflation)
    found, worst = finder.set_aside(int(min(deletion.most_steps(model.error_df), most)))
    kept = finder.put_back(found)
    ss = kept.error_ss(kept.solve(values).residuals)
    groups = exact_groups(model, kept, values, {i: inflation * p for i, p in found.items()})
    for rival in finder.rivals(list(found), kept):
        groups = joined(groups, rival)

    checked = deletion.checkable(model)
    variance = max(ss / kept.error_df, rounding.variance)
    limit = _limit_in_deviations(model, finder.limit / chances)
    reach = limit * np.sqrt(variance) + rounding.forgiven
    unchecked = np.setdiff1d(np.flatnonzero(model.kept), checked)
    return Search(tuple(groups), unchecked, worst, float(reach))


def lone_limit(model: Projection) -> float:
    """How far a lone value must be from what the rest expect, to be a suspect.

    It is for a balanced design, in standard deviations of the noise as the rest measure it.
    """
    inflation = deletion.inflation(model, FALSE_ALARM, seed=0)
    return _limit_in_deviations(model, FALSE_ALARM / inflation / deletion.chances(model))


def _limit_in_deviations(model: Projection, p: float) -> float:
    from scipy.special import stdtrit

    share = np.median(1 - model.leverages[deletion.checkable(model)])
    return float(-stdtrit(model.error_df - 1, p / 2) / np.sqrt(share))


@dataclass(frozen=True)
class _Finder:
    model: Projection
    values: Floats
    rounding: Rounding
    chances: int
    limit: float

    def set_aside(self, most: int) -> tuple[dict[int, float], int]:
        """Each observation up to the last step that passes, with its p; and the very first.

        A round that finds any is followed by another, on a fresh fit, that looks further ahead.
        """
        found: dict[int, float] = {}
        firsts = []
        while len(found) < most:
            ahead = min(max(deletion.LOOK_AHEAD, 3 * len(found)), _LONGEST_ROUND)
            order, p = self._round(self.model.without(list(found)), min(ahead, most - len(found)))
            firsts.append(int(order[0]))
            best_from_here = np.minimum.accumulate(p[::-1])[::-1]
            passed = best_from_here <= self.limit
            if not passed.any():
                break
            found.update(zip(order[passed].tolist(), best_from_here[passed].tolist(), strict=True))
        return found, firsts[0]

    def _round(self, model: Projection, count: int) -> tuple[Ints, Floats]:
        residuals = model.solve(self.values).residuals
        pool = _pool(model, residuals, max(_POOL, 3 * count))
        ss, maker = model.error_ss(residuals), deletion.residual_maker(model, pool)
        steps = deletion.set_aside_in_turn(
            maker, residuals[None, pool], np.array([ss]), model.error_df, count, self.rounding
        )
        trusted = 1 + np.count_nonzero(steps.left[:-1, 0] > _DIGITS_LOST * ss)
        p = deletion.penalised(
            steps.p[:trusted, 0], self.chances, self.model.error_df - model.error_df
        )
        return pool[steps.order[:trusted, 0]], p

    def put_back(self, found: dict[int, float]) -> Projection:
        """Clear any that only looked wrong beside the others. Returns the fit without the rest."""
        while True:
            kept, rows = self.model.without(list(found)), np.array(list(found), dtype=int)
            if len(found) < 2:
                return kept
            residuals = kept.solve(self.values).residuals
            spread, ss = np.sqrt(1 + kept.leverages[rows]), kept.error_ss(residuals)
            p = deletion.deletion_p(residuals[rows], spread, ss, kept.error_df, self.rounding)
            if p.max() <= self.limit:
                return kept
            del found[int(rows[p.argmax()])]

    def rivals(self, found: list[int], cleared: Projection) -> Iterator[dict[int, float]]:
        """Other choices of as many observations that leave about as little error as `cleared`.

        Two high values among four replicates look just like two low ones. So each suspect in turn
        is spared, and the search is made again. A rival comes with its expected values.
        """
        if not 0 < len(found) <= deletion.LOOK_AHEAD:
            return
        model, df = self.model, self.model.error_df - len(found)
        residuals = model.solve(self.values).residuals
        pool, whole = np.union1d(_pool(model, residuals, _POOL), found), model.error_ss(residuals)
        steps = deletion.set_aside_in_turn(
            deletion.residual_maker(model, pool),
            np.tile(residuals[pool], (len(found), 1)),
            np.full(len(found), whole),
            model.error_df,
            len(found),
            self.rounding,
            spared=np.searchsorted(pool, found),
        )
        left = cleared.solve(self.values).residuals
        variance = max(cleared.error_ss(left) / df, self.rounding.variance)
        bound = df * variance * _RIVAL_ODDS ** (2 / df)
        # One that still fits badly without the suspects is a near miss of its own, and no rival.
        shares = np.maximum(1 - cleared.leverages, deletion.FREE)
        fits_badly = cleared.kept & (np.square(left) > _FITS_BADLY**2 * variance * shares)
        near = steps.left[-1] <= bound + _DIGITS_LOST * whole
        for rows in np.unique(np.sort(pool[steps.order[:, near]], axis=0), axis=1).T.tolist():
            kept = model.without(rows)
            gaps = kept.solve(self.values).residuals
            if kept.error_df == df and kept.error_ss(gaps) <= bound and not fits_badly[rows].any():
                yield {row: float(self.values[row] - gaps[row]) for row in rows}


def _pool(model: Projection, residuals: Floats, size: int) -> Ints:
    """The rows with the largest studentised residuals, in their own order."""
    rows = deletion.checkable(model)
    sizes = np.square(residuals[rows]) / (1 - model.leverages[rows])
    return np.sort(rows[np.argsort(-sizes, kind="stable")[:size]])
