"""Plots of the data by factor, of main effects and of interactions."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.inference.analysis import STRENGTHS
from robeda_nb.inference.model import Axes
from robeda_nb.inference.phrases import Phrases
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.panels import SMALL, Axis, Chart, Layer, shortened, text_width
from robeda_nb.stories.profiles import LINE_ROLES, MOST_DOTS, dots_by_level, level_axis

MOST_LEVELS, MOST_LINES = 16, 5


def _ranks(levels: Sequence[object]) -> Ints:
    """Each level's place on an axis: by size if they are numbers, and otherwise as they came."""
    index = pd.Index(list(levels), tupleize_cols=False)
    if pd.api.types.is_numeric_dtype(index):
        return index.to_numpy().argsort().argsort()
    return np.arange(len(index))


def _in_order(levels: Sequence[object]) -> list[object]:
    return [levels[i] for i in _ranks(levels).argsort()]


def width_for(levels: int, charts: int) -> float:
    """Wide for a chart that stands alone, and narrower when several share the page."""
    least = {1: 40, 2: 28, 3: 19, 4: 15}.get(charts, 11)
    return float(np.clip(4.5 + 2.2 * levels, least, max(least, 24)))


def data_chart(say: Phrases, axis: int, width: float, height: float) -> Chart:
    """Every value above its level of one factor, with each suspect tied to its expected value."""
    analysis, design = say.analysis, say.analysis.model.design
    x, values = _ranks(design.levels[axis])[design.codes[axis]], design.values
    suspects = analysis.search.suspects[:MOST_DOTS]
    odd = [each.position for each in suspects]
    expected = analysis.scale.back(np.array([each.expected for each in suspects]))
    layers = [dots_by_level(np.delete(x, odd), np.delete(values, odd))]
    if odd:
        ties = np.column_stack([values[odd], expected]).ravel()
        labels = [say.value(position) for position in odd[:6]]
        layers += [
            Layer("segments", np.repeat(x[odd] + 0.3, 2), ties, "exotic"),
            Layer("points", x[odd] + 0.3, values[odd], "exotic", labels=labels),
            Layer("points", x[odd] + 0.3, expected, "second", labels=["expected"]),
        ]
    return Chart(
        key=f"data {axis}",
        layers=layers,
        x=level_axis(design.factors[axis], _in_order(design.levels[axis]), width),
        y=Axis(shortened(say.response), padded([values.min(), values.max(), *expected])),
        width=width,
        height=height,
    )


def shared_limits(say: Phrases, terms: Sequence[Axes]) -> tuple[float, float]:
    """Limits that hold the terms' intervals, with the suspects in or out, so that none jumps."""
    analysis = say.analysis
    ends: list[Floats] = []
    for each in (analysis, *([analysis.switched] if analysis.search.groups else [])):
        ends += [a for m in map(each.means, terms) for a in (m.estimate, m.low, m.high)]
    own = padded(np.concatenate(ends[: 3 * len(terms)]), 0.12)
    both = padded(np.concatenate(ends), 0.12)
    return both if np.ptp(both) < 2 * np.ptp(own) else own  # a wild value would flatten the rest


def main_effect_chart(
    say: Phrases, term: Axes, limits: tuple[float, float], width: float, height: float
) -> Chart:
    """A factor's means with their intervals and letters. Inside a clear interaction it is faint."""
    analysis, means = say.analysis, say.analysis.means(term)
    x, is_overruled = _ranks(means.index.tolist()), analysis.is_overruled(term)
    role = "faint" if is_overruled else "accent"
    low, high = np.clip(means.low, *limits), np.clip(means.high, *limits)
    layers = [
        Layer("line", np.sort(x), means.estimate[x.argsort()], "faint"),
        Layer("segments", np.repeat(x, 2), np.column_stack([low, high]).ravel(), role),
        Layer("points", x, means.estimate, role),
    ]
    if len(x) <= MOST_LEVELS and term in analysis.tests and not is_overruled:
        above = np.minimum(high + 0.05 * np.ptp(limits), limits[1])
        layers.append(Layer("text", x, above, labels=[shortened(s, 5) for s in means.letters]))
    verdict = "interacts" if is_overruled else analysis.verdicts.get(term, "not tested")
    named = f"{shortened(say.term(term))}: {STRENGTHS.get(verdict, verdict)}"
    return Chart(
        key=f"means {term}",
        title=named if text_width(named) < 0.9 * width else verdict,
        layers=layers,
        x=level_axis(say.term(term), _in_order(means.index.tolist()), width),
        y=Axis(f"mean {shortened(say.response.removeprefix('the '))}", limits),
        width=width,
        height=height,
    )


def fits_interaction_chart(say: Phrases, term: Axes) -> bool:
    sizes = sorted(say.analysis.model.design.shape[axis] for axis in term)
    return (
        len(term) == 2
        and say.is_interaction(term)
        and sizes[0] <= MOST_LINES
        and sizes[1] <= MOST_LEVELS
    )


def interaction_chart(say: Phrases, term: Axes) -> Chart:
    """A line for each level of the factor that has fewer, across the levels of the other."""
    means, limits = say.analysis.means(term), shared_limits(say, [term])
    levels = [means.index.get_level_values(i) for i in (0, 1)]
    traced = int(levels[1].nunique() < levels[0].nunique())
    across, lines = (_in_order(levels[i].unique().tolist()) for i in (1 - traced, traced))
    layers = []
    for number, (level, role) in enumerate(zip(lines, cycle(LINE_ROLES), strict=False)):
        cells = np.flatnonzero(levels[traced] == level)
        places = np.array([across.index(each) for each in levels[1 - traced][cells]])
        cells, x = cells[places.argsort()], np.sort(places) + 0.08 * (number - (len(lines) - 1) / 2)
        ends = np.clip(np.column_stack([means.low[cells], means.high[cells]]), *limits)
        name = shortened(say.level(term[traced], level))
        layers += [
            Layer("intervals", np.repeat(x, 2), ends.ravel(), role),
            Layer("line", x, means.estimate[cells], role),
            Layer("points", x, means.estimate[cells], role, name),
        ]
    return Chart(
        key="interaction",
        layers=layers,
        x=level_axis(say.factors(term)[1 - traced], across, 44),
        y=Axis(f"mean {shortened(say.response.removeprefix('the '))}", limits),
        width=44,
        height=23,
        legend_rows=1 + (sum(SMALL * text_width(lay.name) + 2.7 for lay in layers[2::3]) > 39),
    )
