"""What to say about one fiber: its values, its summary, and hints for a wrong guess."""

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.text import listing, sentence_case, trimmed
from robeda_nb.scenes.story import Question
from robeda_nb.sweeps.moves import Move
from robeda_nb.sweeps.record import Done
from robeda_nb.tables.design import Design
from robeda_nb.tables.labels import entry_name

_CHOICE = {
    "median": "The median is half-way between them",
    "lomedian": "The lo-median is the lower",
    "himedian": "The hi-median is the higher",
    "ne-median": "The NE-median is the one nearer zero (zero on a tie)",
    "fibian": "The fibian brings the dashed entry nearest zero (on a tie, it is their mean)",
}


class Fiber:
    """One fiber of a recorded move, as it stood before the move."""

    def __init__(
        self, design: Design, done: Done, move: Move, entry: int, values: Floats, decimals: int
    ) -> None:
        self.values, self.decimals = values, decimals
        self.amount = float(move.amounts[entry])
        self.label = done.statistic.label + " (with exotics replaced)" * done.plan.tamed
        option = done.statistic.option
        self.choice = _CHOICE.get(option, "") if isinstance(option, str) else ""
        self.rounds_up = option == "fibian" and self.amount == round(self.amount)
        source, target = move.source, move.target
        where = entry_name(design, target, entry)
        if source.is_last:
            plain = where.startswith(("row ", "column ")) and len(target.axes) == 1
            self.name = "the cells for " * (not plain) + where if target.axes else "the whole table"
        else:
            self.name = f"the {source.name} effects" + f" for {where}" * bool(target.axes)
        self.receiver = f"the effect of {where}" if target.axes else "the common term"

    @property
    def central(self) -> Ints:
        """Where the one or two middle values stand, if the statistic is a kind of median."""
        count, order = len(self.values), np.argsort(self.values, kind="stable")
        return order[(count - 1) // 2 : count // 2 + 1] if self.choice else order[:0]

    def say(self, value: float) -> str:
        return trimmed(value, self.decimals)

    @property
    def in_order(self) -> str:
        if len(self.values) > 12:
            return f"{len(self.values)} values"
        return ", ".join(map(self.say, np.sort(self.values).tolist()))

    @property
    def looking(self) -> str:
        start, amount = (
            f"{sentence_case(self.name)}, in order: {self.in_order}.",
            self.say(self.amount),
        )
        if len(self.central) == 2:
            pair = listing(map(self.say, self.values[self.central].tolist()))
            return f"{start} The middle two are {pair}. {self.choice}: {amount}."
        return f"{start} The {'middle value' if self.choice else self.label} is {amount}."

    @property
    def moving(self) -> str:
        return (
            f"Subtract {self.say(self.amount)} from each of those {len(self.values)} entries, and "
            f"add it to {self.receiver}. Every observation still has the same sum."
        )

    @property
    def resting(self) -> str:
        return f"The {self.label} of {self.name} is 0, so there is nothing to move."

    def question(self) -> Question:
        count, slips = len(self.values), []
        hints = [f"The values are {self.in_order}. Take their {self.label}."]
        if self.choice:
            rule = "Take the middle one." if count % 2 else f"Find the middle two. {self.choice}."
            if self.rounds_up and not count % 2:
                rule += " With whole-number data, round that mean up."
            hints = [f"Put the {count} values in order first. {rule}"]
            hints.append(f"In order they are {self.in_order}. {rule}")
            near = [*self.values[self.central], self.values[self.central].mean()]
            slips += [(value, f"Close: you have found the middle. {rule}") for value in near]
            slips.append((self.values.mean(), f"That is the mean. {hints[0]}"))
            slips.append((self.values[count // 2], f"That stands in the middle now. {hints[0]}"))
        slips.append((-self.amount, "Check the sign."))
        return Question(
            f"What is the {self.label} of {self.name}?",
            self.amount,
            0.51 * 10.0**-self.decimals if self.decimals or not self.choice else 0.01,
            hints,
            [(float(value), hint) for value, hint in slips],
        )
