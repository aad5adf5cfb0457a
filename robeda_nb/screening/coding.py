"""The runs of a two-level design as columns of -1 and +1."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Bools, Floats, Ints
from robeda_nb.base.errors import InputError, check_choice
from robeda_nb.base.text import MINUS, cell_name, listing
from robeda_nb.screening.level_words import sign_of
from robeda_nb.tables.build import column, factor_of, long_frame, response_of
from robeda_nb.tables.design import Design
from robeda_nb.tables.formula import Formula, parse
from robeda_nb.tables.limits import refuse_above

MOST_TERMS = 4_095
MOST_RUNS = 4_096
OFF_CENTRE = 0.02  # a middle level may miss half-way by this share of the range, for rounding


@dataclass(frozen=True)
class Runs:
    """`signs` has a row for each run and a column for each factor. `levels` are (low, high).

    A centre point has the sign 0 for each factor that has a middle level. `numbers` count the
    runs as they were given, from 1.
    """

    model: Formula
    index: pd.Index
    signs: Ints
    levels: Mapping[str, tuple[Hashable, Hashable]]
    responses: Floats
    numbers: Ints

    @property
    def is_centre(self) -> Bools:
        return (self.signs == 0).any(axis=1)

    @property
    def corners(self) -> "Runs":
        """The runs that are not centre points."""
        rows = ~self.is_centre
        return replace(
            self,
            index=self.index[rows],
            signs=self.signs[rows],
            responses=self.responses[rows],
            numbers=self.numbers[rows],
        )

    def name(self, term: tuple[int, ...]) -> str:
        return ":".join(self.model.factors[axis] for axis in term)

    def contrast(self, term: tuple[int, ...]) -> Ints:
        return self.signs[:, list(term)].prod(axis=1)

    def settings(self, signs: Ints) -> str:
        """A run's levels in words."""
        pairs = zip(self.levels.items(), signs, strict=True)
        return listing((f"{name} {both[int(sign > 0)]}" for (name, both), sign in pairs), most=12)

    def run_name(self, run: int) -> str:
        row, settings = cell_name(self.index[run]), self.settings(self.signs[run])
        return f"run {self.numbers[run]} (row {row}: {settings})"


def coded(data: Any, formula: str, high: Mapping[str, Any] | None) -> Runs:
    """Read the runs, and settle which level of each factor is the high one."""
    frame, model = long_frame(data), parse(formula, MOST_TERMS)
    if model.errors:
        raise InputError(
            "Effects have no error strata. Write the units as ordinary terms, as in block + A*B, "
            "or use rb.findings."
        )
    refuse_above(len(frame), MOST_RUNS, "runs", "Use rb.anova for a design of that size.")
    if not isinstance(high, Mapping | None):
        raise InputError(f'high must be a dict such as {{"A": "fast"}}, not {high!r}.')
    high = high or {}
    for name in high:
        check_choice("A key of high", name, model.factors)
    return _runs(frame, model, high)


def runs_of(design: Design) -> Runs | None:
    """A design as runs, if it has two levels. Which of them is called high is left to chance."""
    if max(design.shape) > 3 or len(design.given) > MOST_RUNS or design.errors:
        return None
    columns: dict[str, Any] = {design.response: design.given}
    high = {}
    for name, levels, codes in zip(design.factors, design.levels, design.all_codes, strict=True):
        columns[name] = pd.Series(levels, dtype=object).to_numpy()[codes]
        high[name] = levels[-2 if middle_of(levels) == len(levels) - 1 else -1]
    try:
        return _runs(
            pd.DataFrame(columns), Formula(design.response, design.factors, design.terms), high
        )
    except InputError:
        return None


def _runs(frame: pd.DataFrame, model: Formula, high: Mapping[str, Any]) -> Runs:
    signs, levels, with_middle = [], {}, []
    for name in model.factors:
        labels = column(frame, name)
        codes, found = factor_of(labels, name)
        middle = middle_of(found)
        ends = tuple(level for i, level in enumerate(found) if i != middle)
        if len(ends) != 2:
            raise _not_two_levels(name, found)
        if name in high and high[name] not in ends:
            raise InputError(f'"{name}" has the levels {listing(ends)}, not {high[name]!r}.')
        upper = ends.index(high[name]) if name in high else _higher(name, ends, labels.dtype)
        signs.append(np.select([codes == middle, codes == found.index(ends[upper])], [0, 1], -1))
        levels[name] = (ends[1 - upper], ends[upper])
        if middle is not None:
            with_middle.append((name, found, codes == middle))
    for name, found, rows in with_middle:  # a centre point is central in them all at once
        if len(with_middle) < 2 or (rows != with_middle[0][2]).any():
            raise _not_two_levels(name, found)
    responses = response_of(frame, model.response, model.factors)
    return Runs(model, frame.index, np.array(signs).T, levels, responses, np.arange(len(frame)) + 1)


def _not_two_levels(name: str, found: tuple[Hashable, ...]) -> InputError:
    return InputError(
        f'"{name}" must have two levels, but has {len(found)}: {listing(found)}. A centre point '
        "must be half-way in two or more factors at once. rb.findings takes any number of levels."
    )


def middle_of(levels: tuple[Hashable, ...]) -> int | None:
    """Which of three levels lies half-way between the others, if one does."""
    meanings = [_meaning(level) for level in levels]
    numbers = [number for number, _ in meanings if number is not None]
    if len(levels) != 3 or len(numbers) != 3 or len({unit for _, unit in meanings}) > 1:
        return None
    low, middle, high = sorted(numbers)
    if low < high and abs(middle - (low + high) / 2) <= OFF_CENTRE * (high - low):
        return numbers.index(middle)
    return None


def _higher(name: str, levels: tuple[Hashable, ...], dtype: Any) -> int:
    """By an ordered dtype, by meaning, by any other categorical's order, or by the alphabet's."""
    is_categorical = isinstance(dtype, pd.CategoricalDtype)
    if is_categorical and dtype.ordered:
        return 1
    (first, unit), (second, other_unit) = map(_meaning, levels)
    if first is None or second is None or (first == second and unit == other_unit):
        return 1 if is_categorical else int(str(levels[1]).casefold() > str(levels[0]).casefold())
    if unit != other_unit:
        raise InputError(
            f'Which level of "{name}" is high: {listing(levels, "or")}? Say so with '
            f"high={{{name!r}: ...}}."
        )
    return int(second > first)


def _meaning(level: Hashable) -> tuple[float | None, str]:
    """A number for a level, with its unit: "120 rpm" is above "80 rpm"."""
    if isinstance(level, Real):
        return float(level), ""
    text = str(level).strip().casefold().replace(MINUS, "-").replace("\N{EN DASH}", "-")
    if word := re.search(r"\b(low|high)", text):
        return sign_of(word.group()), ""
    if number := re.fullmatch(r"([+-]?(?:[0-9]+[.,]?[0-9]*|\.[0-9]+)) *(.*)", text):
        digits, unit = number.groups()
        if re.fullmatch(r"[1-9][0-9]*,[0-9]{3}", digits):  # thousands, or decimals?
            unit += "?"
        return float(digits.replace(",", ".")), unit
    return sign_of(text), ""
