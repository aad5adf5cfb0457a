"""Sarmad's polish for many tables at once, one in each column."""

from functools import partial

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.sweeps.moves import State, carry_out
from robeda_nb.sweeps.polish import AT_REST, MAX_CYCLES
from robeda_nb.sweeps.schedules import centring, schedule_for
from robeda_nb.sweeps.statistics import median, ne_median
from robeda_nb.tables.design import Design
from robeda_nb.tables.numbers import spread


def unswept(design: Design, tables: Floats) -> State:
    """Working arrays with a column for each table."""
    margins = [np.zeros((design.size(line), tables.shape[1])) for line in design.lines[:-1]]
    return [*margins, tables.copy()]


def polished_residuals(design: Design, tables: Floats, zero: Floats) -> Floats:
    """The residuals of the averaged NE-median polish. A table drops out once it is at rest.

    The NE-median never looks at the receiving entry, so the other lines need not be swept.
    """
    plans = [p for p in schedule_for(design, "averaged").rounds[0] if p.pairs[0][0].is_last]
    state, residuals = unswept(design, tables), np.empty_like(tables)
    carry_out(design, state, centring(design), median)
    moving, at_rest = np.arange(tables.shape[1]), AT_REST * spread(tables)
    for _ in range(MAX_CYCLES):
        summary = partial(ne_median, zero=zero[moving])
        moves = [move for plan in plans for move in carry_out(design, state, plan, summary)]
        still = np.max([np.abs(m.amounts).max(axis=0) for m in moves], axis=0) > at_rest[moving]
        residuals[:, moving] = state[-1]
        if not still.any():
            break
        if not still.all():
            moving, state = moving[still], [values.compress(still, axis=1) for values in state]
    return residuals
