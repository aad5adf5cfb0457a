"""Polishing: run a schedule until nothing moves."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import InputError, check_count, check_number
from robeda_nb.base.progress import report, shows_progress
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.sweeps.moves import State, carry_out
from robeda_nb.sweeps.record import StepRecord, Sweep
from robeda_nb.sweeps.schedules import Plan, Schedule, centring, schedule_for
from robeda_nb.sweeps.statistics import Statistic, statistic_for
from robeda_nb.tables.build import design_of, two_way_design
from robeda_nb.tables.design import Design
from robeda_nb.tables.numbers import spread

MAX_CYCLES = 1000
AT_REST = 1e-13  # a move this small, as a share of the data's spread, is no move
DUST = 1e-5  # of the design's zero, or a hundredth of the above: not worth averaging over orders


@shows_progress
def polish(
    data: Any,
    formula: str | None = None,
    *,
    statistic: str | Callable[[Floats], float] = "median",
    order: str | Sequence[str] = "auto",
    max_cycles: int = MAX_CYCLES,
) -> Sweep:
    """Split data into a common term, effects and residuals, recording every step.

    Parameters
    ----------
    data
        A long DataFrame with a formula; with none, a wide DataFrame, nested list or array.
        A Decomposition is polished on from where it stands.
    formula
        Such as ``"hardness ~ dentist*method*gold"``. Every name on the right is a factor.
    statistic
        "median", "mean", "lomedian", "himedian", "ne-median", "fibian", or a function from a
        one-dimensional array to a number.
    order
        "rows" or "columns" (whose summaries come first), "longest" (the longest fibers first),
        a list of the factors to sweep over, "averaged" (over all orders), or "averaged-by-term"
        (each term is brought to rest before the next). "auto" is rows for a two-way table,
        longest for a complete many-way table, and otherwise averaged.
    max_cycles
        Stop after this many cycles even if something still moves.
    """
    if isinstance(data, Decomposition):
        if formula is not None:
            raise InputError("A decomposition has its model already. Leave the formula out.")
        start = data
    else:
        start = Decomposition.unswept(design_of(data, formula))
    design = start.design
    summariser = statistic_for(statistic, design.values)
    schedule = schedule_for(design, order)
    state, record = start.working_copy(), []
    if statistic == "ne-median" and start is not data:
        record.append(centre(design, state))
    return run(start, state, record, schedule, summariser, check_count("max_cycles", max_cycles))


def centre(design: Design, state: State) -> StepRecord:
    """Take out the overall median, which gives the NE-median's "nearer zero" its meaning."""
    return take_step(design, state, centring(design), statistic_for("median", design.values))


def take_step(
    design: Design, state: State, plan: Plan, statistic: Statistic, place: tuple[int, int] = (0, 1)
) -> StepRecord:
    """Carry out a plan, and record it with its round and cycle."""
    dust = DUST * design.zero if plan.orders else 0.0
    moves = carry_out(design, state, plan, statistic.summary, dust)
    return StepRecord(plan, statistic, moves, *place)


def run(
    start: Decomposition,
    state: State,
    record: list[StepRecord],
    schedule: Schedule,
    statistic: Statistic,
    max_cycles: int = MAX_CYCLES,
) -> Sweep:
    """Finish a polish whose record so far has led from `start` to `state`."""
    design, cycles, endings = start.design, range(1, max_cycles + 1), set()
    for number, plans in enumerate(schedule.rounds, 1):
        progress, ending = _Progress(design, len(plans)), None
        for cycle, plan in ((cycle, plan) for cycle in cycles for plan in plans):
            record.append(take_step(design, state, plan, statistic, (number, cycle)))
            report("polishing, step", len(record))
            if ending := progress.after_step(record[-1].largest, state):
                break
        endings.add(ending or "stopped")
    status = next(s for s in ("cycling", "stopped", "converged") if s in endings)
    result = Decomposition.of(design, state)
    return Sweep(start, result, tuple(record), status, schedule, statistic, max_cycles)


class _Progress:
    """Watches one round of a schedule, whose cycles have so many steps each, for its end."""

    def __init__(self, design: Design, steps: int) -> None:
        self.steps = steps
        self.at_rest = AT_REST * float(spread(design.values))
        self.rounding = 16 * np.finfo(float).eps * float(np.abs(design.values).max())
        self.quiet_steps = 0
        self.this_cycle: list[float] = []
        self.last_largest = np.inf
        self.seen: set[bytes] = set()

    def after_step(self, size: float, state: State) -> str | None:
        """Given the step's largest move: "converged", "cycling", or None to go on."""
        self.quiet_steps = self.quiet_steps + 1 if size <= self.at_rest else 0
        if self.quiet_steps == self.steps:
            return "converged"
        self.this_cycle.append(size)
        if len(self.this_cycle) < self.steps:
            return None
        largest, self.this_cycle = max(0.0, *self.this_cycle), []
        return self._after_cycle(largest, state)

    def _after_cycle(self, largest: float, state: State) -> str | None:
        if not largest < 1e150:
            raise InputError("The polish diverges. statistic must be a measure of centre.")
        tiny = 1000 * self.at_rest
        if self.last_largest <= largest <= max(self.rounding, tiny):
            return "converged"  # only rounding error is left, and it has stopped shrinking
        self.last_largest = largest
        return "cycling" if largest > tiny and self._has_been_in(state) else None

    def _has_been_in(self, state: State) -> bool:
        # The margins fix the residuals, so they alone tell one state from another.
        margins = np.rint(np.concatenate(state[:-1]) / (10 * self.at_rest or 1.0)) + 0.0
        is_known = margins.tobytes() in self.seen
        self.seen.add(margins.tobytes())
        return is_known


@shows_progress
def medpolish(table: Any, eps: float = 0.01, maxiter: int = 10) -> Sweep:
    """Median polish of a two-way table, rows first, stopping exactly where R's `medpolish` does.

    That is when a cycle changes the sum of absolute residuals by less than the share `eps`, or
    after `maxiter` cycles. Empty cells are left out, as with R's ``na.rm = TRUE``.
    """
    eps, maxiter = check_number("eps", eps, 0), check_count("maxiter", maxiter)
    design = two_way_design(table, None, "medpolish")
    start, schedule = Decomposition.unswept(design), schedule_for(design, "rows")
    median = statistic_for("median", design.values)
    state, record, status, previous = start.working_copy(), [], "stopped", 0.0
    for cycle in range(1, maxiter + 1):
        record += [take_step(design, state, p, median, (1, cycle)) for p in schedule.rounds[0]]
        total = float(np.abs(state[-1]).sum())
        if total == 0 or abs(total - previous) < eps * total:
            status = "converged"
            break
        previous = total
    result = Decomposition.of(design, state)
    return Sweep(start, result, tuple(record), status, schedule, median, maxiter, eps)
