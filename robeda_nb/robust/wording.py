"""The exotic entries of a robust ANOVA, in words."""

from collections.abc import Mapping, Sequence

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import cell_name, counted, decimals_for, listing, trimmed
from robeda_nb.outliers.flags import Flags
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.tables.design import UNNAMED, Design, Line
from robeda_nb.tables.labels import entry_name

MOST_NAMED = 3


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
    design: Design,
    flags: Mapping[Line, Flags | CellFlags],
    falls: Floats,
    kept: Sequence[str],
    additive: Sequence[Floats],
) -> tuple[str, ...]:
    """The exotic effects first, then the other exotics, then what stands out without them.

    `falls` says by how much each line's mean square fell, which sets the order of the lines.
    The sizes are the entries of the `additive` decomposition, which the dot plot shows.
    """
    lines = sorted(flags, key=lambda line: -np.nan_to_num(falls[line.position]))
    exotics = [(line, entry) for line in lines for entry in flags[line].positions.tolist()]

    def how_far(line: Line, entry: int) -> str:
        value = additive[line.position][entry]
        size = trimmed(abs(value), decimals_for(value, 3))
        return f"{'high' if value > 0 else 'low'} by {size}"

    def named(entries: Sequence[tuple[Line, int]], most: int) -> str:
        phrases = []
        for line, entry in entries[:most]:
            name = entry_name(design, line, entry).replace(", ", " with ", 1)
            phrases.append(f"{name} is {how_far(line, entry)}")
        more = []
        if len(entries) > most:
            more = [f"{counted(len(entries) - most, 'more is', 'more are')} exotic"]
        return listing([*phrases, *more])

    mains = [(line, entry) for line, entry in exotics if len(line.axes) == 1 and not line.is_last]
    joint = [(line, entry) for line, entry in exotics if len(line.axes) > 1 and not line.is_last]
    single = [(line, entry) for line, entry in exotics if line.is_last]
    sentences = []
    if mains:
        on = "" if design.response == UNNAMED else f" on {design.response}"
        sentences.append(f"Exotic effects{on}: {named(mains, 2 * MOST_NAMED)}.")
    if joint:
        sentences.append(f"Beyond what their levels add up to, {named(joint, MOST_NAMED)}.")
    if single:
        line, entry = max(single, key=lambda each: abs(additive[-1][each[1]]))
        count = f"{len(single):,} single observations are" if single[1:] else "One observation is"
        which = "furthest out, " if len(single) > 1 else ""
        name = entry_name(design, line, entry)
        sentences.append(f"{count} exotic: {which}{name} is {how_far(line, entry)}.")
    left = f"what stands out by the rule of two is {listing(kept)}"
    if not kept:
        left = "no term stands out by the rule of two"
    opening = "With the exotics set apart," if exotics else "The recipe flags no entry, and"
    sentences.append(f"{opening} {left}.")
    if not exotics and max(design.shape) == 2:
        sentences.append("With two levels of every factor, it can miss even a gross error.")
    return tuple(sentences)
