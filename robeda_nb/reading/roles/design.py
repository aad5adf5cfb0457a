"""Among the columns of a design, tell treatments from blocks, replicates and positions."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from robeda_nb.base.text import listing
from robeda_nb.reading.names import GROUPING_KINDS, NUMBERING
from robeda_nb.reading.roles import cast as role
from robeda_nb.reading.roles.cast import Cast
from robeda_nb.reading.roles.structure import (
    LOST_SHARE,
    Variable,
    are_linked,
    balances,
    cell_count,
    cells_of,
    determine,
    shortfall,
    tell_rows_apart,
    without,
)

MOST_SEARCHED = 12  # columns, past which their pairs and subsets are not searched
MOST_KINDS = 4
_INNER_KINDS = ("repeat", "reading")
_COUNTING_KINDS = (*_INNER_KINDS, "order", "container", "position", NUMBERING)


class Arrangement:
    """The columns of a design, and their roles so far. `keeps_all` if the user named them."""

    def __init__(self, variables: Sequence[Variable], cast: Cast, keeps_all: bool = False) -> None:
        self.variables, self.cast, self.keeps_all = list(variables), cast, keeps_all

    def having(self, *roles: str) -> list[Variable]:
        return [each for each in self.variables if self.cast.role(each.name) in roles]

    def guessed(self, *roles: str) -> list[Variable]:
        return [each for each in self.having(*roles) if not self.cast.is_chosen(each.name)]

    def give(self, variable: Variable, given: str, reason: str) -> None:
        if given in (role.TREATMENT, role.BLOCK) or not self.keeps_all:
            self.cast.give(variable.name, given, reason)

    @property
    def treatments(self) -> list[Variable]:
        return self.having(role.TREATMENT, role.NESTED)

    @property
    def blocks(self) -> list[Variable]:
        return self.having(role.BLOCK)

    def constant_in(self, unit: Sequence[Variable]) -> list[Variable]:
        """The treatments that were applied to whole units, if a unit has several rows."""
        if tell_rows_apart(unit):
            return []
        return [each for each in without(self.treatments, *unit) if determine(unit, each)]


def assign(design: Arrangement) -> None:
    """Refine the roles of columns that were all taken as treatments or positions."""
    _by_name(design)
    _keep_a_treatment(design)
    _leave_out_duplicates(design)
    if design.treatments and len(design.variables) <= MOST_SEARCHED:
        _find_units(design)
        _leave_out_combinations(design)
        _find_grid(design)
    if design.treatments:
        _weigh_positions(design)
        _find_replicates(design)
    _leave_out_duplicates(design)  # a position may have turned out to be the blocks again


def _by_name(design: Arrangement) -> None:
    for each in design.guessed(role.TREATMENT):
        others = without(design.variables, each)
        adds_nothing = tell_rows_apart(others)
        if each.is_named("sub_plot") and adds_nothing:
            design.give(each, role.RUN_LABEL, "It numbers the parts of each plot.")
        elif each.is_named("occasion") and adds_nothing and not design.constant_in([each]):
            design.give(each, role.BLOCK, "It is named like an occasion, and is not crossed.")
        elif _is_block_by_name(each, others):
            design.give(each, role.BLOCK, "It is named like a block, a row or a subject.")


def _is_block_by_name(variable: Variable, others: Sequence[Variable]) -> bool:
    if variable.is_named(
        "whole_plot", "sub_plot"
    ):  # it may name the plots, or else their treatment
        kinds = ("block", "replicate", "container", "whole_plot")
        around = [each for each in others if each.is_named(*kinds) and each.size > 1]
        plots = [variable, *around]
        held = [each for each in without(others, *around) if not each.is_named("sub_plot")]
        return not tell_rows_apart(plots) and any(
            determine(plots, each) and not determine(around, each) for each in held
        )
    if variable.is_named("position"):
        return variable.is_serial
    if variable.is_named("repeat"):  # such as a sample with a label of its own, measured twice
        is_within = any(variable.size > o.size and determine([variable], o) for o in others)
        return is_within and not tell_rows_apart([variable])
    if variable.is_named("subject", "container") and _are_kinds(variable, others):
        return False
    return variable.is_named(*GROUPING_KINDS)


def _are_kinds(variable: Variable, others: Sequence[Variable]) -> bool:
    """Whether a few words such as cat and dog, crossed and repeated, name kinds and not units."""
    are_words = all(len(str(x)) > 1 and str(x).isalpha() for x in variable.levels)
    if not are_words or variable.size > MOST_KINDS or not others:
        return False
    is_crossed = shortfall([variable], others) <= LOST_SHARE
    return is_crossed and not tell_rows_apart([variable, *others])


def _keep_a_treatment(design: Arrangement) -> None:
    """If only blocks or positions are left, then they are what is compared."""
    if design.treatments:
        return
    candidates = [each for each in design.guessed(role.POSITION) if each.counts.min() > 1]
    candidates = candidates or design.guessed(role.BLOCK)
    outermost = [
        each
        for each in candidates
        if not any(each.size > o.size and determine([each], o) for o in candidates)
    ]
    unnamed = [each for each in outermost if not each.is_named("replicate", "subject", "container")]
    for each in unnamed or outermost[:1]:
        design.give(each, role.TREATMENT, "Nothing else is there to compare.")


def _leave_out_duplicates(design: Arrangement) -> None:
    """Of two columns that sort the rows alike, keep the one that says more."""

    def worth(each: Variable) -> tuple[bool, bool, bool, bool]:
        is_bare = each.is_serial and not each.kinds and len(design.treatments) > 1
        is_treatment = each in design.treatments
        is_block = not is_treatment and each.is_named("block", "replicate", "subject")
        is_covariate = each.numbers is not None and bool(design.constant_in([each]))
        is_kept = is_treatment and not (is_bare or is_covariate or each.is_named("measure"))
        return is_kept, is_block, not is_bare, each.numbers is None

    for each in sorted(design.guessed(*role.FACTORS), key=worth):
        others = without(design.having(*role.FACTORS), each)
        twins = [other for other in others if _are_twins(each, other)]
        if others and each.size == 1:
            design.give(each, role.UNUSED, role.CONSTANT)
        elif twins and not _numbers_plots_in_blocks(each, twins[0], design):
            # Two columns of few levels may be different things that were changed together.
            is_synonym = each.size > 2 and (each in design.treatments or twins[0] in design.blocks)
            reason = f"It sorts the rows just as {twins[0].name} does."
            design.give(each, role.RUN_LABEL if is_synonym else role.UNUSED, reason)


def _are_twins(one: Variable, other: Variable) -> bool:
    return one.size == other.size and bool((one.codes == other.codes).all())


def _numbers_plots_in_blocks(one: Variable, other: Variable, design: Arrangement) -> bool:
    """Whether they are a treatment and its whole plots, which have the same order in each block."""
    for plots, treatment in ((one, other), (other, one)):
        blocks = without(design.blocks, plots)
        is_named = plots in design.blocks and plots.is_named("container", "whole_plot")
        if is_named and blocks and treatment in design.constant_in([plots, *blocks]):
            return True
    return False


def _find_units(design: Arrangement) -> None:
    """A column that holds one level of a treatment, and is no treatment itself, names units."""
    for each in design.guessed(role.TREATMENT, role.BLOCK):
        held = design.constant_in([each])
        if held and (each in design.blocks or _looks_like_units(each, held, design)):
            names = listing(treatment.name for treatment in held)
            design.give(each, role.BLOCK, f"It names units that each had one level of {names}.")


def _looks_like_units(variable: Variable, held: Sequence[Variable], design: Arrangement) -> bool:
    """Whether they lie in blocks, or each is split once among the other treatments."""
    if variable.is_named("treatment") or _is_combination(variable, design):
        return False
    if any(determine([variable], block) for block in design.blocks):
        return True
    within = without(design.treatments, variable, *held)
    is_split_once = tell_rows_apart([variable, *within])
    return is_split_once and shortfall([variable], within) <= LOST_SHARE


def _is_combination(variable: Variable, design: Arrangement) -> bool:
    """Whether it only names the combinations of two or more treatments."""
    parts = [each for each in without(design.treatments, variable) if determine([variable], each)]
    return len(parts) > 1 and cell_count(parts) == variable.size


def _leave_out_combinations(design: Arrangement) -> None:
    for each in design.guessed(role.TREATMENT, role.BLOCK):
        if not _is_combination(each, design):
            continue
        parts = [o for o in without(design.treatments, each) if determine([each], o)]
        if all(are_linked(*pair) for pair in combinations(parts, 2)):
            names = listing(part.name for part in parts)
            design.give(each, role.RUN_LABEL, f"It only names the combinations of {names}.")
        elif each in design.treatments:  # as when a control has no level of either
            for part in parts:
                design.give(part, role.UNUSED, f"It is part of {each.name}, and is not crossed.")


def _find_grid(design: Arrangement) -> None:
    """Two numberings that tell the rows apart, with treatments scattered over them."""
    numbered = [
        each for each in design.guessed(role.TREATMENT) if each.is_serial and not each.kinds
    ]
    grids = []
    for pair in [*combinations(numbered, 2), *((each,) for each in numbered)]:
        rest = without(design.treatments, *pair)
        axes = pair if len(pair) == 2 else [*pair, *design.blocks]
        is_grid = tell_rows_apart(axes) and not tell_rows_apart(rest)
        if rest and is_grid and all(_is_unrelated(each, rest) for each in pair):
            grids.append((pair, rest))
    for pair, rest in grids:
        is_square = len(rest) > 1 and cell_count(rest) == pair[0].size == pair[-1].size
        is_scattered = not all(balances(each, rest) for each in pair)
        if shortfall(rest) <= LOST_SHARE and (is_scattered or (is_square and len(pair) == 2)):
            for each in pair:
                design.give(each, role.POSITION, "It numbers the places where treatments fell.")
            return


def _is_unrelated(variable: Variable, treatments: Sequence[Variable]) -> bool:
    holds_one = any(determine([variable], each) for each in treatments)
    return not holds_one and not determine(treatments, variable)


def _weigh_positions(design: Arrangement) -> None:
    """Rows and columns are blocks if the treatments were balanced over them."""
    for each in design.guessed(role.POSITION):
        is_linked = all(are_linked(each, block) for block in design.blocks)
        if 1 < each.size < len(each.codes) and is_linked and balances(each, design.treatments):
            design.give(each, role.BLOCK, "The treatments are balanced over it.")


def _find_replicates(design: Arrangement) -> None:
    """Numberings that start again in each group, and mean nothing from one to the next."""

    def outwards(each: Variable) -> tuple[bool, bool]:
        return not each.is_named(*_INNER_KINDS), each.is_named("container")

    for each in sorted(design.guessed(role.TREATMENT, role.BLOCK), key=outwards):
        is_counter = each.is_named(*_COUNTING_KINDS, "replicate", "subject")
        treatments, blocks = without(design.treatments, each), without(design.blocks, each)
        # Plots that are numbered by their treatment say nothing until they are paired with a block.
        blocks = [b for b in blocks if not any(_are_twins(b, other) for other in treatments)]
        if not (is_counter and (each.numbers is not None or each.is_serial) and treatments):
            continue
        names_units = design.constant_in([each]) or (
            design.constant_in([each, *blocks]) and not design.constant_in(blocks)
        )
        if names_units:
            continue
        if tell_rows_apart([*treatments, *blocks]) and blocks and not balances(each, treatments):
            if each.is_named(*_COUNTING_KINDS):
                design.give(each, role.RUN_LABEL, "It numbers the rows within each block.")
        elif _numbers_repeats(each, treatments, blocks):
            design.give(each, role.REPLICATE, "It numbers the repeats within each group.")


def _numbers_repeats(
    variable: Variable, treatments: Sequence[Variable], blocks: Sequence[Variable]
) -> bool:
    groups = [*treatments, *blocks]
    if not variable.is_serial or tell_rows_apart(groups):
        return False
    is_innermost = tell_rows_apart([variable, *groups])
    if variable.is_named("container"):
        return not is_innermost or bool(blocks)
    if variable.is_named(*_INNER_KINDS):
        return is_innermost
    if not is_innermost or variable.is_named("order") or not _counts_from_one(variable, groups):
        return False
    is_ragged = shortfall([variable], groups) > LOST_SHARE
    is_in_units = bool(blocks) and all(determine(blocks, each) for each in treatments)
    return is_ragged or is_in_units or (bool(blocks) and variable.is_named("replicate"))


def _counts_from_one(variable: Variable, groups: Sequence[Variable]) -> bool:
    """Whether nearly every group holds the numbers from 1 to its size."""
    cells = cells_of(groups)
    numbers = variable.codes + 1 if variable.numbers is None else variable.numbers
    return bool(np.mean(numbers > np.bincount(cells)[cells]) <= LOST_SHARE / 4)
