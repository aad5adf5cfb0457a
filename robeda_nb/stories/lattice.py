"""The lattice of terms: a box for each, joined to those just below it."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import pandas as pd

from robeda_nb.base.text import (
    listing,
)
from robeda_nb.robust.downsweep import depth
from robeda_nb.scenes.geometry import box_size
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Panel
from robeda_nb.scenes.story import Story
from robeda_nb.stories.grids import frame_grid
from robeda_nb.sweeps.schedules import nearest_below
from robeda_nb.tables.design import RESIDUALS, Design, Line

MOST_ACROSS = 7


class Lattice:
    """Boxes for the lines of a design, with the common term on top."""

    def __init__(self, design: Design, lines: Sequence[Line], widest: str, width: float) -> None:
        self.design = design
        self.levels = [list(level) for _, level in groupby(lines, key=depth)]
        self.across = max(map(len, self.levels))
        self.names, self.key = {line: line.name for line in lines}, ""
        if self._width(widest) > width:
            initials = [factor[:1].upper() for factor in design.factors]
            if len(set(initials)) < len(initials):
                initials = [chr(ord("A") + i) for i in range(len(initials))]
            for line in lines:
                if line.axes and line.name != RESIDUALS:
                    self.names[line] = "".join(initials[axis] for axis in line.axes)
            pairs = zip(initials, design.factors, strict=True)
            self.key = f"In the lattice, {listing((f'{i} is {f}' for i, f in pairs), most=16)}."
        if lines[-1].is_last and lines[-1].name != RESIDUALS:
            self.names[lines[-1]] += f" ({RESIDUALS})"
        self.width = max(self._width(widest), 22)
        self.places = {
            line: ((i + 0.5) / len(level), -float(rank))
            for rank, level in enumerate(self.levels)
            for i, line in enumerate(level)
        }

    def _width(self, widest: str) -> float:
        return 1.5 + max(
            len(level) * max(box_size(f"{self.names[x]}*\n{widest}")[0] + 0.5 for x in level)
            for level in self.levels
        )

    def chart(
        self,
        key: str,
        title: str,
        boxes: Mapping[Line, tuple[str, str]],
        links: Mapping[tuple[Line, Line], str],
    ) -> Chart:
        """`boxes` has each line's text and role, and `links` the roles of some connections."""
        plain = [(low, high) for high in self.places for low in nearest_below(self.design, high)]
        every = {pair: "faint" for pair in plain if pair[0] in self.places} | dict(links)
        layers = []
        for (low, high), role in every.items():
            x, y = zip(self.places[low], self.places[high], strict=True)
            layers.append(Layer("segments", x, y, role))
        layers.sort(key=lambda layer: layer.role != "faint")
        for line, (text, role) in boxes.items():
            across, up = self.places[line]
            layers.append(Layer("boxes", [across], [up], role, labels=[self.names[line] + text]))
        return Chart(
            key=key,
            title=title,
            layers=layers,
            x=Axis(limits=(0, 1), hidden=True),
            y=Axis(limits=(0.6 - len(self.levels), 0.4), hidden=True),
            width=self.width,
            height=5.3 * len(self.levels),
        )


def terms_story(design: Design, df: Sequence[int]) -> Story:
    """The lines of a model, and which are swept into which."""
    lattice = Lattice(design, design.lines, "1000 df", 60)
    boxes = {line: (f"\n{df[line.position]} df", "plain") for line in design.lines}
    panel: Panel = lattice.chart("lattice", "", boxes, {})
    if lattice.across > 2 * MOST_ACROSS:
        panel = frame_grid(
            "lattice", "Terms", pd.DataFrame({"df": df}, list(lattice.names.values()))
        )
    caption = (
        "Each box is a subtable, with its degrees of freedom (df). A line joins it to each nearest "
        "subtable that has all its factors. Polishing moves summaries up the lines."
    )
    return Story.single(row(panel), "The terms of the model", caption, [lattice.key])
