"""Which columns the experimenter set, and which were measured.

Numbers that repeat could be either. A plan shows in the order of the rows, in even counts and in
how a column crosses the others, so each is judged against those already known to be set.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from robeda_nb.reading.names import DESIGN_KINDS, GROUPING_KINDS
from robeda_nb.reading.roles.structure import (
    LOST_SHARE,
    Variable,
    are_crossed,
    are_proportional,
    are_regular,
    cells_of,
    determine,
    is_even,
    is_even_beyond_chance,
    is_sorted_beyond_chance,
    shortfall,
    tell_rows_apart,
)

FEW_LEVELS = 5  # more than this, and uneven numbers are unlikely to be codes
WELL_FILLED = 5  # unless each of them has this many rows
FEWEST_IN_GRID = 12  # rows, for a grid of two columns to be beyond chance
MOST_LOST = 2  # rows that a design may lack and still count as all but balanced
WIDE_STEP = 5  # between the values of a column, for them to look like settings


class Origin(Enum):
    SET = auto()
    PROBABLY_SET = auto()
    DOUBTFUL = auto()
    MEASURED = auto()


@dataclass(frozen=True)
class PlanRole:
    origin: Origin
    reason: str


def origins(candidates: Sequence[Variable], known: Sequence[Variable]) -> dict[Variable, PlanRole]:
    """Judge columns whose values repeat, the plainest cases first."""
    plan, verdicts = list(known), {}

    def record(variable: Variable, verdict: PlanRole) -> None:
        verdicts[variable] = verdict
        if verdict.origin in (Origin.SET, Origin.PROBABLY_SET):
            plan.append(variable)

    for each in candidates:
        is_even_words = each.numbers is None and is_even([each])
        if each.is_named(*DESIGN_KINDS) or is_even_words:
            record(each, PlanRole(Origin.SET, "It sorts the rows into groups."))
        elif each.is_serial and any(_make_a_grid(each, other) for other in candidates):
            record(each, PlanRole(Origin.SET, "With another column, it tells the rows apart."))
    for each in sorted(candidates, key=lambda each: each.changes):
        slower = [other for other in plan if other.changes < each.changes]
        if each not in verdicts and is_sorted_beyond_chance(each, slower):
            record(each, PlanRole(Origin.SET, "The rows are sorted by its levels."))
    for each in sorted(candidates, key=lambda each: (each.numbers is not None, shortfall([each]))):
        if each not in verdicts:
            judge = _judge_words if each.numbers is None else _judge_numbers
            record(each, judge(each, plan))
    return verdicts


def _make_a_grid(one: Variable, other: Variable) -> bool:
    """Whether nearly every pair of their levels occurs, and none twice."""
    rows = len(one.codes)
    is_near = FEWEST_IN_GRID <= rows <= one.size * other.size <= rows / (1 - LOST_SHARE / 2)
    return is_near and one is not other and tell_rows_apart([one, other])


def _judge_words(variable: Variable, plan: Sequence[Variable]) -> PlanRole:
    treatments = [each for each in plan if not each.is_named(*GROUPING_KINDS)]
    blocks = [each for each in plan if each.is_named("block", "replicate")]
    if any(are_proportional(variable, block) for block in blocks):
        return PlanRole(Origin.SET, "Every block has the same share of each of its levels.")
    is_outside = (
        treatments
        and are_regular(plan)
        and not are_crossed([variable], plan)
        and not _fits(variable, plan)
    )
    if not is_outside:
        is_odd_one = treatments and are_regular(plan) and not _fits(variable, plan)
        origin = Origin.PROBABLY_SET if is_odd_one else Origin.SET
        return PlanRole(origin, "It sorts the rows into groups.")
    if all(each.numbers is not None and not each.is_named("treatment") for each in treatments):
        return PlanRole(Origin.DOUBTFUL, "Its words fall unevenly across the other columns.")
    return PlanRole(Origin.MEASURED, "Its words fall unevenly across a balanced design.")


def _judge_numbers(variable: Variable, plan: Sequence[Variable]) -> PlanRole:
    """The first piece of evidence that holds decides."""
    it = _Numbers(variable, plan)
    if is_even_beyond_chance(variable) or (is_even([variable]) and _fits(variable, plan)):
        return PlanRole(Origin.SET, "Its levels are equally common, by plan.")
    if variable.is_named("response"):
        return PlanRole(Origin.MEASURED, "It is named like a measurement.")
    if it.lacks_only_lost_runs:
        return PlanRole(Origin.PROBABLY_SET, "Its levels are about equally common.")
    if it.could_be_codes and _is_applied_to_units(variable, plan):
        return PlanRole(Origin.PROBABLY_SET, "Each of its few values belongs to several units.")
    if not it.plan_is_intact and _is_spaced_out(variable):
        return PlanRole(Origin.PROBABLY_SET, "Its few values lie far apart, as settings do.")
    if it.could_be_codes and it.crosses_an_uneven_plan:
        return PlanRole(Origin.PROBABLY_SET, "Its few values sort the rows into groups.")
    if it.is_as_even_as_the_plan or (it.could_be_codes and it.has_room):
        return PlanRole(Origin.DOUBTFUL, "Its values repeat, but not evenly across the design.")
    return PlanRole(Origin.MEASURED, "Its values repeat only by chance.")


@dataclass(frozen=True)
class _Numbers:
    """The evidence on a column of numbers that repeat, beside the plan as known so far."""

    variable: Variable
    plan: Sequence[Variable]

    @property
    def could_be_codes(self) -> bool:
        fewest = self.variable.counts.min()
        return fewest > 1 and (self.variable.size <= FEW_LEVELS or fewest >= WELL_FILLED)

    @property
    def is_nearly_even(self) -> bool:
        return shortfall([self.variable]) <= LOST_SHARE

    @cached_property
    def plan_is_intact(self) -> bool:
        return bool(self.plan) and are_regular(self.plan) and is_even(self.plan)

    @property
    def plan_is_loose(self) -> bool:
        return not self.plan or any(shortfall([each]) > LOST_SHARE for each in self.plan)

    @property
    def is_as_even_as_the_plan(self) -> bool:
        return is_even([self.variable]) or (self.is_nearly_even and not self.plan_is_intact)

    @property
    def lacks_only_lost_runs(self) -> bool:
        """Whether a few more rows would make it cross the plan evenly, or each column of it."""
        variable, plan = self.variable, self.plan
        if not self.is_nearly_even:
            return False
        if _gaps([variable], plan) <= MOST_LOST:
            return True
        # Coordinates, whether or not they are named so, cross nothing evenly.
        sure = [each for each in plan if not any(_make_a_grid(each, o) for o in plan)] or plan
        is_close = all(_gaps([variable], [each]) <= MOST_LOST for each in sure)
        is_as_even_as_can_be = np.ptp(variable.counts) == 1
        return is_close and bool(is_as_even_as_can_be or not self.plan_is_intact)

    @property
    def crosses_an_uneven_plan(self) -> bool:
        variable, plan = self.variable, self.plan
        if self.plan_is_loose:
            return all(are_crossed([variable], [each]) for each in plan)
        is_uneven = _gaps(plan) > 1 or (self.is_nearly_even and not self.plan_is_intact)
        return is_uneven and are_crossed([variable], plan)

    @property
    def has_room(self) -> bool:
        """Whether the plan has repeats enough for it to be one more factor."""
        variable, plan = self.variable, self.plan
        could_fit = are_crossed([variable], plan) or determine(plan, variable)
        return not tell_rows_apart(plan) and (
            self.is_nearly_even or self.plan_is_loose or could_fit
        )


def _is_applied_to_units(variable: Variable, plan: Sequence[Variable]) -> bool:
    """Whether it is constant within subjects or plots, and has at least two at each level."""
    groupings = [each for each in plan if each.is_named(*GROUPING_KINDS)]
    if not groupings or tell_rows_apart(groupings) or not determine(groupings, variable):
        return False
    first_rows = np.unique(cells_of(groupings), return_index=True)[1]
    return bool(np.bincount(variable.codes[first_rows]).min() > 1)


def _is_spaced_out(variable: Variable) -> bool:
    """Whether its few values skip whole numbers, as counts and ratings with so few would not."""
    assert variable.numbers is not None
    levels = np.unique(variable.numbers[np.isfinite(variable.numbers)])
    return len(levels) <= FEW_LEVELS and np.diff(levels).min(initial=np.inf) >= WIDE_STEP


def _fits(variable: Variable, plan: Sequence[Variable]) -> bool:
    """Whether it lies squarely with each column of the plan, or is constant within one."""
    if any(determine([each], variable) or determine([variable], each) for each in plan):
        return True
    return all(is_even([variable, each]) or are_proportional(variable, each) for each in plan)


def _gaps(some: Sequence[Variable], others: Sequence[Variable] = ()) -> int:
    """How many more rows would make two sets of cells cross evenly."""
    share = shortfall(some, others)
    return round(len(some[0].codes) * share / (1 - share))
