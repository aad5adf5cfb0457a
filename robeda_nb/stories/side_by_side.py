"""Two finished polishes of the same data: by means and by medians, or in two orders."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import counted, number, sentence_case, trimmed
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import Group, column, in_columns, row
from robeda_nb.scenes.panels import Cell, DotStrip, DotStrips, Panel, shortened
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.stories.board import Board, bordered_grid, entry_key, layout_of, marked
from robeda_nb.stories.grids import decimals_to_show
from robeda_nb.stories.tints import Tints
from robeda_nb.sweeps.polish import polish
from robeda_nb.sweeps.record import Sweep
from robeda_nb.tables.design import Design


def beside_the_mean_story(sweep: Sweep, given: Floats, can_edit: bool) -> Story:
    """The data, and both polishes of them. `given` is the data before any were edited."""
    design, tints = sweep.start.design, Tints.of(given)
    if sweep.statistic == "mean":
        by_means, resistant = sweep, polish(design, order=sweep.order)
    else:
        by_means, resistant = polish(design, statistic="mean", order="longest"), sweep
    edited = marked(design.lines[-1], np.flatnonzero(design.values != given), "edited")
    data = _data(design, given, tints, edited, can_edit)
    boards = [
        _finished(each, f"{sentence_case(each.summariser.label)} polish", tints, edited, given)
        for each in (by_means, resistant)
    ]
    if design.is_two_way and data:
        scene = column(row(*data), row(*boards), tints.legend())
    else:
        scene = column(row(*data, *boards), tints.legend())
    label = resistant.summariser.label
    caption = f"A mean spreads a wild value over every cell. A {label} leaves it in its place."
    offer = ""
    if can_edit and data:
        offer = "Type in a cell of the data" + (", or drag its dot." if data[1:] else ".")
    return Story(scene, [Frame(f"Mean beside {label}", caption, offer=offer)])


def _data(
    design: Design, given: Floats, tints: Tints, marks: Mapping[str, str], can_edit: bool
) -> list[Panel]:
    """The table, and for a two-way table each row as a strip of dots."""
    last, values = design.lines[-1], design.values
    layout = layout_of(design, last)
    if not layout.is_readable:
        return []
    decimals, shades = decimals_to_show(values), tints.shades(values - np.median(given))
    cells, action = [], "edit" if can_edit else ""
    for entry, value in enumerate(values.tolist()):
        key, text = entry_key(last, entry), number(value, decimals)
        cells.append(Cell(text, marks.get(key, ""), key, shades[entry], action=action))
    low, high = padded(given, 0.5)
    widest = max((number(end, decimals) for end in (low, high)), key=len) + "0"
    table = layout.grid("data", "The data", cells.__getitem__, widest)
    if not design.is_two_way:
        return [table]
    strips = [
        DotStrip(shortened(labels[0], 12), [cells[i] for i in np.flatnonzero(layout.rows == place)])
        for place, labels in enumerate(layout.row_labels)
    ]
    dots = DotStrips(
        key="dots",
        title=f"Each {shortened(design.factors[0], 20)} as a strip",
        strips=strips,
        limits=(min(low, values.min()), max(high, values.max())),
        tallest=50,
        decimals=decimals_to_show(given),
    )
    return [table, dots]


def _finished(
    sweep: Sweep, title: str, tints: Tints, marks: Mapping[str, str], given: Floats
) -> Panel:
    design, entries = sweep.start.design, sweep.result.entries
    board = Board(design, decimals_to_show(given, *entries), [entries], tints)
    cell = board.filled(entries, marks)
    if board.is_bordered:
        # Wide enough for thirds, so that the table holds still while the data are dragged.
        usual = number(-np.abs(given).max(), decimals_to_show(given, given / 3 + tints.limit / 7))
        return bordered_grid(design, title, title, cell, max(usual, board.widest, key=len))
    *terms, last = board.lines
    side = float(np.clip(12 / layout_of(design, last).shape[0], 0.8, 1.5))
    blocks = [replace(board.block(last, entries, cell, side), title=title)]
    blocks += [board.block(line, entries, cell, 0.8) for line in terms if len(line.axes) == 1]
    return Group(key=title, content=in_columns(blocks, 34))


def two_orders_story(sweep: Sweep) -> Story:
    design, tints = sweep.start.design, Tints.of(sweep.start.design.values)
    factors = sweep.order if isinstance(sweep.order, tuple) else design.factors
    orders = ["rows", "columns"] if design.is_two_way else [factors, factors[::-1]]
    first, second = (polish(design, statistic=sweep.summariser.option, order=o) for o in orders)
    gaps = np.abs(first.result.entries[-1] - second.result.entries[-1])
    differing = np.flatnonzero(gaps > max(design.zero, 1e-4 * tints.limit))
    marks = marked(design.lines[-1], differing, "fiber")
    boards = []
    for each in (first, second):
        title = sentence_case(each.schedule.wording)
        if isinstance(each.order, tuple):
            title = f"{shortened(each.order[0], 16)} first"
        boards.append(_finished(each, title, tints, marks, design.values))
    caption = "Both orders leave the same residuals."
    if len(differing):
        decimals = decimals_to_show(design.values, gaps)
        totals = [trimmed(np.abs(e.result.entries[-1]).sum(), decimals) for e in (first, second)]
        caption = (
            f"{sentence_case(counted(len(differing), 'residual differs', 'residuals differ'))} "
            f"(outlined), by up to {trimmed(gaps.max(), decimals)}. The total size is {totals[0]} "
            f"one way and {totals[1]} the other. Both add up to the data."
        )
    return Story.single(column(row(*boards), tints.legend()), "Does the order matter?", caption)
