"""One move of a polish, fiber by fiber: its strips, its numbers, and what to say and to ask."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.text import listing, sentence_case, trimmed
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import Group, column
from robeda_nb.scenes.panels import Cell, DotStrip, DotStrips, Grid, Panel, shortened, text_width
from robeda_nb.scenes.story import Turn
from robeda_nb.stories.board import SIDE, Board, entry_key, keyed_cell, layout_of, short_name
from robeda_nb.stories.replay import Change
from robeda_nb.sweeps.fibers import parent_of
from robeda_nb.sweeps.record import StepRecord
from robeda_nb.tables.numbers import parts

MOST_STRIPS = 48
LONGEST_ENLARGED = 64
MOST_LISTED = 12
_CHOICE = {
    "median": "The median is half-way between them",
    "lomedian": "The lo-median is the lower",
    "himedian": "The hi-median is the higher",
    "ne-median": "The NE-median is the one nearer zero (zero on a tie)",
    "fibian": "The fibian brings the dashed entry nearest zero (on a tie, it is their mean)",
}


class Fibers:
    """The fibers of one move."""

    def __init__(self, board: Board, record: StepRecord, change: Change) -> None:
        self.board, self.record, self.change, self.move = board, record, change, change.move
        parent = parent_of(board.design, self.move.source, self.move.target)
        self.each = []
        for entry in range(len(self.move.amounts)):
            members = np.flatnonzero(parent == entry)
            self.each.append(Fiber(self, entry, members, change.before[0][members]))
        self.limits = padded(np.concatenate([[0], *change.before, *change.after]), 0.04)

    @cached_property
    def statistic(self) -> str:
        label = self.record.statistic.label
        return f"{label} (with exotics replaced)" if self.record.plan.replaces_exotics else label

    @cached_property
    def choice(self) -> str:
        """How one of two middle values is chosen. Nothing, unless this is a kind of median."""
        option = self.record.statistic.option
        return _CHOICE.get(option, "") if isinstance(option, str) else ""

    def strips(self, fibers: Sequence["Fiber"]) -> DotStrips:
        source, target = self.move.source, self.move.target
        title = f"From {short_name(source)} to {short_name(target)}"
        if self.board.is_numbered:
            title = (
                f"Medians go to {short_name(target)}" if self.choice else f"To {short_name(target)}"
            )
        elif self.board.is_bordered and source.is_last and target.axes:
            title = f"Each {shortened(target.name, 20)} as a strip"
        return DotStrips(
            key=SIDE,
            title=title,
            strips=[fiber.strip for fiber in fibers],
            limits=self.limits,
            width=self.board.side_width,
        )

    @property
    def finding(self) -> str:
        """The summaries that a move of a two-way table is about to take out."""
        amounts = listing((fiber.say(fiber.amount) for fiber in self.each), most=MOST_LISTED)
        if not self.move.target.axes:
            return f"The {self.statistic} of {self.each[0].name}, {amounts}, goes to the corner."
        each = f"{self.statistic} of each {shortened(self.move.target.name)}"
        return f"Find the {each}: {amounts}."

    @cached_property
    def most_unusual(self) -> "Fiber":
        """The fiber whose summary is furthest from the others', or of those the most spread."""
        amounts = self.move.amounts
        distances = np.abs(amounts - np.median(amounts)) * (amounts != 0)
        return max(self.each, key=lambda f: (distances[f.entry], abs(f.amount), np.ptp(f.values)))

    @cached_property
    def all_strips(self) -> DotStrips:
        return self.strips(self.each[:MOST_STRIPS])


