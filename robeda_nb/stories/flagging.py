"""The half-normal table, built column by column beside its plot and its subtable."""

import numpy as np

from robeda_nb.base.text import cell_name, counted, listing, number, trimmed
from robeda_nb.outliers.flags import RULE_NAMES, Flags, ranked
from robeda_nb.outliers.half_normal import HalfNormal
from robeda_nb.scenes.panels import Axis, Cell, Chart, Grid, Layer, Panel, row, shortened
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.stories.grids import Layout, decimals_to_show, frame_grid

MOST_LINES = 15
MOST_POINTS = 400
SIZES, WORKING, SCALES, TYPICAL, RATIOS, VERDICT = range(1, 7)
_SCALE_NAMES = {"lomedian": "lo-median", "himedian": "hi-median"}


def short_label(label: object) -> str:
    """An entry's label for a chart: '5,3'."""
    return shortened(",".join(map(str, label)) if isinstance(label, tuple) else str(label), 18)


def flagging_story(flags: Flags, name: str = "the subtable") -> Story:
    """How a rule comes to its verdict on one subtable."""
    if not isinstance(flags.work, HalfNormal):
        return _scores_story(flags, name)
    teller = _Teller(flags, flags.work, name)
    frames = [
        Frame(heading, caption, teller.panels(stage))
        for stage, (heading, caption) in enumerate(teller.words())
    ]
    return Story(row(*frames[0].panels), frames, notes=flags.notes, pace=5)


def subtable_panel(flags: Flags, name: str, marks: dict[int, str]) -> Panel:
    """The values that were judged, with marks by entry."""
    layout, decimals = Layout.of(flags.index), decimals_to_show(flags.shown)
    if not layout.is_readable:
        return layout.heat("subtable", name, flags.values)
    return layout.grid(
        "subtable", name, lambda i: Cell(number(flags.shown[i], decimals), marks.get(i, ""))
    )


def verdict(flags: Flags) -> str:
    """Which entries are exotic, in a sentence."""
    if not len(flags.positions):
        return "Nothing is exotic."
    decimals = decimals_to_show(flags.shown)
    values = listing((trimmed(v, decimals) for v in flags.shown[flags.positions]), most=5)
    return f"{counted(len(flags.positions), 'entry is', 'entries are')} exotic: {values}."


