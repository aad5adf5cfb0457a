"""The stages of a robust ANOVA as the pages of one guided view."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from robeda_nb.base.text import cell_name
from robeda_nb.outliers.flags import Flags
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.robust.result import RobustAnova
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import column, row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Prose, shortened
from robeda_nb.scenes.story import Page, Story
from robeda_nb.stories import stages
from robeda_nb.stories.board import short_name
from robeda_nb.stories.design import design_pages
from robeda_nb.stories.flagging import Flagging, flagging_story
from robeda_nb.stories.grids import frame_grid, named
from robeda_nb.stories.judged import MOST_POINTS, point_names
from robeda_nb.stories.lattice import downsweep_story
from robeda_nb.stories.stages import MOST_LINES
from robeda_nb.stories.strips import sway, thinned
from robeda_nb.stories.upsweep import upsweep_story
from robeda_nb.tables.design import RESIDUALS, UNNAMED, Line

MOST_PARTS = 32
Tell = Callable[[RobustAnova], Story]


def robust_pages(result: RobustAnova) -> list[Page]:
    """Data, upsweep, flag, replace, downsweep, result."""

    def page(tab: str, label: str, tell: Tell) -> Page:
        return Page(tab, partial(tell, result), label, retell=tell)

    pages = design_pages(result.design, result.standard_squares.df.tolist(), "Data")
    pages.append(Page("Upsweep", partial(upsweep_story, result.sweep, is_flagged_later=True)))
    pages.append(page("Flag", "all subtables", stages.flagged_story))
    for name, flags in list(result.flags.items())[-MOST_PARTS:]:
        if isinstance(flags, Flags):
            pages.append(page("Flag", name, _flagging(name)))
        else:
            pages += cell_pages(flags)
    if result.design.is_replicated:
        pages.append(page("Flag", "cells compared", _by_exotics(cells_story)))
    pages.append(page("Replace", "exotics", _by_exotics(stages.replacing_story)))
    for stage in stages.STAGES:
        pages.append(page("Replace", stage, _by_exotics(partial(stages.stage_story, stage))))
    pages.append(page("Replace", "mean squares", _by_exotics(stages.mean_squares_story)))
    pages.append(page("Downsweep", "rule of two", _by_exotics(_both_downsweeps)))
    pages.append(page("Downsweep", "downswept tables", _by_exotics(stages.downswept_story)))
    return [*pages, page("Result", "", _with_notes(_by_exotics(result_story)))]


def cell_pages(flags: CellFlags) -> list[Page]:
    titles = (f"cell {cell_name(label)}" for label in flags.cell_index[:MOST_PARTS])
    pairs = zip(titles, flags.cells, strict=False)
    return [Page("Flag", partial(flagging_story, cell, title), title) for title, cell in pairs]


def _by_exotics(tell: Tell) -> Tell:
    """For a story that is the same at every cut-off that flags the same entries."""
    told: dict[Hashable, Story] = {}

    def tell_once(result: RobustAnova) -> Story:
        exotics = tuple(flags.positions.tobytes() for flags in result.flags.values())
        if exotics not in told:
            told[exotics] = tell(result)
        return told[exotics]

    return tell_once


def _flagging(name: str) -> Tell:
    """With replicates, the cut-off can change the entries themselves."""
    by_entries: dict[bytes, Flagging] = {}

    def tell(result: RobustAnova) -> Story:
        flags = result.flags[name]
        assert isinstance(flags, Flags)
        flagging = by_entries.setdefault(flags.values.tobytes(), Flagging(flags, name))
        return flagging.story(flags.cutoff)

    return tell


def _with_notes(tell: Tell) -> Tell:
    return lambda result: replace(tell(result), notes=[result.noise_note, *result.notes])


def _both_downsweeps(result: RobustAnova) -> Story:
    return downsweep_story(result.downsweep("standard"), result.downsweep())


def dot_plot(result: RobustAnova) -> Chart:
    """Every subtable of the additive decomposition on one scale, with the exotics named."""
    lines = list(result.flags.by_line.items())[-MOST_LINES:]
    plain: list[tuple[float, float]] = []
    exotic: list[tuple[float, float]] = []
    labels: list[str] = []
    for place, (line, flags) in enumerate(lines):
        values = result.additive.entries[line.position]
        ordinary = thinned(values[~flags.is_exotic], MOST_POINTS)
        offsets = 0.1 * sway(len(ordinary)) if len(ordinary) > 10 else 0 * ordinary
        plain += zip(ordinary, offsets - place, strict=True)
        furthest_first = np.argsort(-np.abs(values[flags.positions]), kind="stable")
        entries = flags.positions[furthest_first[:MOST_POINTS]]
        exotic += [(value, -place) for value in values[entries]]
        names = point_names(flags, entries[: 3 if len(entries) <= 3 else 2])
        labels += names + [""] * (len(entries) - len(names))
    (x, y), (odd_x, odd_y) = (np.reshape(points, (-1, 2)).T for points in (plain, exotic))
    bands = _noise_bands(result, [line for line, _ in lines])
    edges = (0.4 - len(lines), 0.5)
    held = [line for line in result.downsweep().survivors if not line.is_last]
    ticks = [_line_name(line, line in held) for line, _ in lines]
    return Chart(
        key="dots",
        layers=[
            bands,
            Layer("line", [0, 0], edges, "faint"),
            Layer("points", x, y, "plain", "ordinary"),
            _extreme_levels(result, [line for line, _ in lines]),
            Layer("points", odd_x, odd_y, "exotic", "exotic", labels),
        ],
        x=Axis(_effect_label(result.design.response), padded([*x, *odd_x, *bands.x])),
        y=Axis(limits=edges, ticks={-float(i): name for i, name in enumerate(ticks)}),
        width=38,
        height=max(5 + 2.8 * min(len(lines), 7), 1.4 * len(lines), 16),
        legend_rows=1,
        is_in_lanes=True,
    )


def _line_name(line: Line, is_held: bool) -> str:
    if line.is_last and line.name != RESIDUALS:
        return f"{short_name(line)}\n({RESIDUALS})"
    return short_name(line) + ("\n(held)" if is_held else "")


def _noise_bands(result: RobustAnova, lines: Sequence[Line]) -> Layer:
    """Two standard errors each way. A term's entries share its df of the noise among them."""
    error, count = float(result.downsweep().table["ms"].iloc[-1]), len(result.design.values)
    if not (error > 0 and result.design.is_full_factorial):
        return Layer("line", [], [])
    df = result.standard_squares.df[[line.position for line in lines]]
    reach, places = np.repeat(2 * np.sqrt(error * df / count), 4), -np.arange(len(lines))
    side = reach * np.tile([0, 1, 1, 0], len(lines))  # one outline, which pinches between lines
    heights = np.repeat(places, 4) + np.tile([0.34, 0.34, -0.34, -0.34], len(lines))
    outline = np.concatenate([side, -side[::-1]]), np.concatenate([heights, heights[::-1]])
    return Layer("band", *outline, "accent", "usual noise")


