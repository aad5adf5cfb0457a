"""The diagnostic plot for non-additivity, and Tukey's 45-degree plot of an additive fit."""

from functools import partial

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import number, p_value
from robeda_nb.classical.nonadditivity import LADDER, Nonadditivity
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer, shortened
from robeda_nb.scenes.story import Page, Story
from robeda_nb.stories.judged import MOST_POINTS
from robeda_nb.stories.ladder import COLOURS, ladder_story, residual_grid
from robeda_nb.tables.labels import entry_name

MOST_LINES = 25
LADDER_PAGE = "Three scales"


def nonadditivity_pages(result: Nonadditivity) -> list[Page]:
    return [
        Page("Diagnostic plot", partial(_diagnostic, result)),
        Page("The fit", partial(_fit, result)),
        Page(LADDER_PAGE, partial(ladder_story, result)),
    ]


def _scale_name(result: Nonadditivity) -> str:
    name = LADDER.get(result.applied)
    return f"Power {result.applied:g}" + (f": the {name}" if name else "")


def _diagnostic(result: Nonadditivity) -> Story:
    residuals = result.table["residual"].to_numpy()
    every = max(1, len(residuals) // MOST_POINTS)
    x, y = result.comparison[::every], residuals[::every]
    ends = np.array(padded(x))
    layers = [
        Layer("line", ends, [0, 0], "faint"),
        Layer("line", ends, result.slope * ends, "accent", f"slope {number(result.slope, 2)}"),
        Layer("points", x, y),
        _largest(result),
    ]
    chart = Chart(
        key="plot",
        layers=layers,
        x=Axis("comparison value: row × column / common", (ends[0], ends[1])),
        y=Axis("residual", padded([*y, *(result.slope * ends)])),
        legend_rows=1,
    )
    caption = f"If the effects simply add, the line is level. {result.advice}"
    notes = [*result.notes, COLOURS]
    if not np.isnan(result.tukey_f):
        notes.append(
            "Tukey's test asks how often noise alone would bend a table so much: "
            f"p {p_value(result.tukey_p)}."
        )
    return Story.single(row(chart, residual_grid(result)), _scale_name(result), caption, notes)


def _largest(result: Nonadditivity) -> Layer:
    """The point with the largest residual, by name."""
    design, x, y = result.fit.design, result.comparison, result.table["residual"].to_numpy()
    at = int(np.abs(y).argmax())
    if abs(y[at]) <= design.zero or np.isnan(x[at]):
        return Layer("points", [], [])
    name = shortened(entry_name(design, design.lines[-1], at), 32)
    return Layer("points", x[[at]], y[[at]], labels=[name])


def _fit(result: Nonadditivity) -> Story:
    fit, design = result.fit, result.fit.design
    rows, columns = (fit[factor].dropna().iloc[:MOST_LINES] for factor in design.factors)
    down, across = rows.to_numpy(), columns.to_numpy()

    def spots(r: Floats, c: Floats) -> tuple[Floats, Floats]:
        """Turned by 45 degrees, so that height is the fitted value."""
        r, c = np.broadcast_arrays(r, c)
        return (c - r).ravel(), (fit.common + r + c).ravel()

    row_ends, column_ends = (np.array([e.min(), e.max()]) for e in (across, down))
    x, y = spots(down[:, None], across)
    residuals = fit.table().reindex(index=rows.index, columns=columns.index).to_numpy().ravel()
    sticks = np.column_stack([y, y + np.nan_to_num(residuals)]).ravel()
    layers = [
        Layer("segments", *spots(down[:, None], row_ends), "accent", shortened(design.factors[0])),
        Layer(
            "segments", *spots(column_ends, across[:, None]), "third", shortened(design.factors[1])
        ),
        Layer("segments", np.repeat(x, 2), sticks, "plain", "residual"),
    ]
    for names, ends, role in (
        (rows.index, spots(down, row_ends[1]), "accent"),
        (columns.index, spots(column_ends[1], across), "third"),
    ):
        layers.append(Layer("points", *ends, role, labels=[shortened(str(n), 14) for n in names]))
    (low, high), (left, right) = padded(sticks, 0.08), padded(x)
    spare = max((high - low) * 38 / 21 - (right - left), 0.4 * (right - left)) / 2
    chart = Chart(
        key="fit",
        layers=layers,
        x=Axis(limits=(left - spare, right + spare), hidden=True),
        y=Axis("fitted value", (low, high)),
        width=42,
        height=23,
        legend_rows=1,
    )
    caption = (
        "Each row and each column is a line, and they cross at the height of that cell's fitted "
        "value. The upright stick from a crossing is its residual. Only height has meaning."
    )
    notes = []
    if max(design.shape) > MOST_LINES:
        notes.append(f"Only the first {MOST_LINES} rows and columns are drawn.")
    return Story.single(
        row(chart), f"Tukey's plot of the fit. {_scale_name(result)}", caption, notes
    )
