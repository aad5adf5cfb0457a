"""Tables of pure noise, and how often a rule finds something in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import InputError, check_count
from robeda_nb.base.progress import counting, shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.classical.least_squares import least_squares
from robeda_nb.outliers.detectors import suspects_of
from robeda_nb.outliers.finder import lone_limit
from robeda_nb.robust.recipe import robust_anova
from robeda_nb.simulation.planted import Planting, checked_shape
from robeda_nb.tables.build import as_matrix, two_way_design
from robeda_nb.tables.design import Design

MOST_TABLES = 10_000
RECIPE, FINDINGS = "the recipe", "findings"
Accused = tuple[int | None, int | None]  # a cell, or with one of them None a whole row or column


class WorstCell(NamedTuple):
    """A cell's distance from its replacement value, and the others' standard deviation."""

    place: tuple[int, int]
    gap: float
    noise: float

    @property
    def score(self) -> float:
        return self.gap / self.noise


@dataclass(frozen=True, eq=False, repr=False)
class NoiseStudy(Result):
    """`accused` has, for each rule and each table, what it picked.

    `like` is the user's own table, if the noise was made in its shape.
    """

    designs: Sequence[Design]
    accused: dict[str, list[list[Accused]]]
    like: Design | None = None

    @property
    def line(self) -> float:
        """The score beyond which the findings call a lone cell a suspect."""
        return lone_limit(least_squares(self.designs[0]))

    @property
    def table(self) -> pd.DataFrame:
        """By rule: the tables with a false alarm, their share, and its standard error."""
        alarms = pd.Series({rule: sum(map(bool, cells)) for rule, cells in self.accused.items()})
        share = alarms / len(self.designs)
        error = np.sqrt(share * (1 - share) / len(self.designs))
        return pd.DataFrame({"alarms": alarms, "share": share, "se": error}).rename_axis("rule")

    def _summary(self) -> Summary:
        rows, columns = self.designs[0].shape
        title = f"False alarms in {len(self.designs):,} tables of pure noise, {rows} x {columns}"
        return Summary(title, {"": self.table})


@shows_progress
def simulate_noise(
    shape: tuple[int, int] | None = None, *, like: Any = None, tables: int = 100, seed: int = 1
) -> NoiseStudy:
    """How often a table of Gaussian noise, in which nothing is wrong, raises a false alarm.

    For `robust_anova` that is any exotic entry, and for `findings` any suspect. `shape` is
    5 x 6 by default. Or give a two-way table as `like`: the noise then has its shape, and the view
    sets its worst cell beside theirs.
    """
    own = None if like is None else _complete(like)
    if own and shape is not None:
        raise InputError("Give either shape or like, since like sets the shape.")
    if own:
        shape = own.shape[0], own.shape[1]
    planting = Planting(*checked_shape((5, 6) if shape is None else shape), tilt=0, outliers=0)
    seed, count = check_count("seed", seed, 0), check_count("tables", tables, 1, MOST_TABLES)
    designs = [planting.table(seed, number, rounded=False)[0] for number in range(count)]
    accused: dict[str, list[list[Accused]]] = {RECIPE: [], FINDINGS: []}
    for design in counting("table", designs):
        accused[RECIPE].append(_exotics(design))
        accused[FINDINGS].append(_suspects(design))
    return NoiseStudy(designs, accused, own)


def worst_cell(design: Design) -> WorstCell:
    """Of a complete two-way table, the cell that is furthest from its replacement value."""
    table = as_matrix(design)
    residuals = _residuals(table)
    rows, columns = table.shape
    place, df = divmod(int(np.abs(residuals).argmax()), columns), (rows - 1) * (columns - 1)
    gap = float(residuals[place] * table.size / df)
    table[place] -= gap
    noise = float(np.sqrt(np.square(_residuals(table)).sum() / (df - 1)))
    return WorstCell(place, abs(gap), noise)


def _residuals(table: Floats) -> Floats:
    return table - table.mean(axis=0) - table.mean(axis=1, keepdims=True) + table.mean()


def _complete(table: Any) -> Design:
    design = two_way_design(table, None, "simulate_noise")
    if not design.is_full_factorial:
        raise InputError("like must be a table with no empty cells, as the tables of noise are.")
    if min(design.shape) > 2 and worst_cell(design).noise <= design.zero:
        raise InputError("like must be a table with some noise, but all or all but one cell fit.")
    return design


def _exotics(design: Design) -> list[Accused]:
    rows, columns, cells = (each.positions.tolist() for each in robust_anova(design).flags.values())
    return [
        *((row, None) for row in rows),
        *((None, column) for column in columns),
        *(divmod(cell, design.shape[1]) for cell in cells),
    ]


def _suspects(design: Design) -> list[Accused]:
    return [divmod(position, design.shape[1]) for position in suspects_of(design)]
