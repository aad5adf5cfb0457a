"""One sample in a line-up with samples of pure noise: is its furthest value unusual?"""

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import number
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.stories.judged import stacked

FEWEST_VALUES, MOST_VALUES = 4, 200
SAMPLES, DRAWN, ONE_BY_ONE = 2000, 9, 3
SEED = 1


def can_line_up(values: Floats) -> bool:
    return FEWEST_VALUES <= len(values) <= MOST_VALUES and bool(np.ptp(values))


def lineup_story(values: Floats) -> Story:
    """Each sample is measured from its own mean, in its own standard deviations."""
    own = _standardised(values / np.abs(values).max())
    noise = _standardised(np.random.default_rng(SEED).normal(size=(SAMPLES, len(values))))
    rows, furthest = np.vstack([own, noise[:DRAWN]]), np.abs(noise).max(axis=1)
    reach, distance = 0.6 + np.abs(rows).max(), np.abs(own).max()

    def frame(heading: str, caption: str, count: int) -> Frame:
        return Frame(heading, caption, [_chart(rows[: count + 1], reach)])

    opening = (
        f"The furthest of the {len(values)} is {number(distance, 1)} standard deviations from "
        "their mean. Is that a lot? Press Next, to see what noise alone does."
    )
    frames = [frame("The data", opening, 0)]
    for count in range(1, ONE_BY_ONE + 1):
        caption = (
            f"These {len(values)} values are pure Gaussian noise, and none is wrong. The furthest "
            f"is {number(furthest[count - 1], 1)} out."
        )
        frames.append(frame("Nothing but noise", caption, count))
    verdict = (
        f"In {SAMPLES:,} such samples, the furthest is typically {number(np.median(furthest), 1)} "
        f"out. In {(furthest >= distance).sum():,} of them it is as far out as here, or further."
    )
    frames.append(frame("Some value has to be the furthest", verdict, DRAWN))
    return Story(row(*frames[0].panels), frames, pace=3)


def _standardised(samples: Floats) -> Floats:
    """As `scipy.stats.zscore`, which is slow to import."""
    centred = samples - samples.mean(axis=-1, keepdims=True)
    return centred / samples.std(axis=-1, ddof=1, keepdims=True)


def _chart(rows: Floats, reach: float) -> Chart:
    places = -np.arange(len(rows), dtype=float)
    ends = np.array([each[np.abs(each).argmax()] for each in rows])
    labels = [number(abs(end), 1) for end in ends]
    bottom, top = -DRAWN - 0.6, 1.2
    piled = stacked(rows[0], reach / 100) - 1
    own_heights = piled * min(0.18, (top - 0.2) / max(piled.max(), 1))
    layers = [
        Layer("band", [-1, 1, 1, -1], [bottom, bottom, top, top], "accent"),
        Layer("points", rows[1:].ravel(), np.repeat(places[1:], rows.shape[1]), "faint"),
        Layer("points", rows[0], own_heights, "accent"),
        Layer("points", ends, places, "second", "the furthest of its row", labels),
    ]
    return Chart(
        key="lineup",
        layers=layers,
        x=Axis("standard deviations from the mean", (-reach, reach)),
        y=Axis(
            limits=(bottom, top), ticks={y: "noise" if y else "the data" for y in places.tolist()}
        ),
        width=46,
        height=21,
        legend_rows=1,
    )
