"""The slash distribution (a unit Gaussian over a unit uniform), and Tukey's one-wild sample.

`truncate` cuts the slash off at plus and minus that size.
"""

from typing import Any

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import check_number

__all__ = ["cdf", "one_wild", "paired", "pdf"]

_PEAK = 1 / np.sqrt(2 * np.pi)


def pdf(x: Any, truncate: float | None = None) -> Any:
    """The density."""
    x, cut = np.asarray(x, dtype=float), _lost(truncate)
    density = _bend(x) / (1 - 2 * cut)
    return np.where(np.abs(x) > (truncate or np.inf), 0.0, density)[()]


def cdf(x: Any, truncate: float | None = None) -> Any:
    """The distribution function."""
    x, cut = np.asarray(x, dtype=float), _lost(truncate)
    tail = np.maximum(_tail(np.abs(x)) - cut, 0.0) / (1 - 2 * cut)
    return np.where(x > 0, 1 - tail, tail)[()]


def paired(size: Any, seed: Any = None, truncate: float | None = None) -> tuple[Floats, Floats]:
    """Slash values, and the Gaussian values that stand at the same quantiles."""
    from scipy.special import ndtri

    generator, _ = np.random.default_rng(seed), _lost(truncate)
    values = np.empty(size)
    wanted = np.arange(values.size)
    while wanted.size:
        drawn = generator.standard_normal(wanted.size) / (1 - generator.random(wanted.size))
        values.reshape(-1)[wanted] = drawn
        wanted = wanted[np.abs(drawn) >= (truncate or np.inf)]
    return values, np.copysign(ndtri(cdf(-np.abs(values), truncate)), values)


def one_wild(size: Any, seed: Any = None) -> tuple[Floats, Floats]:
    """Samples down the first axis with one value each ten times as spread, and their tame twins."""
    generator = np.random.default_rng(seed)
    tame = generator.standard_normal(size)
    which = generator.integers(len(tame), size=tame.shape[1:])
    return np.where(np.indices(tame.shape)[0] == which, 10 * tame, tame), tame


def _bend(x: Floats) -> Floats:
    """(phi(0) - phi(x)) / x squared, which tends to phi(0)/2 at zero."""
    squares = np.square(np.clip(np.abs(x), 1e-100, 1e150))
    return -_PEAK * np.expm1(-squares / 2) / squares


def _tail(size: Any) -> Floats:
    from scipy.special import ndtr

    return ndtr(-size) + np.minimum(size, 1e150) * _bend(size)


def _lost(truncate: float | None) -> float:
    """The probability cut from each tail."""
    return 0.0 if truncate is None else float(_tail(check_number("truncate", truncate, 0.1)))
