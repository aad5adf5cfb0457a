"""A decomposition on show: the bordered table, or one panel for each subtable."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import number
from robeda_nb.scenes.panels import Cell, Grid, Panel, Stack, packed, row
from robeda_nb.scenes.story import Frame, Story, Sum
from robeda_nb.stories.grids import Layout, decimals_to_show
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.tables.design import Design, Line
from robeda_nb.tables.labels import entry_index, entry_name

MOST_PANELS = 16
WIDEST = 84  # ems that a laptop can show at the smallest type
Entries = Sequence[Floats]


def entry_key(line: Line, entry: int) -> str:
    """The key of the cell that shows an entry."""
    return f"{line.position}.{entry}"


def layout_of(design: Design, line: Line) -> Layout:
    return design.remember(("layout", line), lambda: Layout.of(entry_index(design, line)))


class Board:
    """Lays out the decompositions of one design, with numbers to a fixed precision."""

    def __init__(self, design: Design, decimals: int, states: Iterable[Entries] = ()) -> None:
        """Each subtable's cells are made wide enough for its entries in all the `states`."""
        self.design, self.decimals = design, decimals
        self.room = [""] * len(design.lines)
        for entries in states:
            for i, values in enumerate(entries):
                texts = self.room[i], self.text(values.min()), self.text(values.max())
                self.room[i] = max(texts, key=len)
        if design.is_two_way:
            self.room = [max(self.room, key=len)] * len(self.room)
        self.lines = design.lines
        self.notes: list[str] = []
        if len(self.lines) > MOST_PANELS:
            self.lines = (*self.lines[: MOST_PANELS - 1], self.lines[-1])
            self.notes.append(f"Only {MOST_PANELS} of the {len(design.lines)} subtables are shown.")
        self.is_readable = not self.notes and all(
            layout_of(design, line).is_readable for line in self.lines
        )

    def text(self, value: float) -> str:
        return number(value, self.decimals)

    def texts(self, entries: Entries) -> dict[str, str]:
        """What every cell says."""
        return {
            entry_key(line, entry): self.text(value)
            for line in self.lines
            for entry, value in enumerate(entries[line.position].tolist())
        }

    def panels(
        self,
        entries: Entries,
        marks: Mapping[str, str] | None = None,
        name: str = "",
        shading: float = 0.0,
    ) -> list[Panel]:
        """The last line first, then the others. `name` tells two boards in a scene apart.

        With `shading`, each residual is tinted by its share of that size.
        """

        def cell(line: Line, entry: int) -> Cell:
            key, value = entry_key(line, entry), float(entries[line.position][entry])
            shade = float(np.clip(value / shading, -1, 1)) if shading and line.is_last else 0.0
            return Cell(self.text(value), (marks or {}).get(key, ""), key, line.is_last, shade)

        def panel(line: Line) -> Panel:
            layout, key = layout_of(self.design, line), f"{name}{line.position}"
            title = f"{name}: {line.name}" if name else line.name
            if not layout.is_readable:
                return layout.heat(key, title, entries[line.position])
            grid = layout.grid(
                key, title, lambda entry: cell(line, entry), self.room[line.position]
            )
            return grid if line.axes else replace(grid, rows=[[Cell()], grid.rows[1]])

        last = panel(self.lines[-1])
        if not (self.design.is_two_way and isinstance(last, Grid)):
            return [last, *map(panel, self.lines[:-1])]
        common, down, across = self.lines[:3]
        rows = [[*last.rows[0], Cell("effect")]]
        rows += [[*cells, cell(down, i)] for i, cells in enumerate(last.rows[1:])]
        margin = [cell(across, j) for j in range(self.design.size(across))]
        rows.append([Cell("effect"), *margin, cell(common, 0)])
        title = name or " by ".join(self.design.factors)
        return [replace(last, rows=rows, bordered=True, title=title)]

    def scene(self, panels: Sequence[Panel], *extras: Panel) -> Stack:
        """The last line on the left, and the rest beside it in as compact a block as will do."""
        main, rest = panels[0], [*panels[1:], *extras]
        layouts = [row(main, *packed(rest, height).items) for height in range(10, 60, 2)]

        def cost(layout: Stack) -> float:
            width, height = layout.size
            return max(width, 2.5 * height) + 0.1 * height + 3 * max(width - WIDEST, 0)

        return min(layouts, key=cost)

    def sums(self) -> dict[str, Sum]:
        """For each observation's cell, the cells that add up to it."""
        design, last = self.design, self.lines[-1]
        if not self.is_readable:
            return {}
        names = [line.name for line in self.lines[:-1]]
        names.append("residual" if last.name == "residuals" else last.name)
        return {
            entry_key(last, i): Sum(
                f"{entry_name(design, last, i)}: {self.text(value)}",
                [
                    (name, entry_key(line, design.entry_of(line)[i]))
                    for name, line in zip(names, self.lines, strict=True)
                ],
            )
            for i, value in enumerate(design.values.tolist())
        }


def decomposition_story(
    fit: Decomposition,
    heading: str = "A decomposition",
    caption: str = "Each observation is the sum of one entry from every subtable.",
    marks: Mapping[str, str] | None = None,
    alike: Sequence[Decomposition] = (),
) -> Story:
    """One decomposition, standing still. It is laid out just as those in `alike` would be."""
    design = fit.design.with_values(fit.total(fit.design.lines))
    states = [each.entries for each in alike or [fit]]
    decimals = decimals_to_show(fit.design.values, *(values for s in states for values in s))
    board = Board(design, decimals, states)
    scene = board.scene(board.panels(fit.entries, marks))
    return Story(scene, [Frame(heading, caption)], sums=board.sums(), notes=board.notes)
