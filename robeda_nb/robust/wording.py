"""The exotic entries and held terms of a robust ANOVA, in words."""

from collections.abc import Sequence
from typing import NamedTuple

from robeda_nb.base.text import cell_name, counted, decimals_for, listing, trimmed
from robeda_nb.classical.means import degrees_of_freedom
from robeda_nb.outliers.flags import Flags
from robeda_nb.robust.outcome import Entry, Outcome
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.tables.design import UNNAMED, Design, Line
from robeda_nb.tables.labels import entry_name

MOST_NAMED = 3
MOST_OBSERVATIONS = 2  # their names are long, so of more than this only the furthest is named


class Point(NamedTuple):
    """One point of the answer, with the exotics and held terms that it is about.

    `named` are the ordinary entries that it mentions.
    """

    heading: str
    text: str
    exotics: Sequence[Entry] = ()
    held: Sequence[Line] = ()
    named: Sequence[Entry] = ()


def in_brief(line: Line, flags: Flags | CellFlags) -> str:
    """One line's exotics, for a table: 'dentist 5 low', or '13 high, 6 low'."""
    values = flags.values[flags.positions]
    if len(values) > MOST_NAMED:
        return f"{(values > 0).sum()} high, {(values < 0).sum()} low"
    prefix = f"{line.name} " if len(line.axes) == 1 and not line.is_last else ""
    return "; ".join(
        f"{prefix}{cell_name(flags.index[entry])} {'high' if value > 0 else 'low'}"
        for entry, value in zip(flags.positions, values, strict=True)
    )


def points_of(outcome: Outcome) -> list[Point]:
    """The exotics that are far out, then the terms that are held, then exotics near the noise."""
    points = [*_exceptions(outcome), *_general_differences(outcome)]
    if outcome.near:
        points.append(_near_the_noise(outcome))
    if not outcome.exotics:
        points.insert(0, Point("Exceptions: none", "The recipe flags no entry."))
        if max(outcome.additive.design.shape) == 2:
            warning = "With two levels of every factor, it can miss even a gross error."
            points.append(Point("A warning", warning))
    return points


def in_sum(outcome: Outcome) -> str:
    """Both halves of the answer, with no sizes."""
    effects, pairings, observations = _by_kind(outcome.far)
    names = [_name(outcome.additive.design, each) for each in effects]
    exceptions = [listing(names, most=MOST_NAMED)] if names else []
    for entries, noun in ((pairings, "odd pairing"), (observations, "odd observation")):
        if entries:
            exceptions.append(counted(len(entries), noun))
    held = [line.name for line in outcome.held]
    return (
        f"Exceptions: {'; '.join(exceptions) or 'none'}. "
        f"General differences: {listing(held or ['none'], most=2 * MOST_NAMED)}."
    )


def _by_kind(entries: Sequence[Entry]) -> tuple[list[Entry], list[Entry], list[Entry]]:
    effects = [each for each in entries if each.is_effect]
    pairings = [each for each in entries if not (each.is_effect or each.line.is_last)]
    observations = [each for each in entries if each.line.is_last]
    return effects, pairings, observations


def _exceptions(outcome: Outcome) -> list[Point]:
    design = outcome.additive.design
    effects, pairings, observations = _by_kind(outcome.far)
    points = []
    if effects:
        points.append(_odd_levels(outcome, effects))
    if pairings:
        text = f"Beyond what their levels add up to, {_listed(design, pairings, MOST_NAMED)}."
        points.append(Point("Exceptions: odd pairings", text, pairings))
    if observations:
        points.append(_odd_observations(outcome, observations))
    return points


def _odd_levels(outcome: Outcome, effects: Sequence[Entry]) -> Point:
    design = outcome.additive.design
    on = "" if design.response == UNNAMED else f" on {design.response}"
    text = f"Exotic effects{on}: {_listed(design, effects, 2 * MOST_NAMED)}."
    rivals = []
    for rival, exotic in outcome.rivals.items():
        if exotic in effects[: 2 * MOST_NAMED]:
            rivals.append(rival)
            text += (
                f" But {_name(design, rival)}, at {_size(rival.value)}, is close behind "
                f"{_name(design, exotic)}."
            )
    return Point("Exceptions: odd levels", text, effects, named=rivals)


