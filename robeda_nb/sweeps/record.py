"""The record of a polish. A step stores only the amounts moved, and states are replayed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from robeda_nb.base.result import Result, Summary, summary_of
from robeda_nb.base.text import counted, sentence_case
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.sweeps.moves import Move, carry_out
from robeda_nb.sweeps.schedules import Plan, Schedule
from robeda_nb.sweeps.statistics import Statistic


@dataclass(frozen=True, eq=False)
class StepRecord:
    """A plan as it was carried out. `round` and `cycle` say where in the schedule."""

    plan: Plan
    statistic: Statistic
    moves: tuple[Move, ...]
    round: int
    cycle: int

    @cached_property
    def largest(self) -> float:
        return max(float(np.abs(move.amounts).max()) for move in self.moves)


@dataclass(frozen=True, eq=False, repr=False)
class Step(Result):
    """One whole sweep. `before` and `after` are replayed when asked for."""

    start: Decomposition
    record: Sequence[StepRecord]
    position: int

    @property
    def taken(self) -> StepRecord:
        return self.record[self.position]

    @property
    def moved(self) -> bool:
        """Whether the step changed anything."""
        return self.taken.largest > self.start.design.zero

    @property
    def description(self) -> str:
        """What the step did, in a sentence or two."""
        text = self.taken.statistic.label.join(self.taken.plan.wording)
        return text if self.moved else f"{text} Nothing moves."

    @property
    def before(self) -> Decomposition:
        return replayed(self.start, self.record[: self.position])

    @property
    def after(self) -> Decomposition:
        return replayed(self.start, self.record[: self.position + 1])

    def by_order(self) -> Iterator[tuple[tuple[str, ...], Decomposition]]:
        """For an averaged step, each order of the receiving terms and where it alone leads."""
        plan, before = self.taken.plan, self.before
        for order in plan.orders:
            alone = replace(plan, pairs=tuple(plan.pairs[i] for i in order), orders=())
            state = before.working_copy()
            carry_out(before.design, state, alone, self.taken.statistic.summary)
            yield tuple(t.name for _, t in alone.pairs), Decomposition.of(before.design, state)

    def _summary(self) -> Summary:
        title = f"Step {self.position + 1}. {self.description}"
        return Summary(title, summary_of(self.after).tables)


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """A whole polish: its `start`, its `steps`, its `result`, and how it ended.

    `status` is "converged", "cycling" or "stopped". `eps` is set only by `medpolish`.
    """

    start: Decomposition
    result: Decomposition
    record: tuple[StepRecord, ...]
    status: str
    schedule: Schedule
    summariser: Statistic
    max_cycles: int
    eps: float | None = None

    @property
    def statistic(self) -> str:
        """The name of the summary that was swept."""
        option = self.summariser.option
        return option if isinstance(option, str) else self.summariser.label

    @property
    def order(self) -> str | tuple[str, ...]:
        """The order that ran: "rows", "columns", "averaged", or the factors swept over."""
        return self.schedule.order

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return tuple(Step(self.start, self.record, i) for i in range(len(self.record)))

    @property
    def cycles(self) -> int:
        """The most times that any part of the schedule was begun."""
        return max(taken.cycle for taken in self.record)

    def states(self) -> Iterator[Decomposition]:
        """The start, and then the decomposition after each step."""
        state = self.start
        yield state
        for taken in self.record:
            state = replayed(state, [taken])
            yield state

    @property
    def trace(self) -> pd.Series:
        """The sum of the absolute residuals at the start and after each step."""
        sums = [np.abs(state.entries[-1]).sum() for state in self.states()]
        return pd.Series(sums, name="absolute residuals").rename_axis("step")

    @property
    def ending(self) -> str:
        """How the polish ended, in a sentence."""
        if self.status == "cycling":
            return (
                "The polish is cycling: it has come back to an earlier state, and would never "
                "end. Every state still adds up to the data. Try another statistic or order."
            )
        if self.status == "stopped":
            option = "max_cycles" if self.eps is None else "maxiter"
            cycles = counted(self.max_cycles, "cycle")
            return f"Stopped after {cycles}, before it settled. Raise {option} to go on."
        if self.eps is not None:
            return (
                "The residuals' total size has all but stopped falling, so the polish stops here."
            )
        return "No sweep can move anything more, so the polish has converged."

    @property
    def notes(self) -> tuple[str, ...]:
        unfinished = () if self.status == "converged" else (self.ending,)
        return (*self.start.design.notes, *self.schedule.notes, *unfinished)

    def _summary(self) -> Summary:
        title = (
            f"{sentence_case(self.summariser.label)} polish, {self.schedule.wording}: "
            f"{self.status} after {counted(len(self.record), 'step')}"
        )
        return Summary(title, summary_of(self.result).tables, self.notes)


def replayed(start: Decomposition, record: Sequence[StepRecord]) -> Decomposition:
    """The decomposition that some recorded steps lead to."""
    state = start.working_copy()
    for taken in record:
        for move in taken.moves:
            move.apply(start.design, state)
    return Decomposition.of(start.design, state)
