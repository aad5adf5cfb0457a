"""Flag the exotic entries of a subtable, or the outliers of a sample."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Bools, Floats, Ints, locked
from robeda_nb.base.errors import InputError, check_choice, check_count, check_number
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import counted, number, trimmed
from robeda_nb.outliers.half_normal import (
    SCALES,
    WORKING_VALUES,
    HalfNormal,
    half_normal,
    run_above,
)
from robeda_nb.outliers.scores import Scores, fence_scores, modified_z_scores, z_scores
from robeda_nb.sweeps.statistics import lomedian
from robeda_nb.tables.numbers import as_sample, dust_level

CUTOFFS = {"half-normal": 1.5, "z": 3.0, "modified-z": 3.5, "fences": 1.5}
RULE_NAMES = {
    "half-normal": "half-normal rule",
    "z": "Z scores",
    "modified-z": "modified Z scores",
    "fences": "boxplot fences",
}
SAMPLE_METHODS = {"z": "z", "modified-z": "modified-z", "tukey": "half-normal", "fences": "fences"}
_SCORERS = {"z": z_scores, "modified-z": modified_z_scores, "fences": fence_scores}


@dataclass(frozen=True)
class Rule:
    """A flagging rule with its settings."""

    name: str = "half-normal"
    cutoff: float = 1.5
    scale: str = "middle-median"
    working_values: str = "seheult-tukey"

    def __post_init__(self) -> None:
        check_choice("rule", self.name, CUTOFFS)
        check_number("cutoff", self.cutoff, 0, ends=False)
        check_choice("scale", self.scale, SCALES)
        check_choice("working_values", self.working_values, WORKING_VALUES)

    def work(self, columns: Floats, df: int, zero: Any) -> HalfNormal | Scores:
        """The rule's arithmetic on each column, which does not depend on the cut-off."""
        if self.name == "half-normal":
            return half_normal(columns, df, zero, self.scale, self.working_values)
        return _SCORERS[self.name](columns, zero)

    def apply(self, values: Floats, index: pd.Index, df: int, zero: float) -> "Flags":
        """Flag one subtable."""
        return Flags(self, locked(values.copy()), index, df, self.work(values[:, None], df, zero))


def ranked(work: HalfNormal | Scores) -> tuple[Ints, Floats]:
    """For each column, the entries in the order in which a rule inspects them, and their scores."""
    if isinstance(work, HalfNormal):
        return work.order, work.ratios
    order = np.argsort(-np.abs(work.scores), axis=0, kind="stable")
    return order, np.take_along_axis(np.abs(work.scores), order, axis=0)


def winsorized(values: Floats, is_exotic: Bools, fraction: float) -> Floats:
    """Values with each exotic set to a fraction of the most extreme ordinary one on its side."""
    ordinary = np.where(is_exotic, 0.0, values)
    nearest = np.where(values > 0, ordinary.max(axis=0, initial=0), ordinary.min(axis=0, initial=0))
    return np.where(is_exotic, fraction * nearest + 0.0, values)


