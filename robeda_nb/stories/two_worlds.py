"""A few rounds of a cut-off study of one sample: what each cut-off drops, and what that costs."""

from collections.abc import Sequence

import numpy as np

from robeda_nb.base.arrays import Bools, Floats
from robeda_nb.scenes.layout import column, row
from robeda_nb.scenes.panels import Axis, Chart, Layer
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.simulation.study import CutoffStudy
from robeda_nb.simulation.trial import Trial

SAMPLES, MOST_VALUES = 8, 30
CUTOFFS = (1, 1.5, 2.5)
REACH = 12.0  # of the axis, in standard deviations of the calm noise


def has_rounds_to_show(trial: Trial) -> bool:
    return trial.design is None and trial.winsorize is None and trial.count <= MOST_VALUES


def two_worlds_story(study: CutoffStudy) -> Story:
    """The same samples at each of a few cut-offs."""
    trial = study.trial
    wild, calm = trial.draw(SAMPLES, np.random.default_rng(trial.seed))
    places = sorted({int(np.abs(trial.cutoffs - each).argmin()) for each in CUTOFFS})
    badness = study.curves[["gaussian", trial.distribution]].to_numpy()[places]
    most, nothing = (
        float(np.fmax.reduce(badness, axis=None, initial=1)),
        np.zeros(calm.shape, dtype=bool),
    )
    opening = (
        f"Each row is a sample of {trial.count} values, and its true centre is zero. Wild values "
        "drag their averages away. Press Next, to drop what each cut-off flags."
    )
    panels = [_chart("calm", calm, nothing), _chart("wild", wild, nothing), _bars([], most)]
    scene = column(row(*panels[:2]), row(panels[2]))
    frames = [Frame("With nothing dropped", opening, panels)]
    for place, pair in zip(places, badness.tolist(), strict=True):
        in_calm, in_wild = _flagged(trial, calm, place), _flagged(trial, wild, place)
        caption = (
            f"It drops {in_calm.sum()} of these calm values, and {in_wild.sum()} of the wild "
            f"world's. Over all {study.samples:,} samples, its badness is {pair[0]:.2f} if calm, "
            f"and {pair[1]:.2f} if wild."
        )
        panels = [_chart("calm", calm, in_calm), _chart("wild", wild, in_wild), _bars(pair, most)]
        frames.append(Frame(f"A cut-off of {trial.cutoffs[place]:g}", caption, panels))
    is_cut = np.abs(wild).max() > REACH
    notes = [f"A value further out than {REACH:g} is drawn at {REACH:g}."] if is_cut else []
    return Story(scene, frames, notes=notes, pace=4)


def _bars(badness: Sequence[float], most: float) -> Chart:
    """The calm world's and then the wild one's, or neither."""
    edges = (-1.6, 0.6)
    layers = [
        Layer("bars", badness, -np.arange(len(badness)), "accent"),
        Layer("line", [1, 1], edges, "plain"),
    ]
    return Chart(
        key="badness",
        layers=layers,
        x=Axis("badness (1 is the best possible)", (0, 1.1 * most)),
        y=Axis(limits=edges, ticks={0: "if calm", -1: "if wild"}),
        width=62,
        height=7,
    )


def _flagged(trial: Trial, samples: Floats, place: int) -> Bools:
    """For samples in columns, at the cut-off with this place among the trial's."""
    _, order, counts = trial.suspects(samples)
    is_flagged = np.zeros(samples.shape, dtype=bool)
    for sample, count in enumerate(counts[place]):
        is_flagged[order[:count, sample], sample] = True
    return is_flagged


def _chart(world: str, samples: Floats, is_dropped: Bools) -> Chart:
    places = -np.arange(SAMPLES, dtype=float)
    x, y = samples.clip(-REACH, REACH), np.broadcast_to(places, samples.shape)
    averages = np.ma.array(samples, mask=is_dropped).mean(axis=0).filled(np.nan)
    averages = averages.clip(-REACH, REACH)
    under, edges = places - 0.36, (0.2 - SAMPLES, 0.5)
    misses = np.column_stack([np.zeros(SAMPLES), averages]).ravel()
    layers = [
        Layer("line", [0, 0], edges, "faint"),
        Layer("points", x[~is_dropped], y[~is_dropped], "plain", "kept"),
        Layer("points", x[is_dropped], y[is_dropped], "exotic", "dropped"),
        Layer("intervals", misses, np.repeat(under, 2), "second"),
        Layer("points", averages, under, "second", "average of those kept"),
    ]
    reach = 0.5 + np.ceil(np.abs(x).max())
    return Chart(
        key=world,
        title=f"The {world} world",
        layers=layers,
        x=Axis("distance from the truth", (-reach, reach)),
        y=Axis(limits=edges, hidden=True),
        width=31,
        height=21,
        legend_rows=1,
    )
