"""The exotic entries and held terms of a robust ANOVA, in words."""

from collections.abc import Mapping, Sequence

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import cell_name, counted, decimals_for, listing, trimmed
from robeda_nb.outliers.flags import Flags
from robeda_nb.robust.bands import Bands
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.tables.design import UNNAMED, Line
from robeda_nb.tables.labels import entry_name

MOST_NAMED = 3
Entry = tuple[Line, int]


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


def headline(
    additive: Decomposition,
    flags: Mapping[Line, Flags | CellFlags],
    falls: Floats,
    kept: Sequence[Line],
    bands: Bands,
) -> tuple[str, ...]:
    """The exotics that are far out, those near the noise, and what stands out without them.

    `falls` says by how much each line's mean square fell, which sets the order of the lines.
    The sizes are the entries of the `additive` decomposition, which the dot plot shows.
    """
    lines = sorted(flags, key=lambda line: -np.nan_to_num(falls[line.position]))
    near: list[Entry] = []
    far: list[Entry] = []
    for line in lines:
        for entry in flags[line].positions.tolist():
            is_near = bands.is_near(line, additive.entries[line.position][entry])
            (near if is_near else far).append((line, entry))
    sentences = _far_out(additive, far)
    if near:
        which = _mentioned(additive, near) if far else _named(additive, near, MOST_NAMED)
        sentences.append(f"Exotic, but near enough to be noise: {which}.")

    left = f"what stands out by the rule of two is {listing(line.name for line in kept)}"
    if not kept:
        left = "no term stands out by the rule of two"
    opening = "With the exotics set apart," if near or far else "The recipe flags no entry, and"
    sentences.append(f"{opening} {left}.")
    meanings = [_meaning(additive, line, flags[line]) for line in kept[:MOST_NAMED]]
    sentences += [meaning for meaning in meanings if meaning]
    if not (near or far) and max(additive.design.shape) == 2:
        sentences.append("With two levels of every factor, it can miss even a gross error.")
    return tuple(sentences)


def _far_out(additive: Decomposition, exotics: Sequence[Entry]) -> list[str]:
    design = additive.design
    mains = [(line, entry) for line, entry in exotics if len(line.axes) == 1 and not line.is_last]
    joint = [(line, entry) for line, entry in exotics if len(line.axes) > 1 and not line.is_last]
    single = [(line, entry) for line, entry in exotics if line.is_last]
    sentences = []
    if mains:
        on = "" if design.response == UNNAMED else f" on {design.response}"
        sentences.append(f"Exotic effects{on}: {_named(additive, mains, 2 * MOST_NAMED)}.")
    if joint:
        named = _named(additive, joint, MOST_NAMED)
        sentences.append(f"Beyond what their levels add up to, {named}.")
    if single:
        line, entry = max(single, key=lambda each: abs(additive.entries[-1][each[1]]))
        count = f"{len(single):,} single observations are" if single[1:] else "One observation is"
        which = "furthest of all, " if len(single) > 1 else ""
        name = entry_name(design, line, entry)
        how_far = _how_far(additive, line, entry)
        sentences.append(f"{count} exotic and far out: {which}{name} is {how_far}.")
    return sentences


def _how_far(additive: Decomposition, line: Line, entry: int) -> str:
    value = additive.entries[line.position][entry]
    size = trimmed(abs(value), decimals_for(value, 3))
    return f"{'high' if value > 0 else 'low'} by {size}"


def _named(additive: Decomposition, entries: Sequence[Entry], most: int) -> str:
    phrases = []
    for line, entry in entries[:most]:
        name = entry_name(additive.design, line, entry).replace(", ", " with ", 1)
        phrases.append(f"{name} is {_how_far(additive, line, entry)}")
    if len(entries) > most:
        phrases.append(f"{counted(len(entries) - most, 'more is', 'more are')} exotic")
    return listing(phrases)


def _mentioned(additive: Decomposition, entries: Sequence[Entry]) -> str:
    """Beside larger exotics, effects are only named, and other entries only counted."""
    mains = [(line, entry) for line, entry in entries if len(line.axes) == 1 and not line.is_last]
    names = [entry_name(additive.design, line, entry) for line, entry in mains[:MOST_NAMED]]
    if len(entries) > len(names):
        names.append(counted(len(entries) - len(names), "other entry", "other entries"))
    return listing(names)


def _meaning(additive: Decomposition, line: Line, flags: Flags | CellFlags) -> str:
    """What it is for a term to be held. With holes or nesting, its name has to do."""
    design, values = additive.design, additive.entries[line.position]
    if not design.is_full_factorial:
        return ""
    if len(line.axes) > 1:
        if not all((axis,) in design.terms for axis in line.axes):
            return ""
        first, *others = (design.factors[axis] for axis in line.axes)
        return f"The effect of {first} depends on {listing(others)}."
    ordinary = np.flatnonzero(~flags.is_exotic)
    if len(ordinary) < 2:
        return ""
    lowest, highest = ordinary[values[ordinary].argmin()], ordinary[values[ordinary].argmax()]
    gap = values[highest] - values[lowest]
    low, high = (entry_name(design, line, int(entry)) for entry in (lowest, highest))
    return f"The effect rises by {trimmed(gap, decimals_for(gap, 3))} from {low} to {high}."
