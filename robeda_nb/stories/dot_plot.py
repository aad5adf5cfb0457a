"""Every subtable of a robust ANOVA as a line of dots, all in the units of the data."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from robeda_nb.inference.phrases import level_text
from robeda_nb.robust.bands import Bands
from robeda_nb.robust.result import RobustAnova
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer, shortened
from robeda_nb.scenes.story import Story
from robeda_nb.stories.board import Entries, short_name
from robeda_nb.stories.judged import MOST_POINTS, point_names
from robeda_nb.stories.stages import MOST_LINES, how_many_exotic
from robeda_nb.stories.strips import sway, thinned
from robeda_nb.tables.design import RESIDUALS, UNNAMED, Line

MOST_LEVELS_NAMED = 4  # of a held factor with more, only the ends are named
CROWD = 4  # so many exotics in one line cannot all be named


class Dot(NamedTuple):
    x: float
    y: float
    label: str


def dot_plot(result: RobustAnova) -> Chart:
    """The additive decomposition, with the bands of noise and the terms that are held."""
    lines, entries, bands = _lines_of(result), result.additive.entries, result.bands
    held = [line for line in result.downsweep().survivors if not line.is_last]
    far, near = _exotic_dots(result, entries, bands, most_of_a_crowd=2)
    behind = [_band_layer(bands, lines), _zero_line(lines)]
    ordinary = [_ordinary_dots(result, entries), _held_levels(result, lines)]
    return _chart(result, [*behind, *ordinary, far, near], held)


def exotic_dots_story(result: RobustAnova) -> Story:
    """The entries as the polish left them, which are the ones that the rule judged."""
    entries = result.sweep.result.entries
    exotic, _ = _exotic_dots(result, entries, Bands({}), most_of_a_crowd=0)
    layers = [_zero_line(_lines_of(result)), _ordinary_dots(result, entries), exotic]
    chart = replace(_chart(result, layers, held=[]), width=56)
    caption = (
        "Each line is one subtable of the polish. Each is judged by itself, and "
        f"{how_many_exotic(result)}."
    )
    return Story.single(row(chart), "What is exotic", caption)


def _lines_of(result: RobustAnova) -> list[Line]:
    return list(result.flags.by_line)[-MOST_LINES:]


def _chart(result: RobustAnova, layers: Sequence[Layer], held: Sequence[Line]) -> Chart:
    lines = _lines_of(result)
    ticks = {-float(i): _lane_name(line, line in held) for i, line in enumerate(lines)}
    limits = padded([x for layer in layers for x in layer.x])
    return Chart(
        key="dots",
        layers=layers,
        x=Axis(_effect_label(result.design.response), limits),
        y=Axis(limits=_edges(lines), ticks=ticks),
        width=42,
        height=max(5 + 2.8 * min(len(lines), 7), 1.4 * len(lines), 16),
        legend_rows=1,
        is_in_lanes=True,
    )


def _edges(lines: Sequence[Line]) -> tuple[float, float]:
    return 0.4 - len(lines), 0.5


def _zero_line(lines: Sequence[Line]) -> Layer:
    return Layer("line", [0, 0], _edges(lines), "faint")


def _lane_name(line: Line, is_held: bool) -> str:
    """An interaction that serves as the residuals says so."""
    if line.is_last and line.name != RESIDUALS:
        return f"{short_name(line)}\n({RESIDUALS})"
    return f"{short_name(line)}\n(held)" if is_held else short_name(line)


def _ordinary_dots(result: RobustAnova, entries: Entries) -> Layer:
    x, y = [], []
    for place, line in enumerate(_lines_of(result)):
        is_ordinary = ~result.flags.by_line[line].is_exotic
        values = thinned(entries[line.position][is_ordinary], MOST_POINTS)
        offsets = 0.1 * sway(len(values)) if len(values) > 10 else np.zeros(len(values))
        x += values.tolist()
        y += (offsets - place).tolist()
    return Layer("points", x, y, "plain", "ordinary")


def _exotic_dots(
    result: RobustAnova, entries: Entries, bands: Bands, most_of_a_crowd: int
) -> tuple[Layer, Layer]:
    """Those far out, and those near the noise. The near ones are named only if none is far."""
    far: list[Dot] = []
    near: list[Dot] = []
    for place, line in enumerate(_lines_of(result)):
        flags, values = result.flags.by_line[line], entries[line.position]
        furthest_first = np.argsort(-np.abs(values[flags.positions]), kind="stable")
        shown = flags.positions[furthest_first[:MOST_POINTS]]
        is_near = np.array([bands.is_near(line, value) for value in values[shown]], dtype=bool)
        for dots, positions in ((far, shown[~is_near]), (near, shown[is_near])):
            named = positions if len(positions) < CROWD else positions[:most_of_a_crowd]
            pairs = zip_longest(values[positions], point_names(flags, named), fillvalue="")
            dots += [Dot(float(value), -place, name) for value, name in pairs]
    if far:
        near = [dot._replace(label="") for dot in near]
    return _layer(far, "exotic", "exotic"), _layer(near, "hollow", "near the noise")


def _layer(dots: Sequence[Dot], role: str, name: str) -> Layer:
    x, y = [dot.x for dot in dots], [dot.y for dot in dots]
    return Layer("points", x, y, role, name if dots else "", [dot.label for dot in dots])


def _band_layer(bands: Bands, lines: Sequence[Line]) -> Layer:
    """One outline, which pinches between lines."""
    if not bands.reach:
        return Layer("line", [], [])
    reach, places = np.repeat([bands.reach[line] for line in lines], 4), -np.arange(len(lines))
    side = reach * np.tile([0, 1, 1, 0], len(lines))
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
