"""Downsweeping by Paull's rule of two."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import InputError, check_number
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import listing, trimmed
from robeda_nb.classical.means import Squares
from robeda_nb.robust.allowances import Yardstick, allowances, bicomparisons
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.sweeps.fibers import fibers_of
from robeda_nb.tables.design import Line


@dataclass(frozen=True)
class Pool:
    """A line together with whatever has been swept down into it."""

    df: int
    ss: float
    members: tuple[Line, ...]

    @property
    def ms(self) -> float:
        return self.ss / self.df

    def __add__(self, other: "Pool") -> "Pool":
        members = sorted(self.members + other.members, key=lambda line: line.position)
        return Pool(self.df + other.df, self.ss + other.ss, tuple(members))


@dataclass(frozen=True)
class Exotics:
    """What one line keeps for itself, whatever becomes of its inner subtable."""

    supplements: Floats
    count: int
    in_brief: str


@dataclass(frozen=True, eq=False, repr=False)
class Decision(Result):
    """One use of the rule of two. `into` is None when the line is held."""

    term: str
    df: int
    ms: float
    rivals: Mapping[Line, Pool]
    into: str | None
    after: Mapping[Line, Pool]
    exotics: str = ""

    @property
    def candidates(self) -> dict[str, float]:
        """The mean squares that the line was compared with."""
        return {line.name: pool.ms for line, pool in self.rivals.items()}

    @property
    def description(self) -> str:
        """The comparison and its outcome, in a sentence."""
        rival = max(self.candidates, key=self.candidates.__getitem__)
        own, other = trimmed(self.ms), trimmed(self.candidates[rival])
        largest = ", the largest below it" if len(self.candidates) > 1 else ""
        comparison = f"twice the {other} of {rival}{largest}"
        if self.into is None:
            return f"{self.term} has mean square {own}, at least {comparison}. It is held."
        staying = f", but its exotics stay: {self.exotics}" if self.exotics else ""
        return (
            f"{self.term} has mean square {own}, less than {comparison}. "
            f"It is swept down into {self.into}{staying}."
        )

    def _summary(self) -> Summary:
        return Summary(self.description)


@dataclass(frozen=True, eq=False, repr=False)
class Downsweep(Result):
    """The decisions (`steps`), the lines that survive (`table`), and their pooled subtables.

    Only inner subtables are swept down. The exotics of each line, `by_line`, stay where they were.
    """

    which: str
    start: Decomposition
    before: Mapping[Line, Pool]
    steps: tuple[Decision, ...]
    by_line: Mapping[Line, Exotics]

    @property
    def survivors(self) -> Mapping[Line, Pool]:
        return self.steps[-1].after if self.steps else self.before

    @property
    def table(self) -> pd.DataFrame:
        """By surviving term: df, ms, and the terms that were pooled into it."""
        rows = {
            line.name: (pool.df, pool.ms, ", ".join(m.name for m in pool.members if m != line))
            for line, pool in self.survivors.items()
        }
        table = pd.DataFrame.from_dict(rows, orient="index", columns=["df", "ms", "pooled"])
        return table.rename_axis("term")

    @property
    def exotics(self) -> pd.Series:
        """By surviving term: the exotics of every line in its pool, which are not pooled."""
        named = {
            line.name: "; ".join(filter(None, map(self._exotics_of, pool.members)))
            for line, pool in self.survivors.items()
        }
        return pd.Series(named, name="exotics", dtype=object).rename_axis("term")

    def _exotics_of(self, line: Line) -> str:
        brief = self.by_line[line].in_brief if line in self.by_line else ""
        return f"{line.name} {brief}" if brief and not brief.startswith(f"{line.name} ") else brief

    @property
    def table_with_exotics(self) -> pd.DataFrame:
        """The table as it is shown, so that no line seems to be pooled away whole."""
        if not any(self.exotics):
            return self.table
        return self.table.assign(**{"exotics, not pooled": self.exotics})

    @property
    def decisions(self) -> pd.DataFrame:
        """The steps as a table."""
        rows = {
            step.term: (
                step.df,
                step.ms,
                "; ".join(f"{name} {trimmed(ms)}" for name, ms in step.candidates.items()),
                f"into {step.into}" if step.into else "hold",
            )
            for step in self.steps
        }
        columns = ["df", "ms", "candidates", "action"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("term")

    def states(self) -> Iterator[Decomposition]:
        """The subtables at the start, and after each line that is swept down."""
        design, fit = self.start.design, self.start
        yield fit
        for step in (step for step in self.steps if step.into):
            state, line, into = fit.working_copy(), design.line(step.term), design.line(step.into)
            fibers_of(design, into, line).add(state[into.position], state[line.position])
            state[line.position][:] = 0.0
            fit = Decomposition.of(design, state)
            yield fit

    @property
    def result(self) -> Decomposition:
        """The pooled subtables. A line that was swept down holds zeros."""
        return deque(self.states(), maxlen=1).pop()

    @property
    def additive(self) -> Decomposition:
        """The pooled subtables with every line's supplements put back. They add up to the data."""
        state = self.result.working_copy()
        for line, exotics in self.by_line.items():
            state[line.position] += exotics.supplements
        return Decomposition.of(self.start.design, state)

    def allowances(self, level: float = 0.95) -> pd.DataFrame:
        """Plus-or-minus amounts for each surviving term, against each line that can be its error.

        `bonferroni` is for comparing every entry with zero, and `range` for comparing any two.
        Multiply `se` and both by `inflation` to allow for the flagging. Where the entries rest on
        unequal numbers of observations, the smallest number is used.
        """
        level = check_number("level", level, 0, 1, ends=False)
        return allowances([y for line in self.survivors for y in self._yardsticks(line)], level)

    @shows_progress
    def bicomparisons(self, term: str, level: float = 0.95) -> pd.DataFrame:
        """The double differences of a surviving two-factor subtable, the largest in size first.

        `bonferroni` is the allowance for comparing them all with zero, against the largest error
        that can serve. Multiply it and `se` by `inflation` to allow for the flagging.
        """
        level, line = check_number("level", level, 0, 1, ends=False), self.start.design.line(term)
        able = [x.name for x in self.survivors if len(x.axes) == 2 and self._yardsticks(x)]
        if line.name not in able:
            raise InputError(
                "Bicomparisons are for a two-factor term that survives and has an error below it. "
                f'"{line.name}" is not one' + (f": try {listing(able, 'or')}." if able else ".")
            )
        widest = max(self._yardsticks(line), key=lambda yardstick: yardstick.se)
        return bicomparisons(self.additive.table(line.name), widest, level)

    def _yardsticks(self, line: Line) -> list[Yardstick]:
        design = self.start.design
        entries, each = design.size(line), np.bincount(design.entry_of(line)).min()
        return [
            Yardstick(
                line.name,
                error.name,
                entries,
                pool.df,
                (pool.ms / each) ** 0.5,
                self._inflation(pool),
            )
            for error, pool in self.survivors.items()
            if error.contains(line)
        ]

    def _inflation(self, pool: Pool) -> float:
        if not self.by_line:
            return 1.0
        flagged = (self.by_line[line] for line in pool.members if line in self.by_line)
        share = min(1 - each.count / len(each.supplements) for each in flagged)
        return 1.05 / share if share else np.inf

    @property
    def notes(self) -> tuple[str, ...]:
        design, notes = self.start.design, []
        if not design.is_full_factorial:
            notes.append(
                "The mean squares are sequential. If the design is unbalanced, the decisions can "
                "depend on the order of the terms, and the allowances are too small."
            )
        if idle := [line.name for line in design.lines if line not in self.before]:
            notes.append(f"Left out for want of degrees of freedom: {listing(idle)}.")
        return tuple(notes)

    def _summary(self) -> Summary:
        title = f"The {self.which} mean squares, downswept by the rule of two"
        return Summary(title, {"": self.table_with_exotics}, self.notes)


