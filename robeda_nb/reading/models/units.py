"""Blocks, and the units to which treatments were applied: the rest of a formula."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from robeda_nb.reading.models.terms import joined
from robeda_nb.reading.names import BARE_NUMBERING
from robeda_nb.reading.roles import cast as role
from robeda_nb.reading.roles.design import Arrangement
from robeda_nb.reading.roles.structure import (
    SELDOM,
    Variable,
    are_crossed,
    balances,
    cell_count,
    cells_of,
    determine,
    tell_rows_apart,
    without,
)

Unit = tuple[Variable, ...]
SHUFFLES = 200
FILLED_SHARE = 0.9  # of their rectangles that whole plots must fill, so that a few may be lost


def blocks_and_units(design: Arrangement) -> tuple[list[Unit], list[Unit]]:
    """The blocks, each after any columns that it lies within, and the units that have an error."""
    blocks: list[Unit] = []
    units: list[Unit] = []
    for block in sorted(
        design.blocks, key=lambda each: (not _is_complete(each, design), each.size)
    ):
        outer = _outer(block, blocks, design)
        # Its labels may start again in each block, unless they say which block it is in.
        starts_again = [(*each, block) for each in blocks if not _lies_within((block,), each)]
        ways = [(block,), *starts_again]
        if block.is_named("container", "whole_plot"):
            ways.reverse()
        if between := between_subjects(block, design):
            units.append((*between, block))
            continue
        whole = next((unit for unit in ways if design.constant_in(unit)), None)
        if whole is None or (outer and block.is_named("position")):
            blocks.append((*outer, block))
            continue
        if len(whole) > 1 and _is_complete(block, design):  # rows and columns, with split plots
            blocks.append((block,))
        units.append(whole)
    around = tuple(dict.fromkeys(each for block in blocks for each in block))
    units = units or _named_whole_plots(around, design) or _adjacent_plots(around, design)
    return blocks, units + _subsampled(around, units, design)


def between_subjects(block: Variable, design: Arrangement) -> list[Variable]:
    """Treatments such as sex or group, in each level of which the subjects are numbered afresh."""
    between = [each for each in design.treatments if each.is_named("between")]
    is_numbered = block.is_named("subject", BARE_NUMBERING) and not design.constant_in([block])
    if not (is_numbered and between) or tell_rows_apart([*between, block]):
        return []
    return between


def _is_complete(block: Variable, design: Arrangement) -> bool:
    return not block.is_named("container", "whole_plot") and balances(block, design.treatments)


def _outer(block: Variable, blocks: Sequence[Unit], design: Arrangement) -> Unit:
    """What a block lies within, whether its labels say so or start again in each."""
    for outer in reversed(blocks):
        is_within = cell_count([*outer, block]) == block.size
        starts_again = not balances(block, design.treatments) and balances(
            outer[-1], design.treatments
        )
        if (is_within or starts_again) and not tell_rows_apart([*outer, block]):
            return outer
    places = [each for each in design.treatments if each.is_named("environment")]
    if len(places) == len(design.treatments):
        return ()
    if block.is_named("position"):
        return tuple(each for each in places if not each.is_named("year"))
    return tuple(places) if block.is_named("block", "replicate") and not blocks else ()


def _named_whole_plots(around: Unit, design: Arrangement) -> list[Unit]:
    """Treatments that are named for the plots that they were applied to."""
    whole = [each for each in design.treatments if each.is_named("whole_plot")]
    parts = [each for each in design.treatments if each.is_named("sub_plot")]
    if not (around and whole):
        return []
    units = [(*around, *whole, *parts[:count]) for count in range(len(parts) + 1)]
    return [unit for unit in units if not tell_rows_apart(unit)]


def _adjacent_plots(around: Unit, design: Arrangement) -> list[Unit]:
    """Treatments whose plots lie together in every block, as the coordinates show."""
    axes = [
        each for each in design.variables if each.is_named("position") or _is_axis(each, design)
    ]
    treatments = without(design.treatments, *around)
    if not (around and axes) or any(each.numbers is None for each in axes) or len(treatments) < 2:
        return []
    ranks = np.column_stack([pd.Series(each.numbers).rank(method="dense") for each in axes])
    units = [(*around, each) for each in treatments if _lie_together(around, each, ranks)]
    if len(units) == 1 and len(treatments) > 2:  # the whole plots may be split twice
        inner = without(treatments, *units[0])
        units += [(*units[0], each) for each in inner if _lie_together(units[0], each, ranks)]
    return units


def _is_axis(variable: Variable, design: Arrangement) -> bool:
    return design.cast.role(variable.name) == role.POSITION


def _lie_together(around: Unit, treatment: Variable, ranks: np.ndarray) -> bool:
    """Whether its plots fill rectangles, as they seldom would if shuffled within their blocks."""
    cells, blocks = cells_of([*around, treatment]), cells_of(around)

    def fill(places: np.ndarray) -> float:
        groups = pd.DataFrame(places).groupby(cells)
        return float(len(cells) / (groups.max() - groups.min() + 1).prod(axis=1).sum())

    observed = fill(ranks)
    if not FILLED_SHARE <= observed <= 1:
        return False
    generator, in_order = np.random.default_rng(0), np.argsort(blocks, kind="stable")
    shuffled, as_full = ranks.copy(), 0
    for _ in range(SHUFFLES):
        shuffled[in_order] = ranks[np.lexsort([generator.random(len(cells)), blocks])]
        as_full += fill(shuffled) >= observed
    return as_full < SELDOM * SHUFFLES


def _subsampled(around: Unit, units: Sequence[Unit], design: Arrangement) -> list[Unit]:
    """Units that had one treatment each, and were measured several times."""
    replicates = sorted(design.having(role.REPLICATE), key=lambda v: not v.is_named("container"))
    outer = [each for unit in units for each in unit]
    cell = tuple(dict.fromkeys([*around, *outer, *design.treatments]))
    nested = [(*cell, *replicates[:i]) for i in range(1, len(replicates) + 1)]
    is_sampled = any(each.is_named("repeat", "reading") for each in replicates[:1])
    is_of_subjects = any(
        each.is_named("subject", BARE_NUMBERING) for each in cell
    ) and not tell_rows_apart(cell)
    if (around or units) and (is_sampled or is_of_subjects):
        nested.insert(0, cell)
    known = {cell_count(unit) for unit in units}
    return [u for u in nested if not tell_rows_apart(u) and cell_count(u) not in known]


def error_text(blocks: Sequence[Unit], units: Sequence[Unit]) -> tuple[str, list[Unit]]:
    """What goes inside Error(), and the blocks that stay outside it."""
    chain = sorted(dict.fromkeys([*blocks, *units]), key=cell_count)
    if not all(_lies_within(inner, outer) for outer, inner in pairwise(chain)):
        return " + ".join(joined(unit, ":") for unit in units), list(blocks)
    steps: list[str] = []
    seen: set[Variable] = set()
    for unit in chain:
        new = [each for each in unit if each not in seen]
        seen.update(new)
        steps.append(f"({joined(new, ':')})" if len(new) > 1 and steps else joined(new, ":"))
    if len(steps) > 1 and ":" in steps[0]:
        steps[0] = f"({steps[0]})"
    return "/".join(steps), []


def _lies_within(inner: Unit, outer: Unit) -> bool:
    return all(determine(inner, each) for each in outer)


def is_crossed_block(blocks: Sequence[Unit], design: Arrangement) -> bool:
    """Whether there is one kind of block, and each holds every treatment."""
    return len(blocks) == 1 and are_crossed(blocks[0][-1:], design.treatments)