@dataclass(frozen=True, eq=False, repr=False)
class Flags(Result):
    """A rule's working (`table`, `scale`) and its verdict (`exotic`).

    `sample` is set when the values are a sample's distances from its `centre`.
    """

    rule: Rule
    values: Floats
    index: pd.Index
    df: int
    work: HalfNormal | Scores
    sample: Floats | None = None
    centre: float = 0.0
    missing: int = 0

    @property
    def cutoff(self) -> float:
        return self.rule.cutoff

    @property
    def scale(self) -> float:
        """The yardstick against which the values are judged."""
        return float(self.work.scale[0])

    @property
    def shown(self) -> Floats:
        """The values as the user gave them."""
        return self.values if self.sample is None else self.sample

    @cached_property
    def positions(self) -> Ints:
        """Where the exotic values stand, from the most extreme down."""
        order, scores = ranked(self.work)
        return order[: run_above(scores, self.cutoff)[0], 0]

    @property
    def is_exotic(self) -> Bools:
        mask = np.zeros(len(self.values), dtype=bool)
        mask[self.positions] = True
        return mask

    @property
    def bounds(self) -> tuple[float, float]:
        """The range in which the most extreme value would escape the rule, as things stand."""
        work, reach = self.work, self.cutoff * self.scale
        if isinstance(work, HalfNormal):
            reach = reach * work.working[0, 0] + work.floor[0]
            return self.centre - reach, self.centre + reach
        low, high = work.box or (work.centre, work.centre)
        return self.centre + low[0] - reach, self.centre + high[0] + reach

    @property
    def exotic(self) -> pd.Series:
        """The flagged values, largest first."""
        return pd.Series(self.shown[self.positions], self.index[self.positions], name="exotic")

    @property
    def table(self) -> pd.DataFrame:
        """The rule's working, with a row for each value that it inspected."""
        work = self.work
        if isinstance(work, Scores):
            columns = {"value": self.shown, "score": work.scores[:, 0], "exotic": self.is_exotic}
            return pd.DataFrame(columns, self.index)
        steps = {
            "size": work.sizes,
            "working_value": work.working,
            "scale": work.scales,
            "ratio": work.ratios,
        }
        order = work.order[: work.count[0], 0]
        columns = {name: column[: len(order), 0] for name, column in steps.items()}
        columns = {"value": self.shown[order], **columns, "exotic": self.is_exotic[order]}
        return pd.DataFrame(columns, self.index[order])

    def replaced(self, fraction: float) -> Floats:
        """All the values, with the exotic ones replaced."""
        return winsorized(self.values, self.is_exotic, fraction)

    def replace(self, winsorize: float = 0.5) -> pd.DataFrame:
        """Each exotic value with its replacement and its supplement (what is left over).

        The replacement is `winsorize` times the most extreme ordinary value on the same side.
        """
        fraction = check_number("winsorize", winsorize, 0, 1)
        new = self.replaced(fraction)[self.positions] + self.centre
        old = self.exotic
        return pd.DataFrame({"exotic": old, "replacement": new, "supplement": old.to_numpy() - new})

    @property
    def notes(self) -> tuple[str, ...]:
        """Anything unusual that the rule had to do."""
        work, notes = self.work, []
        if self.missing:
            notes.append(f"{counted(self.missing, 'missing value')} left out.")
        if isinstance(work, Scores):
            if np.any(work.fell_back) and self.scale > 0:
                notes.append(
                    "Most values are equal, so the usual scale is zero. One from the mean "
                    "absolute deviation was used."
                )
            most = (len(self.values) - 1) / np.sqrt(len(self.values))
            if self.rule.name == "z" and most <= self.cutoff:
                notes.append(
                    f"Among {len(self.values)} values no Z score can exceed {most:.3f}, so none "
                    "can be flagged."
                )
        elif work.fell_back[0] and self.df > 1:
            notes.append(
                "Too many sizes are tied for the rule's usual small correction, so they were used "
                "as they stand."
            )
        elif work.count[0] == 2 and not work.sizes[1, 0] and len(self.positions):
            notes.append("Only one entry stands out, so it is exotic whatever its size.")
        return tuple(notes)

    def _summary(self) -> Summary:
        rule = RULE_NAMES[self.rule.name]
        if self.rule.name == "half-normal":
            rule = f"the {rule}"
        title = (
            f"{counted(len(self.positions), 'value')} of {len(self.values):,} flagged by {rule}: "
            f"scale {number(self.scale)}, cut-off {self.cutoff:g}"
        )
        notes = list(self.notes)
        if isinstance(self.work, HalfNormal) and self.work.floor[0]:
            floor = trimmed(self.work.floor[0])
            notes.append(f"The next largest size, {floor}, was subtracted from each size.")
        return Summary(title, {"": self.table}, notes)


@shows_progress
def flag(
    values: Any,
    df: int,
    cutoff: float = 1.5,
    scale: str = "middle-median",
    *,
    working_values: str = "seheult-tukey",
) -> Flags:
    """Flag the exotic entries of a swept subtable by Seheult and Tukey's half-normal rule.

    Parameters
    ----------
    values
        The subtable, such as ``fit["dentist:method"]``: a Series, DataFrame, list or array.
    df
        Its degrees of freedom. That many of the largest sizes are inspected.
    cutoff
        An entry is exotic if its ratio, and that of every larger entry, exceeds this.
    scale
        How the entries' scales are summarised: "middle-median", "lomedian", "median", "himedian".
    working_values
        "seheult-tukey", or "fowlkes" for the older formula.
    """
    rule = Rule("half-normal", cutoff, scale, working_values)
    given = as_sample(values)
    series = given.dropna()
    df = check_count("df", df, 1, len(series))
    sizes = np.sort(series.abs().to_numpy())[::-1]
    zero = max(1e-9 * sizes[df // 4], 1e-13 * sizes[0])
    flags = rule.apply(series.to_numpy(), series.index, df, zero)
    return replace(flags, missing=len(given) - len(series))


def sample_rule(method: str, cutoff: float | None = None, working_values: str = "fowlkes") -> Rule:
    """The rule behind a method of `flag_sample`."""
    name = SAMPLE_METHODS[check_choice("method", method, SAMPLE_METHODS)]
    return Rule(name, CUTOFFS[name] if cutoff is None else cutoff, "lomedian", working_values)


def sample_centre(rule: Rule, samples: Floats) -> Floats:
    """What a sample's distances are measured from."""
    if rule.name == "half-normal":
        return lomedian(samples, samples[0])
    return samples.mean(axis=0) if rule.name == "z" else np.median(samples, axis=0)


@shows_progress
def flag_sample(
    x: Any, method: str = "tukey", cutoff: float | None = None, *, working_values: str = "fowlkes"
) -> Flags:
    """Flag the outliers in one sample.

    Parameters
    ----------
    x
        The numbers. Missing ones are left out.
    method
        "tukey" (the half-normal rule about the lo-median), "z", "modified-z" or "fences".
    cutoff
        By default 1.5, 3, 3.5 and 1.5 for the four methods.
    working_values
        For "tukey": "fowlkes", as in Sarmad's chapter 2, or "seheult-tukey".
    """
    rule = sample_rule(method, cutoff, working_values)
    given = as_sample(x, "x")
    series = given.dropna()
    if len(series) < 3:
        raise InputError(f"x has {counted(len(series), 'number')}, and the rules need at least 3.")
    sample = series.to_numpy()
    centre = float(sample_centre(rule, sample[:, None])[0])
    flags = rule.apply(sample - centre, series.index, len(sample) - 1, dust_level(sample))
    return replace(flags, sample=sample, centre=centre, missing=len(given) - len(series))
