"""The data as they came: dots by level, and lines that are parallel unless factors interact."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.text import decimals_for, number
from robeda_nb.inference.phrases import level_text
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.panels import SMALL, Axis, Chart, Layer, Size, shortened, text_width
from robeda_nb.stories.strips import sway, thinned
from robeda_nb.tables.design import Design

MOST_DOTS, MOST_NAMED = 400, 8
MOST_LINES, MOST_LEVELS = 30, 30
AXIS_WIDTH = 4.5  # ems, for the numbers and the name up the side
LINE_ROLES = ("accent", "second", "third", "fourth", "fifth", "plain")
Pair = tuple[int, int]


def level_axis(label: str, levels: Sequence[object], width: float) -> Axis:
    """Levels at 0, 1, 2 and so on, with as many of their names as there is room for."""
    names = [level_text(level) for level in levels]
    space = (width - AXIS_WIDTH) / len(names)
    every = int(np.ceil(2 / space)) if space < 1.4 else 1
    widest = SMALL * max(map(text_width, names))
    if every == 1 and space < widest <= 2 * space:  # every other name drops to a second line
        names = [f"\n{name}" if i % 2 else name for i, name in enumerate(names)]
    elif widest > space * every:
        names = [_folded(name, max(int(1.75 * space * every), 3)) for name in names]
    ticks = {float(i): name for i, name in enumerate(names) if i % every == 0}
    return Axis(shortened(label), (-0.6, len(names) - 0.4), ticks)


def _folded(name: str, most: int) -> str:
    """A name on at most two short lines."""
    first, _, rest = name.partition(" ")
    return "\n".join(shortened(part, most) for part in (first, rest) if part)


def dots_by_level(places: Ints, values: Floats) -> Layer:
    """Each value above its place. Of very many, evenly spaced ranks stand for the rest."""
    groups = pd.Series(values).groupby(places)
    most = max(MOST_DOTS // groups.ngroups, 3)
    strips = {place: thinned(strip.to_numpy(), most) for place, strip in groups}
    across = [place + 0.13 * sway(len(strip)) for place, strip in strips.items()]
    return Layer("points", np.concatenate(across), np.concatenate(list(strips.values())))


def values_chart(design: Design, axis: int, key: str, size: Size) -> Chart:
    """Every value above its level of one factor, with the levels' medians joined."""
    shown = design.codes[axis] < MOST_DOTS
    places, values = design.codes[axis][shown], design.values[shown]
    medians = pd.Series(values).groupby(places).median()
    line = Layer("line", medians.index.to_numpy(), medians.to_numpy(), "accent")
    return Chart(
        key=key,
        layers=[line, dots_by_level(places, values)],
        x=level_axis(design.factors[axis], design.levels[axis][:MOST_DOTS], size[0]),
        y=Axis(shortened(design.response), padded(design.values)),
        width=size[0],
        height=size[1],
    )


def averages_chart(design: Design, axis: int, key: str, size: Size) -> Chart:
    """Every value above its level of one factor, behind the levels' averages."""
    chart = values_chart(design, axis, key, size)
    shown = design.codes[axis] < MOST_DOTS
    means = pd.Series(design.values[shown]).groupby(design.codes[axis][shown]).mean()
    places, heights = means.index.to_numpy(), means.to_numpy()
    layers = [
        replace(chart.layers[-1], role="faint"),
        Layer("line", places, heights, "accent"),
        Layer("points", places, heights, "accent"),
    ]
    chart = replace(chart, layers=layers)
    if len(means) > MOST_NAMED:
        return chart
    decimals = decimals_for(design.values, 3)
    return _with_figures_on_top(chart, [number(mean, decimals) for mean in heights])


def _with_figures_on_top(chart: Chart, figures: list[str]) -> Chart:
    """One figure over each level. Crowded ones take turns on two lines, if that is enough."""
    assert chart.y.limits
    room = (chart.width - AXIS_WIDTH) / len(figures)
    lines = math.ceil((SMALL * max(map(text_width, figures)) + 0.7) / room)
    if lines > 2:
        return chart
    low, high = chart.y.limits
    line_height = 1.3 * (high - low) / chart.height
    places = np.arange(len(figures))
    row = Layer("text", places, high + line_height * (places % lines + 0.5), "accent", "", figures)
    y = replace(chart.y, limits=(low, high + 2 * line_height))
    return replace(chart, layers=[*chart.layers, row], y=y)


def cell_medians(design: Design, pair: Pair, values: Floats) -> pd.DataFrame:
    """With the first factor's levels down the side and the second's across, by their places."""
    medians = pd.Series(values).groupby([design.codes[axis] for axis in pair]).median()
    return medians.unstack().reindex(columns=range(design.shape[pair[1]]))


def profile_chart(
    design: Design,
    pair: Pair,
    key: str,
    size: Size,
    values: Floats | None = None,
    y: Axis | None = None,
) -> Chart:
    """A line for each level of the first factor, across the levels of the second."""
    medians = cell_medians(design, pair, design.values if values is None else values)
    (traced, across), layers = pair, []
    is_crowded = len(medians) > len(LINE_ROLES)
    for (place, line), role in zip(medians.iterrows(), cycle(LINE_ROLES), strict=False):
        x, heights = line.index.to_numpy(float), line.to_numpy()
        if is_crowded:
            layers.append(Layer("line", x, heights, "faint"))
            continue
        name = shortened(level_text(design.levels[traced][place]), 14)
        layers += [Layer("line", x, heights, role), Layer("points", x, heights, role, name)]
    legend = sum(SMALL * text_width(layer.name) + 2.7 for layer in layers if layer.name)
    rows = int(np.ceil(legend / (size[0] - 4.5)))
    is_raw = medians.count().sum() == len(design.values)
    response = shortened(design.response if is_raw else f"median {design.response}")
    return Chart(
        key=key,
        title=f"A line for each {shortened(design.factors[traced], 16)}",
        layers=layers,
        x=level_axis(design.factors[across], design.levels[across], size[0]),
        y=y or Axis(response, padded(medians)),
        width=size[0],
        height=size[1] - 1.8,
        legend_rows=rows,
    )


def interacting_pairs(design: Design) -> list[Pair]:
    """The pairs of factors that can be drawn as lines, the least parallel first."""
    if design.is_two_way:
        pairs = [(0, 1)]
    else:
        pairs = [_fewer_first(design, line.axes) for line in design.lines if len(line.axes) == 2]
    drawable = {
        (a, b) for a, b in pairs if design.shape[a] <= MOST_LINES and design.shape[b] <= MOST_LEVELS
    }

    def crookedness(pair: Pair) -> float:
        medians = cell_medians(design, pair, design.values)
        centred = medians.sub(medians.mean(axis=1), axis=0)
        return float(np.nansum(np.square(centred - centred.mean())) / medians.count().sum())

    return sorted(sorted(drawable), key=crookedness, reverse=True)


def _fewer_first(design: Design, axes: Sequence[int]) -> Pair:
    first, second = sorted(axes, key=design.shape.__getitem__)
    return first, second


def first_picture(design: Design, key: str, size: Size) -> tuple[Chart, str]:
    """The one plot to open on, and how to read it."""
    if pairs := interacting_pairs(design):
        names = " and ".join(shortened(design.factors[axis]) for axis in sorted(pairs[0]))
        reading = f"If {names} simply added, the lines would be parallel."
        return profile_chart(design, pairs[0], key, size), reading
    reading = f"The line joins the medians of each {shortened(design.factors[0])}."
    return values_chart(design, 0, key, size), reading