@dataclass(frozen=True)
class Fiber:
    """The entries, `members`, that are swept into one `entry` of the target."""

    fibers: Fibers
    entry: int
    members: Ints
    values: Floats

    @property
    def amount(self) -> float:
        return float(self.fibers.move.amounts[self.entry])

    @cached_property
    def keys(self) -> list[str]:
        return [entry_key(self.fibers.move.source, member) for member in self.members.tolist()]

    @property
    def target_key(self) -> str:
        return entry_key(self.fibers.move.target, self.entry)

    @property
    def summary_key(self) -> str:
        return f"summary {self.fibers.move.source.position} {self.target_key}"

    @cached_property
    def central(self) -> Ints:
        """Where the one or two middle values stand, if the statistic is a kind of median."""
        count, order = len(self.values), np.argsort(self.values, kind="stable")
        return order[(count - 1) // 2 : count // 2 + 1] if self.fibers.choice else order[:0]

    @property
    def central_keys(self) -> list[str]:
        return [self.keys[i] for i in self.central]

    def once_moved(self) -> tuple[dict[str, str], dict[str, float]]:
        """The texts and shades of its cells, and of the one that receives its summary."""
        board, change, keys = self.fibers.board, self.fibers.change, [*self.keys, self.target_key]
        values, levels = (
            np.append(source[self.members], target[self.entry])
            for source, target in (change.after, change.levels)
        )
        texts = dict(zip(keys, map(board.text, values.tolist()), strict=True))
        move = self.fibers.move
        own = board.shades(move.source, values[:-1], levels[:-1])
        own += board.shades(move.target, values[-1:], levels[-1:])
        shades = dict(zip(keys, own, strict=True))
        if not move.target.axes:
            del shades[self.target_key]
        return texts, shades

    @property
    def strip(self) -> DotStrip:
        target = self.fibers.move.target
        levels = parts(layout_of(self.fibers.board.design, target).index[self.entry])
        label = shortened(", ".join(map(str, levels)), 14) if target.axes else "all"
        dots = [Cell(key=key) for key in self.keys]
        return DotStrip(label, dots, Cell(key=self.summary_key), Cell(key=self.target_key))

    @cached_property
    def picture(self) -> Panel:
        """Beside a table of numbers, all the strips. Beside tiles, this one and its numbers."""
        if self.fibers.board.has_numbers:
            return self.fibers.all_strips
        strip = replace(self.fibers.strips([self]), row_height=3)
        if len(self.members) > LONGEST_ENLARGED:
            return strip
        return Group(key=SIDE, content=column(self._enlarged(), strip))

    def _enlarged(self) -> Grid:
        board, move = self.fibers.board, self.fibers.move
        layout, members = layout_of(board.design, move.source), self.members.tolist()
        cells = [replace(keyed_cell(move.source, i), name=layout.names[i]) for i in members]
        receiver = replace(keyed_cell(move.target, self.entry), name=self.receiver)
        across = max(int(26 / (text_width(board.widest) + 0.6)), 2)
        rows = [cells[i : i + across] for i in range(0, len(cells), across)]
        rows[-1] += [Cell()] * (len(rows[0]) - len(rows[-1]))
        ends = [[Cell("\N{RIGHTWARDS ARROW}"), receiver]] + [[Cell(), Cell()]] * (len(rows) - 1)
        return Grid(
            key="fiber",
            title=shortened(sentence_case(self.name), 50),
            rows=[line + end for line, end in zip(rows, ends, strict=True)],
            label_columns=0,
            has_header=False,
            widest=board.widest,
        )

    @property
    def _where(self) -> str:
        return layout_of(self.fibers.board.design, self.fibers.move.target).names[self.entry]

    @property
    def name(self) -> str:
        source, target = self.fibers.move.source, self.fibers.move.target
        if not source.is_last:
            effects = f"the {source.name} effects"
            return f"{effects} for {self._where}" if target.axes else effects
        if not target.axes:
            return "the whole table"
        return self._where if target.name in ("row", "column") else f"the cells for {self._where}"

    @property
    def receiver(self) -> str:
        return f"the effect of {self._where}" if self.fibers.move.target.axes else "the common term"

    def say(self, value: float) -> str:
        return trimmed(value, self.fibers.board.decimals)

    @property
    def in_order(self) -> str:
        if len(self.values) > MOST_LISTED:
            return f"{len(self.values)} values"
        return ", ".join(map(self.say, np.sort(self.values).tolist()))

    @property
    def looking(self) -> str:
        start = f"{sentence_case(self.name)}, in order: {self.in_order}."
        amount, choice = self.say(self.amount), self.fibers.choice
        if len(self.central) == 2:
            pair = listing(map(self.say, self.values[self.central].tolist()))
            return f"{start} The middle two are {pair}. {choice}: {amount}."
        return f"{start} The {'middle value' if choice else self.fibers.statistic} is {amount}."

    @property
    def moving(self) -> str:
        return (
            f"Subtract {self.say(self.amount)} from each of those {len(self.values)} entries, and "
            f"add it to {self.receiver}. The strip slides to zero, and its bar changes by as much."
        )

    @property
    def as_example(self) -> str:
        """What its move has done, in its own numbers."""
        gone = f"{self.say(self.amount)} has gone to {self.receiver}"
        if len(self.values) > MOST_LISTED:
            return f"For example, {gone}."
        was, left = (", ".join(map(self.say, self.values - less)) for less in (0, self.amount))
        return f"For example, {was} have become {left}, and {gone}."

    @property
    def resting(self) -> str:
        return f"The {self.fibers.statistic} of {self.name} is 0, so there is nothing to move."

    def question(self) -> Turn:
        count, choice, statistic = len(self.values), self.fibers.choice, self.fibers.statistic
        hints, slips = [f"The values are {self.in_order}. Take their {statistic}."], []
        if choice:
            rule = "Take the middle one." if count % 2 else f"Find the middle two. {choice}."
            if statistic == "fibian" and self.amount == round(self.amount) and not count % 2:
                rule += " With whole-number data, round that mean up."
            hints = [f"Put the {count} values in order first. {rule}"]
            hints.append(f"In order they are {self.in_order}. {rule}")
            near = [*self.values[self.central], self.values[self.central].mean()]
            slips += [(value, f"Close: you have found the middle. {rule}") for value in near]
            slips.append((self.values.mean(), f"That is the mean. {hints[0]}"))
            slips.append((self.values[count // 2], f"That stands in the middle now. {hints[0]}"))
        slips.append((-self.amount, "Check the sign."))
        decimals = self.fibers.board.decimals
        return Turn(
            f"What is the {statistic} of {self.name}?",
            self.amount,
            0.51 * 10.0**-decimals if decimals or not choice else 0.01,
            hints,
            [(float(value), hint) for value, hint in slips],
        )
