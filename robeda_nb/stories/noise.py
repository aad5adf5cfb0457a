"""Tables of pure noise, one after another: the recipe's false alarms, and the findings' line."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np

from robeda_nb.base.text import counted, listing
from robeda_nb.outliers.finder import FALSE_ALARM
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Cell, Chart, Layer, Panel, Tiles
from robeda_nb.scenes.story import Frame, Page, Story
from robeda_nb.simulation.noise_study import RECIPE, Accused, NoiseStudy, worst_cell
from robeda_nb.stories.tints import Tints
from robeda_nb.stories.two_way import Marks, TwoWay

ONE_BY_ONE, TALLIED, ACROSS = 6, 100, 10
PILES_TO_THE_LINE, PILES = 28, 40  # of the heap of scores
ALARM, QUIET = Cell("\N{BALLOT X}", "alarm"), Cell("\N{MIDDLE DOT}")


def noise_pages(study: NoiseStudy) -> list[Page]:
    return [
        Page("Pure noise", partial(_alarms_story, study)),
        Page("Worst cells", partial(_scores_story, study)),
    ]


def _stops(total: int) -> list[int]:
    """The first few tables each get a frame, and then they come ten at a time."""
    stops = {*range(1, ONE_BY_ONE + 1), *range(ACROSS, TALLIED + 1, ACROSS), total}
    return [count for count in sorted(stops) if count <= total]


def _table(study: NoiseStudy, count: int, marks: Marks) -> Panel:
    design = study.designs[count - 1]
    table = TwoWay(design)
    shading = (table.given - np.median(design.values), Tints(4))
    return table.grid("noise", f"Table {count}", table.given, marks, 1, shading, "00.0")


def _heading(count: int) -> str:
    return f"Pure noise: {counted(count, 'table')} so far"


def _alarms_story(study: NoiseStudy) -> Story:
    total = len(study.designs)
    frames = [_alarms_frame(study, count) for count in _stops(total)]
    note = "Each square is one table, and a cross is a false alarm."
    if total > TALLIED:
        note += f" The squares stop at {TALLIED}, and the counts go on."
    return Story(row(*frames[0].panels), frames, notes=[note], pace=1.6)


def _alarms_frame(study: NoiseStudy, count: int) -> Frame:
    so_far = study.accused[RECIPE][:count]
    exotic = so_far[-1]
    marks = {
        (i, j): "exotic" if (i, j) in exotic else "fiber"
        for i, j in np.ndindex(*study.designs[0].shape)
        if {(i, j), (i, None), (None, j)} & set(exotic)
    }
    alarms = {
        "Cell flagged": [any(None not in each for each in accused) for accused in so_far],
        "Effect flagged": [any(None in each for each in accused) for accused in so_far],
    }
    panels = [_table(study, count, marks), *(_tally(name, each) for name, each in alarms.items())]
    flagged = listing(map(_name, exotic), most=4) or "nothing"
    caption = f"Nothing is wrong with any of these tables. Here the recipe calls {flagged} exotic."
    if count == len(study.designs):
        cells, effects = (np.mean(each) for each in alarms.values())
        caption = (
            f"The recipe called a single cell exotic in {cells:.0%} of the tables, and a whole row "
            f"or column in {effects:.0%}."
        )
    return Frame(_heading(count), caption, panels)


def _name(accused: Accused) -> str:
    down, across = (None if place is None else place + 1 for place in accused)
    if down and across:
        return f"cell ({down}, {across})"
    return f"row {down}" if down else f"column {across}"


def _tally(name: str, alarms: list[bool]) -> Tiles:
    squares = [ALARM if is_alarm else QUIET for is_alarm in alarms[:TALLIED]]
    squares += [Cell()] * (TALLIED - len(squares))
    return Tiles(
        key=name,
        title=f"{name}: {sum(alarms):,}",
        rows=[squares[start : start + ACROSS] for start in range(0, TALLIED, ACROSS)],
        tile=(1.2, 1.2),
        is_lettered=True,
        description="tables with a false alarm",
    )


def _scores_story(study: NoiseStudy) -> Story:
    worst = [worst_cell(design) for design in study.designs[:TALLIED]]
    scores, line = [each.score for each in worst], study.line
    own = worst_cell(study.like).score if study.like else None
    heap = _Heap(scores, line, own)
    frames = []
    for count in _stops(len(worst)):
        cell = worst[count - 1]
        caption = (
            f"This table's worst cell is {cell.gap:.2f} from its replacement value, and the noise "
            f"is {cell.noise:.2f}. So it scores {cell.score:.1f}, and adds a dot to the heap."
        )
        if count == len(worst) and own is not None:
            caption += (
                f" Nothing is wrong with these tables, and yet {np.sum(np.array(scores) >= own)} "
                f"of the {count} have a cell that scores as much as your table's {own:.1f}."
            )
        panels = [_table(study, count, {cell.place: "picked"}), heap.chart(count)]
        frames.append(Frame(_heading(count), caption, panels))
    caption = (
        f"For this shape of table, the strict rule draws its line at {line:.1f}. In the long run, "
        f"about {100 * FALSE_ALARM:.0f} noise tables in 100 get past it. Of these {len(scores)}, "
        f"{np.sum(np.array(scores) > line)} did."
    )
    frames.append(Frame("The line", caption, [heap.chart(len(scores), has_line=True)]))
    notes = ["Each dot is one table."]
    if max(*scores, own or 0) > heap.edge:
        notes.append("A score beyond the axis is drawn at its end.")
    if len(study.designs) > TALLIED:
        notes.append(f"Only the first {TALLIED} tables are shown.")
    return Story(row(*frames[0].panels), frames, notes=notes, pace=1.6)


class _Heap:
    """Scores piled up as dots. The line falls between two piles, and so never splits one."""

    def __init__(self, scores: Sequence[float], line: float, own: float | None) -> None:
        self.line, self.own, step = line, own, line / PILES_TO_THE_LINE
        self.edge = PILES * step
        piled: Counter[int] = Counter()
        x, y = [], []
        for score in scores:
            pile = min(int(score / step), PILES - 1)
            piled[pile] += 1
            x.append((pile + 0.5) * step)
            y.append(piled[pile])
        self.x, self.y, self.top = np.array(x), np.array(y), max(*y, 10) + 4

    def chart(self, count: int, has_line: bool = False) -> Chart:
        x, y = self.x[:count], self.y[:count]
        is_past = (x > self.line) & has_line
        layers = [
            Layer("points", x[~is_past], y[~is_past], "plain"),
            Layer("points", x[is_past], y[is_past], "exotic"),
        ]
        if self.own is not None:
            at, label = min(self.own, self.edge), f"your table: {self.own:.1f}"
            layers.append(Layer("line", [at, at], [0, self.top - 1], "accent"))
            layers.append(Layer("points", [at], [self.top - 1], "accent", labels=[label]))
        if has_line:
            label = f"the line: {self.line:.1f}"
            layers.append(Layer("line", [self.line] * 2, [0, self.top - 4], "exotic"))
            layers.append(Layer("text", [self.line], [self.top - 3.2], "exotic", labels=[label]))
        return Chart(
            key="heap",
            layers=layers,
            x=Axis("the score of each table's worst cell", (0, self.edge)),
            y=Axis(limits=(0, self.top), hidden=True),
            width=32,
            height=15,
        )
