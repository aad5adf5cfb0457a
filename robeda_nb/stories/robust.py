"""The stages of a robust ANOVA as the pages of one guided view."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from robeda_nb.base.text import cell_name
from robeda_nb.outliers.flags import Flags
from robeda_nb.robust.downsweep import Downsweep
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.robust.result import RobustAnova
from robeda_nb.scenes.layout import Stack, column, row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Prose, shortened
from robeda_nb.scenes.story import Page, Story
from robeda_nb.stories import stages
from robeda_nb.stories.design import design_pages
from robeda_nb.stories.dot_plot import WIDE, dot_plot, exotic_dots_story, reading_story
from robeda_nb.stories.downsweeping import downsweep_story
from robeda_nb.stories.flagging import Flagging, flagging_story
from robeda_nb.stories.grids import frame_grid, named
from robeda_nb.stories.judged import MOST_POINTS
from robeda_nb.stories.stages import MOST_LINES
from robeda_nb.stories.upsweep import upsweep_story

MOST_PARTS = 32
Tell = Callable[[RobustAnova], Story]


def robust_pages(result: RobustAnova) -> list[Page]:
    """Data, upsweep, flag, replace, downsweep, result."""

    def page(tab: str, label: str, tell: Tell) -> Page:
        return Page(tab, partial(tell, result), label, retell=tell)

    pages = design_pages(result.design, result.standard_squares.df.tolist(), "Data")
    pages.append(Page("Upsweep", partial(upsweep_story, result.sweep, is_flagged_later=True)))
    pages.append(page("Flag", "all subtables", stages.flagged_story))
    pages.append(page("Flag", "as dots", _by_exotics(exotic_dots_story)))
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
    whole = _with_notes(_by_exotics(result_story), is_brief=False)
    brief = _with_notes(_by_exotics(brief_story), is_brief=True)
    pages.append(page("Result", "with its working", whole))
    pages.append(page("Result", "in brief", brief))
    pages.append(page("Result", "step by step", _by_exotics(reading_story)))
    pages.append(page("Result", "plot alone", _by_exotics(_plot_alone)))
    return pages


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


def _with_notes(tell: Tell, is_brief: bool) -> Tell:
    """They change with the cut-off even when the exotics do not."""

    def tell_with_notes(result: RobustAnova) -> Story:
        others = [] if is_brief else ["For tests, use rb.findings.", *result.notes]
        return replace(tell(result), notes=[result.noise_note, *others])

    return tell_with_notes


def _both_downsweeps(result: RobustAnova) -> Story:
    return downsweep_story(result.downsweep("standard"), result.downsweep())


def brief_story(result: RobustAnova) -> Story:
    """The dot plot beside what it says."""
    return _result_of(result, _answer(result))


def _plot_alone(result: RobustAnova) -> Story:
    """For a class to put into words."""
    return _result_of(result, row(replace(dot_plot(result), width=WIDE)))


def _result_of(result: RobustAnova, scene: Stack) -> Story:
    hollow = ", and a hollow one is near enough to be noise" if result.outcome.near else ""
    caption = (
        f"Each term has a line, with a mark for each of its entries. A diamond is exotic{hollow}."
    )
    return Story.single(scene, "The robust ANOVA", caption)


def _answer(result: RobustAnova) -> Stack:
    return row(dot_plot(result), Prose(key="answer", points=result.sentences, width=22))


def result_story(result: RobustAnova) -> Story:
    """The answer, and under it the tables."""
    table = result.table
    counts = [len(flags.positions) for flags in result.flags.values()]
    shown = table[["df", "standard_ms", "inner_ms"]].set_axis(["df", "standard", "inner"], axis=1)
    if result.settings.trim:
        shown.insert(2, "df left", table["inner_df"])
    tables = row(
        frame_grid("table", "Mean squares", shown.assign(exotics=counts), most=MOST_LINES),
        frame_grid("down", "Left by the rule of two", _left(result.downsweep()), most=MOST_LINES),
    )
    return _result_of(result, column(_answer(result), tables))


def _left(down: Downsweep) -> pd.DataFrame:
    """A held term was judged before the terms beside it were pooled, so it shows its own limit."""
    left = down.table.drop(down.start.design.lines[0].name, errors="ignore")
    limits = {step.term: 2 * max(step.candidates.values()) for step in down.steps}
    names = [f"{name} + {others}" if others else name for name, others in left["pooled"].items()]
    table = left[["df", "ms"]].rename(columns={"ms": "mean square"})
    table["had to reach"] = [limits.get(name, np.nan) for name in left.index]
    labels = [shortened(str(name), 40) for name in names[:-1]]
    return table.set_axis(pd.Index([*labels, "the noise"], name=left.index.name))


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
