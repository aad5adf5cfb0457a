"""The kinds of panel."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Self

from robeda_nb.base.arrays import Floats

ROW_HEIGHT = 1.55
ACROSS_HEIGHT = 1.1
PROSE_LINE = 1.3
TITLE_HEIGHT = 1.8
BAR_LENGTH = 3.2  # from the lowest that a bar in a margin can reach to the highest
SMALL = 0.86  # the size of ticks, labels and legends
Size = tuple[float, float]
_WIDTHS = {
    **dict.fromkeys(" .,:;()|'ijlrft", 0.36),
    **dict.fromkeys("+=", 0.84),
    **dict.fromkeys("mwMW%", 1.0),
}


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """A generous estimate of the width of a line of text."""
    return sum(_WIDTHS.get(c, 1.0 if c > "\u2e7f" else 0.64) for c in text)


def shortened(text: str, most: int = 24) -> str:
    """A label cut to fit."""
    return text if len(text) <= most else text[: most - 1] + "\N{HORIZONTAL ELLIPSIS}"


@dataclass(frozen=True)
class Cell:
    """A piece of text. A frame changes every cell that has the same `key`.

    `mark` names its styles, and `shade` tints it, from -1 to 1. `name` gives its levels, for those
    who cannot see its place. `action` is "pick" or "edit" if it answers a click.
    """

    text: str = ""
    mark: str = ""
    key: str = ""
    shade: float | None = None
    name: str = ""
    action: str = ""


Change = Callable[[Cell], Cell]


@dataclass(frozen=True, kw_only=True)
class Panel:
    """A titled part of a scene. A frame replaces it by giving another with the same key.

    It takes up at `least` a given size, so that nothing shifts when it is replaced.
    """

    key: str
    title: str = ""
    least: Size = (0.0, 0.0)

    @property
    def body(self) -> Size:
        """The size of what stands under the title."""
        raise NotImplementedError

    @property
    def top(self) -> float:
        """The height that the title takes."""
        return TITLE_HEIGHT if self.title else 0.0

    @property
    def title_width(self) -> float:
        return 1.08 * text_width(self.title)  # it is bold

    @property
    def size(self) -> Size:
        width, height = self.body
        return max(width, self.title_width, self.least[0]), max(self.top + height, self.least[1])

    def with_cells(self, change: Change) -> Self:
        return self


@dataclass(frozen=True, kw_only=True)
class Grid(Panel):
    """A table whose first row and first `label_columns` columns are headings.

    Its last `margins` rows and columns are ruled off: the effects, and perhaps then their bars.
    `widest` is the widest text that a frame may put in a cell. `across` is written over the
    columns, to say what they are.
    """

    rows: Sequence[Sequence[Cell]]
    label_columns: int = 1
    has_header: bool = True
    margins: int = 0
    widest: str = ""
    across: str = ""

    @cached_property
    def widths(self) -> list[float]:
        padding, widths = 0.6 if self.widest else 0.95, []
        for j, cells in enumerate(zip(*self.rows, strict=True)):
            reserved = text_width(self.widest) if j >= self.label_columns else 0.0
            widths.append(max(reserved, *map(_cell_width, cells)) + padding)
        return [*widths[:-1], BAR_LENGTH] if self.margins > 1 else widths

    @property
    def heights(self) -> list[float]:
        heights = [ROW_HEIGHT] * len(self.rows)
        if any("\n" in cell.text for cell in self.rows[0]):
            heights[0] += 1
        return [*heights[:-1], BAR_LENGTH] if self.margins > 1 else heights

    @property
    def across_height(self) -> float:
        return ACROSS_HEIGHT if self.across else 0.0

    @property
    def sides(self) -> tuple[float, float]:
        """The widths of the labels on the left, and of the margins on the right."""
        inner_end = len(self.widths) - self.margins
        return sum(self.widths[: self.label_columns]), sum(self.widths[inner_end:])

    @property
    def body(self) -> Size:
        return sum(self.widths), self.across_height + sum(self.heights)

    def with_cells(self, change: Change) -> Self:
        return replace(self, rows=[list(map(change, cells)) for cells in self.rows])


def _cell_width(cell: Cell) -> float:
    return max(map(text_width, cell.text.split("\n"))) * (SMALL if "name" in cell.mark else 1)


@dataclass(frozen=True, kw_only=True)
class Tiles(Panel):
    """A table as colours, each `tile` in size. None stands where there is no entry.

    Its cells' text is written only if it `is_lettered`. `description` stands for it in speech.
    """

    rows: Sequence[Sequence[Cell | None]]
    tile: Size
    row_labels: Sequence[str] = ()
    column_labels: Sequence[str] = ()
    is_lettered: bool = False
    description: str = ""

    @property
    def top(self) -> float:
        return 1.4

    @property
    def title_width(self) -> float:
        return 0.93 * text_width(self.title)

    @cached_property
    def corner(self) -> Size:
        """Where the first tile starts, past the labels."""
        left = 0.75 * max(map(text_width, self.row_labels)) + 0.25 if self.row_labels else 0.0
        return left, 0.95 if self.column_labels else 0.0

    @property
    def body(self) -> Size:
        (left, top), (width, height) = self.corner, self.tile
        return left + width * len(self.rows[0]), top + height * len(self.rows)

    def with_cells(self, change: Change) -> Self:
        return replace(self, rows=[[cell and change(cell) for cell in row] for row in self.rows])


@dataclass(frozen=True)
class DotStrip:
    """A fiber. Each cell stands on the axis at the number that its text gives."""

    label: str
    dots: Sequence[Cell]
    middle: Cell = Cell()
    bar: Cell = Cell()

    def with_cells(self, change: Change) -> "DotStrip":
        return DotStrip(
            self.label, list(map(change, self.dots)), change(self.middle), change(self.bar)
        )


@dataclass(frozen=True, kw_only=True)
class DotStrips(Panel):
    """Strips on one axis. A dot that can be edited is dragged, to so many `decimals`."""

    strips: Sequence[DotStrip]
    limits: tuple[float, float]
    width: float = 26.0
    row_height: float = ROW_HEIGHT
    tallest: float = 21.0
    decimals: int = 0

    @property
    def pitch(self) -> float:
        return min(self.row_height, self.tallest / len(self.strips))

    @cached_property
    def labels(self) -> list[str]:
        """Strips too thin for their labels go without."""
        return [strip.label if self.pitch >= 1 else "" for strip in self.strips]

    @property
    def left(self) -> float:
        return SMALL * max(map(text_width, self.labels)) + 0.9

    @property
    def body(self) -> Size:
        return self.width, ROW_HEIGHT + self.pitch * len(self.strips)

    def with_cells(self, change: Change) -> Self:
        return replace(self, strips=[strip.with_cells(change) for strip in self.strips])


@dataclass(frozen=True, kw_only=True)
class Words(Panel):
    """Lines of text in a box of fixed size. A line is a run of cells."""

    lines: Sequence[Sequence[Cell]]
    width: float
    height: int

    @classmethod
    def saying(cls, key: str, text: str, width: float, height: int, title: str = "") -> "Words":
        lines = [[Cell(line)] for line in textwrap.wrap(text, int(width / 0.57))[:height]]
        return cls(key=key, title=title, lines=lines, width=width, height=height)

    @property
    def body(self) -> Size:
        return self.width, ROW_HEIGHT * self.height


@dataclass(frozen=True, kw_only=True)
class Prose(Panel):
    """Points of a few sentences each. A browser wraps them itself, and keeps them readable."""

    points: Sequence[str]
    width: float

    @property
    def wrapped(self) -> list[list[str]]:
        return [textwrap.wrap(point, int((self.width - 1) / 0.5)) for point in self.points]

    @property
    def body(self) -> Size:
        return self.width, sum(PROSE_LINE * len(lines) + 0.5 for lines in self.wrapped)


@dataclass(frozen=True, kw_only=True)
class Heat(Panel):
    """A table too large to read, as colours. Sizes from `limit` up get the full colour."""

    values: Floats
    limit: float
    legend: str = ""
    width: float = 26.0
    height: float = 18.0

    @property
    def body(self) -> Size:
        return self.width, self.height + (ROW_HEIGHT if self.legend else 0.0)


@dataclass(frozen=True)
class Layer:
    """Marks on a chart.

    `kind` is "points", "line", "segments" (pairs of ends), "intervals" (the same, but thin and
    never dashed), "bars", "band" (a filled outline), "text" or "boxes".
    `role` picks the colour together with a shape or dash, so that meaning never
    rests on colour. `name` goes in the legend, and `keys` let points be picked.
    """

    kind: str
    x: Sequence[float] | Floats
    y: Sequence[float] | Floats
    role: str = "plain"
    name: str = ""
    labels: Sequence[str] = ()
    keys: Sequence[str] = ()
    stops: Sequence[float] = ()  # a point that can be dragged: its x in each frame


@dataclass(frozen=True)
class Axis:
    """One axis. `ticks` gives words for places; `limits` default to the data's."""

    label: str = ""
    limits: tuple[float, float] | None = None
    ticks: Mapping[float, str] | None = None
    log: bool = False
    hidden: bool = False


