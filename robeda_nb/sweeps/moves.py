"""The one move: take a summary from each fiber of a subtable, and add it to a lower one."""

from dataclasses import dataclass

from robeda_nb.base.arrays import Floats, locked
from robeda_nb.sweeps.averaging import averaged
from robeda_nb.sweeps.fibers import fibers_of
from robeda_nb.sweeps.schedules import Plan
from robeda_nb.sweeps.statistics import SummaryFunction
from robeda_nb.tables.design import Design, Line

State = list[Floats]


@dataclass(frozen=True, eq=False)
class Move:
    """The amounts moved from the source's fibers, one for each entry of the target."""

    source: Line
    target: Line
    amounts: Floats

    def apply(self, design: Design, state: State) -> None:
        fibers_of(design, self.source, self.target).add(state[self.source.position], -self.amounts)
        state[self.target.position] += self.amounts


def carry_out(
    design: Design, state: State, plan: Plan, summary: SummaryFunction, dust: float = 0.0
) -> tuple[Move, ...]:
    """Make a plan's moves on the state, and return them.

    Where orders are averaged, a move no larger than `dust` counts as none.
    """
    averages = averaged(design, state, plan, summary, dust) if plan.orders else None
    moves = []
    for i, (source, target) in enumerate(plan.pairs):
        if averages:
            amounts = averages[i]
        else:
            fibers = fibers_of(design, source, target)
            amounts = fibers.summarise(state[source.position], state[target.position], summary)
        moves.append(Move(source, target, locked(amounts)))
        if amounts.any():
            moves[-1].apply(design, state)
    return tuple(moves)
