"""Draw a scene's charts and 3-D tables on matplotlib axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patheffects import withStroke

from robeda_nb.scenes.geometry import leader_end, point_labels, scales
from robeda_nb.scenes.panels import SMALL, Chart, Layer, Space

COLOURS = {
    "plain": "#212121",
    "strong": "#212121",
    "muted": "#616161",
    "faint": "#9e9e9e",
    "accent": "#0b63ce",
    "exotic": "#c2410c",
    "hollow": "#c2410c",
    "second": "#7e3fb8",
    "third": "#0f7b5f",
    "fourth": "#9e7e07",
    "fifth": "#c03379",
}
_MARKERS = {"exotic": "D", "hollow": "D", "second": "s", "third": "^", "fourth": "v", "fifth": "P"}
_DASHES = {"exotic": "--", "second": ":", "third": "-.", "fourth": "--", "fifth": ":"}


def draw_chart(
    where: Any, chart: Chart, points: float, corner: tuple[float, float] = (0, 0)
) -> None:
    """Draw on axes, or in an inset made by the function `where`. `points` is one em."""
    x, y = scales(chart)
    ax: Axes = where
    if not isinstance(where, Axes):
        width, height = x.ends[1] - x.ends[0], y.ends[0] - y.ends[1]
        ax = where(corner[0] + x.ends[0], corner[1] + y.ends[1], width, height)
    font: dict[str, Any] = {"size": 0.95 * SMALL * points, "parse_math": False}
    ax.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    named, halo = [], [withStroke(linewidth=0.3 * points, foreground="white")]
    for layer in chart.layers:
        artist = _draw_layer(ax, layer, points, font)
        if layer.name and chart.legend_rows:
            named.append((artist, layer.name))
    for label in point_labels(chart, x, y):
        shift = np.subtract((label.left, -label.middle), (label.point[0], -label.point[1]))
        place = [
            (p - s.ends[0]) / (s.ends[1] - s.ends[0])
            for p, s in zip(label.point, (x, y), strict=True)
        ]
        offset: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
        at, colour = (place[0], place[1]), COLOURS[label.role]
        ax.annotate(
            label.text,
            at,
            tuple(shift * points),
            va="center",
            color=colour,
            path_effects=halo,
            **offset,
            **font,
        )
        if label.far:
            end = np.subtract(leader_end(label), label.point) * (1, -1) * points
            line = {"arrowstyle": "-", "color": COLOURS["faint"], "shrinkA": 0, "linewidth": 0.6}
            ax.annotate("", at, tuple(end), arrowprops=line, **offset)
    for axis, scale, given, side in (
        (ax.xaxis, x, chart.x, "bottom"),
        (ax.yaxis, y, chart.y, "left"),
    ):
        axis.set_ticks(list(scale.ticks), list(scale.ticks.values()), **font)
        axis.set_ticks([], minor=True)
        axis.set_label_text(given.label, **font)
        axis.set_tick_params(length=0.25 * points, pad=0.15 * points)
        axis.labelpad = 0.2 * points
        ax.spines[side].set_visible(not given.hidden)
    ax.set(xlim=x.limits, ylim=y.limits, facecolor="none")
    ax.spines[["top", "right"]].set_visible(False)
    if named:
        legend = ax.legend(
            *zip(*named, strict=True),
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=-(-len(named) // chart.legend_rows),
            fontsize=font["size"],
            frameon=False,
            borderpad=0,
            borderaxespad=0.2,
            columnspacing=1,
            labelspacing=0.2,
            handletextpad=0.4,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)


def _draw_layer(ax: Axes, layer: Layer, points: float, font: dict[str, Any]) -> Any:
    x, y, colour = np.asarray(layer.x, float), np.asarray(layer.y, float), COLOURS[layer.role]
    if layer.kind == "points":
        marker, alpha = _MARKERS.get(layer.role, "o"), 0.65 if layer.role == "plain" else 1
        style: dict[str, Any] = {
            "color": colour,
            "alpha": alpha,
            "markeredgewidth": 0,
            "clip_on": False,
        }
        if layer.role == "hollow":
            style |= {"markerfacecolor": "white", "markeredgewidth": 0.08 * points}
        return ax.plot(x, y, marker, markersize=0.55 * points, **style)[0]
    if layer.kind == "bars":
        return ax.barh(y, x, 0.75 if layer.role == "faint" else 0.45, color=colour)
    if layer.kind == "band":
        return ax.fill(x, y, color=colour, alpha=0.16, linewidth=0)[0]
    if layer.kind in ("text", "boxes"):
        box = {
            "boxstyle": "round,pad=0.4",
            "facecolor": "white",
            "edgecolor": to_rgba(colour, 0.5 if layer.role == "plain" else 1),
            "linewidth": (0.18 if layer.role in ("strong", "accent") else 0.08) * points,
            "linestyle": "--" if layer.role == "second" else "-",
        }
        for *place, text in zip(x, y, layer.labels, strict=True):
            around = box if layer.kind == "boxes" else None
            ax.text(
                place[0],
                place[1],
                text,
                ha="center",
                va="center",
                color=colour,
                bbox=around,
                **font,
            )
        return None
    if layer.kind in ("segments", "intervals"):
        x, y = (np.insert(ends, np.arange(2, len(ends), 2), np.nan) for ends in (x, y))
    if layer.kind == "intervals":
        return ax.plot(x, y, color=colour, linewidth=0.1 * points, alpha=0.7)[0]
    width = (0.09 if layer.role in ("faint", "plain") else 0.16) * points
    return ax.plot(x, y, _DASHES.get(layer.role, "-"), color=colour, linewidth=width)[0]


def draw_space(ax: Any, space: Space, points: float) -> None:
    """The table's points on stems, in the order of the data."""
    (rows, columns), font = space.places[0], {"size": 0.8 * points, "parse_math": False}
    for i, j in np.argwhere(~np.isnan(space.heights)).tolist():
        at, height = (columns[j], -rows[i]), space.heights[i, j]
        marked = (i, j) in space.marks or (i, j) in space.ghosts
        ax.plot(*([p, p] for p in at), [space.limits[0], height], color=COLOURS["faint"], lw=0.6)
        colour = COLOURS["exotic" if marked else "accent"]
        ax.plot(*at, height, "D" if marked else "o", color=colour, markersize=0.6 * points)
        if not np.isnan(space.ghosts.get((i, j), np.nan)):
            ax.plot(*([p, p] for p in at), [height, space.ghosts[i, j]], ":x", color=colour)
    for axis, places, labels, name in (
        (ax.yaxis, -rows, space.labels[0], space.names[0]),
        (ax.xaxis, columns, space.labels[1], space.names[1]),
    ):
        axis.set_ticks(places, labels, **font)
        axis.set_label_text(name, **font)
    ax.zaxis.set_tick_params(labelsize=0.8 * points)
    ax.set_zlim(space.limits)
    ax.view_init(elev=20, azim=-65)
