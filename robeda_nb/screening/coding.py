"""The runs of a two-level design as columns of -1 and +1."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.errors import InputError, check_choice
from robeda_nb.base.text import MINUS, cell_name, listing
from robeda_nb.tables.build import column, factor_of, long_frame, response_of
from robeda_nb.tables.formula import Model, parse
from robeda_nb.tables.limits import refuse_above

MOST_TERMS = 4_095
MOST_RUNS = 4_096
_WORDS = {
    **dict.fromkeys(["-", "low", "lo", "l", "minus", "no", "n", "off", "false", "absent"], -1.0),
    **dict.fromkeys(["+", "high", "hi", "h", "plus", "yes", "y", "on", "true", "present"], 1.0),
}


@dataclass(frozen=True)
class Runs:
    """`signs` has a row for each run and a column for each factor. `levels` are (low, high)."""

    model: Model
    index: pd.Index
    signs: Ints
    levels: Mapping[str, tuple[Hashable, Hashable]]
    responses: Floats

    def name(self, term: tuple[int, ...]) -> str:
        return ":".join(self.model.factors[axis] for axis in term)

    def contrast(self, term: tuple[int, ...]) -> Ints:
        return self.signs[:, list(term)].prod(axis=1)

    def settings(self, signs: Ints) -> str:
        """A run's levels in words."""
        pairs = zip(self.levels.items(), signs, strict=True)
        return listing((f"{name} {both[int(sign > 0)]}" for (name, both), sign in pairs), most=12)

    def run_name(self, run: int) -> str:
        return f"run {run + 1} (row {cell_name(self.index[run])}: {self.settings(self.signs[run])})"


def coded(data: Any, formula: str, high: Mapping[str, Any] | None) -> Runs:
    """Read the runs, and settle which level of each factor is the high one."""
    frame, model = long_frame(data), parse(formula, MOST_TERMS)
    refuse_above(len(frame), MOST_RUNS, "runs", "Use rb.anova for a design of that size.")
    if not isinstance(high, Mapping | None):
        raise InputError(f'high must be a dict such as {{"A": "fast"}}, not {high!r}.')
    high = high or {}
    for name in high:
        check_choice("A key of high", name, model.factors)
    signs, levels = [], {}
    for name in model.factors:
        labels = column(frame, name)
        codes, found = factor_of(labels, name)
        if len(found) != 2:
            raise InputError(
                f'"{name}" must have two levels, but has {len(found)}: {listing(found)}. Leave '
                "out any centre points, or use rb.robust_anova, which takes any number of levels."
            )
        if name in high and high[name] not in found:
            raise InputError(f'"{name}" has the levels {listing(found)}, not {high[name]!r}.')
        upper = found.index(high[name]) if name in high else _higher(found, labels.dtype)
        signs.append(np.where(codes == upper, 1, -1))
        levels[name] = (found[1 - upper], found[upper])
    responses = response_of(frame, model.response, model.factors)
    return Runs(model, frame.index, np.array(signs).T, levels, responses)


def _higher(levels: tuple[Hashable, ...], dtype: Any) -> int:
    """By meaning if the two have one; else by the dtype's order, or the alphabet's."""
    first, second = map(_meaning, levels)
    if first is not None and second is not None and first != second:
        return int(second > first)
    if isinstance(dtype, pd.CategoricalDtype):
        return 1
    return int(str(levels[1]).casefold() > str(levels[0]).casefold())


def _meaning(level: Hashable) -> float | None:
    if isinstance(level, Real):
        return float(level)
    text = str(level).strip().casefold().replace(MINUS, "-").replace("\N{EN DASH}", "-")
    leading = re.match(r"[+-]?([0-9]+[.,]?[0-9]*|\.[0-9]+)", text)  # "80 rpm" is below "120 rpm"
    return float(leading.group().replace(",", ".")) if leading else _WORDS.get(text)
