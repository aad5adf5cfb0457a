"""How far noise alone usually pushes the entries of each line of a robust ANOVA."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.tables.design import Design, Line

STANDARD_ERRORS = 2  # from the centre of a band to its edge
FAR = 2  # an exotic is far out if it is more than so many times as far out as that edge


def reach_of(design: Design, noise_ss: Floats) -> Floats:
    """A band's reach, from the sum of squares that noise alone would give its line."""
    return STANDARD_ERRORS * np.sqrt(noise_ss / len(design.values))


@dataclass(frozen=True)
class Bands:
    """Each line's reach either side of zero. It is empty if there is no noise to measure."""

    reach: Mapping[Line, float]

    @classmethod
    def of(cls, design: Design, error: float, df: Floats) -> "Bands":
        """A line's entries share its df of the noise among them: equally, if it is balanced."""
        if not error > 0:
            return cls({})
        reaches = reach_of(design, error * df)
        return cls({line: float(reaches[line.position]) for line in design.lines})

    def is_near(self, line: Line, value: float) -> bool:
        """Whether noise could easily have put an entry there."""
        return line in self.reach and abs(value) <= FAR * self.reach[line]
