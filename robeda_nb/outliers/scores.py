"""Rules that score each value by its distance from a centre. Samples run down the first axis."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from robeda_nb.base.arrays import Floats


@dataclass(frozen=True)
class Scores:
    """Signed scores, with the centre and scale behind them. `box` is the pair of fourths."""

    scores: Floats
    centre: Floats
    scale: Floats
    fell_back: Any = False
    box: tuple[Floats, Floats] | None = None


def z_scores(values: Floats, zero: Any) -> Scores:
    """Distances from the mean, in standard deviations."""
    centre, scale = values.mean(axis=0), values.std(axis=0, ddof=1)
    return Scores(_scaled(values - centre, scale, zero), centre, scale)


def modified_z_scores(values: Floats, zero: Any) -> Scores:
    """Distances from the median, in units of MAD/0.6745 (Iglewicz and Hoaglin 1993)."""
    centre = np.median(values, axis=0)
    scale = np.median(np.abs(values - centre), axis=0) / 0.6745
    fell_back = scale <= zero
    scale = np.where(fell_back, _mean_distance(values, centre), scale)
    return Scores(_scaled(values - centre, scale, zero), centre, scale, fell_back)


def fence_scores(values: Floats, zero: Any) -> Scores:
    """Distances outside the box of a boxplot, in box lengths."""
    low, high = fourths(values)
    centre, fell_back = np.median(values, axis=0), high - low <= zero
    scale = np.where(fell_back, 1.349 * _mean_distance(values, centre), high - low)
    outside = values - np.clip(values, low, high)
    return Scores(_scaled(outside, scale, zero), centre, scale, fell_back, (low, high))


def fourths(values: Floats) -> tuple[Floats, Floats]:
    """Tukey's quartiles: the medians of the lower and upper halves, which share an odd middle."""
    ordered, half = np.sort(values, axis=0), (len(values) + 1) // 2
    return np.median(ordered[:half], axis=0), np.median(ordered[-half:], axis=0)


def _mean_distance(values: Floats, centre: Floats) -> Floats:
    """The mean absolute deviation, scaled to estimate a Gaussian's standard deviation."""
    return np.abs(values - centre).mean(axis=0) * np.sqrt(np.pi / 2)


def _scaled(distances: Floats, scale: Floats, zero: Any) -> Floats:
    return np.where(np.abs(distances) > zero, distances, 0.0) / np.where(scale > 0, scale, 1.0)
