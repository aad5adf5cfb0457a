"""A two-way table for each student, made up or cut from the teacher's, with outliers planted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError, check_count
from robeda_nb.course.worksheets.sheet import Order
from robeda_nb.stories.grids import decimals_to_show
from robeda_nb.sweeps.polish import polish
from robeda_nb.tables.build import as_frame, as_matrix, design_of

LEAST_PLANTED, MOST_ORDINARY = 15, 5  # residuals of a made-up table


@dataclass(frozen=True)
class Tables:
    order: Order

    def __post_init__(self) -> None:
        check_count("--rows", self.order.shape[0], 3, 7)
        check_count("--columns", self.order.shape[1], 3, 7)
        check_count("--outliers", self.order.outliers, 0, min(self.shape) - 1)

    @cached_property
    def _own(self) -> pd.DataFrame | None:
        """The teacher's table, less any row that has an empty cell."""
        if (data := self.order.data) is None:
            return None
        design = design_of(data.data, data.formula)
        if len(design.factors) != 2 or design.is_replicated:
            raise InputError(
                f"This sheet needs two factors and one value in each cell, but {data.name} reads "
                f"as {data.formula}{', with repeats' if design.is_replicated else ''}."
            )
        table = as_frame(design, as_matrix(design)).dropna()
        if min(table.shape) < 3:
            raise InputError(f"{data.name} needs three columns, and three rows with no empty cell.")
        return table

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.order.shape
        if self._own is None:
            return rows, columns
        return min(rows, self._own.shape[0]), min(columns, self._own.shape[1])

    @cached_property
    def decimals(self) -> int:
        return 0 if self._own is None else decimals_to_show(self._own.to_numpy().ravel())

    @cached_property
    def unit(self) -> float:
        """What stands for the 1 of a made-up table, so that outliers stand as far out."""
        if self._own is None:
            return 1.0
        sizes = np.abs(polish(self._own).result.residuals)
        return max(float(np.quantile(sizes, 0.9)) / 3, 10.0**-self.decimals)

    def draw(self, generator: np.random.Generator) -> tuple[pd.DataFrame | np.ndarray, list[int]]:
        """A table, and the positions of its outliers. The order of the draws must not change."""
        (rows, columns), outliers = self.shape, self.order.outliers
        if self._own is None:
            table = 50 + generator.integers(-9, 10, (rows, 1)) + generator.integers(-9, 10, columns)
            table += generator.integers(-2, 3, self.shape)
        else:
            sizes = zip(self._own.shape, self.shape, strict=True)
            down, across = (np.sort(generator.permutation(all_)[:some]) for all_, some in sizes)
            part = self._own.iloc[down, across]
            table = part.to_numpy(copy=True)
        at = tuple(generator.permutation(size)[:outliers] for size in self.shape)
        slips = generator.choice([-1, 1], outliers) * generator.integers(18, 29, outliers)
        planted = sorted(np.ravel_multi_index(at, self.shape).tolist())
        if self._own is None:
            table[at] += slips
            return table, planted
        slips = self.unit * slips
        if table.min() >= 0:  # a yield or a count must not go below zero
            slips = np.where(table[at] + slips < 0, -slips, slips)
        table[at] += slips
        return pd.DataFrame(table.round(self.decimals), part.index, part.columns), planted
