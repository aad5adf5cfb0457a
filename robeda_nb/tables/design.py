"""A checked design: the observations, their factor levels, and the lines of the analysis."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Bools, Floats, Ints, locked
from robeda_nb.base.errors import InputError, suggestion
from robeda_nb.base.text import listing
from robeda_nb.tables.numbers import dust_level

COMMON = "common"
UNNAMED = "value"  # the response of a table that gives it no name
RESIDUALS = "residuals"
T = TypeVar("T")


@dataclass(frozen=True)
class Line:
    """One line of the analysis, and so one subtable. `axes` are its factors' positions."""

    position: int
    name: str
    axes: tuple[int, ...]
    is_last: bool = False

    def contains(self, other: "Line") -> bool:
        """Whether this line's subtable can be swept into the other's."""
        return not other.is_last and (self.is_last or set(other.axes) < set(self.axes))


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """Observations and a model.

    `given` holds every row of the input, with NaN for a missing response. Subtables have entries
    only for what was observed: a term's in the order of its levels, and the last line's in the
    order of the input. `given_codes` is None for a table, whose rows follow from its shape.
    `errors` are the terms of `Error()`, each with its factors in the order written.
    """

    response: str
    factors: tuple[str, ...]
    levels: tuple[tuple[Hashable, ...], ...]
    terms: tuple[tuple[int, ...], ...]
    given: Floats
    given_codes: Ints | None = None
    given_index: pd.Index | None = None
    notes: tuple[str, ...] = ()
    errors: tuple[tuple[int, ...], ...] = ()
    _layout: dict[Hashable, Any] = field(default_factory=dict)

    def remember(self, key: Hashable, build: Callable[[], T]) -> T:
        """Build once something that depends on the layout and not on the responses."""
        if key not in self._layout:
            self._layout[key] = build()
        return self._layout[key]

    def with_values(self, values: Floats) -> "Design":
        """The same layout with other responses, one for each observation."""
        return replace(self, given=locked(self.padded(values)))

    def without(self, observations: Sequence[int]) -> "Design":
        """The design as it would be if some observations were missing."""
        values = self.values.copy()
        values[list(observations)] = np.nan
        return replace(self, given=locked(self.padded(values)), _layout={})

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.levels))

    @cached_property
    def observed(self) -> Bools:
        return ~np.isnan(self.given)

    @cached_property
    def values(self) -> Floats:
        return self.given if self.observed.all() else locked(self.given[self.observed])

    @cached_property
    def zero(self) -> float:
        """The size below which an entry is rounding dust."""
        return float(dust_level(self.values))

    @property
    def is_grid(self) -> bool:
        """Whether the observations are a full array, row by row."""
        return self.given_codes is None and len(self.values) == len(self.given)

    @property
    def all_codes(self) -> Ints:
        """Level numbers, factors by rows of the input."""
        if self.given_codes is not None:
            return self.given_codes
        return np.indices(self.shape).reshape(len(self.shape), -1)

    @property
    def codes(self) -> Ints:
        """Level numbers, factors by observations."""
        return self.remember("codes", lambda: self.all_codes[:, self.observed])

    @cached_property
    def cell_counts(self) -> Ints:
        """The number of observations in each cell that has any."""
        if self.given_codes is None:
            return np.broadcast_to(1, len(self.values))
        return np.bincount(group(self.codes)[0])

    @property
    def is_replicated(self) -> bool:
        return bool(self.cell_counts.max() > 1)

    @property
    def is_two_way(self) -> bool:
        """Whether this is a table of rows and columns, perhaps with empty cells."""
        return [line.axes for line in self.lines[1:-1]] == [(0,), (1,)] and not self.is_replicated

    @property
    def is_full_factorial(self) -> bool:
        """Whether every cell is equally filled and every interaction has a line."""
        counts = self.cell_counts
        return (
            len(counts) == math.prod(self.shape)
            and counts.min() == counts.max()
            and len(self.lines) == 2 ** len(self.factors) + self.is_replicated
        )

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """Common, the terms, and last the line that has an entry for each observation."""
        every = tuple(range(len(self.factors)))
        saturated = every in self.terms and not self.is_replicated
        terms = [axes for axes in self.terms if not (saturated and axes == every)]
        lines = [Line(0, COMMON, ())]
        lines += [Line(i, self.term_name(axes), axes) for i, axes in enumerate(terms, 1)]
        last = self.term_name(every) if saturated else RESIDUALS
        return (*lines, Line(len(lines), last, every, is_last=True))

    def term_name(self, axes: tuple[int, ...]) -> str:
        return ":".join(self.factors[axis] for axis in axes)

    def line(self, name: object) -> Line:
        """The line of a term, whose factors may come in any order. "residuals" is the last."""
        for line in self.lines:
            if name == line.name or (name == RESIDUALS and line.is_last):
                return line
        wanted = sorted(part.strip(" `") for part in str(name).split(":"))
        for line in self.lines[: -1 if self.is_replicated else None]:
            if wanted == sorted(self.factors[axis] for axis in line.axes):
                return line
        names = [line.name for line in self.lines]
        raise UnknownTerm(
            f'There is no term "{name}". The terms are {listing(names, most=20)}.'
            + suggestion(name, names)
        )

    def _grouped(self, line: Line) -> tuple[Ints, Ints]:
        if line.is_last:
            return (np.arange(len(self.values)),) * 2
        return self.remember(("entries", line.axes), lambda: group(self.codes[list(line.axes)]))

    def entry_of(self, line: Line) -> Ints:
        """For each observation, its entry in a line's subtable."""
        return self._grouped(line)[0]

    def example_of(self, line: Line) -> Ints:
        """For each entry of a line's subtable, one observation that it covers."""
        return self._grouped(line)[1]

    def size(self, line: Line) -> int:
        """The number of entries in a line's subtable."""
        if line.is_last:
            return len(self.values)
        if self.is_grid:
            return math.prod(self.shape[axis] for axis in line.axes)
        return len(self.example_of(line))

    def padded(self, values: Floats) -> Floats:
        """One value for each observation as one for each row of the input."""
        full = np.full(len(self.given), np.nan)
        full[self.observed] = values
        return full


class UnknownTerm(InputError, KeyError):
    """A failed look-up by term: an InputError that mappings also understand."""

    __str__ = InputError.__str__


def group(codes: Ints) -> tuple[Ints, Ints]:
    """Number the distinct columns of codes in sorted order, and find the first of each."""
    key = np.zeros(codes.shape[1], dtype=np.int64)
    for row in codes:
        if key.max() > 2**31:  # renumber before the key can overflow
            key = np.unique(key, return_inverse=True)[1]
        key = key * (int(row.max()) + 1) + row
    _, first, number = np.unique(key, return_index=True, return_inverse=True)
    return number, first
