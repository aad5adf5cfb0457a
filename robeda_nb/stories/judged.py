"""The entries that a rule has judged: their table, their names, and their dots on a line."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.text import counted, listing, number, trimmed
from robeda_nb.outliers.flags import Flags
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.scenes.panels import Cell, Panel, shortened
from robeda_nb.stories.grids import Layout, decimals_to_show, is_unlabelled, named
from robeda_nb.stories.tints import Tints

MOST_POINTS = 400
WIDEST_TABLE = 22  # ems: a wider subtable is shown as tiles


def entry_key(entry: int) -> str:
    return f"entry {entry}"


def point_names(flags: Flags | CellFlags, entries: Iterable[int]) -> list[str]:
    """Entries by their levels, or by their values if they have none."""
    if isinstance(flags, Flags) and is_unlabelled(flags.index):
        decimals = decimals_to_show(flags.shown)
        return [trimmed(flags.shown[entry], decimals) for entry in entries]
    return [shortened(named(flags.index, flags.index[entry]), 36) for entry in entries]


def verdict(flags: Flags) -> str:
    """Which entries are exotic, in a sentence."""
    if not len(flags.positions):
        return "Nothing is exotic."
    decimals = decimals_to_show(flags.shown)
    values = listing((trimmed(v, decimals) for v in flags.shown[flags.positions]), most=5)
    return f"{counted(len(flags.positions), 'entry is', 'entries are')} exotic: {values}."


class Subtable:
    """The judged entries, tinted by how far they are from the centre."""

    def __init__(self, flags: Flags, name: str) -> None:
        self.flags, self.name, self.layout = flags, shortened(name, 30), Layout.of(flags.index)
        self.decimals = decimals_to_show(flags.shown, flags.values)
        self.tints = Tints.up_to(float(np.abs(flags.values).max()))

    def panel(self, is_centred: bool = False) -> Panel:
        flags, layout = self.flags, self.layout
        if not layout.is_readable:
            return layout.heat("subtable", self.name, flags.values, self.tints.limit, (14, 14))
        grid = self._numbers(is_centred)
        if grid.size[0] <= WIDEST_TABLE:
            return grid
        shades = self.tints.shades(flags.values)
        side = min(1.8, 11 / layout.shape[1], 20 / layout.shape[0])
        return layout.tiles(
            "subtable", self.name, lambda i: Cell(key=entry_key(i), shade=shades[i]), side
        )

    def _numbers(self, is_centred: bool) -> Panel:
        values, shades = self.flags.shown, self.tints.shades(self.flags.values)
        ends = [*np.sort(values)[[0, -1]], *np.sort(self.flags.values)[[0, -1]]]
        widest = max((number(end, self.decimals) for end in ends), key=len)
        if is_centred:
            values = self.flags.values

        def cell(entry: int) -> Cell:
            text = number(values[entry], self.decimals)
            return Cell(text, key=entry_key(entry), shade=shades[entry])

        grid = self.layout.grid("subtable", self.name, cell, widest)
        return replace(grid, title="minus the centre") if is_centred else grid


def some_of(values: Floats, most: int = 120) -> Ints:
    """All the entries, or of very many those at evenly spaced ranks, with the extremes."""
    ranks = np.linspace(0, len(values) - 1, min(len(values), most)).round().astype(int)
    return np.sort(np.argsort(values, kind="stable")[ranks])


def stacked(values: Sequence[float] | Floats, step: float) -> Floats:
    """Heights from 1 up, for dots that would otherwise hide each other."""
    filled: Counter[int] = Counter()
    heights = np.zeros(len(values))
    for i in np.argsort(values, kind="stable"):
        filled[round(values[i] / step)] += 1
        heights[i] = filled[round(values[i] / step)]
    return heights
