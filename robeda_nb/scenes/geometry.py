"""Where a chart's axes, ticks and labels go. Both ways of drawing a chart use this."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import decimals_for, number, trimmed
from robeda_nb.scenes.panels import SMALL, Axis, Chart, DotStrips, Heat, text_width

LINE = 1.15
HIGH, LOW = (230, 115, 13), (38, 115, 217)  # the ends of the scale of tints, as in scene.css


@dataclass(frozen=True)
class Ruler:
    """A map from values to ems."""

    limits: tuple[float, float]
    ends: tuple[float, float]
    log: bool
    ticks: dict[float, str]

    def __call__(self, values: Any) -> Floats:
        at, (low, high) = np.asarray(values, dtype=float), self.limits
        if self.log:
            at, low, high = np.log(np.maximum(at, low * 1e-3)), math.log(low), math.log(high)
        return self.ends[0] + (at - low) / (high - low) * (self.ends[1] - self.ends[0])


@dataclass(frozen=True)
class Label:
    """A point's label. `left` and `middle` place the text; `far` asks for a line to the point."""

    text: str
    role: str
    point: tuple[float, float]
    left: float
    middle: float
    far: bool

    @property
    def right(self) -> float:
        return self.left + SMALL * text_width(self.text)


def padded(values: Any, share: float = 0.06) -> tuple[float, float]:
    """Limits that hold the values with a little to spare."""
    finite = np.asarray(values, dtype=float).ravel()
    finite = finite[np.isfinite(finite)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    spare = (high - low) * share or abs(high) * 0.1 or 1.0
    return low - spare, high + spare


@lru_cache(maxsize=256)
def round_ticks(limits: tuple[float, float], most: int, log: bool = False) -> dict[float, str]:
    """Round numbers within the limits, with at most so many steps between them."""
    low, high = limits
    if log:
        return _log_ticks(low, high, most)
    unit = 10.0 ** math.floor(math.log10(high - low))  # the locator gives up on very small spans
    locator = MaxNLocator(most, steps=[1, 2, 5, 10])
    places = unit * np.array(locator.tick_values(low / unit, high / unit))
    decimals = decimals_for(places[1] - places[0])
    return {place: number(place, decimals) for place in places.tolist() if low <= place <= high}


def _log_ticks(low: float, high: float, most: int) -> dict[float, str]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        places = [s * 10.0**p for p in powers for s in steps if low <= s * 10.0**p <= high]
        if len(places) <= most:
            break
    every = max(1, math.ceil(len(places) / most))
    return {place: trimmed(place) for place in places[::every]}


def strips_scale(strips: DotStrips) -> Ruler:
    """The axis that some strips share."""
    ends = (strips.left, strips.width - 0.9)
    ticks = round_ticks(strips.limits, 6)
    if len(ticks) * (SMALL * max(map(text_width, ticks.values())) + 0.8) > ends[1] - ends[0]:
        ticks = round_ticks(strips.limits, 3)
    return Ruler(strips.limits, ends, False, ticks)


def scales(chart: Chart) -> tuple[Ruler, Ruler]:
    """A chart's two axes, measured from its top left corner."""

    def settle(axis: Axis, values: list[Any], most: int) -> tuple[Any, dict[float, str]]:
        limits = axis.limits
        if limits is None:
            every = np.concatenate([np.zeros(0), *values])
            logs = np.log(every[every > 0])
            limits = tuple(np.exp(padded(logs)).tolist()) if axis.log else padded(every)
        if axis.hidden or axis.ticks is not None:
            return limits, dict(axis.ticks or {})
        return limits, round_ticks(limits, most, axis.log)

    x_limits, x_ticks = settle(chart.x, [lay.x for lay in chart.layers], int(chart.width / 4) + 1)
    y_limits, y_ticks = settle(chart.y, [lay.y for lay in chart.layers], int(chart.height / 3) + 2)
    if chart.x.ticks is None and x_ticks:
        fit = int(0.75 * chart.width / (SMALL * max(map(text_width, x_ticks.values())) + 1))
        if len(x_ticks) > fit:
            x_ticks = round_ticks(x_limits, max(fit - 1, 2), chart.x.log)
    widths = [text_width(line) for text in y_ticks.values() for line in text.split("\n")]
    left = SMALL * max(widths, default=0) + (2 if chart.y.label else 0.9)
    lines = max((text.count("\n") + 1 for text in x_ticks.values()), default=0)
    bottom = chart.height - 0.5 - LINE * lines - (1.3 if chart.x.label else 0)
    return (
        Ruler(x_limits, (left, chart.width - 0.8), chart.x.log, x_ticks),
        Ruler(y_limits, (bottom, 0.5 + 1.3 * chart.legend_rows), chart.y.log, y_ticks),
    )


def legend(chart: Chart, left: float) -> list[tuple[int, float, float]]:
    """For each named layer, its number and the left and middle of its entry."""
    entries, x, y = [], left, 0.7
    for i, layer in enumerate(chart.layers):
        if layer.name and chart.legend_rows:
            width = SMALL * text_width(layer.name) + 2.7
            if x + width > chart.width + 0.6 and x > left:
                x, y = left, y + 1.3
            entries.append((i, x, y))
            x += width
    return entries


def point_labels(chart: Chart, x: Ruler, y: Ruler) -> list[Label]:
    """Put each label at the nearest free place, off the lines if it can be. Some find no room."""
    layers = [layer for layer in chart.layers if layer.kind == "points"]
    if not any(layer.labels for layer in layers):
        return []
    spots = [list(zip(x(lay.x).tolist(), y(lay.y).tolist(), strict=True)) for lay in layers]
    dots = np.reshape([spot for points in spots for spot in points[:300]], (-1, 2))
    taken = np.hstack([dots - 0.3, dots + 0.3])  # boxes as left, top, right, bottom
    strokes = _points_along_lines(chart, x, y)
    rises = [side * 0.5 * k for k in range(1, 9) for side in (-1, 1)]
    if chart.is_in_lanes:
        rises = []
    placed = []
    for layer, points in zip(layers, spots, strict=True):
        for text, (a, b) in zip(layer.labels[:60], points, strict=False):
            if not text:
                continue
            width = SMALL * text_width(text)
            near = [(0.6, 0.0), (-0.6 - width, 0.0), (-width / 2, -0.95), (-width / 2, 0.95)]
            near += [(dx, dy) for dy in (-1.1, 1.1) for dx in (-0.4, 0.4 - width)]
            shifts = near + [(dx, dy) for dy in rises for dx in (1.0, -1.0 - width)]
            corners = np.add(shifts, (a, b - 0.45))
            boxes = np.hstack([corners, corners + (width, 0.9)])
            inside = (boxes[:, :2] >= (x.ends[0], y.ends[1] - 0.5)) & (
                boxes[:, 2:] <= (chart.width, y.ends[0])
            )
            overlap = (boxes[:, None, :2] < taken[:, 2:]) & (taken[:, :2] < boxes[:, None, 2:])
            free = np.flatnonzero(
                inside.all(axis=1) & ~(overlap[..., 0] & overlap[..., 1]).any(axis=1)
            )
            if not free.size:
                continue
            clear = (i for i in free if i < len(near) and not _holds_any(boxes[i], strokes))
            best = int(next(clear, free[0]))
            dx, dy = shifts[best]
            taken = np.vstack([taken, boxes[best] + (-1.2, 0, 1.2, 0)])
            placed.append(Label(text, layer.role, (a, b), a + dx, b + dy, best >= len(near)))
    return placed


def _points_along_lines(chart: Chart, x: Ruler, y: Ruler) -> Floats:
    """Close enough together that a label across a line covers one."""
    points = [np.zeros((0, 2))]
    for layer in chart.layers:
        if layer.kind == "line":
            corners = np.column_stack([x(layer.x), y(layer.y)])
            each = 24 if len(corners) <= 40 else 4  # on each straight piece
            points.append(np.linspace(corners[:-1], corners[1:], each).reshape(-1, 2))
    return np.vstack(points)


def _holds_any(box: Floats, points: Floats) -> bool:
    return bool(((box[:2] < points) & (points < box[2:])).all(axis=1).any())


def leader_end(label: Label) -> tuple[float, float]:
    """Where the line from a point meets its label."""
    return label.right if label.left < label.point[0] else label.left, label.middle


def box_size(text: str) -> tuple[float, float]:
    """The width and height of a box round some lines of small text."""
    lines = text.split("\n")
    return SMALL * max(map(text_width, lines)) + 0.9, LINE * len(lines) + 0.5


def heat_pixels(heat: Heat, most: int = 160) -> Floats:
    """A heat map as RGBA. Where cells must share a pixel, the largest in size is shown."""
    values = np.nan_to_num(heat.values)
    for axis in (0, 1):
        if values.shape[axis] > most:
            starts = np.arange(0, values.shape[axis], -(-values.shape[axis] // most))
            high, low = (f.reduceat(values, starts, axis=axis) for f in (np.maximum, np.minimum))
            values = np.where(high > -low, high, low)
    colours = np.where(values[..., None] > 0, HIGH, LOW) / 255
    return np.dstack([colours, np.minimum(np.abs(values) / (heat.limit or 1.0), 1.0)])