class _Teller:
    def __init__(self, flags: Flags, work: HalfNormal, name: str) -> None:
        self.flags, self.work, self.name = flags, work, name
        self.count, self.run = int(work.count[0]), len(flags.positions)
        self.order = work.order[: self.count, 0]
        self.columns = [
            column[: self.count, 0]
            for column in (work.sizes, work.working, work.scales, work.ratios)
        ]
        self.decimals = decimals_to_show(flags.shown)

    def words(self) -> list[tuple[str, str]]:
        flags, count, ratios = self.flags, self.count, self.columns[3]
        first, end = (int(edge[0]) for edge in self.work.window)
        sizes = f"Drop the signs, and list the {count} largest sizes in order."
        if count < flags.df:
            sizes += f" Only {count - 1} entries are not zero, so we take one more than that."
        elif self.work.floor[0]:
            floor = trimmed(self.work.floor[0], self.decimals)
            sizes += f" The next size, {floor}, is not zero, so it is subtracted from each."
        summary = _SCALE_NAMES.get(flags.rule.scale, flags.rule.scale)
        typical = f"The {summary} of the scales is s = {number(flags.scale)}."
        if first:
            typical = f"Pass over the first {first} and the last {count - end} scales. {typical}"
        stop = "Every ratio is above it."
        if self.run < count:
            stop = f"Stop at the first that is not: {number(ratios[self.run], 2)}."
        return [
            (
                f"Is anything in {self.name} exotic?",
                f"An exotic entry is far larger than the others would lead us to expect. There "
                f"are {len(flags.values):,} entries here, with "
                f"{counted(flags.df, 'degree')} of freedom. Press Next.",
            ),
            ("Sizes, z", sizes),
            (
                "Working values, c",
                f"These are the sizes to expect from {count} Gaussian values with a standard "
                "deviation of 1. Ordinary entries plot near a straight line through zero.",
            ),
            ("Scales, z/c", "Each size over its working value is one estimate of the spread."),
            ("A typical scale, s", f"{typical} It is the slope of the solid line."),
            ("Ratios", "Divide each scale by s. An ordinary entry has a ratio near 1."),
            (
                f"The cut-off, {flags.cutoff:g}",
                f"Flag from the top while the ratio is above {flags.cutoff:g}. {stop} "
                + verdict(flags),
            ),
        ]

    def panels(self, stage: int) -> list[Panel]:
        marks = dict.fromkeys(self.order.tolist(), "fiber") if stage == SIZES else {}
        if stage == VERDICT:
            marks = dict.fromkeys(self.flags.positions.tolist(), "exotic")
        return [subtable_panel(self.flags, self.name, marks), self.table(stage), self.chart(stage)]

    def lines_shown(self) -> list[int | None]:
        """A long table keeps its top, its bottom, and the place where the flagging stops."""
        count = self.count
        if count <= MOST_LINES:
            return list(range(count))
        if self.run <= MOST_LINES - 4:
            return [*range(MOST_LINES - 2), None, count - 1]
        start = min(self.run - 4, count - 9)
        return [*range(5), None, *range(start, start + 7), None, count - 1]

    def table(self, stage: int) -> Grid:
        first, end = (int(edge[0]) for edge in self.work.window)
        decimals = (self.decimals, 3, max(self.decimals, 1), 2)
        appears = (SIZES, WORKING, SCALES, RATIOS)
        rows = [[Cell(text) for text in ("i", "z", "c", "z/c", "ratio")]]
        for i in self.lines_shown():
            cells = [Cell("\N{VERTICAL ELLIPSIS}" if i is None else str(i + 1))]
            for values, places, when in zip(self.columns, decimals, appears, strict=True):
                mark = "hidden" if stage < when else "fiber" if stage == when else ""
                if i is not None and stage == TYPICAL and when == SCALES:
                    mark = "fiber" if first <= i < end else "faint"
                if i is not None and stage == VERDICT and when == RATIOS:
                    mark = "exotic" if i < self.run else "middle" if i == self.run else ""
                cells.append(Cell() if i is None else Cell(number(values[i], places), mark))
            rows.append(cells)
        title = f"s = {number(self.flags.scale)}" if stage >= TYPICAL else "Half-normal table"
        return Grid(key="table", title=title, rows=rows)

    def chart(self, stage: int) -> Chart:
        sizes, working = self.columns[:2]
        run, slope, cutoff = self.run * (stage == VERDICT), self.flags.scale, self.flags.cutoff
        reach, top = 1.1 * working[0], 1.12 * sizes[0] or 1.0
        rest = np.unique(np.linspace(run, self.count - 1, MOST_POINTS).astype(int))
        rest, flagged = rest[: self.count - run], np.arange(min(run, MOST_POINTS))

        def ray(rise: float, role: str, name: str) -> Layer:
            end = min(reach, top / rise) if rise else reach
            return Layer("line", [0, end], [0, end * rise], role, name)

        layers = [Layer("points", working[rest], sizes[rest])] * (stage >= WORKING)
        layers += [ray(slope, "accent", "slope s")] * (stage >= TYPICAL)
        if stage == VERDICT:
            labels = [short_label(label) for label in self.flags.index[self.order[:run][:6]]]
            layers.append(ray(slope * cutoff, "exotic", f"{cutoff:g} \N{MULTIPLICATION SIGN} s"))
            layers.append(Layer("points", working[flagged], sizes[flagged], "exotic", "", labels))
        return Chart(
            key="plot",
            title="Half-normal plot",
            layers=layers,
            x=Axis("working value, c", (0, reach)),
            y=Axis("size, z", (0, top)),
            width=20,
            height=18,
            legend_rows=1,
        )


def _scores_story(flags: Flags, name: str) -> Story:
    order, scores = (column[:, 0] for column in ranked(flags.work))
    run, rule = len(flags.positions), RULE_NAMES[flags.rule.name]
    table = flags.table.iloc[order[:MOST_LINES], :2]
    table.index = [cell_name(label) for label in table.index]
    place, shown = np.arange(1, len(order) + 1)[:MOST_POINTS], scores[:MOST_POINTS]
    chart = Chart(
        key="plot",
        title="Scores, largest first",
        layers=[
            Layer("line", [0, len(place) + 1], [flags.cutoff] * 2, "exotic", "cut-off"),
            Layer("points", place[run:], shown[run:]),
            Layer("points", place[:run], shown[:run], "exotic"),
        ],
        x=Axis("rank"),
        y=Axis("size of score"),
        width=20,
        legend_rows=1,
    )
    scene = row(
        subtable_panel(flags, name, dict.fromkeys(flags.positions.tolist(), "exotic")),
        frame_grid("table", "The largest scores", table, dict.fromkeys(range(run), "strong")),
        chart,
    )
    caption = (
        f"An entry is flagged if its score is above {flags.cutoff:g} in size. {verdict(flags)}"
    )
    return Story.single(scene, f"Flagging {name} by {rule}", caption, flags.notes)
