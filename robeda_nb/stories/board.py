"""The board: a decomposition in colour, with each subtable always in the same place.

A two-way table is drawn with its effects in its margins. Any other design has a block for each
subtable: of numbers if they all fit, and otherwise of tiles that can be enlarged to numbers.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import are_worded, number
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import Stack, column, in_columns, row
from robeda_nb.scenes.panels import Cell, DotStrip, DotStrips, Grid, Panel, Tiles, shortened
from robeda_nb.scenes.story import Sum
from robeda_nb.stories.grids import Layout
from robeda_nb.stories.tints import Tints
from robeda_nb.tables.design import RESIDUALS, Design, Line
from robeda_nb.tables.labels import entry_index

SIDE = "side"  # the key of the place beside the board
MOST_SUBTABLES = 32
WIDTH, HEIGHT = 30.5, 24  # with an enlarged subtable beside it, this fills a laptop at 15 px
NUMBERED_SIZE = 48, 26  # the most that a board of numbers may take
_TILE_SIDES = (2.2, 1.8, 1.5, 1.25, 1.0, 0.8, 0.6)
Entries = Sequence[Floats]
CellOf = Callable[[Line, int], Cell]


def entry_key(line: Line, entry: int) -> str:
    """The key of the cells that show an entry."""
    return f"{line.position}.{entry}"


def marked(line: Line, entries: Iterable[int], mark: str) -> dict[str, str]:
    return {entry_key(line, int(entry)): mark for entry in entries}


def layout_of(design: Design, line: Line) -> Layout:
    return design.remember(("layout", line), lambda: Layout.of(entry_index(design, line)))


def keyed_cell(line: Line, entry: int) -> Cell:
    """A cell that the frames will fill."""
    return Cell(key=entry_key(line, entry), shade=0.0)


def short_name(line: Line) -> str:
    most = {1: 14, 2: 9}.get(len(line.axes), 7)
    if line.name == RESIDUALS or not line.axes:
        return line.name
    return shortened(":".join(shortened(part, most) for part in line.name.split(":")), 26)


def bordered_grid(
    design: Design, key: str, title: str, cell: CellOf, widest: str, with_bars: bool = True
) -> Grid:
    """A two-way table's residuals, with the effects in its margins and the common term."""
    common, down, across, last = design.lines

    def effect(line: Line, entry: int) -> Cell:
        name = f"the effect of {layout_of(design, line).names[entry]}"
        return replace(cell(line, entry), shade=None, name=name if line.axes else "the common term")

    def bars(line: Line, mark: str) -> list[Cell]:
        return [replace(cell(line, i), text="", mark=mark) for i in range(design.size(line))]

    body = layout_of(design, last).grid(key, "", lambda entry: cell(last, entry), widest)
    rows = [[*body.rows[0], Cell("effect", "name")]]
    rows += [[*cells, effect(down, i)] for i, cells in enumerate(body.rows[1:])]
    bottom = [effect(across, j) for j in range(design.size(across))]
    rows.append([Cell("effect", "name"), *bottom, effect(common, 0)])
    if with_bars:
        beside = [Cell(), *bars(down, "bar"), Cell()]
        rows = [[*cells, bar] for cells, bar in zip(rows, beside, strict=True)]
        rows.append([Cell(), *bars(across, "bar upright"), Cell(), Cell()])
    return replace(body, rows=rows, margins=2 if with_bars else 1, title=title)


