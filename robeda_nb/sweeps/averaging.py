"""What a subtable gives up to several lower ones, on average over the orders of sweeping it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from robeda_nb.base.arrays import Bools, Floats, Ints
from robeda_nb.sweeps.fibers import RaggedFibers, ragged_fibers
from robeda_nb.sweeps.schedules import Plan, orders_of
from robeda_nb.sweeps.statistics import LONGEST_COMPARED, SummaryFunction
from robeda_nb.tables.design import Design

_BLOCK = 2**22  # the most numbers to hold at once, unless one order needs more
_BATCH = 2**18  # the most to sweep in one call, so that they stay in the processor's cache
_UNKNOWN = -1


class _Alike:
    """Targets whose fibers have the same lengths, so that one call can summarise for them all.

    Its methods take some states of the source, a row each, and each one's target, in rising order.
    """

    def __init__(self, places: Sequence[int], every: Sequence[RaggedFibers]) -> None:
        self.places, fibers = np.array(places), [every[place] for place in places]
        self.member_of = np.full(len(every), -1)  # each of the plan's targets, among these
        self.member_of[self.places] = np.arange(len(places))
        self.parents = [each.parent for each in fibers]
        self.blocks = [
            (np.stack([entries for entries, _ in same]), [members for _, members in same])
            for same in zip(*(each.blocks for each in fibers), strict=True)
        ]

    def summarise(
        self, sources: Floats, targets: Ints, receiving: Floats, summary: SummaryFunction
    ) -> Floats:
        amounts, runs = np.empty((len(targets), *receiving.shape[1:])), _runs(targets)
        for entries, members in self.blocks:
            fibers = _gathered(sources, members, runs)
            if len(self.blocks) == 1:
                return summary(fibers, receiving[targets])
            taken = summary(fibers, receiving[np.arange(len(entries))[:, None], entries][targets])
            for target, run in runs:
                amounts[run, entries[target]] = taken[run]
        return amounts

    def subtract(self, sources: Floats, targets: Ints, amounts: Floats) -> None:
        for target, run in _runs(targets):
            sources[run] -= amounts[run].take(self.parents[target], axis=1)


def _gathered(sources: Floats, members: Sequence[Ints], runs: list[tuple[int, slice]]) -> Floats:
    """The fibers, down the first axis. Long ones will be sorted, so each lies in one piece."""
    is_long = len(members[0]) > LONGEST_COMPARED
    places = [each.T if is_long else each for each in members]
    fibers = np.empty((len(sources), *places[0].shape, *sources.shape[2:]))
    for target, run in runs:
        sources[run].take(places[target], axis=1, out=fibers[run], mode="clip")
    return fibers.transpose(*((2, 0, 1) if is_long else (1, 0, 2)), *range(3, fibers.ndim))


def _runs(targets: Ints) -> list[tuple[int, slice]]:
    """Each target, with the stretch in which it stands."""
    ends = np.bincount(targets).cumsum().tolist()
    stretches = enumerate(map(slice, [0, *ends], ends))
    return [(target, run) for target, run in stretches if run.stop > run.start]


@dataclass(frozen=True)
class _Step:
    """A plan's targets in groups, each group with its entries that receive."""

    groups: Sequence[tuple[_Alike, Floats]]
    summary: SummaryFunction
    dust: float

    def has_moved(self, amounts: Floats) -> Bools:
        return np.abs(amounts).reshape(len(amounts), -1).max(axis=1) > self.dust


