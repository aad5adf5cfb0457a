"""Which tables of pure noise get a solid diamond: the recipe's later stages, for many at once."""

from collections.abc import Mapping
from itertools import groupby

import numpy as np

from robeda_nb.base.arrays import Bools, Floats, Ints
from robeda_nb.classical.means import degrees_of_freedom
from robeda_nb.outliers.flags import winsorized
from robeda_nb.robust.bands import FAR, reach_of
from robeda_nb.robust.downsweep import candidates_for, depth
from robeda_nb.sweeps.moves import State, carry_out
from robeda_nb.sweeps.schedules import schedule_for
from robeda_nb.sweeps.statistics import mean
from robeda_nb.tables.design import Design, Line


def has_far_exotic(
    design: Design, polished: State, exotics: Mapping[Line, Bools], winsorize: float
) -> Bools:
    """The design is complete and has no replicates. Each array has a column for each table."""
    inner, supplements = [values.copy() for values in polished], {}
    for line, is_exotic in exotics.items():
        inner[line.position] = winsorized(polished[line.position], is_exotic, winsorize)
        supplements[line] = polished[line.position] - inner[line.position]
    for plans in schedule_for(design, "longest").rounds:
        for plan in plans:
            carry_out(design, inner, plan, mean)

    df = degrees_of_freedom(design)
    error = _downswept_error(design, inner, df)
    has_far = np.zeros(len(error), dtype=bool)
    for line, is_exotic in exotics.items():
        sizes = np.abs(inner[line.position] + supplements[line])
        limit = FAR * reach_of(design, error * df[line.position])
        has_far |= (is_exotic & (sizes > limit)).any(axis=0)
    return has_far


def _downswept_error(design: Design, inner: State, own_df: Ints) -> Floats:
    """The last line's mean square in each table, once the rule of two has pooled the others."""
    count = inner[0].shape[1]
    lines = [line for line in design.lines if own_df[line.position]]
    ss = {line: len(design.values) * np.square(inner[line.position]).mean(axis=0) for line in lines}
    df = {line: np.full(count, own_df[line.position]) for line in lines}
    for _, level in groupby(lines[:-1], key=depth):
        standing = {line: ss[line] / df[line] for line in lines}
        for line in level:
            rivals = candidates_for(line, lines)
            theirs = np.array([standing[rival] for rival in rivals])
            is_pooled, largest = standing[line] < 2 * theirs.max(axis=0), theirs.argmax(axis=0)
            for place, rival in enumerate(rivals):
                joins = is_pooled & (largest == place)
                ss[rival][joins] += ss[line][joins]
                df[rival][joins] += df[line][joins]
    return ss[lines[-1]] / df[lines[-1]]
