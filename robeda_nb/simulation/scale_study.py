"""Juan and Peña's study of scale estimates under contamination."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import InputError, check_count, check_number
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.screening import scales
from robeda_nb.tables.limits import refuse_above

ALPHAS = (0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3)
FENCES = tuple(np.arange(2.5, 8.1, 0.5).tolist())
CASES = ((7, 0.0, 1), (15, 0.0, 1), (31, 0.0, 1), (7, 0.1, 5), (15, 0.2, 10), (31, 0.3, 15))


@dataclass(frozen=True, eq=False, repr=False)
class ScaleStudy(Result):
    """Bias and mean squared error of estimates of a noise whose true size is 1."""

    n: int
    k: float
    w: float
    alphas: tuple[float, ...]
    samples: int
    seed: int

    def _draws(self, n: int, alphas: Sequence[float], k: float) -> list[Floats]:
        """Sets of effects in columns. Every alpha uses the same draws, so curves are smooth."""
        generator = np.random.default_rng([self.seed, n])
        noise, luck = (
            generator.standard_normal((n, self.samples)),
            generator.random((n, self.samples)),
        )
        return [np.where(luck < alpha, k * noise, noise) for alpha in alphas]

    @cached_property
    @shows_progress
    def _by_alpha(self) -> Floats:
        estimators = scales.scale_functions(self.w).values()
        draws = self._draws(self.n, self.alphas, self.k)
        return np.array([[_errors(estimate(each)) for estimate in estimators] for each in draws])

    @cached_property
    @shows_progress
    def _by_w(self) -> Floats:
        cases = [scales.sorted_sizes(self._draws(n, [alpha], k)[0]) for n, alpha, k in CASES]
        return np.array([[_errors(scales.imad0(sizes, w)) for sizes in cases] for w in FENCES])

    def _alpha_table(self, values: Floats) -> pd.DataFrame:
        columns = pd.Index(list(scales.scale_functions(self.w)), name="scale")
        return pd.DataFrame(values, pd.Index(self.alphas, name="alpha"), columns, copy=True)

    def _w_table(self, values: Floats) -> pd.DataFrame:
        names = [f"n={n}, α={alpha:g}, k={k}" if alpha else f"n={n}" for n, alpha, k in CASES]
        columns = pd.Index(names, name="case")
        return pd.DataFrame(values, pd.Index(FENCES, name="w"), columns, copy=True)

    @property
    def bias(self) -> pd.DataFrame:
        """Each scale's bias against the share of active effects."""
        return self._alpha_table(self._by_alpha[..., 0])

    @property
    def mse(self) -> pd.DataFrame:
        """Each scale's mean squared error against the share of active effects."""
        return self._alpha_table(self._by_alpha[..., 1])

    @property
    def bias_by_w(self) -> pd.DataFrame:
        """IMAD0's bias against w, in the paper's six cases."""
        return self._w_table(self._by_w[..., 0])

    @property
    def mse_by_w(self) -> pd.DataFrame:
        """IMAD0's mean squared error against w, in the paper's six cases."""
        return self._w_table(self._by_w[..., 1])

    @property
    def limits(self) -> pd.DataFrame:
        """What three of the scales tend to as the number of effects grows without end."""
        rows = []
        for alpha in self.alphas:
            median = scales.limiting_median(np.inf, alpha, self.k)
            iterated = scales.limiting_imad0(self.w, alpha, self.k) / scales.limiting_imad0(self.w)
            lenth = 1.5 * scales.limiting_median(3.75 * median, alpha, self.k)
            rows.append((iterated, median / scales.QUARTILE, lenth))
        return pd.DataFrame(rows, pd.Index(self.alphas, name="alpha"), ["imad0", "mad0", "pse"])

    def _summary(self) -> Summary:
        title = (
            f"Scale estimates from {self.samples:,} sets of {self.n} effects "
            f"(k = {self.k:g}, w = {self.w:g}, true scale 1)"
        )
        return Summary(title, {"Bias": self.bias.round(3), "Mean squared error": self.mse.round(3)})


def _errors(estimates: Floats) -> tuple[float, float]:
    return float(estimates.mean() - 1), float(np.square(estimates - 1).mean())


@shows_progress
def simulate_scales(
    n: int = 15,
    *,
    k: float = 10,
    w: float = 3.5,
    alphas: Sequence[float] = ALPHAS,
    samples: int = 1000,
    seed: int = 1,
) -> ScaleStudy:
    """Compare scale estimates on sets of `n` effects, a share alpha of them `k` times as spread."""
    n, samples = check_count("n", n, 3, 1023), check_count("samples", samples, 2)
    if not np.iterable(alphas) or not len(alphas):
        raise InputError(f"alphas must be a list of shares, such as [0, 0.1], not {alphas!r}.")
    refuse_above(max(n, 31) * samples * len(alphas), 10**8, "numbers to draw", "Use fewer samples.")
    return ScaleStudy(
        n,
        check_number("k", k, 1, 1000),
        check_number("w", w, 2, ends=False),
        tuple(check_number("Each of alphas", alpha, 0, 1) for alpha in alphas),
        samples,
        check_count("seed", seed, 0),
    )
