"""How a class's guesses were spread, one prediction at a time."""

import textwrap
from collections import Counter
from collections.abc import Sequence

import numpy as np

from robeda_nb.course.classroom.collection import Collection
from robeda_nb.course.classroom.keys import Given, Key
from robeda_nb.course.questions.question import CELLS, NUMBER
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Cell, Chart, Grid, Layer, Panel, shortened
from robeda_nb.scenes.story import Frame, Story

BINS = 40
_KEY = "spread"


def predictions_story(collection: Collection) -> Story:
    frames = []
    for key in (key for key in collection.keys if key.is_prediction):
        guesses = [s.answers[key].tries[0] for s in collection.students if key in s.answers]
        draw = {NUMBER: _numbers, CELLS: _cells}.get(key.parts["kind"], _choices)
        heading = (
            f"{key.lesson}: {sum(map(key.is_right, guesses)):,} of {len(guesses):,} were right"
        )
        frames.append(Frame(heading, key.prompt, [draw(key, guesses)]))
    return Story(row(*frames[0].panels), frames, still=0, pace=8)


def _taken(key: Key, guesses: Sequence[Given]) -> list[int]:
    """How many took each option."""
    counts = Counter(place for guess in guesses for place in set(guess))
    return [counts[place] for place in range(len(key.options))]


def _choices(key: Key, guesses: Sequence[Given]) -> Panel:
    counts = np.array(_taken(key, guesses), dtype=float)
    places = -np.arange(len(counts), dtype=float)
    is_right = np.isin(-places, key.parts["answer"])
    ticks = {}
    for place, text, right in zip(places, key.options, is_right, strict=True):
        lines = textwrap.wrap(("\N{CHECK MARK} " if right else "") + text, 44, max_lines=2)
        ticks[float(place)] = "\n".join(lines)
    most = len(guesses)
    return Chart(
        key=_KEY,
        layers=[
            Layer("bars", counts[~is_right], places[~is_right], "plain"),
            Layer("bars", counts[is_right], places[is_right], "accent"),
            Layer("text", counts + 0.05 * most, places, labels=[f"{n:,.0f}" for n in counts]),
        ],
        x=Axis("students", (0, 1.1 * most), {0: "0", most: f"{most:,}"}),
        y=Axis(limits=(places[-1] - 0.6, 0.6), ticks=ticks),
        width=54,
        height=min(4 + 3.6 * len(counts), 26),
    )


def _cells(key: Key, guesses: Sequence[Given]) -> Panel:
    grid, counts = key.parts["grid"], _taken(key, guesses)
    across = len(grid["columns"])
    rows = [[Cell(), *(Cell(shortened(label, 14)) for label in grid["columns"])]]
    for i, label in enumerate(grid["rows"]):
        cells = [Cell(shortened(label, 14))]
        for place, value in enumerate(grid["cells"][i], i * across):
            mark = "exotic" if place in key.parts["answer"] else ""
            shade = round(counts[place] / len(guesses), 2)
            cells.append(Cell(f"{value} ({counts[place]:,})", mark, shade=shade))
        rows.append(cells)
    return Grid(key=_KEY, title="In brackets, how many chose it. The answer is boxed", rows=rows)


def _numbers(key: Key, guesses: Sequence[Given]) -> Panel:
    """A dot for each guess, stacked. A wild one stands at the edge, so as not to crush the rest."""
    answer = key.parts["answer"]
    values = np.array([key.value_of(guess) for guess in guesses if isinstance(guess, str)])
    values = np.sort(values[np.isfinite(values)])
    lower, upper = np.quantile([answer, *values], [0.25, 0.75], method="nearest")
    reach = 5 * max(upper - lower, abs(answer)) or 10
    shown = np.clip(values, min(lower - reach, answer), max(upper + reach, answer))
    limits = padded([answer, *shown], 0.08)
    stacks: Counter[int] = Counter()
    heights = []
    for place in np.rint(BINS * (shown - limits[0]) / np.ptp(limits)).astype(int).tolist():
        stacks[place] += 1
        heights.append(stacks[place])
    top = max([*heights, 5]) + 1
    beyond = int((shown != values).sum())
    return Chart(
        key=_KEY,
        layers=[
            Layer("line", [answer, answer], [0, top], "accent", f"the answer, {key.parts['told']}"),
            Layer("points", shown, heights, "plain", "one guess"),
        ],
        x=Axis(f"guess ({beyond:,} far out, drawn nearer)" if beyond else "guess", limits),
        y=Axis(limits=(0, top), hidden=True),
        width=54,
        height=20,
        legend_rows=1,
    )