def averaged(
    design: Design, state: Sequence[Floats], plan: Plan, summary: SummaryFunction, dust: float
) -> list[Floats]:
    """The amounts that each target receives. A move no larger than `dust` counts as none."""
    values = state[plan.pairs[0][0].position]
    receiving = [state[target.position] for _, target in plan.pairs]
    positions = tuple(line.position for pair in plan.pairs for line in pair)
    alike = design.remember(("averaging", positions), lambda: _laid_out(design, plan))
    orders = _orders(len(receiving))
    groups = [(each, np.stack([receiving[place] for place in each.places])) for each in alike]
    step, totals = _Step(groups, summary, dust), [np.zeros_like(each) for _, each in groups]
    width = max(1, _BLOCK // (values.size * len(receiving)))
    if _can_begin(values, step):
        for start in range(0, len(orders), width):
            _Paths(values, step, orders[start : start + width]).add_to(totals)
    averages = {
        place: amounts / len(orders)
        for each, total in zip(alike, totals, strict=True)
        for place, amounts in zip(each.places.tolist(), total, strict=True)
    }
    return [averages[place] for place in range(len(receiving))]


def _laid_out(design: Design, plan: Plan) -> list[_Alike]:
    fibers = [ragged_fibers(design, source, target) for source, target in plan.pairs]
    by_lengths = defaultdict(list)
    for place, each in enumerate(fibers):
        by_lengths[tuple(members.shape for _, members in each.blocks)].append(place)
    return [_Alike(places, fibers) for places in by_lengths.values()]


@cache
def _orders(targets: int) -> Ints:
    return np.array(orders_of(targets))


def _can_begin(values: Floats, step: _Step) -> bool:
    """Whether any order's first move takes anything. If not, nor will any later one."""
    for alike, receiving in step.groups:
        for batch in _batches(len(receiving), values.size):
            targets = np.arange(len(receiving))[batch]
            sources = np.broadcast_to(values, (len(targets), *values.shape))
            if step.has_moved(alike.summarise(sources, targets, receiving, step.summary)).any():
                return True
    return False


def _batches(count: int, size: int) -> list[slice]:
    width = max(1, _BATCH // size)
    return [slice(start, start + width) for start in range(0, count, width)]


class _Paths:
    """Follows some orders side by side, through the states in which they leave the subtable.

    Each move from a state is worked out once, however many orders make it. One that takes nothing
    leads back to the same state.
    """

    def __init__(self, values: Floats, step: _Step, orders: Ints) -> None:
        count, targets = orders.shape
        self.step, self.filled = step, 1
        self.states = np.empty((1 + count * (targets - 1), *values.shape))
        self.states[0] = values
        self.moves: list[tuple[int, Ints, Ints, Floats]] = []  # group, states, targets, amounts
        self.taken: list[Ints] = []  # each turn's moves, by their places in `leads_to`
        self.leads_to = np.full((len(self.states), targets), _UNKNOWN, dtype=np.int32)

        at = np.zeros(count, dtype=np.int32)
        for turn, going_to in enumerate(orders.T, 1):
            is_new = self.leads_to[at, going_to] == _UNKNOWN
            wanted, sources = np.divmod(
                np.unique((going_to * self.filled + at)[is_new]), self.filled
            )
            for group, (alike, _) in enumerate(step.groups):
                members = alike.member_of[wanted]
                members, states = members[members >= 0], sources[members >= 0]
                for batch in _batches(len(states), values.size):
                    self._work_out(group, states[batch], members[batch], goes_on=turn < targets)
            self.taken.append(at * targets + going_to)
            at = self.leads_to[at, going_to]

    def _work_out(self, group: int, states: Ints, targets: Ints, goes_on: bool) -> None:
        alike, receiving = self.step.groups[group]
        # The states are swept at the end of the pool. Only in a last turn can they fail to fit.
        fits = self.filled + len(states) <= len(self.states)
        spare = self.states[self.filled : self.filled + len(states)] if fits else None
        sources = self.states[: self.filled].take(states, axis=0, out=spare, mode="clip")
        amounts = alike.summarise(sources, targets, receiving, self.step.summary)
        has_moved = self.step.has_moved(amounts)
        self.leads_to[states, alike.places[targets]] = states
        if not has_moved.any():
            return
        amounts[np.flatnonzero(~has_moved)] = 0
        self.moves.append((group, states, targets, amounts))
        if goes_on:
            alike.subtract(sources, targets, amounts)
            fresh = np.where(has_moved, self.filled + np.arange(len(states)), states)
            self.leads_to[states, alike.places[targets]] = fresh
            self.filled += len(states)

    def add_to(self, totals: list[Floats]) -> None:
        """Add each move to its target's total, as often as it was made."""
        visits = np.bincount(
            np.concatenate(self.taken), minlength=self.leads_to[: self.filled].size
        )
        visits = visits.reshape(self.filled, -1)
        for group, states, targets, amounts in self.moves:
            places = self.step.groups[group][0].places
            weights = np.zeros((len(places), len(states)))
            weights[targets, np.arange(len(states))] = visits[states, places[targets]]
            totals[group] += np.tensordot(weights, amounts, 1)