def candidates_for(line: Line, lines: Iterable[Line]) -> list[Line]:
    """The nearest lines that contain a line: those with one more factor, if there are any."""
    above = [other for other in lines if other.contains(line)]
    nearest = min(map(depth, above), default=None)
    return [other for other in above if depth(other) == nearest]


def depth(line: Line) -> int:
    """A line's level in the lattice: its number of factors, with the last line below them all."""
    return len(line.axes) + line.is_last


def downsweep(
    which: str, start: Decomposition, squares: Squares, exotics: Mapping[Line, Exotics]
) -> Downsweep:
    """Apply the rule of two level by level, from the common term down."""
    before = {
        line: Pool(int(df), float(ss), (line,))
        for line, df, ss in zip(start.design.lines, squares.df, squares.ss, strict=True)
        if df
    }
    pools, steps = before, []
    for _, level in groupby(before, key=depth):
        standing = pools  # a level is compared with the candidates as they were before it
        for line in level:
            rivals = {other: standing[other] for other in candidates_for(line, before)}
            if not rivals:
                continue
            own, rival = pools[line], max(rivals, key=lambda other: standing[other].ms)
            held = own.ms > 0 and own.ms >= 2 * rivals[rival].ms * (1 - 1e-12)
            if not held:
                pools = {k: v + own if k == rival else v for k, v in pools.items() if k != line}
            into = None if held else rival.name
            staying = exotics[line].in_brief if line in exotics else ""
            steps.append(Decision(line.name, own.df, own.ms, rivals, into, pools, staying))
    return Downsweep(which, start, before, tuple(steps), exotics)
