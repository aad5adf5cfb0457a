"""Every subtable of a robust ANOVA as a line of dots, all in the units of the data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from robeda_nb.base.text import counted
from robeda_nb.inference.phrases import level_text
from robeda_nb.robust.result import RobustAnova
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer, shortened
from robeda_nb.scenes.story import Story
from robeda_nb.stories.board import Entries, lane_name
from robeda_nb.stories.judged import MOST_POINTS, point_names
from robeda_nb.stories.stages import MOST_LINES
from robeda_nb.stories.strips import sway, thinned
from robeda_nb.tables.design import UNNAMED, Line

MOST_LEVELS_NAMED = 5  # of a held factor with more, only the ends are named


def dot_plot(result: RobustAnova) -> Chart:
    """The additive decomposition, with the bands of noise and the terms that are held."""
    lines = _lines_of(result)
    held = [line for line in result.downsweep().survivors if not line.is_last]
    chart, bands = _dots(result, result.additive.entries, held, 2), _noise_bands(result, lines)
    *ordinary, exotic = chart.layers
    layers = [bands, *ordinary, _held_levels(result, lines), exotic]
    limits = padded([x for layer in layers for x in layer.x])
    return replace(chart, layers=layers, x=replace(chart.x, limits=limits))


def exotic_dots_story(result: RobustAnova) -> Story:
    """The entries as the polish left them, which are the ones that the rule judged."""
    count = sum(len(flags.positions) for flags in result.flags.values())
    found = f"{counted(count, 'entry is', 'entries are')} exotic" if count else "nothing is exotic"
    caption = f"Each line is one subtable of the polish. Each is judged by itself, and {found}."
    chart = replace(_dots(result, result.sweep.result.entries, [], 0), width=56)
    return Story.single(row(chart), "What is exotic", caption)


def _lines_of(result: RobustAnova) -> list[Line]:
    return list(result.flags.by_line)[-MOST_LINES:]


def _dots(result: RobustAnova, entries: Entries, held: Sequence[Line], of_crowd: int) -> Chart:
    """Its last layer is the exotics. Of a crowd in one line, only the furthest few are named."""
    lines = _lines_of(result)
    plain: list[tuple[float, float]] = []
    exotic: list[tuple[float, float]] = []
    labels: list[str] = []
    for place, line in enumerate(lines):
        flags, values = result.flags.by_line[line], entries[line.position]
        ordinary = thinned(values[~flags.is_exotic], MOST_POINTS)
        offsets = 0.1 * sway(len(ordinary)) if len(ordinary) > 10 else 0 * ordinary
        plain += zip(ordinary, offsets - place, strict=True)
        furthest_first = np.argsort(-np.abs(values[flags.positions]), kind="stable")
        shown = flags.positions[furthest_first[:MOST_POINTS]]
        exotic += [(value, -place) for value in values[shown]]
        names = point_names(flags, shown[: 3 if len(shown) <= 3 else of_crowd])
        labels += names + [""] * (len(shown) - len(names))
    (x, y), (odd_x, odd_y) = (np.reshape(points, (-1, 2)).T for points in (plain, exotic))
    edges = (0.4 - len(lines), 0.5)
    ticks = [lane_name(line) + ("\n(held)" if line in held else "") for line in lines]
    return Chart(
        key="dots",
        layers=[
            Layer("line", [0, 0], edges, "faint"),
            Layer("points", x, y, "plain", "ordinary"),
            Layer("points", odd_x, odd_y, "exotic", "exotic", labels),
        ],
        x=Axis(_effect_label(result.design.response), padded([0, *x, *odd_x])),
        y=Axis(limits=edges, ticks={-float(i): name for i, name in enumerate(ticks)}),
        width=38,
        height=max(5 + 2.8 * min(len(lines), 7), 1.4 * len(lines), 16),
        legend_rows=1,
        is_in_lanes=True,
    )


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


def _held_levels(result: RobustAnova, lines: Sequence[Line]) -> Layer:
    """The names of the ordinary levels of each factor that the rule of two holds."""
    held, x, y, labels = result.downsweep().survivors, [], [], []
    for place, line in enumerate(lines):
        flags, values = result.flags.by_line[line], result.additive.entries[line.position]
        named = np.flatnonzero(~flags.is_exotic)
        if line not in held or len(line.axes) > 1 or line.is_last or len(named) < 2:
            continue
        if len(values) > MOST_LEVELS_NAMED:
            named = named[[values[named].argmin(), values[named].argmax()]]
        x += values[named].tolist()
        y += [-place] * len(named)
        labels += [shortened(level_text(level)) for level in flags.index[named]]
    return Layer("points", x, y, "plain", labels=labels)
