"""Is a two-way table additive, and if not, what power would make it so?"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import InputError, check_number
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.classical.least_squares import least_squares
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.sweeps.polish import polish
from robeda_nb.tables.build import two_way_design
from robeda_nb.tables.design import Design
from robeda_nb.tables.labels import entry_index, entry_name

LADDER = {
    -2.0: "reciprocal square",
    -1.0: "reciprocal",
    -0.5: "reciprocal root",
    0.0: "logarithm",
    0.5: "square root",
    1.0: "data as they are",
    2.0: "square",
    3.0: "cube",
}
MOST_POINTS = 1500  # the slope looks at every pair of points


@dataclass(frozen=True, eq=False, repr=False)
class Nonadditivity(Result):
    """Tukey's test, and the slope of median-polish residuals against comparison values.

    `applied` is the power to which the data were first raised, and `fit` their median polish.
    """

    given: Design
    applied: float
    fit: Decomposition
    comparison: Floats
    slope: float
    tukey_df: int
    tukey_f: float
    tukey_p: float
    notes: tuple[str, ...]

    @property
    def power(self) -> float:
        """The power that the slope suggests: 1 minus the slope. Zero stands for the logarithm."""
        return 1 - self.slope

    @property
    def table(self) -> pd.DataFrame:
        """Each cell's comparison value (row effect x column effect / common) and residual."""
        design = self.fit.design
        columns = {"comparison": self.comparison, "residual": self.fit.cleaned(design.lines[-1])}
        return pd.DataFrame(columns, entry_index(design, design.lines[-1]))

    @property
    def advice(self) -> str:
        """What the slope suggests, in a sentence."""
        if np.isnan(self.slope) or self.given.values.min() <= 0:
            return ""
        if abs(self.slope) < 0.1:
            return "The slope is near zero, so this scale will do."
        if self.applied != 1 and abs(self.slope) < 0.3 and self.tukey_p >= 0.05:
            return "The slope is slight, and could be noise, so this scale will do."
        if self.applied != 1:
            return f"The slope says to try a {'lower' if self.slope > 0 else 'higher'} power."
        nearest = sorted(LADDER, key=lambda power: abs(power - self.power))
        rungs = nearest[: 1 if abs(nearest[0] - self.power) < 0.15 else 2]
        names = " or ".join(f"the {LADDER[rung]}" for rung in rungs)
        return f"The slope suggests the power {self.power:.2f}: try {names}."

    def _summary(self) -> Summary:
        numbers = {
            "slope": round(self.slope, 9),
            "power": round(self.power, 9),
            "Tukey's F": self.tukey_f,
            "df": f"1, {self.tukey_df}",
            "p": self.tukey_p,
        }
        table = pd.DataFrame([numbers], index=pd.Index([f"{self.applied:g}"], name="applied"))
        return Summary(f"Non-additivity. {self.advice}".strip(), {"": table}, self.notes)


@shows_progress
def nonadditivity(table: Any, formula: str | None = None, *, power: float = 1) -> Nonadditivity:
    """Look for the curvature that a change of scale would remove from a two-way table.

    `power` re-expresses the data first. Zero takes logarithms (base 10), and a negative power
    changes the sign too, so that the order of the values is kept.
    """
    given = two_way_design(table, formula, "nonadditivity")
    power = check_number("power", power, -3, 3)
    design = given.with_values(_reexpressed(given, power))
    fit, notes = polish(design).result, list(given.notes)
    rows, columns = (fit.cleaned(line)[design.entry_of(line)] for line in design.lines[1:3])
    has_common = abs(fit.common) > design.zero
    comparison = rows * columns / (fit.common if has_common else np.nan)
    slope = resistant_slope(comparison, fit.cleaned(design.lines[-1])) if has_common else np.nan
    if np.isnan(slope):
        cause = "the rows or the columns have no effects" if has_common else "the common term is 0"
        notes.append(f"There is no slope, because {cause}.")
    elif len(comparison) > MOST_POINTS:
        notes.append(
            f"The slope is from {MOST_POINTS:,} of the {len(comparison):,} cells, evenly spaced by "
            "comparison value. Tukey's test uses them all."
        )
    if given.values.min() <= 0:
        notes.append("Powers need positive data. Add a constant before you try one.")
    df, f, p = _tukey_test(design)
    if np.isnan(f):
        notes.append(
            "Tukey's test cannot be made: it needs row and column effects, residuals that are "
            "not all zero, and at least two degrees of freedom for them."
        )
    return Nonadditivity(given, power, fit, comparison, slope, df, f, p, tuple(notes))


def resistant_slope(x: Floats, y: Floats) -> float:
    """The median of the slopes between all pairs of points (Theil and Sen)."""
    chosen = np.argsort(x)[np.linspace(0, len(x) - 1, min(len(x), MOST_POINTS)).astype(int)]
    run, rise = (values[chosen, None] - values[chosen] for values in (x, y))
    apart = run > 1e-9 * np.abs(x).max()
    return float(np.median(rise[apart] / run[apart])) if apart.any() else np.nan


def _reexpressed(design: Design, power: float) -> Floats:
    values = design.values
    if power == 1:
        return values
    if values.min() <= 0:
        cell = entry_name(design, design.lines[-1], int(values.argmin()))
        raise InputError(
            f"The power {power:g} needs positive data, but {cell} holds {values.min():g}. "
            "Add a constant to the table first."
        )
    return np.log10(values) if power == 0 else np.sign(power) * values**power


def _tukey_test(design: Design) -> tuple[int, float, float]:
    """One degree of freedom: does the square of the fit explain any of the residuals?"""
    from scipy.special import fdtrc

    model = least_squares(design)
    residuals, df = model.fit(design.values).residuals, int(model.df[-1]) - 1
    fitted = design.values - residuals
    fitted = fitted - fitted.mean()
    size = np.abs(fitted).max()
    if df < 1 or min(size, np.abs(residuals).max()) <= design.zero:
        return max(df, 0), np.nan, np.nan
    curve = model.fit((fitted / size) ** 2).residuals
    if np.abs(curve).max() < 1e-10:
        return df, np.nan, np.nan
    explained = curve * (curve @ residuals) / (curve @ curve)
    ss, left = float(explained @ explained), residuals - explained
    f = ss / float(left @ left / df) if np.abs(left).max() > design.zero else np.inf
    return df, f, float(fdtrc(1, df, f))
