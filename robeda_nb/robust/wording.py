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
MOST_OBSERVATIONS = 2  # their names are long, so of more than this only the furthest is named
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
    """The exotics that are far out, those near the noise, and the terms that are held.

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
    sentences = _far_out(additive, far, "exotic and far out" if bands.reach else "exotic")
    if near and far:
        sentences.append(_also_near(additive, near))
    elif near:
        which = _named(additive, near, MOST_NAMED)
        sentences.append(f"Exotic, but near enough to be noise: {which}.")
    elif not far:
        sentences.append("The recipe flags no entry.")

    described = []
    for line in kept[:MOST_NAMED]:
        if ends := _ends(additive, line, flags[line], bands):
            sentences.append(f"The rule of two holds {line.name}: {ends}.")
            described.append(line)
    if others := listing(line.name for line in kept if line not in described):
        sentences.append(f"The rule of two {'also ' if described else ''}holds {others}.")
    if not kept:
        opening = "With the exotics set apart, the" if near or far else "The"
        sentences.append(f"{opening} rule of two holds no term.")
    if not (near or far) and max(additive.design.shape) == 2:
        sentences.append("With two levels of every factor, it can miss even a gross error.")
    return tuple(sentences)


def _far_out(additive: Decomposition, exotics: Sequence[Entry], verdict: str) -> list[str]:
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
        single.sort(key=lambda each: -abs(additive.entries[-1][each[1]]))
        shown = single if len(single) <= MOST_OBSERVATIONS else single[:1]
        named = "; ".join(
            f"{entry_name(design, line, entry)} is {_how_far(additive, line, entry)}"
            for line, entry in shown
        )
        count = f"{len(single):,} single observations are" if single[1:] else "One observation is"
        which = "furthest of all, " if len(shown) < len(single) else ""
        sentences.append(f"{count} {verdict}: {which}{named}.")
    return sentences


def _how_far(additive: Decomposition, line: Line, entry: int) -> str:
    value = additive.entries[line.position][entry]
    return f"{'high' if value > 0 else 'low'} by {_size(value)}"


def _size(value: float) -> str:
    return trimmed(abs(value), decimals_for(value, 3))


def _pairing(additive: Decomposition, line: Line, entry: int) -> str:
    return entry_name(additive.design, line, entry).replace(", ", " with ", 1)


def _named(additive: Decomposition, entries: Sequence[Entry], most: int) -> str:
    phrases = []
    for line, entry in entries[:most]:
        name = _pairing(additive, line, entry)
        phrases.append(f"{name} is {_how_far(additive, line, entry)}")
    if len(entries) > most:
        phrases.append(f"{counted(len(entries) - most, 'more is', 'more are')} exotic")
    return listing(phrases)


def _also_near(additive: Decomposition, entries: Sequence[Entry]) -> str:
    """Beside larger exotics, these are only counted, and any effects named."""
    mains = [(line, entry) for line, entry in entries if len(line.axes) == 1 and not line.is_last]
    names = [entry_name(additive.design, line, entry) for line, entry in mains[:MOST_NAMED]]
    count = counted(len(entries), "more entry is", "more entries are")
    which = "" if len(names) == len(entries) else "among them, "
    aside = f" ({which}{listing(names)})" if names else ""
    return f"{count} exotic, but near enough to be noise{aside}."


def _ends(additive: Decomposition, line: Line, flags: Flags | CellFlags, bands: Bands) -> str:
    """The extremes of a held term's ordinary entries, unless holes or nesting obscure them."""
    design, values = additive.design, additive.entries[line.position]
    ordinary = np.flatnonzero(~flags.is_exotic)
    is_crossed = all((axis,) in design.terms for axis in line.axes)
    if not (design.is_full_factorial and is_crossed and len(ordinary)):
        return ""
    lowest = int(ordinary[values[ordinary].argmin()])
    highest = int(ordinary[values[ordinary].argmax()])
    gap = values[highest] - values[lowest]
    if gap <= design.zero:
        return ""
    low, high = _pairing(additive, line, lowest), _pairing(additive, line, highest)
    if len(line.axes) == 1:
        return f"{high} is {_size(gap)} above {low}"
    first, *others = (design.factors[axis] for axis in line.axes)
    depends = f"the effect of {first} depends on {listing(others)}"
    largest = max(abs(values[lowest]), abs(values[highest]))
    if bands.is_near(line, largest):
        return f"{depends}, but only by up to {_size(largest)}, which is near the noise"
    return (
        f"{depends}; for example, {high} is {_how_far(additive, line, highest)}, and {low} is "
        f"{_how_far(additive, line, lowest)}"
    )
