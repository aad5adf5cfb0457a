"""Tables of pure noise, and how often a rule finds something in them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from robeda_nb.base.errors import check_count
from robeda_nb.base.progress import counting, shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.outliers.detectors import suspects_of
from robeda_nb.robust.recipe import robust_anova
from robeda_nb.simulation.planted import Planting, checked_shape
from robeda_nb.tables.design import Design

MOST_TABLES = 10_000
RECIPE, FINDINGS = "the recipe", "findings"
Accused = tuple[int | None, int | None]  # a cell, or with one of them None a whole row or column


@dataclass(frozen=True, eq=False, repr=False)
class NoiseStudy(Result):
    """`accused` has, for each rule and each table, what it picked."""

    designs: Sequence[Design]
    accused: dict[str, list[list[Accused]]]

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
    shape: tuple[int, int] = (5, 6), *, tables: int = 100, seed: int = 1
) -> NoiseStudy:
    """How often a table of Gaussian noise, in which nothing is wrong, raises a false alarm.

    For `robust_anova` that is any exotic entry, and for `findings` any suspect.
    """
    planting = Planting(*checked_shape(shape), tilt=0, outliers=0)
    seed, count = check_count("seed", seed, 0), check_count("tables", tables, 1, MOST_TABLES)
    designs = [planting.table(seed, number, rounded=False)[0] for number in range(count)]
    accused: dict[str, list[list[Accused]]] = {RECIPE: [], FINDINGS: []}
    for design in counting("table", designs):
        accused[RECIPE].append(_exotics(design))
        accused[FINDINGS].append(_suspects(design))
    return NoiseStudy(designs, accused)


def _exotics(design: Design) -> list[Accused]:
    rows, columns, cells = (each.positions.tolist() for each in robust_anova(design).flags.values())
    return [
        *((row, None) for row in rows),
        *((None, column) for column in columns),
        *(divmod(cell, design.shape[1]) for cell in cells),
    ]


def _suspects(design: Design) -> list[Accused]:
    return [divmod(position, design.shape[1]) for position in suspects_of(design)]
