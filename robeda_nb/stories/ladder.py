"""A table's lines and residuals as it goes down the ladder of powers, one rung at a time."""

from dataclasses import replace

import numpy as np

from robeda_nb.base.text import decimals_for
from robeda_nb.classical.nonadditivity import Nonadditivity, nonadditivity
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Panel
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.stories.profiles import first_picture, interacting_pairs
from robeda_nb.stories.tints import Tints
from robeda_nb.stories.two_way import TwoWay
from robeda_nb.tables.build import as_matrix

_RUNGS = {
    1.0: ("As they are", "If the effects simply added, the lines would be parallel. Press Next."),
    0.5: ("Square roots", "These squeeze the large values a little. Are the lines parallel now?"),
    0.0: ("Logarithms", "Logs squeeze them more. If effects multiply, the lines are parallel."),
}
COLOURS = "The colours compare each residual with the spread of the data, so paler is a better fit."


def ladder_story(result: Nonadditivity) -> Story:
    def panels(power: float, name: str) -> list[Panel]:
        rung = nonadditivity(result.given, power=power)
        chart, _ = first_picture(rung.fit.design, "lines", (28, 20))
        return [replace(chart, y=replace(chart.y, label=name)), residual_grid(rung, 2, "−0.000")]

    if not interacting_pairs(result.given):
        caption = "The table is too large to draw a line for each row."
        return Story.single(row(), "Three scales", caption)
    if result.given.values.min() <= 0:
        return Story.single(row(*panels(1, "")), "As they are", "Other scales need positive data.")
    frames = [
        Frame(heading, caption, panels(power, heading.lower()))
        for power, (heading, caption) in _RUNGS.items()
    ]
    return Story(row(*frames[0].panels), frames, notes=[COLOURS], pace=4)


def residual_grid(result: Nonadditivity, digits: int = 3, widest: str = "") -> Panel:
    """Tinted against the spread of the data, so that two scales can be compared."""
    design, residuals = result.fit.design, result.table["residual"].to_numpy()
    table, body = TwoWay(design.with_values(residuals)), as_matrix(design, residuals)
    tints = Tints(Tints.of(design.values).limit / 4)
    decimals = min(table.decimals, decimals_for(tints.limit / np.pi, digits))
    return table.grid("residuals", "Residuals", body, None, decimals, (body, tints), widest)