def _effect_label(response: str) -> str:
    return "effect" if response == UNNAMED else f"effect on {shortened(response)}"


def _extreme_levels(result: RobustAnova, lines: Sequence[Line]) -> Layer:
    """The lowest and highest ordinary levels of each factor that the rule of two holds."""
    held, x, y, labels = result.downsweep().survivors, [], [], []
    for place, line in enumerate(lines):
        flags, values = result.flags.by_line[line], result.additive.entries[line.position]
        ordinary = np.flatnonzero(~flags.is_exotic)
        if line in held and len(line.axes) == 1 and not line.is_last and len(ordinary) > 1:
            ends = ordinary[[values[ordinary].argmin(), values[ordinary].argmax()]]
            x += values[ends].tolist()
            y += [-place] * 2
            labels += point_names(flags, ends)
    return Layer("points", x, y, "plain", labels=labels)


def result_story(result: RobustAnova) -> Story:
    """The dot plot beside what it says, and under them the tables."""
    table = result.table
    counts = [len(flags.positions) for flags in result.flags.values()]
    shown = table[["df", "standard_ms", "inner_ms"]].set_axis(["df", "standard", "inner"], axis=1)
    if result.settings.trim:
        shown.insert(2, "df left", table["inner_df"])
    pooled = result.downsweep().table[["df", "ms"]].rename(columns={"ms": "mean square"})
    pooled = pooled.drop(result.design.lines[0].name, errors="ignore")
    pooled.index = pd.Index([*pooled.index[:-1], "the noise"], name=pooled.index.name)
    tables = row(
        frame_grid("table", "Mean squares", shown.assign(exotics=counts), most=MOST_LINES),
        frame_grid("down", "Left by the rule of two", pooled, most=MOST_LINES),
    )
    answer = Prose(key="answer", points=result.sentences, width=22)
    caption = "Each term has a line, with a mark for each of its entries. A diamond is exotic."
    return Story.single(column(row(dot_plot(result), answer), tables), "The robust ANOVA", caption)


def cells_story(result: RobustAnova) -> Story:
    """Do the cells that have exotic replicates lie at a different level from the rest?"""
    cells = result.cells
    odd = cells["exotic_replicates"].to_numpy() > 0
    level = cells["typical"].to_numpy()
    chart = Chart(
        key="cells",
        layers=[
            Layer("points", level[~odd][:MOST_POINTS], np.zeros((~odd).sum())[:MOST_POINTS]),
            Layer(
                "points",
                level[odd],
                np.ones(odd.sum()),
                "exotic",
                labels=[shortened(named(cells.index, label), 32) for label in cells.index[odd]],
            ),
        ],
        x=Axis("the cell's typical value"),
        y=Axis(limits=(-0.6, 1.6), ticks={0: "no exotic replicate", 1: "exotic replicates"}),
        width=34,
        height=12,
    )
    caption = (
        f"Cells with exotic replicates: {odd.sum()} of {len(cells)}. If several lie at the high "
        "end, the spread may grow with the values, and logs or square roots may suit the data."
    )
    shown = cells.sort_values("exotic_replicates", ascending=False, kind="stable")
    listed = frame_grid(
        "list", "Cells", shown.rename(columns={"exotic_replicates": "exotic"}), most=12
    )
    return Story.single(row(chart, listed), "Where do the exotic replicates fall?", caption)
