"""Schedules: which subtables are swept into which, and in what order."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations
from typing import Any

from robeda_nb.base.errors import InputError, check_choice
from robeda_nb.base.text import listing
from robeda_nb.tables.design import Design, Line

ORDERS = ("auto", "rows", "columns", "longest", "averaged", "averaged-by-term")
MOST_ORDERS = 720
Orders = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Plan:
    """What one step will do: (source, target) pairs, in turn or averaged over `orders` of them.

    `wording` holds the parts of a sentence, to be joined by the name of the statistic.
    If it `replaces_exotics`, the summaries are of the fibers with their exotic entries replaced.
    """

    title: str
    wording: tuple[str, ...]
    pairs: tuple[tuple[Line, Line], ...]
    replaces_exotics: bool = False
    orders: Orders = ()


@dataclass(frozen=True)
class Schedule:
    """Rounds of plans. Each round is repeated until nothing moves, and then the next begins."""

    order: str | tuple[str, ...]
    wording: str
    rounds: tuple[tuple[Plan, ...], ...]
    notes: tuple[str, ...] = ()


def schedule_for(design: Design, order: Any) -> Schedule:
    """The schedule that `order=` asks for."""
    if isinstance(order, list | tuple):
        if sorted(map(str, order)) != sorted(design.factors):
            raise InputError(
                f"order must list each factor once ({listing(design.factors, most=20)}), "
                f"not {list(order)!r}."
            )
        return _fixed(design, [design.factors.index(str(name)) for name in order])
    order = check_choice("order", order, ORDERS, "a list of factors")
    if order == "auto":
        complete = design.is_full_factorial and not design.is_replicated
        order = "rows" if design.is_two_way else "longest" if complete else "averaged"
    if order.startswith("averaged"):
        return _averaged(design, order)
    if order == "longest":
        return _fixed(design, sorted(range(len(design.shape)), key=lambda a: -design.shape[a]))
    if len(design.factors) != 2:
        raise InputError(
            f'order="{order}" needs two factors, but there are {len(design.factors)}. '
            'Use "longest", "averaged" or a list of the factors.'
        )
    rounds = _fixed(design, [1, 0] if order == "rows" else [0, 1]).rounds
    return Schedule(order, f"{order} first", rounds)


def centring(design: Design) -> Plan:
    """Move one summary of all the data to the common term."""
    wording = ("Subtract the overall ", " from every observation, and put it in the common term.")
    return Plan("Centre the data", wording, ((design.lines[-1], design.lines[0]),))


def within_cells(design: Design) -> Plan:
    """Sweep the replicates into the term that has every factor."""
    wording = ("Move the ", " of each cell's replicates into that cell's entry.")
    return Plan("Sweep within cells", wording, ((design.lines[-1], design.lines[-2]),))


def nearest_below(design: Design, source: Line) -> list[Line]:
    """The lines that a source contains with no other line between."""
    nearest: list[Line] = []
    for line in sorted(filter(source.contains, design.lines), key=lambda each: -len(each.axes)):
        if not any(other.contains(line) for other in nearest):
            nearest.append(line)
    return sorted(nearest, key=lambda line: line.position)


def _fixed(design: Design, axes: Sequence[int]) -> Schedule:
    """Sweep over each factor in turn, in every subtable that has it."""
    pairs = [(s, t) for s in reversed(design.lines) for t in nearest_below(design, s)]
    plans = [within_cells(design)] if any(s.axes == t.axes for s, t in pairs) else []
    for axis in axes:
        over = design.factors[axis]
        if chosen := tuple((s, t) for s, t in pairs if axis in s.axes and axis not in t.axes):
            if design.is_two_way:
                each = design.factors[1 - axis]
                title, *parts = (
                    f"Sweep each {each}",
                    "Subtract the ",
                    f" of each {each} from its cells, and add it to that {each}'s effect. The ",
                    f" of the {over} effects goes to the common term.",
                )
            else:
                title, *parts = (
                    f"Sweep over {over}",
                    f"Wherever entries differ only in {over}, take out their ",
                    ". Store it in the subtable that is named for what they have in common.",
                )
            plans.append(Plan(title, tuple(parts), chosen))
    names = tuple(design.factors[axis] for axis in axes)
    return Schedule(names, "sweeping over " + ", then ".join(names), (tuple(plans),))


def _averaged(design: Design, order: str) -> Schedule:
    """Sarmad's hierarchy: from the residuals down, each line is swept into all that it contains.

    A cycle runs through every line. "By term", each line is brought to rest before the next begins.
    """

    def rank(line: Line) -> tuple[Any, ...]:  # nothing here depends on the formula's order
        return not line.is_last, -len(line.axes), sorted(design.factors[a] for a in line.axes)

    lines = sorted(design.lines, key=rank)
    rounds, notes = [], {}
    for source in lines[:-1]:
        plans, below = [], list(filter(source.contains, lines))
        for level in range(len(source.axes), -1, -1):
            children = [line for line in below if len(line.axes) == level]
            if not children:
                continue
            orders = orders_of(len(children))
            into = listing((child.name for child in children), most=4)
            has_choice = len(orders) > 1
            how = f", in {len(orders)} orders, and average the results" if has_choice else ""
            wording = ("Sweep ", f"s out of the {source.name} subtable and into {into}{how}.")
            pairs = tuple((source, child) for child in children)
            plans.append(
                Plan(f"Sweep {source.name}", wording, pairs, orders=orders if has_choice else ())
            )
            if len(orders) < math.factorial(len(children)):
                notes[len(children)] = (
                    f"{len(children)} terms of one level have too many orders to try, so a "
                    f"balanced set of {len(orders)} orders was averaged."
                )
        rounds.append(tuple(plans))
    if order == "averaged":
        return Schedule(order, "averaged over orders", (sum(rounds, ()),), tuple(notes.values()))
    return Schedule(order, "averaged, term by term", tuple(rounds), tuple(notes.values()))


@cache
def orders_of(count: int) -> Orders:
    """Every order of some terms or, past the limit, a fixed set that is fair to them all.

    The set is made of shuffles with all their rotations and reversals, so each term stands equally
    often in each place, and equally often before and after each other term.
    """
    if math.factorial(count) <= MOST_ORDERS:
        return tuple(permutations(range(count)))
    generator = random.Random(count)  # only random() is the same in every Python version
    orders = []
    for _ in range(max(1, MOST_ORDERS // (2 * count))):
        base = sorted(range(count), key=lambda _: generator.random())
        for turn in range(count):
            rotated = tuple(base[turn:] + base[:turn])
            orders += [rotated, rotated[::-1]]
    return tuple(sorted(orders))
