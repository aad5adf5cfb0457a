"""Which entries of one subtable belong to each entry of a lower one.

A subtable is a flat array of entries. Any further axes are carried along, so one call can sweep
many orders or many simulated tables at once.
"""

from collections.abc import Sequence

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.sweeps.statistics import SummaryFunction
from robeda_nb.tables.design import Design, Line


class GridFibers:
    """The fibers of a full array, found by reshaping it."""

    def __init__(self, shape: Sequence[int], kept: Sequence[bool]) -> None:
        self.shape = tuple(shape)
        self.margin = tuple(size if keep else 1 for size, keep in zip(shape, kept, strict=True))
        self.axes = sorted(range(len(shape)), key=kept.__getitem__)

    def summarise(self, values: Floats, receiving: Floats, summary: SummaryFunction) -> Floats:
        extra = values.shape[1:]
        rest = range(len(self.shape), len(self.shape) + len(extra))
        block = values.reshape(self.shape + extra).transpose(*self.axes, *rest)
        return summary(block.reshape(-1, len(receiving), *extra), receiving)

    def add(self, values: Floats, amounts: Floats) -> None:
        extra = values.shape[1:]
        block = values.reshape(self.shape + extra)  # splitting one axis never copies
        block += amounts.reshape(self.margin + extra)


class RaggedFibers:
    """Fibers of any lengths. Those of one length are summarised together."""

    def __init__(self, parent: Ints) -> None:
        self.parent = parent
        lengths = np.bincount(parent)
        starts = np.cumsum(lengths) - lengths
        members = np.argsort(parent, kind="stable")
        self.blocks = []
        for length in np.unique(lengths):
            fibers = np.flatnonzero(lengths == length)
            self.blocks.append((fibers, members[starts[fibers] + np.arange(length)[:, None]]))

    def summarise(self, values: Floats, receiving: Floats, summary: SummaryFunction) -> Floats:
        amounts = np.empty((len(receiving), *values.shape[1:]))
        for fibers, members in self.blocks:
            amounts[fibers] = summary(values[members], receiving[fibers])
        return amounts

    def add(self, values: Floats, amounts: Floats) -> None:
        values += amounts[self.parent]


def parent_of(design: Design, source: Line, target: Line) -> Ints:
    """For each entry of the source, the entry of the target that its fiber is swept into."""
    return design.entry_of(target)[design.example_of(source)]


def fibers_of(design: Design, source: Line, target: Line) -> GridFibers | RaggedFibers:
    """The fibers along which one line is swept into another."""
    if not design.is_grid:
        return ragged_fibers(design, source, target)

    def build() -> GridFibers:
        shape = [design.shape[axis] for axis in source.axes]
        return GridFibers(shape, [axis in target.axes for axis in source.axes])

    return design.remember(("grid fibers", source.position, target.position), build)


def ragged_fibers(design: Design, source: Line, target: Line) -> RaggedFibers:
    key = "fibers", source.position, target.position
    return design.remember(key, lambda: RaggedFibers(parent_of(design, source, target)))
