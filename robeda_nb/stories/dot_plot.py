"""Every subtable of a robust ANOVA as a line of dots, all in the units of the data."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from robeda_nb.base.text import are_worded
from robeda_nb.inference.phrases import level_text
from robeda_nb.robust.bands import Bands
from robeda_nb.robust.outcome import Entry, Outcome
from robeda_nb.robust.result import RobustAnova
from robeda_nb.robust.wording import Point, in_sum, points_of
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer, shortened
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.stories.board import Entries, short_name
from robeda_nb.stories.judged import MOST_POINTS, point_names
from robeda_nb.stories.stages import MOST_LINES, how_many_exotic
from robeda_nb.stories.strips import sway, thinned
from robeda_nb.tables.design import RESIDUALS, UNNAMED, Line

MOST_LEVELS_NAMED = 4  # of a held factor with more, only the ends are named
CROWD = 4  # so many exotics in one line cannot all be named
WIDE = 56  # ems, for a plot with nothing beside it


def dot_plot(result: RobustAnova) -> Chart:
    """The additive decomposition, with the bands of noise and the terms that are held."""
    outcome, lines = result.outcome, _lines_of(result)
    layers = [
        _band_layer(outcome.bands, lines),
        _zero_line(lines),
        _dots(result, result.additive.entries, lines, outcome.exotics, "plain", "ordinary"),
        _named_levels(result),
        *_diamonds(result, outcome.exotics, named=outcome.far or outcome.near),
    ]
    return _chart(result, layers, outcome.held)


def reading_story(result: RobustAnova) -> Story:
    """The dot plot, which gains one point of the answer at each step."""
    points = points_of(result.outcome)
    opening = "Each term has a line, with a dot for each of its entries."
    if result.outcome.bands.reach:
        opening += " The pale band is how far noise usually pushes them."
    opening += " Press Next, and the answer appears a piece at a time."
    ending = f"{in_sum(result.outcome)} Take them as leads, and not as proofs."
    frames = [Frame("Reading the plot", opening, [_as_far_as(result, [])])]
    for count, point in enumerate(points, 1):
        frames.append(Frame(point.heading, point.text, [_as_far_as(result, points[:count])]))
    frames.append(Frame("The whole answer", ending, [replace(dot_plot(result), width=WIDE)]))
    return Story(row(*frames[0].panels), frames, pace=5)


def _as_far_as(result: RobustAnova, points: Sequence[Point]) -> Chart:
    """What these points have said. Only the last has its names, and other lines are faint."""
    lines, entries = _lines_of(result), result.additive.entries
    now = points[-1] if points else Point("", "")
    exotics = [each for point in points for each in point.exotics]
    in_hand = {*now.held, *(each.line for each in now.exotics)} or set(lines)
    leading = set(result.outcome.far or result.outcome.near)
    named = [each for each in now.exotics if each.is_effect or each in leading]
    layers = [
        _band_layer(result.outcome.bands, lines),
        _zero_line(lines),
        _dots(result, entries, set(lines) - in_hand, exotics, "faint"),
        _dots(result, entries, in_hand, [*exotics, *now.named], "plain"),
        _marks(result, now.named, now.named, "accent"),
        *_diamonds(result, exotics, named),
    ]
    held = [line for point in points for line in point.held]
    return replace(_chart(result, layers, held), width=WIDE)


def exotic_dots_story(result: RobustAnova) -> Story:
    """The entries as the polish left them, which are the ones that the rule judged."""
    lines, entries = _lines_of(result), result.sweep.result.entries
    exotics = [
        each._replace(value=float(entries[each.line.position][each.position]))
        for each in result.outcome.exotics
    ]
    layers = [
        _zero_line(lines),
        _dots(result, entries, lines, exotics, "plain", "ordinary"),
        _marks(result, exotics, exotics, "exotic", "exotic", most_of_a_crowd=0),
    ]
    chart = replace(_chart(result, layers, held=[]), width=WIDE)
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


def _dots(
    result: RobustAnova,
    entries: Entries,
    lines: Collection[Line],
    left_out: Sequence[Entry],
    role: str,
    name: str = "",
) -> Layer:
    x, y = [], []
    for place, line in enumerate(_lines_of(result)):
        if line not in lines:
            continue
        gaps = [each.position for each in left_out if each.line == line]
        values = thinned(np.delete(entries[line.position], gaps), MOST_POINTS)
        offsets = 0.1 * sway(len(values)) if len(values) > 10 else np.zeros(len(values))
        x += values.tolist()
        y += (offsets - place).tolist()
    return Layer("points", x, y, role, name)


def _diamonds(result: RobustAnova, exotics: Sequence[Entry], named: Sequence[Entry]) -> list[Layer]:
    """Solid for those that are far out, and hollow for those near the noise."""
    shown = set(exotics)
    far = [each for each in result.outcome.far if each in shown]
    near = [each for each in result.outcome.near if each in shown]
    return [
        _marks(result, far, named, "exotic", "exotic"),
        _marks(result, near, named, "hollow", "near the noise"),
    ]


def _marks(
    result: RobustAnova,
    marked: Sequence[Entry],
    named: Sequence[Entry],
    role: str,
    name: str = "",
    most_of_a_crowd: int = 2,
) -> Layer:
    """Of a crowd in one line, only the furthest can have their names.

    An observation's name is long, and from a mark near the middle it would run up to a far one.
    """
    x, y, labels, wanted = [], [], [], set(named)
    for place, line in enumerate(_lines_of(result)):
        own = [each for each in marked if each.line == line]
        own = sorted(own, key=lambda each: -abs(each.value))[:MOST_POINTS]
        nameable = own if len(own) < CROWD else own[:most_of_a_crowd]
        if line.is_last:
            nameable = [each for each in nameable if abs(each.value) >= abs(own[0].value) / 2]
        names = point_names(result.flags.by_line[line], [each.position for each in nameable])
        for each, text in zip_longest(own, names):
            x.append(each.value)
            y.append(-place)
            labels.append(text if text and each in wanted else "")
    return Layer("points", x, y, role, name if x else "", labels)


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


def _named_levels(result: RobustAnova) -> Layer:
    """The ordinary levels of a factor that is held, or else any that is close behind an exotic."""
    outcome, x, y, labels = result.outcome, [], [], []
    for place, line in enumerate(_lines_of(result)):
        flags = outcome.flags[line]
        named = _levels_of_held(outcome, line)
        levels = [shortened(level_text(flags.index[each.position])) for each in named]
        if not named:
            named = [rival for rival in outcome.rivals if rival.line == line]
        if levels and are_worded(levels):
            labels += levels
        else:  # a bare number would be read as the dot's value
            labels += point_names(flags, [each.position for each in named])
        x += [each.value for each in named]
        y += [-place] * len(named)
    return Layer("points", x, y, "plain", labels=labels)


def _levels_of_held(outcome: Outcome, line: Line) -> list[Entry]:
    flags = outcome.flags[line]
    ordinary = np.flatnonzero(~flags.is_exotic)
    if line not in outcome.held or len(line.axes) > 1 or len(ordinary) < 2:
        return []
    if len(flags.index) > MOST_LEVELS_NAMED:
        return outcome.ends(line)
    return [outcome.entry(line, position) for position in ordinary.tolist()]
