"""The half-normal table and its pictures, at each stage of the working."""

from dataclasses import replace
from enum import IntEnum

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.text import number, trimmed
from robeda_nb.outliers.flags import Flags
from robeda_nb.outliers.half_normal import HalfNormal
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.panels import Axis, Cell, Chart, Grid, Layer
from robeda_nb.stories.judged import (
    MOST_POINTS,
    point_names,
    some_of,
    stacked,
)

MOST_LINES = 14
PLOT, PLOT_SIZE = "plot", (23.0, 20.0)


class Moment(IntEnum):
    """How much of the table has been worked out."""

    VALUES, SIZES, COUNTED, REDUCED, WORKING, SCALES, TYPICAL, RATIOS, VERDICT = range(9)


class HalfNormalPanels:
    def __init__(self, flags: Flags, work: HalfNormal, decimals: int) -> None:
        self.flags, self.decimals = flags, decimals
        self.count, self.floor = int(work.count[0]), float(work.floor[0])
        self.order = np.argsort(-np.abs(flags.values), kind="stable")
        self.order[: self.count] = work.order[: self.count, 0]
        self.sizes, self.working, self.scales, self.ratios = (
            column[: self.count, 0]
            for column in (work.sizes, work.working, work.scales, work.ratios)
        )
        self.window = range(int(work.window[0][0]), int(work.window[1][0]))

    def say(self, value: float) -> str:
        return trimmed(value, self.decimals)

    def lines(self, run: int) -> list[int | None]:
        """The ranks that the table shows: its top, its end, and where the flagging stops."""
        end = min(self.count + 1, len(self.order))
        if end <= MOST_LINES:
            return list(range(end))
        if run <= MOST_LINES - 4:
            return [*range(MOST_LINES - 3), None, end - 2, end - 1]
        start = min(run - 3, end - 8)
        return [*range(5), None, *range(start, start + 5), None, end - 2, end - 1]

    def table(self, stage: Moment, run: int = 0) -> Grid:
        values = self.flags.values[self.order]
        columns = {  # by key: the heading, the numbers, their decimals, and when they appear
            "value": ("value", self.flags.shown[self.order], self.decimals, Moment.VALUES),
            "size": ("size", np.abs(values), self.decimals, Moment.SIZES),
            "reduced": (f"− {self.say(self.floor)}", self.sizes, self.decimals, Moment.REDUCED),
            "c": ("working", self.working, 3, Moment.WORKING),
            "scale": ("scale", self.scales, max(self.decimals, 1), Moment.SCALES),
            "ratio": ("ratio", self.ratios, 2, Moment.RATIOS),
        }
        if not self.floor:
            del columns["reduced"]
        header = [
            Cell(head, "hidden" if stage < when else "") for head, *_, when in columns.values()
        ]
        rows = [[Cell("rank", "name"), *header]]
        for rank in self.lines(run):
            label = "\N{VERTICAL ELLIPSIS}" if rank is None else str(rank + 1)
            cells = [Cell(label)]
            for key, (_, numbers, decimals, when) in columns.items():
                if rank is None or rank >= len(numbers):
                    cells.append(Cell())
                    continue
                mark = self._mark(stage, when, rank, run)
                cell = Cell(number(numbers[rank], decimals), mark, f"{key} {rank}")
                if key == "value" and stage >= Moment.WORKING and rank < self.count:
                    cell = replace(cell, key=f"rank {rank}", action="pick")
                cells.append(cell)
            rows.append(cells)
        title = (
            f"s = {number(self.flags.scale)}" if stage >= Moment.TYPICAL else "Furthest out first"
        )
        return Grid(key="table", title=title, rows=rows)

    def _mark(self, stage: Moment, appears: Moment, rank: int, run: int) -> str:
        if stage < appears:
            return "hidden"
        if rank >= self.count and stage >= Moment.COUNTED:
            return "faint"
        if stage == Moment.TYPICAL and appears == Moment.SCALES:
            return "fiber" if rank in self.window else "faint"
        if stage == Moment.VERDICT and appears == Moment.RATIOS:
            return "exotic" if rank < run else "strong" if rank == run else ""
        return "fiber" if stage == appears != Moment.VALUES else ""

    def dots(self, title: str, values: Floats, inspected: int | None = None) -> Chart:
        """The same dots in every step, on one axis, so that they are seen to slide and fold."""
        flags, shown = self.flags, some_of(self.flags.values)
        limits = padded([0, *flags.shown, *flags.values, np.abs(flags.values).max()])
        step = (limits[1] - limits[0]) / 28
        heights = stacked(values[shown], step)
        top = max(stacked(np.abs(flags.values[shown]), step).max() + 2, 14)
        is_in = np.isin(shown, self.order[:inspected])
        labels = [self.say(values[i]) if i == self.order[0] else "" for i in shown[is_in]]
        return Chart(
            key=PLOT,
            title=title,
            layers=[
                Layer("line", [0, 0], [0, top], "faint"),
                Layer("points", values[shown][is_in], heights[is_in], "accent", labels=labels),
                Layer("points", np.maximum(values[shown][~is_in], 0), heights[~is_in], "faint"),
            ],
            x=Axis("", limits),
            y=Axis(limits=(0, top), hidden=True),
            width=PLOT_SIZE[0],
            height=PLOT_SIZE[1] - 4,
        )

    def plot(self, stage: Moment, run: int = 0, cutoff: float = 0.0) -> Chart:
        reach, top = 1.1 * self.working[0], 1.12 * self.sizes[0] or 1.0
        shown = np.unique(np.linspace(0, self.count - 1, MOST_POINTS).astype(int))

        def ray(slope: float, role: str, name: str) -> Layer:
            end = min(reach, top / slope) if slope else reach
            return Layer("line", [0, end], [0, end * slope], role, name)

        def points(ranks: Ints, role: str) -> Layer:
            named = max(min(run, 4), 2) if stage == Moment.VERDICT else 0  # a name would be a hint
            labelled = ranks[ranks < named]
            labels = point_names(self.flags, self.order[labelled])
            keys = [f"rank {rank}" for rank in ranks.tolist()]
            return Layer("points", self.working[ranks], self.sizes[ranks], role, "", labels, keys)

        layers = [points(shown[shown < run], "exotic"), points(shown[shown >= run], "plain")]
        if stage >= Moment.TYPICAL:
            layers.append(ray(self.flags.scale, "accent", "slope s"))
        if stage == Moment.VERDICT:
            layers.append(ray(self.flags.scale * cutoff, "exotic", f"{cutoff:g} × s"))
        return Chart(
            key=PLOT,
            title="Half-normal plot",
            layers=layers,
            x=Axis("working value", (0, reach)),
            y=Axis("size", (0, top)),
            width=PLOT_SIZE[0],
            height=PLOT_SIZE[1],
            legend_rows=1,
        )
