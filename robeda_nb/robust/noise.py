"""How often a robust ANOVA finds something exotic in pure noise."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from robeda_nb.base.arrays import Bools, Floats, Ints
from robeda_nb.base.progress import report
from robeda_nb.base.text import share_of
from robeda_nb.outliers.flags import Rule, ranked
from robeda_nb.outliers.half_normal import run_above
from robeda_nb.sweeps.batch import unswept
from robeda_nb.sweeps.moves import State, carry_out
from robeda_nb.sweeps.record import Sweep
from robeda_nb.sweeps.statistics import Statistic, statistic_for
from robeda_nb.tables.design import Design, Line

MOST_TABLES, FEWEST_TABLES = 1000, 20
_BUDGET = 15_000_000  # entries summarised, which is about half a second's work
_OWN_STATISTIC = 300  # a user's function is called once for each fiber, and is so much slower
_MOST_CYCLES = 100
_ZERO = 1e-10


def affordable_tables(sweep: Sweep) -> int:
    """How many tables can be simulated without a wait, judging by the work that this one took."""
    design = sweep.start.design
    work = sum(
        design.size(source) * max(len(taken.plan.orders), 1)
        for taken in sweep.record
        for source, _ in taken.plan.pairs
    )
    if callable(sweep.summariser.option):
        work *= _OWN_STATISTIC
    return min(_BUDGET // work, MOST_TABLES)


@dataclass(frozen=True)
class PolishedNoise:
    """Tables of noise, one in each column. Nothing here depends on the cut-offs.

    `rankings` has each line's entries in the order in which the rule inspects them, and their
    scores. Replicates that are judged by cell have only their top score, in `top_by_cell`.
    """

    state: State
    rankings: Mapping[Line, tuple[Ints, Floats]]
    top_by_cell: Mapping[Line, Floats]

    def has_exotic(self, cutoffs: Mapping[Line, float]) -> Bools:
        """Which tables have an exotic entry."""
        tops = {line: scores[:1] for line, (_, scores) in self.rankings.items()}
        tops |= {line: top[None] for line, top in self.top_by_cell.items()}
        return np.any([run_above(top, cutoffs[line]) for line, top in tops.items()], axis=0)

    def exotics(self, cutoffs: Mapping[Line, float]) -> dict[Line, Bools]:
        """Which entries of each ranked line are exotic."""
        found = {}
        for line, (order, scores) in self.rankings.items():
            is_flagged = np.arange(len(order))[:, None] < run_above(scores, cutoffs[line])
            found[line] = np.zeros(self.state[line.position].shape, dtype=bool)
            np.put_along_axis(found[line], order, is_flagged, axis=0)
        return found


def polished_noise(sweep: Sweep, rule: Rule, df: dict[Line, int], by_cell: bool) -> PolishedNoise:
    """Polish tables of noise as this one was polished, and score their entries."""
    design, count = sweep.start.design, max(affordable_tables(sweep), FEWEST_TABLES)
    noise = np.random.default_rng(0).standard_normal((len(design.values), count))
    state, replicates = unswept(design, noise), None
    for taken in (taken for taken in sweep.record if not taken.round):
        if taken.plan.replaces_exotics:  # the replicates are judged before any is replaced
            replicates = state[-1].copy()
        carry_out(
            design, state, taken.plan, statistic_for(taken.statistic.option, noise[:, 0]).summary
        )
    _bring_to_rest(sweep, state, statistic_for(sweep.summariser.option, noise[:, 0]))
    if replicates is not None:
        state[-1] = replicates

    rankings, top_by_cell = {}, {}
    for line in (line for line in df if df[line]):
        if line.is_last and by_cell:
            top_by_cell[line] = _top_by_cell(design, state[-1], rule)
        else:
            rankings[line] = ranked(rule.work(state[line.position], df[line], _ZERO))
    return PolishedNoise(state, rankings, top_by_cell)


def _bring_to_rest(sweep: Sweep, state: State, statistic: Statistic) -> None:
    design = sweep.start.design
    for plans in sweep.schedule.rounds:
        moving, part = np.arange(state[0].shape[1]), [values.copy() for values in state]
        for cycle in range(1, _MOST_CYCLES + 1):
            report("polishing noise, cycle", cycle)
            moves = [m for plan in plans for m in carry_out(design, part, plan, statistic.summary)]
            for whole, values in zip(state, part, strict=True):
                whole[:, moving] = values
            still = (
                np.max([np.abs(move.amounts).max(axis=0) for move in moves], axis=0) > _ZERO / 100
            )
            if not still.any():
                break
            moving, part = moving[still], [values.compress(still, axis=1) for values in part]


def _top_by_cell(design: Design, replicates: Floats, rule: Rule) -> Floats:
    cell = design.lines[-2]
    members = np.argsort(design.entry_of(cell), kind="stable").reshape(design.size(cell), -1).T
    columns = replicates[members].reshape(len(members), -1)
    tops = ranked(rule.work(columns, len(members) - 1, _ZERO))[1][0]
    return tops.reshape(design.size(cell), -1).max(axis=0)


def noise_in_words(alarms: Bools | None, far: Bools | None = None) -> str:
    """What an exotic entry is worth, given which tables of noise had one, and one far out."""
    advice = "So an exotic entry is a thing to look at, and not a proof."
    if alarms is None:
        return (
            "Pure noise gives exotic entries too, but this design is too large to simulate how "
            f"often without a wait (false_alarm_rate() does). {advice}"
        )
    text = (
        f"Pure noise gives an exotic entry in {share_of(int(alarms.sum()), len(alarms))} "
        "simulated tables of this design, with these settings"
    )
    if far is not None:
        text += f", and one that is far out (a solid diamond) in {_per_cent(far)}"
    return f"{text}. {advice}" if alarms.mean() > 0.1 else f"{text}."


def _per_cent(outcomes: Bools) -> str:
    share = outcomes.mean()
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"{share:.0%}"
