"""Random tables with planted outliers, and how often each detector finds them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError, check_count, check_number
from robeda_nb.base.progress import counting, shows_progress
from robeda_nb.outliers.detectors import Place, detect, detector_names
from robeda_nb.tables.build import design_of
from robeda_nb.tables.design import Design


@dataclass(frozen=True)
class Planting:
    """How tables are made: a plane that rises by `tilt` for each row and column, plus noise.

    `pattern` "corner" puts high outliers in the lowest cells, "row" puts them in one row, and
    "high" makes them all high. "jumbled" shuffles the rows and the columns, and moves each outlier
    towards the middle of the data.
    """

    rows: int = 5
    columns: int = 6
    noise: float = 1.0
    tilt: float = 1.0
    outliers: int = 2
    size: float = 8.0
    pattern: str = "anywhere"

    def __post_init__(self) -> None:
        check_count("The number of rows", self.rows, 3, 50)
        check_count("The number of columns", self.columns, 3, 50)
        check_count("outliers", self.outliers, 0, self.rows * self.columns)
        check_number("noise", self.noise, 0, 1e6)
        check_number("tilt", self.tilt, -1e6, 1e6)
        check_number("size", self.size, 0, 1e6, ends=False)

    def table(self, seed: int, number: int, rounded: bool = True) -> tuple[Design, list[Place]]:
        """One of the seed's tables, `rounded` to one decimal, and where its outliers are."""
        generator, shape = np.random.default_rng([seed, number]), (self.rows, self.columns)
        rise = np.indices(shape).sum(axis=0)
        table = 20 + self.tilt * rise + self.noise * generator.standard_normal(shape)
        cells = generator.permutation(table.size)
        if self.pattern == "corner":
            cells = cells[np.argsort(rise.flat[cells] > 1, kind="stable")]
        elif self.pattern == "row":
            cells = cells[
                np.argsort(cells // self.columns != cells[0] // self.columns, kind="stable")
            ]
        signs = generator.choice([-1, 1], self.outliers) if self.pattern == "anywhere" else 1
        if self.pattern == "jumbled":
            table = generator.permutation(generator.permutation(table), axis=1)
            signs = np.where(table.flat[cells[: self.outliers]] > table.mean(), -1, 1)
        table.flat[cells[: self.outliers]] += signs * self.size
        places = [divmod(cell, self.columns) for cell in cells[: self.outliers].tolist()]
        return design_of(table.round(1) if rounded else table), sorted(places)


PRESETS = {
    "ordinary": Planting(),
    "masking": Planting(4, 5, outliers=3, size=12.0, pattern="high"),
    "tilted table": Planting(5, 6, tilt=4.0, outliers=1, size=12.0, pattern="corner"),
    "jumbled table": Planting(5, 6, tilt=3.0, outliers=1, size=9.0, pattern="jumbled"),
    "two in a row of three": Planting(5, 3, noise=0.5, outliers=2, size=12.0, pattern="row"),
}


def checked_shape(shape: tuple[int, int]) -> tuple[int, int]:
    if np.shape(shape) != (2,):
        raise InputError(f"shape must be (rows, columns), not {shape!r}.")
    return shape[0], shape[1]


def score(chosen: Iterable[Place], planted: Iterable[Place]) -> tuple[int, int, int]:
    """Hits, misses and false alarms."""
    chosen, planted = set(chosen), set(planted)
    return len(chosen & planted), len(planted - chosen), len(chosen - planted)


@shows_progress
def simulate_detectors(
    shape: tuple[int, int] = (5, 6),
    *,
    outliers: int = 2,
    size: float = 8,
    noise: float = 1,
    tilt: float = 1,
    tables: int = 200,
    seed: int = 1,
    calibrated: bool = False,
) -> pd.DataFrame:
    """The share of planted outliers that each detector finds, and of other cells that it accuses.

    Each table is a plane that rises by `tilt` for each row and column, plus Gaussian `noise`,
    with `outliers` random cells moved up or down by `size`. `calibrated` adds the finder of
    `findings` as a sixth rule.
    """
    planting = Planting(*checked_shape(shape), noise, tilt, outliers, size)
    seed, names = check_count("seed", seed, 0), detector_names(calibrated)
    totals = np.zeros((len(names), 3))
    for number in counting("table", range(check_count("tables", tables))):
        design, planted = planting.table(seed, number, rounded=False)
        totals += [score(chosen, planted) for chosen in detect(design, calibrated).values()]
    rates = {
        "hit_rate": totals[:, 0] / (tables * outliers or np.nan),
        "false_alarm_rate": totals[:, 2] / (tables * (shape[0] * shape[1] - outliers) or np.nan),
    }
    return pd.DataFrame(rates, pd.Index(names, name="detector"))
