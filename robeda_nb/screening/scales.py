"""Estimates of the noise in a set of effects. Each takes one set in each column."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.errors import check_number
from robeda_nb.outliers.scores import fourths

QUARTILE = 0.6744897501960817  # the median size of a unit Gaussian value
FIRST_GUESS, LENTH_FENCE = 1.5, 2.5  # Lenth's s0 in median sizes, and his fence in s0


def mixture_share(t: float, alpha: float, k: float) -> float:
    """The chance of a size below t, when a share alpha of effects have k times the spread."""
    from scipy.special import erf

    return float((1 - alpha) * erf(t / np.sqrt(2)) + alpha * erf(t / k / np.sqrt(2)))


def limiting_median(below: float, alpha: float, k: float) -> float:
    """The median of the sizes under a bound, among endlessly many effects."""
    from scipy.optimize import brentq

    half = mixture_share(below, alpha, k) / 2
    return float(brentq(lambda t: mixture_share(t, alpha, k) - half, 0, k, xtol=1e-14))


@lru_cache(maxsize=512)
def limiting_imad0(w: float, alpha: float = 0.0, k: float = 1.0) -> float:
    """Where IMAD0 settles among endlessly many effects. With none active, this is a_w."""
    from scipy.optimize import brentq

    check_number("w", w, 2, ends=False)

    def excess(t: float) -> float:
        return (mixture_share(t, alpha, k) - mixture_share(w * t, alpha, k) / 2) / t

    # The passes come down from the plain median, so they stop at the largest root below it.
    high = 1.001 * limiting_median(np.inf, alpha, k)
    low = high
    while excess(low) > 0 and low > 1e-12:
        high, low = low, 0.97 * low
    return float(brentq(excess, low, high, xtol=1e-15)) if excess(low) <= 0 else low


def sorted_sizes(effects: Floats) -> Floats:
    return np.sort(np.abs(effects), axis=0)


def median_of_smallest(sizes: Floats, count: Ints) -> Floats:
    """The median of the first `count` sorted sizes in each column."""
    columns, count = np.arange(sizes.shape[1]), np.maximum(count, 1)
    return (sizes[(count - 1) // 2, columns] + sizes[count // 2, columns]) / 2


def imad0_passes(sizes: Floats, w: float) -> list[tuple[Ints, Floats]]:
    """For each pass: how many sorted sizes are inside the fence, and their median."""
    count, passes = np.full(sizes.shape[1], len(sizes)), list[tuple[Ints, Floats]]()
    while not passes or (count != passes[-1][0]).any():
        passes.append((count, median_of_smallest(sizes, count)))
        count = (sizes <= w * passes[-1][1] * (1 + 1e-12)).sum(axis=0)
    return passes


def imad0(effects: Floats, w: float = 3.5) -> Floats:
    """Juan and Peña's iterated median size, over a_w."""
    return imad0_passes(sorted_sizes(effects), w)[-1][1] / limiting_imad0(w)


def residual(effects: Floats, w: float = 3.5) -> Floats:
    """s_R: the root mean square of the effects inside IMAD0's last fence."""
    sizes = sorted_sizes(effects)
    return _root_mean_square(sizes, imad0_passes(sizes, w)[-1][0])


def mad(effects: Floats) -> Floats:
    """The median distance from the median."""
    return mad0(effects - np.median(effects, axis=0))


def mad0(effects: Floats) -> Floats:
    """The median size."""
    return np.median(np.abs(effects), axis=0) / QUARTILE


def fourth_spread(effects: Floats) -> Floats:
    """The distance between the quartiles."""
    low, high = fourths(effects)
    return (high - low) / (2 * QUARTILE)


def pse(effects: Floats) -> Floats:
    """Lenth's pseudo standard error, from the sizes strictly below 2.5 s0."""
    return _pse_of_sorted(sorted_sizes(effects))


def pse_after_correction(effects: Floats) -> Floats:
    """Correcting a bad run makes one effect zero, which says nothing about the noise."""
    return _pse_of_sorted(sorted_sizes(effects)[1:])


def _pse_of_sorted(sizes: Floats) -> Floats:
    fence = lenth_fence(sizes)
    return FIRST_GUESS * median_of_smallest(sizes, (sizes < fence * (1 - 1e-12)).sum(axis=0))


def dong_count(effects: Floats) -> Ints:
    """How many sizes are at most 2.5 s0."""
    return (np.abs(effects) <= lenth_fence(np.abs(effects)) * (1 + 1e-12)).sum(axis=0)


def dong(effects: Floats) -> Floats:
    """The root mean square of the sizes up to 2.5 s0."""
    return _root_mean_square(sorted_sizes(effects), dong_count(effects))


def daniel(effects: Floats) -> Floats:
    """The size that stands 68.3% of the way up."""
    return sorted_sizes(effects)[_daniel_rank(len(effects)) - 1]


def zahn(effects: Floats, weighted: bool = False) -> Floats:
    """The slope through the origin of the smaller sizes against their half-normal scores."""
    m = _daniel_rank(len(effects))
    scores = half_normal_scores(len(effects))[:m]
    weights = np.minimum(m + 0.5 - np.arange(1, m + 1), 0.65 * m) if weighted else np.ones(m)
    return (weights * scores) @ sorted_sizes(effects)[:m] / (weights @ scores**2)


def normal_scores(count: int) -> Floats:
    """Typical ordered values of a unit Gaussian sample, smallest first."""
    from scipy.special import ndtri

    return ndtri(_positions(count))


def half_normal_scores(count: int) -> Floats:
    """Typical ordered sizes of a unit Gaussian sample, smallest first."""
    from scipy.special import ndtri

    return ndtri((1 + _positions(count)) / 2)


def scale_functions(w: float) -> dict[str, Callable[[Floats], Floats]]:
    """The scales that Juan and Peña compare, each an estimate of a standard deviation."""
    return {
        "imad0": lambda effects: imad0(effects, w),
        "mad": mad,
        "mad0": mad0,
        "fourth-spread": fourth_spread,
        "residual": lambda effects: residual(effects, w),
        "pse": pse,
    }


def _positions(count: int) -> Floats:
    return (np.arange(1, count + 1) - 0.375) / (count + 0.25)


def _daniel_rank(count: int) -> int:
    return int(0.683 * count + 0.5)


def lenth_fence(sizes: Floats) -> Floats:
    return LENTH_FENCE * FIRST_GUESS * np.median(sizes, axis=0)


def _root_mean_square(sizes: Floats, count: Ints) -> Floats:
    inside = np.arange(len(sizes))[:, None] < count
    return np.sqrt((np.square(sizes) * inside).sum(axis=0) / count)
