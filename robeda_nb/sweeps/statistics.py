"""The summaries that a sweep can take from a fiber.

Each works on a block of fibers at once. A fiber runs down the first axis, and `receiving` holds
the entry that each fiber's summary will be added to.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import InputError, check_choice
from robeda_nb.tables.numbers import dust_level

SummaryFunction = Callable[[Floats, Floats], Floats]
LONGEST_COMPARED = 16  # a longer fiber is sorted


def mean(fibers: Floats, receiving: Floats) -> Floats:
    """The arithmetic mean."""
    return fibers.mean(axis=0)


def median(fibers: Floats, receiving: Floats) -> Floats:
    """The middle value, or the point half-way between the two central values."""
    low, high = central_pair(fibers)
    return (low + high) / 2


def lomedian(fibers: Floats, receiving: Floats) -> Floats:
    """The lower central value."""
    return central_pair(fibers)[0]


def himedian(fibers: Floats, receiving: Floats) -> Floats:
    """The higher central value."""
    return central_pair(fibers)[1]


def ne_median(fibers: Floats, receiving: Floats, zero: Any = 0.0) -> Floats:
    """The central value nearer zero, or zero if the two are equally near."""
    low, high = central_pair(fibers)
    if len(fibers) % 2:
        return low
    balance = low + high
    return np.where(balance > zero, low, np.where(balance < -zero, high, balance / 2))


def fibian(fibers: Floats, receiving: Floats, zero: Any = 0.0, whole: bool = False) -> Floats:
    """The central value that leaves the receiving entry nearest zero.

    On a tie it is the mean of the two, rounded up if the data are whole numbers.
    """
    low, high = central_pair(fibers)
    balance = (receiving + low) + (receiving + high)
    middle = np.ceil((low + high) / 2) if whole else (low + high) / 2
    return np.where(balance > zero, low, np.where(balance < -zero, high, middle))


STATISTICS: dict[str, tuple[str, Any]] = {
    "median": ("median", median),
    "mean": ("mean", mean),
    "lomedian": ("lo-median", lomedian),
    "himedian": ("hi-median", himedian),
    "ne-median": ("NE-median", ne_median),
    "fibian": ("fibian", fibian),
}


@dataclass(frozen=True)
class Statistic:
    """A summary, set up for one body of data. `option` is what the user asked for."""

    option: Any
    label: str
    summary: SummaryFunction


def statistic_for(option: Any, values: Floats) -> Statistic:
    """Look up a statistic, and tell it what counts as a tie in these data."""
    if callable(option):
        name = getattr(option, "__name__", "")
        label = name if name.isidentifier() else "summary"
        return Statistic(option, label, partial(_each_fiber, option))
    label, summary = STATISTICS[check_choice("statistic", option, STATISTICS, "a function")]
    if summary is ne_median:
        summary = partial(ne_median, zero=dust_level(values))
    elif summary is fibian:
        whole = bool((values == np.rint(values)).all())
        summary = partial(fibian, zero=dust_level(values), whole=whole)
    return Statistic(option, label, summary)


def central_pair(fibers: Floats) -> tuple[Floats, Floats]:
    """The lower and the higher central value of each fiber; the same one twice if it is odd."""
    length = len(fibers)
    if 1 < length <= LONGEST_COMPARED and fibers[0].size >= 1024:
        # Very many short fibers: comparing whole rows beats sorting each fiber by itself.
        rows = list(fibers)
        for i, j, needs_low, needs_high in _comparisons(length):
            first, second = rows[i], rows[j]
            if needs_low:
                rows[i] = np.minimum(first, second)
            if needs_high:
                rows[j] = np.maximum(first, second)
        return rows[(length - 1) // 2], rows[length // 2]
    ordered = np.moveaxis(fibers, 0, -1).copy() if fibers.ndim > 2 else fibers.T.copy()
    ordered.sort()
    return ordered[..., (length - 1) // 2].copy(), ordered[..., length // 2].copy()


@cache
def _comparisons(length: int) -> list[tuple[int, int, bool, bool]]:
    """Batcher's merge-exchange network, less what cannot reach the two central places.

    With each pair of places comes whether its lower and its higher result are needed.
    """
    pairs = []
    top = 1 << max((length - 1).bit_length() - 1, 0)
    block = top
    while block:
        reach, offset, gap = top, 0, block
        while gap:
            pairs += [(i, i + gap) for i in range(length - gap) if i & block == offset]
            gap, reach, offset = reach - block, reach // 2, block
        block //= 2
    needed, kept = {(length - 1) // 2, length // 2}, []
    for pair in reversed(pairs):
        if needed.intersection(pair):
            kept.append((pair[0], pair[1], pair[0] in needed, pair[1] in needed))
            needed.update(pair)
    return kept[::-1]


def _each_fiber(function: Callable[[Floats], Any], fibers: Floats, receiving: Floats) -> Floats:
    def summarise(fiber: Floats) -> float:
        answer = function(fiber.copy())
        if np.ndim(answer) or np.asarray(answer).dtype.kind not in "iuf" or not np.isfinite(answer):
            raise InputError(
                f"statistic must return one finite number for a fiber, but for "
                f"{fiber[:8].tolist()} it returned {answer!r}."
            )
        return float(answer)

    return np.apply_along_axis(summarise, 0, fibers)
