"""A line for each row of a table, on which marked cells move to their replacement values."""

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import listing, number
from robeda_nb.outliers.replacement import Replacement
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Panel, shortened
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.stories.profiles import level_axis
from robeda_nb.stories.two_way import TwoWay

WIDTH, HEIGHT = 30, 21
MOST_NAMED = 4


def replaced_lines_story(result: Replacement, table: TwoWay) -> Story:
    if not table.layout.is_readable:
        return Story.single(row(), "Lines", "The table is too large to draw a line for each row.")
    cells = [(i, j) for i, j in result.places.tolist()]
    tenths_matter = np.ptp(result.filled) < 1000
    decimals = max(table.decimals, 1) if tenths_matter else table.decimals
    widest = max((number(value, decimals) for value in result.filled.ravel()), key=len)

    def panels(title: str, values: Floats, mark: str) -> list[Panel]:
        marks, finer = dict.fromkeys(cells, mark), dict.fromkeys(cells, decimals)
        grid = table.grid("table", title, values, marks, finer, widest=widest)
        return [_chart(result, table, values, decimals), grid]

    before = (
        "If the effects simply added, the lines would be parallel. A blue one has a marked cell. "
        "Press Next."
    )
    moves = (
        f"{table.name(cell)} becomes {number(result.filled[cell], decimals)}" for cell in cells
    )
    after = f"{listing(moves, most=MOST_NAMED)}. There, each blue line best follows the others."
    frames = [
        Frame("As recorded", before, panels("The data", table.given, "picked")),
        Frame("Replaced", after, panels("The adjusted table", result.filled, "moved")),
    ]
    return Story(row(*frames[0].panels), frames, pace=3)


def _chart(result: Replacement, table: TwoWay, values: Floats, decimals: int) -> Chart:
    (down, across), design = result.places.T, result.design
    places, now = np.arange(design.shape[1]), values[down, across]
    was = table.given[down, across]
    layers = [Layer("line", places, line, "faint") for line in np.delete(values, down, axis=0)]
    layers += [Layer("line", places, values[i], "accent") for i in np.unique(down)]
    has_moved = np.isfinite(was) & (was != now)
    paths = np.column_stack([was, now])[has_moved].ravel()
    layers.append(Layer("segments", np.repeat(across[has_moved], 2), paths, "second"))
    is_there = np.isfinite(now)
    labels = [number(value, decimals) for value in now[is_there][:MOST_NAMED]]
    layers.append(Layer("points", across[is_there], now[is_there], "second", labels=labels))
    return Chart(
        key="lines",
        title=f"A line for each {shortened(design.factors[0], 16)}",
        layers=layers,
        x=level_axis(design.factors[1], design.levels[1], WIDTH),
        y=Axis(shortened(design.response), padded([table.given, result.filled])),
        width=WIDTH,
        height=HEIGHT,
    )