def _odd_observations(outcome: Outcome, observations: Sequence[Entry]) -> Point:
    design, count = outcome.additive.design, len(observations)
    shown, which = sorted(observations, key=lambda each: -abs(each.value)), ""
    if count > MOST_OBSERVATIONS:
        shown, which = shown[:1], "furthest of all, "
    named = "; ".join(
        f"{entry_name(design, each.line, each.position)} is {_how_far(each)}" for each in shown
    )
    subject = f"{count:,} single observations are" if count > 1 else "One observation is"
    verdict = "exotic and far out" if outcome.bands.reach else "exotic"
    text = f"{subject} {verdict}: {which}{named}."
    return Point("Exceptions: odd observations", text, observations)


def _general_differences(outcome: Outcome) -> list[Point]:
    if not outcome.held:
        opening = "With the exotics set apart, the" if outcome.exotics else "The"
        return [Point("General differences: none", f"{opening} rule of two holds no term.")]
    points: list[Point] = []
    others, names = [], []
    for line in outcome.held:
        ends = _comparable_ends(outcome, line)
        if ends and len(points) < MOST_NAMED:
            text = f"The rule of two holds {line.name}: {_span(outcome, *ends)}."
            points.append(Point(f"A general difference: {line.name}", text, (), [line], ends))
        else:
            others.append(line)
            names.append(f"{line.name} (up to {_size(_largest(ends))})" if ends else line.name)
    if others:
        text = f"The rule of two {'also ' if points else ''}holds {listing(names)}."
        points.append(Point("General differences", text, held=others))
    return points


def _comparable_ends(outcome: Outcome, line: Line) -> list[Entry]:
    """The extremes of a held term's ordinary entries, unless holes or nesting obscure them."""
    design, ends = outcome.additive.design, outcome.ends(line)
    is_crossed = all((axis,) in design.terms for axis in line.axes)
    is_settled = design.is_full_factorial or _has_only_settled_effects(design)
    if not (is_settled and is_crossed and ends):
        return []
    return ends if ends[1].value - ends[0].value > design.zero else []


def _has_only_settled_effects(design: Design) -> bool:
    """With no interaction and no lost df, the data fix the gap between any two levels."""
    df = degrees_of_freedom(design)
    terms = [line for line in design.lines if line.axes and not line.is_last]
    return all(len(line.axes) == 1 and df[line.position] == design.size(line) - 1 for line in terms)


def _span(outcome: Outcome, low: Entry, high: Entry) -> str:
    design = outcome.additive.design
    if high.is_effect:
        gap = _size(high.value - low.value)
        return f"{_name(design, high)} is {gap} above {_name(design, low)}"
    first, *others = (design.factors[axis] for axis in high.line.axes)
    depends = f"the effect of {first} depends on {listing(others)}"
    if len(others) == 1:
        depends += f", and that of {others[0]} on {first}"
    largest = _largest([low, high])
    if outcome.bands.is_near(high.line, largest):
        return f"{depends}, but only by up to {_size(largest)}, which is near the noise"
    return (
        f"{depends}; for example, {_name(design, high)} is {_how_far(high)}, and "
        f"{_name(design, low)} is {_how_far(low)}"
    )


def _near_the_noise(outcome: Outcome) -> Point:
    """Beside larger exotics, these are only counted, and any effects named."""
    design, near = outcome.additive.design, outcome.near
    text = f"Exotic, but near enough to be noise: {_listed(design, near, MOST_NAMED)}."
    if outcome.far:
        names = [_name(design, each) for each in near if each.is_effect][:MOST_NAMED]
        count = counted(len(near), "more entry is", "more entries are")
        which = "" if len(names) == len(near) else "among them, "
        aside = f" ({which}{listing(names)})" if names else ""
        text = f"{count} exotic, but near enough to be noise{aside}."
    return Point("Perhaps only noise", text, near)


def _listed(design: Design, entries: Sequence[Entry], most: int) -> str:
    phrases = [f"{_name(design, each)} is {_how_far(each)}" for each in entries[:most]]
    if len(entries) > most:
        phrases.append(f"{counted(len(entries) - most, 'more is', 'more are')} exotic")
    return listing(phrases)


def _name(design: Design, entry: Entry) -> str:
    return entry_name(design, entry.line, entry.position).replace(", ", " with ", 1)


def _how_far(entry: Entry) -> str:
    return f"{'high' if entry.value > 0 else 'low'} by {_size(entry.value)}"


def _largest(entries: Sequence[Entry]) -> float:
    return max(abs(each.value) for each in entries)


def _size(value: float) -> str:
    return trimmed(abs(value), decimals_for(value, 3))
