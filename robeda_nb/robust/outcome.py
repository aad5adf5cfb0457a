"""What a robust ANOVA found, for its words and its plot: exotics far and near, and held terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.outliers.flags import Flags
from robeda_nb.robust.bands import Bands
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.tables.design import Line

CLOSE = 0.75  # an ordinary entry is close behind an exotic if it has this share of its size


class Entry(NamedTuple):
    """One number of the additive decomposition."""

    line: Line
    position: int
    value: float

    @property
    def is_effect(self) -> bool:
        return len(self.line.axes) == 1 and not self.line.is_last


@dataclass(frozen=True, eq=False)
class Outcome:
    """`falls` says by how much each line's mean square fell, which orders the exotics."""

    additive: Decomposition
    flags: Mapping[Line, Flags | CellFlags]
    falls: Floats
    held: Sequence[Line]
    bands: Bands

    def entry(self, line: Line, position: int) -> Entry:
        return Entry(line, int(position), float(self.additive.entries[line.position][position]))

    @cached_property
    def exotics(self) -> list[Entry]:
        lines = sorted(self.flags, key=lambda line: -np.nan_to_num(self.falls[line.position]))
        return [self.entry(line, each) for line in lines for each in self.flags[line].positions]

    @cached_property
    def far(self) -> list[Entry]:
        return [each for each in self.exotics if not self.bands.is_near(each.line, each.value)]

    @cached_property
    def near(self) -> list[Entry]:
        return [each for each in self.exotics if self.bands.is_near(each.line, each.value)]

    def ends(self, line: Line) -> list[Entry]:
        """The lowest and the highest of a line's ordinary entries, if it has any."""
        ordinary = np.flatnonzero(~self.flags[line].is_exotic)
        if not len(ordinary):
            return []
        values = self.additive.entries[line.position][ordinary]
        return [self.entry(line, ordinary[i]) for i in (values.argmin(), values.argmax())]

    @cached_property
    def rivals(self) -> dict[Entry, Entry]:
        """Each ordinary level that is nearly as far out as a far exotic one, with that exotic."""
        found: dict[Entry, Entry] = {}
        for exotic in self.far:
            if not (exotic.is_effect and exotic.value):
                continue
            for end in self.ends(exotic.line):
                if CLOSE <= end.value / exotic.value <= 1:
                    found.setdefault(end, exotic)
        return found
