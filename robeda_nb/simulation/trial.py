"""One chunk of a cut-off study: draw, polish, flag, and total the badness."""

from dataclasses import dataclass

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.outliers.flags import Rule, ranked, sample_centre
from robeda_nb.outliers.half_normal import run_above
from robeda_nb.simulation import slash
from robeda_nb.simulation.badness import Badness
from robeda_nb.sweeps.batch import polished_residuals
from robeda_nb.tables.design import Design
from robeda_nb.tables.numbers import dust_level

GROUPS = 200  # samples are totalled in groups, which are later resampled for the interval
_CHUNK_VALUES = 80_000


@dataclass(frozen=True)
class Tally:
    """Totals by distribution (wild, then Gaussian), cut-off and, for the first two, group."""

    badness: Floats
    usable: Floats
    flagged: Floats
    samples: int

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.badness + other.badness,
            self.usable + other.usable,
            self.flagged + other.flagged,
            self.samples + other.samples,
        )


@dataclass(frozen=True, eq=False)
class Trial:
    """Everything that a worker needs. `design` is None for a single sample."""

    design: Design | None
    badness: Badness
    rule: Rule
    cutoffs: Floats
    winsorize: float | None
    distribution: str
    truncate: float | None
    seed: int

    @property
    def count(self) -> int:
        """The number of observations in a sample."""
        return len(self.badness.basis)

    @property
    def chunk(self) -> int:
        """Samples in a chunk. It depends on the design alone, so that any workers agree."""
        return min(10_000, max(8, _CHUNK_VALUES // self.count))

    def draw(self, samples: int, generator: np.random.Generator) -> tuple[Floats, Floats]:
        """Wild samples and their Gaussian twins, in columns."""
        size = (self.count, samples)
        if self.distribution == "slash":
            return slash.paired(size, generator, self.truncate)
        return slash.one_wild(size, generator)

    def suspects(self, values: Floats) -> tuple[Floats, Ints, Ints]:
        """For samples in columns: residuals, their order of suspicion, and counts by cut-off."""
        zero, df = dust_level(values), self.count - self.badness.basis.shape[1]
        if self.design is None:
            residuals = values - sample_centre(self.rule, values)
        else:
            residuals = polished_residuals(self.design, values, zero)
        order, scores = ranked(self.rule.work(residuals, df, zero))
        return residuals, order, run_above(scores, self.cutoffs)

    def assess(self, noise: Floats, effects: Floats | float = 0.0) -> tuple[Floats, Ints]:
        """Each sample's badness and number of flags, with a row for each cut-off."""
        residuals, order, counts = self.suspects(noise + effects)
        most = counts.max(axis=0)
        if self.winsorize is None:
            table = self.badness.after_dropping(noise, order, most)
        else:
            table = self.badness.after_winsorizing(noise, residuals, order, most, self.winsorize)
        return np.take_along_axis(table, counts, axis=0), counts


def run_chunk(trial: Trial, number: int, samples: int) -> Tally:
    """The same chunk number always gives the same totals."""
    generator = np.random.default_rng([trial.seed, number])
    pair = trial.draw(samples, generator)
    effects = np.zeros((trial.count, samples))
    if design := trial.design:
        # Without real effects the NE-median, which leans towards zero, would look too good.
        for line in design.lines[1:-1]:
            drawn = generator.standard_normal((design.size(line), samples))
            effects += (drawn - drawn.mean(axis=0))[design.entry_of(line)]
    badness, counts = trial.assess(np.hstack(pair), np.tile(effects, 2))
    badness, counts = (np.stack(np.hsplit(each, 2)) for each in (badness, counts))
    group = (number * trial.chunk + np.arange(samples)) % GROUPS

    def by_group(values: Floats) -> Floats:
        return np.array([[np.bincount(group, row, GROUPS) for row in rows] for rows in values])

    usable = ~np.isnan(badness)
    return Tally(
        by_group(np.where(usable, badness, 0)), by_group(usable * 1.0), counts.sum(axis=2), samples
    )
