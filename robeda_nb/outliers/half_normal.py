"""Tukey's half-normal rule, for one subtable or for many at once (one in each column)."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from robeda_nb.base.arrays import Bools, Floats, Ints, locked

SCALES = ("middle-median", "lomedian", "median", "himedian")
WORKING_VALUES = ("seheult-tukey", "fowlkes")


@dataclass(frozen=True)
class HalfNormal:
    """The columns of the half-normal table. Rows past `count` hold NaN.

    `order` gives the entries from the largest down. `floor` is the size that was subtracted,
    `fell_back` says that subtracting it would have left no scale, and `window` is the first and
    the one-past-last row whose scales were summarised.
    """

    order: Ints
    count: Ints
    floor: Floats
    fell_back: Bools
    sizes: Floats
    working: Floats
    scales: Floats
    window: tuple[Ints, Ints]
    scale: Floats
    ratios: Floats


@lru_cache(maxsize=256)
def working_values(count: int, formula: str = "seheult-tukey") -> Floats:
    """Typical sizes, largest first, of `count` values drawn from a unit Gaussian."""
    from scipy.special import ndtri

    rank = np.arange(1, count + 1)
    if formula == "fowlkes":
        return locked(ndtri(1 - (3 * rank - 1) / (6 * count + 2)))
    return locked(ndtri((1 + (count - rank + 1) / (count + 2 / 3)) / 2))


def half_normal(values: Floats, df: int, zero: Any, scale: str, formula: str) -> HalfNormal:
    """Compare the `df` largest sizes in each column with their working values."""
    sizes = np.abs(values)
    sizes[sizes <= zero] = 0.0
    order = np.argsort(-sizes, axis=0, kind="stable")[: df + 1]
    sizes = np.take_along_axis(sizes, order, axis=0)
    count = np.minimum(df, (sizes > 0).sum(axis=0) + 1)
    floor = sizes[df] if len(sizes) > df else np.zeros(sizes.shape[1])
    working = np.full(sizes[:df].shape, np.nan)
    for each in np.unique(count).tolist():
        working[:each, count == each] = working_values(each, formula)[:, None]
    trim = (count + 1) // 4 if scale == "middle-median" else np.zeros_like(count)
    window = (trim, count - trim)

    reduced = sizes[:df] - floor
    reduced[reduced <= zero] = 0.0
    typical = _central(reduced / working, window, scale)
    fell_back = (typical == 0) & (floor > 0)
    if fell_back.any():
        reduced[:, fell_back], floor = sizes[:df, fell_back], np.where(fell_back, 0.0, floor)
        typical = _central(reduced / working, window, scale)
    scales = reduced / working
    # One entry alone has a lo-median of zero. Half its own scale, as the middle-median gives,
    # makes it exotic at the usual cut-offs and still leaves the cut-off a say.
    typical = np.where(typical > 0, typical, scales[0] / 2)
    ratios = scales / np.where(typical > 0, typical, 1.0)
    return HalfNormal(
        order[:df], count, floor, fell_back, reduced, working, scales, window, typical, ratios
    )


def run_above(scores: Floats, cutoff: Any) -> Ints:
    """How many scores exceed the cut-off, counting from the top and stopping at the first miss.

    With several cut-offs there is a row of counts for each.
    """
    bar = np.asarray(cutoff)[..., None, None] * (1 + 1e-12)
    return (np.minimum.accumulate(scores, axis=0) > bar).sum(axis=-2)


def _central(scales: Floats, window: tuple[Ints, Ints], kind: str) -> Floats:
    rank = np.arange(len(scales))[:, None]
    inside = np.sort(np.where((rank >= window[0]) & (rank < window[1]), scales, np.inf), axis=0)
    count, columns = window[1] - window[0], np.arange(scales.shape[1])
    low, high = inside[(count - 1) // 2, columns], inside[count // 2, columns]
    return low if kind == "lomedian" else high if kind == "himedian" else (low + high) / 2