@dataclass(frozen=True, kw_only=True)
class Chart(Panel):
    """Layers on a pair of axes. `legend_rows` keeps room for the legend above them.

    If it `is_in_lanes`, a label that cannot stay close to its point is left out, since further off
    it would seem to belong to another lane.
    """

    layers: Sequence[Layer]
    x: Axis = field(default_factory=Axis)
    y: Axis = field(default_factory=Axis)
    width: float = 26.0
    height: float = 18.0
    legend_rows: int = 0
    is_in_lanes: bool = False

    @property
    def body(self) -> Size:
        return self.width, self.height


@dataclass(frozen=True, kw_only=True)
class Space(Panel):
    """A two-way table as points in three dimensions.

    `places` has the rows' and the columns' positions from -1 to 1, as given and then sorted by
    effect, and `edge_on` the turn (in degrees) that shows each arrangement's plane as a line.
    `ghosts` are the heights that points have left.
    """

    names: tuple[str, str]
    labels: tuple[Sequence[str], Sequence[str]]
    heights: Floats
    fitted: Floats
    places: Sequence[tuple[Floats, Floats]]
    edge_on: Sequence[float]
    limits: tuple[float, float]
    ghosts: Mapping[tuple[int, int], float] = field(default_factory=dict)
    marks: Mapping[tuple[int, int], str] = field(default_factory=dict)
    width: float = 30.0
    height: float = 22.0

    @property
    def body(self) -> Size:
        return self.width, self.height + 2.4  # a row of buttons
