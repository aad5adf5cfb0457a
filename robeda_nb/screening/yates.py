"""Yates's algorithm, forward and in reverse, recorded column by column."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, locked
from robeda_nb.base.errors import InputError, check_choice
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import MINUS, listing
from robeda_nb.screening.coding import Runs, coded
from robeda_nb.screening.effects import Term, alias_groups, check_complete, high_in_words
from robeda_nb.tables.design import group
from robeda_nb.tables.numbers import as_sample


@dataclass(frozen=True, eq=False, repr=False)
class Yates(Result):
    """The columns of Yates's algorithm: responses to contrast totals, or back again."""

    runs: tuple[str, ...]
    terms: tuple[str, ...]
    columns: tuple[Floats, ...]
    notes: tuple[str, ...]
    _high: Mapping[str, Any]
    _aliases: Mapping[str, list[str]]
    is_reverse: bool = False

    @property
    def high(self) -> dict[str, Any]:
        """By factor, its high level."""
        return dict(self._high)

    @property
    def aliases(self) -> dict[str, list[str]]:
        """For each row's term that has any, the other terms that it also measures."""
        return {term: list(others) for term, others in self._aliases.items()}

    @property
    def effects(self) -> pd.Series:
        """Each total over half the number of runs."""
        totals = self.columns[0 if self.is_reverse else -1]
        index = pd.Index(self.terms[1:], name="term")
        return pd.Series(2 * totals[1:] / len(totals), index, name="effect")

    @property
    def responses(self) -> pd.Series:
        """The responses in standard order. In reverse, they are those that the effects imply."""
        values = self.columns[-1 if self.is_reverse else 0]
        return pd.Series(values, pd.Index(self.runs, name="run"), name="response", copy=True)

    @property
    def table(self) -> pd.DataFrame:
        """The working, as it is written by hand."""
        passes = {f"pass {i}": column for i, column in enumerate(self.columns[1:], 1)}
        if self.is_reverse:
            columns = {"total": self.columns[0], **passes, "run": self.runs}
            return pd.DataFrame(columns, pd.Index(self.terms, name="term"))
        estimates = [self.columns[0].mean(), *self.effects]
        columns = {"y": self.columns[0], **passes, "term": self.terms, "effect": estimates}
        return pd.DataFrame(columns, pd.Index(self.runs, name="run"))

    def reverse(self, keep: Iterable[str] | None = None) -> "Yates":
        """Work back to responses, from all the effects or from only those in `keep`."""
        totals = self.columns[0 if self.is_reverse else -1]
        if keep is not None:
            kept = {
                check_choice("keep", t, self.terms)
                for t in ([keep] if isinstance(keep, str) else keep)
            }
            totals = totals * [i == 0 or term in kept for i, term in enumerate(self.terms)]
        columns = [totals]
        while len(columns) < len(self.columns):
            sums, differences = np.split(columns[-1], 2)
            columns.append(np.column_stack([sums - differences, sums + differences]).ravel() / 2)
        return replace(self, columns=tuple(map(locked, columns)), is_reverse=True)

    def _summary(self) -> Summary:
        title = "Yates's algorithm in reverse" if self.is_reverse else "Yates's algorithm"
        return Summary(title, {"": self.table}, self.notes)


@shows_progress
def yates(runs: Any, formula: str | None = None, *, high: Mapping[str, Any] | None = None) -> Yates:
    """Yates's algorithm for a full factorial or a regular fraction.

    `runs`, `formula` and `high` are as for `effects`. With no formula, `runs` is a list of
    responses in standard order, and the factors are A, B, C and so on.
    """
    every_run = coded(*(_standard_order(runs) if formula is None else (runs, formula)), high)
    design = every_run.corners
    aliases = alias_groups(design)
    check_complete(design, [term for term in aliases if term])
    base = _base_factors(design)
    cell = (design.signs[:, base] > 0) @ (2 ** np.arange(len(base)))
    columns = [np.bincount(cell, design.responses) / np.bincount(cell)]
    for _ in base:
        first, second = columns[-1][0::2], columns[-1][1::2]
        columns.append(np.concatenate([first + second, second - first]))

    rows = [[axis for k, axis in enumerate(base) if row >> k & 1] for row in range(2 ** len(base))]
    labels = tuple("".join("+" if axis in row else MINUS for axis in base) for row in rows)
    upper = {name: levels[1] for name, levels in design.levels.items()}
    factors = [design.model.factors[axis] for axis in base]
    notes = [f"The signs of a run are those of {listing(factors)}. High is {high_in_words(upper)}."]
    if len(design.signs) > len(rows):
        notes.append("Repeated runs were averaged first.")
    if every_run.is_centre.any():
        notes.append("The centre points take no part in the effects.")
    if len(base) < len(design.levels):
        notes.append("The design is a fraction: .aliases lists what else each term measures.")
    terms = tuple(design.name(tuple(row)) or "mean" for row in rows)
    shared = _aliases_by_row(design, aliases, rows)
    return Yates(labels, terms, tuple(map(locked, columns)), tuple(notes), upper, shared)


def _aliases_by_row(
    design: Runs, groups: Mapping[Term, list[str]], rows: list[list[int]]
) -> dict[str, list[str]]:
    """A row is named by the base factors, and its group by the first term of the formula."""

    def pattern(term: Term) -> bytes:
        contrast = design.contrast(term)
        return (contrast == contrast[0]).tobytes()

    leaders = {pattern(term): term for term in groups}
    shared = {}
    for term in map(tuple, rows):
        if (leader := leaders.get(pattern(term))) is None:
            continue
        names = [design.name(leader) or "common", *groups[leader]]
        if design.contrast(leader)[0] != design.contrast(term)[0]:
            names = [name[1:] if name.startswith("-") else f"-{name}" for name in names]
        own = design.name(term) or "common"
        if others := [name for name in names if name != own]:
            shared[own] = others
    return shared


def _standard_order(responses: Any) -> tuple[pd.DataFrame, str]:
    values = as_sample(responses, "runs").to_numpy()
    count = len(values).bit_length() - 1
    if np.ndim(responses) != 1 or len(values) != 2**count or not 1 <= count <= 12:
        raise InputError(
            f"Without a formula, runs must be a list of 2, 4, 8, 16, ... responses, not "
            f"{len(values)} numbers. For a DataFrame of runs, give a formula."
        )
    signs = {chr(65 + k): 2 * (np.arange(len(values)) >> k & 1) - 1 for k in range(count)}
    return pd.DataFrame({**signs, "y": values}), "y ~ " + "*".join(signs)


def _base_factors(design: Runs) -> list[int]:
    """The first factors that make a full factorial by themselves and fix all the others."""
    highs, base = (design.signs.T > 0).astype(int), list[int]()
    for axis in range(len(highs)):
        counts = np.bincount(group(highs[[*base, axis]])[0])
        if len(counts) == 2 ** (len(base) + 1) and counts.min() == counts.max():
            base.append(axis)
    if len(group(highs)[1]) != 2 ** len(base):
        raise InputError(
            "Yates's algorithm needs a full factorial or a regular fraction, and this design is "
            "neither. rb.effects takes any orthogonal design."
        )
    return base