class Board:
    """Lays out the decompositions of one design, with numbers to a fixed precision."""

    def __init__(
        self,
        design: Design,
        decimals: int,
        states: Iterable[Entries] = (),
        tints: Tints | None = None,
    ) -> None:
        """Cells are made wide enough for the entries of all the `states`."""
        self.design, self.decimals = design, decimals
        self.tints = tints or Tints.of(design.values)
        ends = [end for entries in states for values in entries for end in _ends(values)]
        self.widest = max(["000", *map(self.text, ends)], key=len)
        self.lines = design.lines
        self.notes: list[str] = []
        if len(self.lines) > MOST_SUBTABLES:
            self.lines = (*self.lines[: MOST_SUBTABLES - 1], self.lines[-1])
            self.notes = [f"Only {MOST_SUBTABLES} of the {len(design.lines)} subtables are shown."]
        self.readable = [line for line in self.lines if layout_of(design, line).is_readable]
        self.is_readable = len(self.readable) == len(design.lines)
        self.is_bordered = design.is_two_way and self.is_readable

    @cached_property
    def is_numbered(self) -> bool:
        """Whether a many-way design is small enough to show every entry as a number."""
        if self.design.is_two_way or not self.is_readable or len(self.design.factors) != 3:
            return False
        width, height = self._numbers(keyed_cell).size
        return width <= NUMBERED_SIZE[0] and height <= NUMBERED_SIZE[1]

    @property
    def has_numbers(self) -> bool:
        return self.is_bordered or self.is_numbered

    @property
    def side_width(self) -> float:
        """The room for a plot beside the board."""
        if self.is_numbered:
            return 23
        return 26 if self.is_bordered else 31

    def text(self, value: float) -> str:
        return number(value, self.decimals)

    def shades(self, line: Line, values: Floats, levels: Floats) -> list[float]:
        """`levels` is the part of each value that is only the data's general level.

        An edge that still holds some has no bars yet: they would disagree with its numbers.
        """
        if self.is_bordered and not line.is_last and np.any(levels):
            return [0.0] * len(values)
        return self.tints.shades(values - levels)

    def filled(self, entries: Entries, marks: Mapping[str, str]) -> CellOf:
        """Cells that say their own numbers, for a board that stands still."""
        shades = {line: self.tints.shades(entries[line.position]) for line in self.readable}

        def cell(line: Line, entry: int) -> Cell:
            text = self.text(float(entries[line.position][entry]))
            return Cell(text, marks.get(entry_key(line, entry), ""), shade=shades[line][entry])

        return cell

    def scene(self, entries: Entries, side: Panel | None) -> Stack:
        """The board with its legend, and something beside it. `entries` are for any heat maps."""
        beside, legend = [side] if side else [], self.tints.legend()
        if self.is_bordered:
            title = " by ".join(map(shortened, self.design.factors))
            table = bordered_grid(self.design, "board", title, keyed_cell, self.widest)
            if are_worded(self.design.levels[1]):  # then the title is enough
                table = replace(table, across="")
            return column(row(table, *beside), legend)
        return row(column(self.subtables(entries, keyed_cell), legend), *beside)

    def subtables(self, entries: Entries, cell: CellOf) -> Stack:
        """From the observations on the left to the common term: the way that summaries move."""
        if self.is_numbered:
            return self._numbers(cell)

        def arranged(side: float) -> Stack:
            return self._arranged([self.block(x, entries, cell, side) for x in self.lines], HEIGHT)

        for side in _TILE_SIDES:
            stack = arranged(side)
            if stack.size[0] <= WIDTH and stack.size[1] <= HEIGHT:
                return stack
        return arranged(1.0)

    def _arranged(self, blocks: Sequence[Panel], height: float) -> Stack:
        common, *terms, last = blocks
        orders = [len(line.axes) for line in self.lines[1:-1]]
        joint = [each for each, order in zip(terms, orders, strict=True) if order > 1]
        mains = [each for each, order in zip(terms, orders, strict=True) if order == 1]
        joint.sort(key=lambda panel: -panel.title.count(":"))
        columns = (*in_columns(joint, height).items, *in_columns(mains, height).items)
        if column(last, common).size[1] <= height:
            return row(column(last, common), *columns)
        return row(last, *columns, common)

    def _numbers(self, cell: CellOf) -> Stack:
        blocks: list[Panel] = [self._common(cell)]
        for line in self.lines[1:]:
            layout, key = layout_of(self.design, line), str(line.position)
            grid = layout.grid(key, short_name(line), partial(cell, line), self.widest)
            blocks.append(replace(grid, across=""))  # room is short, and its title says it
        return self._arranged(blocks, NUMBERED_SIZE[1])

    def _common(self, cell: CellOf) -> Tiles:
        line, tile = self.lines[0], (0.7 * len(self.widest) + 1, 1.5)
        rows = [[replace(cell(line, 0), shade=None)]]
        return Tiles(key="0", title=line.name, rows=rows, tile=tile, is_lettered=True)

    def block(self, line: Line, entries: Entries, cell: CellOf, side: float) -> Panel:
        """One subtable in colour: a number for the common term, and bars for a main effect."""
        layout, key, title = layout_of(self.design, line), str(line.position), short_name(line)
        if not layout.is_readable:
            return self.heat(line, entries[line.position])
        if not line.axes:
            return self._common(cell)
        if layout.index.nlevels > 1:
            return layout.tiles(key, title, lambda entry: cell(line, entry), side)
        bars = [cell(line, entry) for entry in range(len(layout.index))]
        return Tiles(
            key=key,
            title=title,
            rows=[[replace(bar, mark=f"{bar.mark} bar")] for bar in bars],
            tile=(max(5.5, 4.5 * side), min(side, 1.3)),
            row_labels=[shortened(str(level), 8) for level in layout.index] if side > 0.7 else (),
        )

    def heat(self, line: Line, values: Floats) -> Panel:
        size = (26.0, 20.0) if line.is_last else (16.0, 8.0)
        layout = layout_of(self.design, line)
        return layout.heat(str(line.position), short_name(line), values, self.tints.limit, size)

    @cached_property
    def closeups(self) -> dict[str, Panel]:
        """By its key, each block of tiles enlarged to numbers."""
        if self.has_numbers:
            return {}
        return {str(line.position): self._closeup(line) for line in self.readable if line.axes}

    def _closeup(self, line: Line) -> Grid:
        layout, title = layout_of(self.design, line), shortened(line.name, 48)
        return layout.grid(SIDE, title, lambda entry: keyed_cell(line, entry), self.widest)

    def strips(self, *states: Entries) -> DotStrips | None:
        """Every subtable as a strip of dots, on an axis that holds all the states."""
        lines = [line for line in self.readable if line.axes]
        if not lines:
            return None
        ends = [end for entries in states for x in lines for end in _ends(entries[x.position])]
        strips = [
            DotStrip(short_name(x), [Cell(key=entry_key(x, i)) for i in range(self.design.size(x))])
            for x in lines
        ]
        return DotStrips(
            key=SIDE,
            title="The effects and the residuals"
            if self.is_bordered
            else "Every entry, by subtable",
            strips=strips,
            limits=padded([0, *ends]),
            width=self.side_width,
            row_height=2.6,
        )

    def sums(self) -> dict[str, Sum]:
        """For each observation's cell, the cells that add up to it."""
        design, last = self.design, self.lines[-1]
        if not self.is_readable:
            return {}
        names = ["residual" if line.name == RESIDUALS else line.name for line in self.lines]
        entries = [design.entry_of(line).tolist() for line in self.lines]
        sums = {}
        for i, value in enumerate(design.values.tolist()):
            keys = (entry_key(line, entries[line.position][i]) for line in self.lines)
            total = f"{layout_of(design, last).names[i]}: {self.text(value)}"
            sums[entry_key(last, i)] = Sum(total, list(zip(names, keys, strict=True)))
        return sums


def _ends(values: Floats) -> tuple[float, float]:
    return float(np.min(values)), float(np.max(values))
