"""Pages that show a design: its data, its terms and its incidence matrix."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from robeda_nb.base.text import listing, number
from robeda_nb.classical.anova import Anova, incidence
from robeda_nb.classical.least_squares import least_squares
from robeda_nb.scenes.layout import column, in_rows, row
from robeda_nb.scenes.panels import Cell, Chart, Grid, Heat, Panel, Size, shortened
from robeda_nb.scenes.story import Page, Story
from robeda_nb.stories.board import layout_of
from robeda_nb.stories.grids import Layout, decimals_to_show, first_of, frame_grid
from robeda_nb.stories.lattice import terms_story
from robeda_nb.stories.profiles import (
    averages_chart,
    first_picture,
    interacting_pairs,
    profile_chart,
    values_chart,
)
from robeda_nb.stories.tints import Tints
from robeda_nb.tables.data import Data
from robeda_nb.tables.design import Design

MOST_CHARTS, WIDTH = 6, 66
ChartOf = Callable[[Design, int, str, Size], Chart]


def design_pages(design: Design, df: Sequence[int], tab: str) -> list[Page]:
    return [
        Page(tab, partial(data_story, design), "table"),
        Page(tab, partial(by_factor_story, design), "by factor"),
        Page(tab, partial(interactions_story, design), "interactions"),
        Page(tab, partial(terms_story, design, df), "terms"),
        Page(tab, partial(incidence_story, design), "incidence matrix"),
    ]


def data_pages(design: Design) -> list[Page]:
    pages = [
        Page("Table", partial(data_story, design)),
        Page("By factor", partial(by_factor_story, design)),
        Page("Averages", partial(averages_story, design)),
    ]
    if len(interacting_pairs(design)) > 1:
        pages.append(Page("Interactions", partial(interactions_story, design)))
    return pages


def anova_pages(result: Anova) -> list[Page]:
    def table() -> Story:
        caption = (
            "F is a term's mean square (ms) over that of the error below it, and p is the chance "
            "of so large an F if the term has no effect and the errors are Gaussian."
        )
        scene = row(frame_grid("anova", "", result.table, most=40))
        return Story.single(scene, f"Classical ANOVA, type {result.type}", caption, result.notes)

    df = least_squares(result.design).df.tolist()
    return [Page("ANOVA", table), *design_pages(result.design, df, "Design")]


def data_story(design: Design) -> Story:
    layout, tints = layout_of(design, design.lines[-1]), Tints.of(design.values)
    distances, title = design.values - np.median(design.values), shortened(design.response)
    chart, reading = first_picture(design, "plot", (26, 20))
    panel: Panel
    if layout.is_readable:
        texts, shades = _texts_of(design, layout), tints.shades(distances)
        widest = max(texts, key=len)
        panel = layout.grid("data", title, lambda i: Cell(texts[i], shade=shades[i]), widest)
        if layout.spare:
            reading = f"Each cell has its {listing(design.factors[k] for k in layout.spare)}."
    else:
        panel = layout.heat("data", title, distances, tints.limit, (26, 18))
    caption = f"{Data(design).description}. {reading}"
    scene = row(panel, column(chart, tints.legend()))
    return Story.single(scene, "The data", caption, design.notes)


def _texts_of(design: Design, layout: Layout) -> list[str]:
    """Each value, after the levels that its place does not show."""
    decimals, texts = decimals_to_show(design.values), []
    for label, value in zip(layout.index, design.values.tolist(), strict=True):
        levels = [shortened(str(label[k]), 4) for k in layout.spare[:1]]
        texts.append(" ".join([*levels, number(value, decimals)]))
    return texts


def by_factor_story(design: Design) -> Story:
    caption = "Every plot shows the same values. The line joins the medians of one factor's levels."
    return _factor_by_factor(design, values_chart, "The data", caption)


def averages_story(design: Design) -> Story:
    caption = "Every plot shows the same values, in grey. Each level's average is in blue."
    return _factor_by_factor(design, averages_chart, "The averages", caption)


def _factor_by_factor(design: Design, chart: ChartOf, subject: str, caption: str) -> Story:
    count = min(len(design.factors), MOST_CHARTS)
    charts = [chart(design, axis, f"by {axis}", _size(count)) for axis in range(count)]
    heading = f"{subject}, factor by factor{first_of(count, len(design.factors))}"
    return Story.single(in_rows(charts, WIDTH), heading, caption)


def interactions_story(design: Design) -> Story:
    pairs, heading = interacting_pairs(design), "Do the factors simply add?"
    if not pairs:
        caption = "This model has no interaction of two factors that can be drawn as lines."
        return Story.single(row(), heading, caption)
    size = _size(min(len(pairs), MOST_CHARTS))
    charts = [profile_chart(design, pair, f"lines {pair}", size) for pair in pairs[:MOST_CHARTS]]
    ends = [end for chart in charts for end in chart.y.limits or ()]
    charts = [replace(each, y=replace(each.y, limits=(min(ends), max(ends)))) for each in charts]
    caption = (
        "If two factors simply add, their lines are parallel. Where they are not, the effect of "
        "one depends on the other: that is an interaction."
    )
    return Story.single(
        in_rows(charts, WIDTH), heading + first_of(len(charts), len(pairs)), caption
    )


def _size(charts: int) -> Size:
    return {1: (40, 22), 2: (30, 22), 3: (21, 22), 4: (15.5, 19)}.get(charts, (21, 14))


def incidence_story(design: Design) -> Story:
    heading = "The incidence matrix"
    caption = (
        "There is a row for each observation and a column for each effect. A 1 says that the "
        "effect is part of that observation."
    )
    count, columns = len(design.values), sum(map(design.size, design.lines[:-1]))
    if count * columns > 2_000_000:
        return Story.single(row(), heading, f"At {count:,} x {columns:,}, it is too large to show.")
    matrix = incidence(design)
    if count > 30 or columns > 26:
        title = f"{count:,} x {columns:,}: too large to read"
        legend = "Heat map: each mark is a 1"
        heat = Heat(
            key="matrix", title=title, values=matrix.to_numpy(float), limit=1, legend=legend
        )
        return Story.single(row(replace(heat, width=44, height=22)), heading, caption)
    grids = [
        Grid(
            key=term,
            title=shortened(term),
            label_columns=0,
            rows=[[Cell(shortened(entry, 8)) for entry in matrix[[term]].columns.droplevel()]]
            + [
                [Cell("1", "fiber") if one else Cell("0", "faint") for one in ones]
                for ones in matrix[[term]].to_numpy()
            ],
        )
        for term in matrix.columns.unique("term")
    ]
    decimals = decimals_to_show(design.values)
    responses = [[Cell()], *([Cell(number(value, decimals))] for value in design.values)]
    first = Grid(key=" ", title=shortened(design.response), rows=responses, label_columns=0)
    return Story.single(row(first, *grids), heading, caption)
