"""The report's one plot for the forms that hold no picture: plain text, and LaTeX by itself."""

import numpy as np

from robeda_nb.base.latex import as_latex
from robeda_nb.base.text import MINUS
from robeda_nb.scenes.geometry import Ruler, round_ticks
from robeda_nb.scenes.panels import shortened
from robeda_nb.stories.strips import Strips, sway

_COLUMNS = 50
_LEFT, _RIGHT, _END, _ROW = 130, 305, 340, 14  # in points, for the 345 of the article class


def text_plot(strips: Strips) -> str:
    """A line of characters for each strip."""
    scale = Ruler(strips.limits, (0, _COLUMNS - 1), False, round_ticks(strips.limits, 6))

    def column(value: float) -> int:
        return round(float(scale(value)))

    labels = [
        shortened(strip.label, 32).replace("\N{HORIZONTAL ELLIPSIS}", "~") for strip in strips.rows
    ]
    margin, lines = max(map(len, labels)), [strips.title]
    for label, strip in zip(labels, strips.rows, strict=True):
        if np.isnan(strip.estimate):
            lines.append(f"{label:>{margin}}")
            continue
        cells = [" "] * _COLUMNS
        low, high = column(strip.low), column(strip.high)
        cells[low : high + 1] = "-" * (high + 1 - low)
        marks = [(value, ".") for value in strip.values]
        marks += [(strip.low, "["), (strip.high, "]"), (strip.estimate, "O")]
        for value, character in marks + [(mark.at, "X") for mark in strip.suspects]:
            cells[column(value)] = character
        beside = [strip.letters, *(f"X = {mark.label}" for mark in strip.suspects[:2])]
        lines.append(f"{label:>{margin}} |{''.join(cells)}| {'  '.join(beside)}".rstrip())
    axis, numbers = ["-"] * _COLUMNS, ""
    for value, text in scale.ticks.items():
        axis[column(value)] = "+"
        start = margin + 2 + column(value) - len(text) // 2
        if start > len(numbers):
            numbers = numbers.ljust(start) + text
    key = f". value   O mean   [-] {strips.confidence} interval, if wider than the O"
    key += "   X suspect" if strips.has_suspects else ""
    lines += [f"{'':{margin}}  {''.join(axis)}", numbers, key, strips.key]
    return "\n".join(lines).replace(MINUS, "-")


def latex_plot(strips: Strips) -> str:
    """A `picture`, which needs no package."""
    scale = Ruler(strips.limits, (_LEFT, _RIGHT), False, round_ticks(strips.limits, 5))
    parts = []

    def put(x: float, y: float, thing: str, anchor: str = "") -> None:
        parts.append(rf"\put({x:.1f},{y:.1f}){{\makebox(0,0){anchor}{{{thing}}}}}")

    for number, strip in enumerate(reversed(strips.rows)):
        y = 22 + _ROW * number
        low, mean, high = scale([strip.low, strip.estimate, strip.high])
        put(_LEFT - 4, y, as_latex(shortened(strip.label, 30)), "[r]")
        if np.isnan(strip.estimate):
            continue
        put(_RIGHT + 4, y, as_latex(shortened(strip.letters, 6)), "[l]")
        for x, rise in zip(scale(strip.values), sway(len(strip.values)), strict=True):
            put(x, y + 3.5 + rise, r"\rule{1.2pt}{1.2pt}")
        put(low, y - 1.5, rf"\rule{{{high - low:.1f}pt}}{{0.8pt}}", "[l]")
        put(mean, y - 1.5, r"$\bullet$")
        for mark in strip.suspects:
            x = float(scale(mark.at))
            inward = -1 if x > np.mean(scale.ends) else 1
            put(x, y + 3.5, r"$\times$")
            put(
                x + 4 * inward,
                y + 6,
                rf"\tiny {as_latex(mark.label)}",
                "[l]" if inward > 0 else "[r]",
            )
    put(_LEFT, 13, rf"\rule{{{_RIGHT - _LEFT}pt}}{{0.4pt}}", "[l]")
    for value, text in scale.ticks.items():
        put(float(scale(value)), 11.5, r"\rule{0.4pt}{3pt}")
        put(float(scale(value)), 4, as_latex(text))
    confidence = as_latex(strips.confidence)
    key = rf"Dots are values, and $\bullet$ is a mean with its {confidence} interval."
    key += r" $\times$ marks a suspect." if strips.has_suspects else ""
    height = 20 + _ROW * len(strips.rows)
    return "\n".join(
        [
            rf"\medskip\noindent\textbf{{{as_latex(strips.title)}}}\par\nopagebreak",
            r"{\footnotesize\setlength{\unitlength}{1pt}",
            rf"\noindent\begin{{picture}}({_END},{height})",
            *parts,
            r"\end{picture}\par\nopagebreak",
            rf"\noindent {key} {strips.key}\par}}",
        ]
    )
