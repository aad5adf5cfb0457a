"""A formula that the data can fit, put together from the roles."""

from collections.abc import Sequence
from functools import cache, cached_property
from itertools import combinations

import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import listing
from robeda_nb.classical.means import degrees_of_freedom
from robeda_nb.classical.strata import balanced
from robeda_nb.reading.models.terms import (
    MAIN,
    Terms,
    chains_of,
    fullest_terms,
    joined,
    two_level_terms,
    usual_terms,
)
from robeda_nb.reading.models.units import Unit, blocks_and_units, error_text
from robeda_nb.reading.questions import ask
from robeda_nb.reading.roles import cast as role
from robeda_nb.reading.roles.centres import centres_of
from robeda_nb.reading.roles.design import Arrangement
from robeda_nb.reading.roles.structure import Variable, are_linked, cells_of, tell_rows_apart
from robeda_nb.tables.build import design_of
from robeda_nb.tables.formula import quoted
from robeda_nb.tables.limits import MOST_FACTORS


class Proposal:
    """The model for one response. `design` has a variable for each column, row for row."""

    def __init__(self, data: pd.DataFrame, response: str, design: Arrangement) -> None:
        self.response = response
        centres = centres_of(design.treatments)
        self.has_centres = centres is not None
        if centres:  # they add a test of curvature, and take no part in the other terms
            data = data[~centres.rows]
            design = Arrangement(
                [each.only(~centres.rows) for each in design.variables], design.cast
            )
        self.data, self.design = data, design
        self.blocks, self.units = blocks_and_units(design)
        self.chains = chains_of(design.treatments, self._parents())
        self.refused_units: list[Unit] = []
        if self.units and not self.can_have_error(self.units):
            self.units, self.refused_units = [], self.units
        is_in_sites = len(self.blocks) == 1 and set(self.blocks[0]) & set(design.treatments)
        if is_in_sites and not self.units and self.can_have_error(self.blocks):
            self.units, self.blocks = self.blocks, []  # so that sites are judged against blocks

    def _parents(self) -> dict[Variable, Variable]:
        """A column that is said to be nested lies within the treatment before it."""
        treatments, parents = self.design.treatments, {}
        for each in self.design.having(role.NESTED):
            outer = treatments[: treatments.index(each)][-1:]
            outer = outer or self.design.having(role.TREATMENT)[:1]
            if not outer:
                raise InputError(f'"{each.name}" needs a treatment to be nested in (roles=).')
            parents[each] = outer[0]
        return parents

    @cached_property
    def terms(self) -> Terms:
        treatments = self.design.treatments
        is_two_way = len(self.chains) == 2 == len(treatments) and tell_rows_apart(treatments)
        if is_two_way and not self.has_centres:
            return Terms(usual_terms(self.chains, MAIN))
        is_whole = self.data[self.response].notna().all() or not tell_rows_apart(treatments)
        if is_whole and len(self.chains) == len(treatments):
            blocks = [cells_of(block) for block in self.blocks if not set(block) & set(treatments)]
            if terms := two_level_terms(treatments, blocks):
                return terms
        return fullest_terms(self.chains, cache(self._df))

    def _df(self, text: str) -> Sequence[int]:
        try:
            design = design_of(self.data, self._written(text, self.blocks))
            return degrees_of_freedom(design).tolist()
        except InputError:
            return []  # too large, or `formula` will give the reason

    def can_have_error(self, units: Sequence[Unit]) -> bool:
        try:
            formula = self.with_units(units, usual_terms(self.chains, MAIN))
            balanced(design_of(self.data, formula, strata=True))
        except InputError:
            return False
        return not self.has_centres

    @property
    def formula(self) -> str:
        """The fullest that fits. A design that cannot be analysed is refused here."""
        treatments = self.design.treatments
        if self.has_centres and any(each.size > 2 for each in self.design.blocks):
            names = [each.name for each in self.design.blocks]
            raise ask(
                f"Centre points in more than two blocks are not handled. Without {listing(names)}, "
                "differences between the blocks pass for noise or for effects. Leave them out?",
                self.design.cast.choice("Leave out the blocks", dict.fromkeys(names, role.UNUSED)),
            )
        formula = self.with_terms(self.terms.text)
        is_screening = all(each.size == 2 for each in treatments)
        if not (is_screening and len(treatments) > MOST_FACTORS):
            self._check(formula)
        return formula

    def _check(self, formula: str) -> None:
        """Treatments may fall apart into groups, as when a control has no dose."""
        try:
            design_of(self.data, formula, strata=True)
        except InputError:
            treatments = self.design.guessed(role.TREATMENT)
            apart = [pair for pair in combinations(treatments, 2) if not are_linked(*pair)]
            if not apart:
                raise
            outer, inner = (each.name for each in apart[0])
            answer = self.design.cast.choice
            raise ask(
                f"Some levels of {outer} and {inner} occur only with each other, as a control's "
                "would, so the two cannot be crossed. How should they be compared?",
                answer(f"Compare {inner} within each {outer}", {inner: role.NESTED}),
                answer(f"Leave out {inner}", {inner: role.UNUSED}),
                answer(f"Leave out {outer}", {outer: role.UNUSED}),
            ) from None

    def with_terms(self, text: str) -> str:
        """The formula with these terms for the treatments."""
        if self.units:
            return self.with_units(self.units, text)
        fixed = [(*self.design.constant_in(unit), *unit) for unit in self.refused_units]
        return self._written(text, [*self.blocks, *(tuple(dict.fromkeys(u)) for u in fixed)])

    def with_units(self, units: Sequence[Unit], text: str) -> str:
        return self.with_error(text, *error_text(self.blocks, units))

    def with_error(self, text: str, error: str, blocks: Sequence[Unit] = ()) -> str:
        return f"{self._written(text, blocks)} + Error({error})"

    def _written(self, text: str, blocks: Sequence[Unit]) -> str:
        """Blocks and treatments stand in the order of their columns."""
        order, treatments = self.design.variables, self.design.treatments
        parts = [(order.index(treatments[0]), text)]
        for block in blocks:
            if any(block == other[:-1] for other in blocks):
                continue  # "outer/inner" will bring it in
            if set(block) & set(treatments):
                parts.append((len(order), joined(block, ":")))
            else:
                parts.append((order.index(block[0]), joined(block, "/")))
        in_order = sorted(parts, key=lambda part: part[0])
        return f"{quoted(self.response)} ~ {' + '.join(part for _, part in in_order)}"
