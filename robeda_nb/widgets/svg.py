"""Charts as SVG. Every piece of text is escaped."""

from html import escape

import numpy as np

from robeda_nb.scenes import geometry
from robeda_nb.scenes.geometry import LINE, Ruler
from robeda_nb.scenes.panels import Chart, Layer

UNIT = 16  # SVG units in one em
_SHAPES = {
    "exotic": "M0-7 7 0 0 7-7 0z",
    "hollow": "M0-6 6 0 0 6-6 0z",
    "second": "M-5-5h10v10h-10z",
    "third": "M0-6 6 5H-6z",
    "fourth": "M0 6 6-5H-6z",
    "fifth": "M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z",
}


def _at(x: float, y: float) -> str:
    return f"{UNIT * x:.1f} {UNIT * y:.1f}"


def _text(x: float, y: float, text: str, anchor: str = "middle", extra: str = "") -> str:
    """Text whose first line is centred on y."""
    return "".join(
        f'<text x="{UNIT * x:.1f}" y="{UNIT * (y + LINE * i + 0.3):.1f}" '
        f'text-anchor="{anchor}"{extra}>{escape(line)}</text>'
        for i, line in enumerate(text.split("\n"))
    )


def chart_svg(chart: Chart) -> str:
    x, y = geometry.scales(chart)
    (left, right), (bottom, top) = x.ends, y.ends
    axes, words = "", []
    if not chart.x.hidden:
        axes += f"M{_at(left, bottom)}L{_at(right, bottom)}"
    if not chart.y.hidden:
        axes += f"M{_at(left, bottom)}L{_at(left, top)}"
    for place, text in x.ticks.items():
        axes += f"M{_at(float(x(place)), bottom)}v4"
        words.append(_text(float(x(place)), bottom + 0.9, text))
    for place, text in y.ticks.items():
        axes += f"M{_at(left, float(y(place)))}h-4"
        words.append(_text(left - 0.4, float(y(place)) - LINE * text.count("\n") / 2, text, "end"))
    words.append(_text((left + right) / 2, chart.height - 0.7, chart.x.label))
    words.append(_text(-(top + bottom) / 2, 0.6, chart.y.label, extra=' transform="rotate(-90)"'))
    for i, at, middle in geometry.legend(chart, left):
        layer = chart.layers[i]
        sample = f'<path class="rb-stroke" d="M{_at(at, middle)}h22"/>'
        if layer.kind == "points":
            sample = _point(layer.role, at + 0.9, middle)
        elif layer.kind in ("bars", "band"):
            sample = (
                f'<path class="rb-{layer.kind}" d="M{_at(at + 0.2, middle - 0.3)}h18v10h-18z"/>'
            )
        words.append(f'<g class="r-{layer.role}">{sample}</g>')
        words.append(_text(at + 1.7, middle, layer.name, "start"))
    layers = "".join(f'<g class="r-{lay.role}">{_layer(lay, x, y)}</g>' for lay in chart.layers)
    labels = ""
    for label in geometry.point_labels(chart, x, y):
        if label.far:
            ends = f"M{_at(*label.point)}L{_at(*geometry.leader_end(label))}"
            labels += f'<path class="rb-axis" d="{ends}"/>'
        across, anchor = label.left, "start"
        if (
            label.right < label.point[0]
        ):  # a width is only an estimate, so hold the end by the point
            across, anchor = label.right, "end"
        labels += _text(across, label.middle, label.text, anchor, f' class="r-{label.role}"')
    subject = " against ".join(filter(None, (chart.y.label, chart.x.label)))
    described = escape(": ".join(filter(None, ("Chart", chart.title, subject))))
    return (
        f'<svg class="rb-chart" role="img" aria-label="{described}" '
        f'data-identity="{escape(subject)}" '
        f'viewBox="0 0 {_at(chart.width, chart.height)}" '
        f'style="width:{chart.width:.2f}em;height:{chart.height:.2f}em">'
        f'<path class="rb-axis" d="{axes}"/><g class="rb-ticks">{"".join(words)}</g>'
        f'<g>{layers}</g><g class="rb-labels">{labels}</g></svg>'
    )


def _point(role: str, x: float, y: float, attributes: str = "") -> str:
    shape = f'path d="{_SHAPES[role]}"' if role in _SHAPES else 'circle r="5"'
    place = f"translate:{UNIT * x:.1f}px {UNIT * y:.1f}px"
    return f'<{shape} class="rb-point" style="{place}"{attributes}/>'


def _layer(layer: Layer, x: Ruler, y: Ruler) -> str:
    across, up = np.clip(x(layer.x), *x.ends), np.clip(y(layer.y), *y.ends[::-1])
    spots = list(zip(across.tolist(), up.tolist(), strict=True))
    if layer.kind == "points":
        extras = [f' data-pick="{escape(key)}"' for key in layer.keys]
        if len(layer.stops):
            extras = [f' data-stops="{(UNIT * x(layer.stops)).round(1).tolist()}"']
        extras += [""] * (len(spots) - len(extras))
        return "".join(
            _point(layer.role, a, b, extra)
            for (a, b), extra in zip(spots, extras, strict=True)
            if not np.isnan(a + b)
        )
    if layer.kind == "bars":
        half = abs(float(y(0) - y(0.38 if layer.role == "faint" else 0.23)))
        outline = "".join(
            f"M{_at(x.ends[0], b - half)}L{_at(a, b - half)} {_at(a, b + half)} "
            f"{_at(x.ends[0], b + half)}z"
            for a, b in spots
            if not np.isnan(a)
        )
        return f'<path class="rb-bars" d="{outline}"/>'
    if layer.kind in ("text", "boxes"):
        parts = []
        for (a, b), text in zip(spots, layer.labels, strict=True):
            if layer.kind == "boxes":
                width, height = (UNIT * side for side in geometry.box_size(text))
                corner = f'x="{UNIT * a - width / 2:.1f}" y="{UNIT * b - height / 2:.1f}"'
                parts.append(f'<rect {corner} width="{width:.1f}" height="{height:.1f}" rx="6"/>')
            parts.append(_text(a, b - LINE * text.count("\n") / 2, text))
        return "".join(parts)
    path, pen_up = "", True
    for i, (a, b) in enumerate(spots):
        if not np.isnan(a + b):
            starts_pair = layer.kind in ("segments", "intervals") and i % 2 == 0
            path += ("M" if pen_up or starts_pair else "L") + _at(a, b)
        pen_up = bool(np.isnan(a + b))
    kind = layer.kind if layer.kind in ("band", "intervals") else "stroke"
    return f'<path class="rb-{kind}" d="{path}"/>'
