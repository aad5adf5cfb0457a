"""What a subtable gives up to several lower ones, on average over the orders of sweeping it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from robeda_nb.base.arrays import Bools, Floats, Ints
from robeda_nb.sweeps.fibers import RaggedFibers, parent_of
from robeda_nb.sweeps.schedules import Plan, orders_of
from robeda_nb.sweeps.statistics import SummaryFunction
from robeda_nb.tables.design import Design

_BLOCK = 2**22  # the most numbers to hold at once, unless one order needs more
_BATCH = 2**17  # the most to sweep in one call, so that they stay in the processor's cache
_UNKNOWN = -1


class _Alike:
    """Targets whose fibers have the same lengths, so that one call can sweep into any of them."""

    def __init__(self, places: Sequence[int], fibers: Sequence[RaggedFibers]) -> None:
        self.places = np.array(places)  # among the plan's targets
        self.parents = np.stack([each.parent for each in fibers])
        self.blocks = [
            (np.stack([entries for entries, _ in same]), np.stack([at for _, at in same], axis=1))
            for same in zip(*(each.blocks for each in fibers), strict=True)
        ]

    def summarise(
        self, pool: Floats, states: Ints, targets: Ints, receiving: Floats, summary: SummaryFunction
    ) -> Floats:
        """For some `states` in a pool, what each one's own of the `targets` would take from it."""
        flat, starts = pool.reshape(-1, *pool.shape[2:]), pool.shape[1] * states[:, None]
        amounts, each = (
            np.empty((len(states), *receiving.shape[1:])),
            np.arange(len(states))[:, None],
        )
        for entries, members in self.blocks:
            places = members.take(targets, axis=1)
            places += starts
            fibers = flat.take(places, axis=0)
            if len(self.blocks) == 1:
                return summary(fibers, receiving[targets])
            at = entries[targets]
            amounts[each, at] = summary(fibers, receiving[targets[:, None], at])
        return amounts

    def spread_out(self, amounts: Floats, targets: Ints) -> Floats:
        """Each fiber's amount at every one of its members."""
        count, size, *extra = amounts.shape
        at = self.parents[targets] + size * np.arange(count)[:, None]
        return amounts.reshape(-1, *extra).take(at, axis=0)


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
    fibers = [RaggedFibers(parent_of(design, source, target)) for source, target in plan.pairs]
    by_lengths = defaultdict(list)
    for place, each in enumerate(fibers):
        by_lengths[tuple(members.shape for _, members in each.blocks)].append(place)
    return [_Alike(places, [fibers[i] for i in places]) for places in by_lengths.values()]


@cache
def _orders(targets: int) -> Ints:
    return np.array(orders_of(targets))


def _can_begin(values: Floats, step: _Step) -> bool:
    """Whether any order's first move takes anything. If not, nor will any later one."""
    for alike, receiving in step.groups:
        for batch in _batches(len(receiving), values.size):
            targets = np.arange(len(receiving))[batch]
            amounts = alike.summarise(values[None], 0 * targets, targets, receiving, step.summary)
            if step.has_moved(amounts).any():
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
            is_wanted = np.zeros((self.filled, targets), dtype=bool)
            is_wanted[at, going_to] = self.leads_to[at, going_to] == _UNKNOWN
            for group, (alike, _) in enumerate(step.groups):
                states, members = np.nonzero(is_wanted[:, alike.places])
                for batch in _batches(len(states), values.size):
                    self._work_out(group, states[batch], members[batch], goes_on=turn < targets)
            self.taken.append(at * targets + going_to)
            at = self.leads_to[at, going_to]

    def _work_out(self, group: int, states: Ints, targets: Ints, goes_on: bool) -> None:
        alike, receiving = self.step.groups[group]
        amounts = alike.summarise(self.states, states, targets, receiving, self.step.summary)
        self.leads_to[states, alike.places[targets]] = states
        moved = np.flatnonzero(self.step.has_moved(amounts))
        if not len(moved):
            return
        states, targets, amounts = states[moved], targets[moved], amounts[moved]
        self.moves.append((group, states, targets, amounts))
        if goes_on:
            first, self.filled = self.filled, self.filled + len(moved)
            taken = alike.spread_out(amounts, targets)
            np.subtract(self.states[states], taken, out=self.states[first : self.filled])
            self.leads_to[states, alike.places[targets]] = np.arange(first, self.filled)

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
