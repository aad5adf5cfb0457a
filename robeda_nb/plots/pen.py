"""Each kind of panel, drawn on matplotlib axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Rectangle

from robeda_nb.base.text import MINUS
from robeda_nb.plots.charts import COLOURS, draw_chart, draw_space
from robeda_nb.scenes.geometry import HIGH, LOW, heat_pixels, strips_scale
from robeda_nb.scenes.panels import (
    PROSE_LINE,
    ROW_HEIGHT,
    SMALL,
    Cell,
    Chart,
    DotStrips,
    Grid,
    Heat,
    Panel,
    Prose,
    Size,
    Space,
    Tiles,
    Words,
)

STRONGEST_TINT = 0.85
_FILLS = {
    "fiber": ("accent", 0.14),
    "moved": ("accent", 0.3),
    "exotic": ("exotic", 0.16),
    "same-row": ("second", 0.18),
    "same-column": ("third", 0.18),
    "hit": ("third", 0.35),
    "miss": ("second", 0.3),
    "alarm": ("exotic", 0.35),
}
# By mark, the strongest first: a dash and a width. A tinted cell has no other way to be marked.
_OUTLINES = {
    "receiving": ("--", 0.13),
    "guide": ("--", 0.2),
    "middle": ("-", 0.2),
    "edited": ("-", 0.13),
    "picked": ("-", 0.13),
}
_TINTED_OUTLINES = {"exotic": ("-", 0.16), **_OUTLINES, "moved": ("-", 0.13), "fiber": ("-", 0.05)}
_BOLD = {"middle", "moved", "exotic", "strong", "picked"}


def _tint(shade: float, strength: float) -> tuple[float, ...]:
    return (*np.divide(HIGH if shade > 0 else LOW, 255), strength)


class Pen:
    """Draws on axes that are measured in ems from the top left. `points` is the size of one em."""

    def __init__(self, ax: Axes, points: float) -> None:
        self.ax, self.points = ax, points

    def panel(self, panel: Panel, x: float, y: float) -> None:
        scale = 0.8 if isinstance(panel, Tiles) else 0.92
        self.write(x, y + 0.45 * panel.top, panel.title, weight="bold", scale=scale)
        y += panel.top
        match panel:
            case Grid():
                self.grid(panel, x, y)
            case Tiles():
                self.tiles(panel, x, y)
            case DotStrips():
                self.strips(panel, x, y)
            case Words():
                self.words(panel, x, y)
            case Prose():
                self.prose(panel, x, y)
            case Heat():
                self.heat(panel, x, y)
            case Chart():
                draw_chart(self.inset, panel, self.points, (x, y))
            case Space():
                inset = self.inset(x, y, panel.width, panel.height, projection="3d")
                draw_space(inset, panel, self.points)

    def write(self, x: float, y: float, text: str, scale: float = 1.0, **style: Any) -> Any:
        style = {"color": COLOURS["plain"], "va": "center_baseline", **style}
        return self.ax.text(x, y, text, size=0.95 * self.points * scale, parse_math=False, **style)

    def label(self, x: float, y: float, text: str, scale: float, align: str) -> None:
        if text:
            self.write(x, y, text, scale, ha=align, color=COLOURS["muted"])

    def inset(self, x: float, y: float, width: float, height: float, **options: Any) -> Any:
        (across, down) = self.ax.get_xlim()[1], self.ax.get_ylim()[0]
        bounds = (x / across, 1 - (y + height) / down, width / across, height / down)
        return self.ax.inset_axes(bounds, **options)

    def rule(self, xs: Any, ys: Any, role: str = "plain", width: float = 0.07) -> None:
        self.ax.plot(xs, ys, color=COLOURS[role], linewidth=width * self.points)

    def box(self, x: float, y: float, size: Size, fill: Any) -> None:
        self.ax.add_artist(Rectangle((x, y), *size, facecolor=fill, linewidth=0))

    def grid(self, grid: Grid, x: float, y: float) -> None:
        edges = x + np.cumsum([0, *grid.widths])
        tops = y + np.cumsum([grid.across_height, *grid.heights])
        left, right = grid.sides
        middle = (edges[0] + left + edges[-1] - right) / 2
        self.label(middle, y + grid.across_height / 2, grid.across, SMALL, "center")
        for i, cells in enumerate(grid.rows):
            for j, cell in enumerate(cells):
                is_head = j < grid.label_columns or (i == 0 and grid.has_header)
                size = (grid.widths[j], grid.heights[i])
                if "bar" in cell.mark.split():
                    self.bar(cell, edges[j], tops[i], size)
                    continue
                self.background(cell, edges[j], tops[i], size)
                self.cell_text(cell, edges[j], tops[i], size, is_head)
            if "ruled" in cells[0].mark or (i == 1 and grid.has_header):
                self.rule(edges[[0, -1]], [tops[i]] * 2, "faint")
        if start := grid.margins:
            self.rule(edges[[0, -start]], [tops[-start - 1]] * 2)
            self.rule([edges[-start - 1]] * 2, tops[[0, -start]])

    def bar(self, cell: Cell, x: float, y: float, size: Size) -> None:
        (width, height), share = size, cell.shade or 0.0
        colour, middle = _tint(share, STRONGEST_TINT), (x + width / 2, y + height / 2)
        if "upright" in cell.mark:
            self.box(x + 0.35 * width, middle[1], (width / 2, -share * height / 2), colour)
            self.rule([x, x + width], [middle[1]] * 2, "faint", 0.04)
        else:
            self.box(middle[0], y + 0.15, (share * width / 2, height - 0.3), colour)
            self.rule([middle[0]] * 2, [y, y + height], "faint", 0.04)

    def background(self, cell: Cell, x: float, y: float, size: Size) -> None:
        marks, (width, height) = cell.mark.split(), size
        inner, outlines = (width - 0.1, height - 0.1), _OUTLINES
        if cell.shade is None:
            for mark in (mark for mark in marks if mark in _FILLS):
                role, strength = _FILLS[mark]
                self.box(x + 0.05, y + 0.05, inner, to_rgba(COLOURS[role], strength))
        elif "bar" in marks:
            outlines = _TINTED_OUTLINES
            self.bar(cell, x, y, size)
        else:
            outlines = _TINTED_OUTLINES
            self.box(x + 0.05, y + 0.05, inner, _tint(cell.shade, STRONGEST_TINT * abs(cell.shade)))
        if outline := next((outlines[mark] for mark in outlines if mark in marks), None):
            ring = Rectangle((x + 0.05, y + 0.05), *inner, fill=False, zorder=2)
            ring.set(linestyle=outline[0], linewidth=outline[1] * self.points)
            ring.set_edgecolor(COLOURS["accent" if cell.shade is None else "plain"])
            self.ax.add_artist(ring)
        if "exotic" in marks:
            colour_of_corner = COLOURS["exotic" if cell.shade is None else "plain"]
            self.ax.fill([x, x + 0.55, x], [y, y, y + 0.55], color=colour_of_corner, linewidth=0)

    def cell_text(self, cell: Cell, x: float, y: float, size: Size, is_head: bool) -> None:
        marks, (width, height) = cell.mark.split(), size
        if not cell.text or "hidden" in marks:
            return
        self.write(
            x + 0.4 if "words" in marks else x + width - 0.3,
            y + height / 2 - 0.5 * cell.text.count("\n"),
            cell.text,
            SMALL if "name" in marks else 1.0,
            ha="left" if "words" in marks else "right",
            weight="bold" if _BOLD.intersection(marks) else "normal",
            color=COLOURS["muted" if is_head or "faint" in marks else "plain"],
        )

    def tiles(self, tiles: Tiles, x: float, y: float) -> None:
        (width, height), left, top = tiles.tile, x + tiles.corner[0], y + tiles.corner[1]
        for j, text in enumerate(tiles.column_labels):
            self.label(left + (j + 0.5) * width, y + 0.45, text, 0.72, "center")
        for i, text in enumerate(tiles.row_labels):
            self.label(left - 0.25, top + (i + 0.5) * height, text, 0.72, "right")
        for i, cells in enumerate(tiles.rows):
            for j, cell in ((j, cell) for j, cell in enumerate(cells) if cell):
                a, b = left + j * width, top + i * height
                if "bar" not in cell.mark:
                    self.box(a + 0.05, b + 0.05, (width - 0.1, height - 0.1), "#f4f4f4")
                self.background(cell, a, b, tiles.tile)
                if tiles.is_lettered:
                    self.write(a + width / 2, b + height / 2, cell.text, ha="center")

    def strips(self, strips: DotStrips, x: float, y: float) -> None:
        scale, pitch = strips_scale(strips), strips.pitch
        top, bottom = y + ROW_HEIGHT, y + strips.body[1]

        def place(cell: Cell) -> float:
            return x + float(np.clip(scale(float(cell.text.replace(MINUS, "-"))), *scale.ends))

        for value, text in scale.ticks.items():
            at = x + float(scale(value))
            self.label(at, y + ROW_HEIGHT / 2, text, SMALL, "center")
            self.rule([at, at], [top, bottom], "faint", 0.03 if value else 0.1)
        for i, (strip, label) in enumerate(zip(strips.strips, strips.labels, strict=True)):
            middle = top + (i + 0.5) * pitch
            self.label(x + strips.left - 0.7, middle, label, SMALL, "right")
            if strip.bar.text:
                zero, colour = x + float(scale(0)), to_rgba(COLOURS["third"], 0.4)
                self.box(zero, middle - 0.3 * pitch, (place(strip.bar) - zero, 0.6 * pitch), colour)
            if "shown" in strip.middle.mark:
                ends = [middle - 0.4 * pitch, middle + 0.4 * pitch]
                self.rule([place(strip.middle)] * 2, ends, "accent", 0.22)
            size, places = 0.6 * min(pitch, 1) * self.points, list(map(place, strip.dots))
            style: dict[str, Any] = {"color": COLOURS["plain"], "alpha": 0.65, "markeredgewidth": 0}
            self.ax.plot(places, [middle] * len(places), "o", markersize=size, **style)

    def heat(self, heat: Heat, x: float, y: float) -> None:
        inset = self.inset(x, y, heat.width, heat.height)
        inset.imshow(heat_pixels(heat), aspect="auto", interpolation="nearest")
        inset.set(xticks=[], yticks=[])
        self.write(x, y + heat.height + 0.9, heat.legend, scale=SMALL)

    def prose(self, prose: Prose, x: float, y: float) -> None:
        for lines in prose.wrapped:
            self.write(x, y + PROSE_LINE / 2, "\N{BULLET}")
            for line in lines:
                self.write(x + 1, y + PROSE_LINE / 2, line)
                y += PROSE_LINE
            y += 0.5

    def words(self, words: Words, x: float, y: float) -> None:
        for i, line in enumerate(words.lines):
            previous = self.write(x, y + (i + 0.5) * ROW_HEIGHT, "")
            for cell in line:
                role = _FILLS.get(cell.mark, ("plain",))[0]
                previous = self.ax.annotate(
                    cell.text,
                    (1, y + (i + 0.5) * ROW_HEIGHT),
                    xycoords=(previous, "data"),
                    va="center_baseline",
                    size=0.95 * self.points,
                    color=COLOURS[role],
                    parse_math=False,
                )
