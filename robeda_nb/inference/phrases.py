"""Levels, terms, observations and numbers, in the data's own names."""

import math
import re
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from robeda_nb.base.text import MINUS, cell_name, listing, number, trimmed
from robeda_nb.inference.analysis import Analysis
from robeda_nb.inference.comparisons import Means
from robeda_nb.inference.model import CURVATURE, Axes
from robeda_nb.inference.two_level import TwoLevel
from robeda_nb.tables.labels import row_index
from robeda_nb.tables.numbers import parts

MOST_LEVELS = 8  # an observation with more factors than this is found by its run or line
UNNAMED = "value"  # what the response of a plain table is called


@dataclass(frozen=True)
class Phrases:
    """`places` says where each row of the input stands in its file, if it came from one."""

    analysis: Analysis
    places: Sequence[str] = ()
    blocks: Collection[str] = ()

    @property
    def leading_terms(self) -> list[Axes]:
        """Those with evidence, the strongest first, but any known blocks last."""
        return sorted(self.analysis.leading_terms, key=self.is_of_blocks)

    def is_of_blocks(self, term: Axes) -> bool:
        return any(self.analysis.model.design.factors[axis] in self.blocks for axis in term)

    @property
    def response(self) -> str:
        name = self.analysis.model.design.response
        return "the value" if name == UNNAMED else name

    @property
    def of_response(self) -> str:
        """' of yield', to follow the word 'values'."""
        return "" if self.analysis.model.design.response == UNNAMED else f" of {self.response}"

    @property
    def confidence(self) -> str:
        return f"{100 * (1 - self.analysis.choices.alpha):g}%"

    def factors(self, axes: Iterable[int]) -> list[str]:
        return [self.analysis.model.design.factors[axis] for axis in axes]

    def term(self, term: Axes) -> str:
        """'material', 'the interaction of material and temperature', or 'plot within field'."""
        if term == CURVATURE:
            return "curvature"
        if outer := self.analysis.nests(term):
            inner = listing(self.factors(axis for axis in term if axis not in outer))
            return f"{inner} within {listing(self.factors(outer))}"
        if len(term) == 1:
            return self.factors(term)[0]
        kind = "interaction" if self.is_interaction(term) else "combination"
        return f"the {kind} of {listing(self.factors(term), most=12)}"

    def is_interaction(self, term: Axes) -> bool:
        terms = self.analysis.model.design.terms
        has_margin = any(set(other) < set(term) for other in terms)
        return has_margin and not self.analysis.nests(term)

    def terms(self, terms: Sequence[Axes], joiner: str = "and") -> str:
        """Several terms. More than one interaction are named briefly, and many only counted."""
        interactions = [term for term in terms if self.is_interaction(term)]
        if len(interactions) < 2:
            return listing(map(self.term, terms), joiner, most=5)
        names = [self.term(term) for term in terms if term not in interactions]
        short = listing(map(self.analysis.model.design.term_name, interactions))
        if len(interactions) > 3 or len(short) > 40:
            return listing([*names, f"{len(interactions):,} interactions"], joiner, most=6)
        return listing([*names, f"the interactions {short}"], joiner, most=6)

    def level(self, axis: int, level: Hashable) -> str:
        """'material 2', but 'A = −1' where a space alone would be hard to read."""
        design = self.analysis.model.design
        if re.fullmatch(rf"{re.escape(design.factors[axis])}[ _]?\d+", str(level), re.IGNORECASE):
            return str(level)  # it names its factor already, as Week4 does
        is_signed = any(str(each).startswith((MINUS, "-", "+")) for each in design.levels[axis])
        joiner = " = " if is_signed or len(design.factors[axis]) <= 2 else " "
        return design.factors[axis] + joiner + level_text(level)

    def cell(self, term: Axes, place: int) -> str:
        """One of a term's means: 'material 2 with temperature 15'."""
        label = self.analysis.model.groups(term)[0][place]
        if term == CURVATURE:
            return f"the {label}"
        first, *rest = map(self.level, term, parts(label))
        return f"{first} with {listing(rest, most=12)}" if rest else first

    def any_of(self, term: Axes, places: Sequence[int]) -> str:
        """Some of a term's means, with a factor's name said once: 'variety Trebi or Velvet'."""
        first, *rest = (self.cell(term, place) for place in places)
        if len(term) == 1 and term != CURVATURE:
            factor = self.analysis.model.design.factors[term[0]]
            labels = [level_text(self.analysis.model.groups(term)[0][place]) for place in places]
            if first == f"{factor} {labels[0]}":
                rest = labels[1:]
        return listing([first, *rest], "or")

    def levels(self, position: int, axes: Axes = ()) -> str:
        """An observation's levels of some factors, or else of them all."""
        design = self.analysis.model.design
        axes, codes = axes or tuple(range(len(design.factors))), design.codes[:, position]
        named = ", ".join(self.level(i, design.levels[i][codes[i]]) for i in axes[:MOST_LEVELS])
        return f"{named}, ..." if len(axes) > MOST_LEVELS else named

    def place(self, position: int) -> str:
        """Where to look for an observation, if there is more to say than its levels."""
        model = self.analysis.model
        row = int(np.flatnonzero(model.design.observed)[position])
        is_run = isinstance(model, TwoLevel) or len(model.design.factors) > MOST_LEVELS
        places = [f"run {row + 1}"] if is_run else []
        if self.places:
            places.append(self.places[row])
        elif model.design.is_replicated and not places:
            places.append(f"row {cell_name(row_index(model.design)[row])}")
        return ", ".join(places)

    def value(self, position: int) -> str:
        return exactly(float(self.analysis.model.design.values[position]))

    def observation(self, position: int) -> str:
        """'450 at material 1, temperature 15 (line 4)'."""
        place = self.place(position)
        return f"{self.value(position)} at {self.levels(position)}" + (
            f" ({place})" if place else ""
        )

    def expected(self, expected: float) -> str:
        """A value that the rest imply, given on the scale of the analysis: 'about 45'."""
        analysis = self.analysis
        value = float(analysis.scale.back(np.array(expected)))
        if math.isinf(value):
            return "more than the scale can hold"
        typical = np.delete(analysis.model.design.values, analysis.aside)
        step = max(analysis.rounding.step, float(np.std(typical)) / 30) or abs(value) / 1000 or 1.0
        return "about " + number(value, max(0, -math.floor(math.log10(step) + 1e-9)))


def level_text(level: Hashable) -> str:
    if isinstance(level, Real) and float(level) < 0:
        return MINUS + str(level)[1:]
    return str(level).removesuffix(" 00:00:00")


def exactly(value: float) -> str:
    """A value of the data, as it was most likely typed."""
    text = f"{value:.12g}" if len(f"{value:.12g}") <= 12 else trimmed(value)
    return MINUS + text[1:] if text.startswith("-") else text


def roughly(value: float) -> str:
    """A size, to two figures."""
    return trimmed(float(f"{value:.2g}"))


def decimals_of(means: Means) -> int | None:
    """Enough decimals to give the narrowest interval's reach to two figures."""
    known = np.isfinite(means.estimate)
    estimate = means.estimate[known]
    reach = np.minimum(means.high[known] - estimate, estimate - means.low[known])
    reach = reach[np.isfinite(reach) & (reach > 0)]
    return max(0, 1 - math.floor(math.log10(reach.min()))) if reach.size else None
