"""What the data show, at a stated error rate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.errors import suggestion
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import listing
from robeda_nb.inference.analysis import Analysis, Choices
from robeda_nb.inference.choice import model_for
from robeda_nb.inference.model import Axes, term_name
from robeda_nb.inference.phrases import Phrases
from robeda_nb.inference.sentences import model_in_words, sentences_for
from robeda_nb.inference.term_words import MOST_DESCRIBED
from robeda_nb.tables.design import UnknownTerm
from robeda_nb.tables.labels import row_index

_SUSPECT_COLUMNS = ("value", "expected", "p", "group")


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Result):
    """The `sentences`, and the `suspects`, `tests`, `means` and `power` behind them.

    `places` says where each row of the input stands in its file, if it came from one, and
    `blocks` which of the factors were read as blocks.
    """

    analysis: Analysis
    places: Sequence[str] = ()
    blocks: Sequence[str] = ()

    @property
    def phrases(self) -> Phrases:
        return Phrases(self.analysis, self.places, self.blocks)

    @property
    def description(self) -> str:
        """The model, in words."""
        return model_in_words(self.phrases)

    @cached_property
    @shows_progress
    def sentences(self) -> tuple[str, ...]:
        """The answer in plain words, the most important first."""
        return sentences_for(self.phrases)

    @property
    @shows_progress
    def suspects(self) -> pd.DataFrame:
        """Indexed like the input's rows: the levels, value, expected, p and group.

        Rows that share a group are rivals: the data cannot tell which of them is wrong.
        """
        analysis, design = self.analysis, self.analysis.model.design
        groups = analysis.search.groups
        members = analysis.search.suspects
        at = np.array([each.position for each in members], dtype=int)
        columns: dict[str, Any] = {}
        for name, levels, codes in zip(design.factors, design.levels, design.codes, strict=True):
            heading = f"{name} (level)" if name in _SUSPECT_COLUMNS else name
            columns[heading] = [levels[code] for code in codes[at]]
        numbers = (
            design.values[at],
            analysis.scale.back(np.array([each.expected for each in members], dtype=float)),
            np.array([each.p for each in members], dtype=float),
            np.array([i for i, group in enumerate(groups, 1) for _ in group.members], dtype=int),
        )
        columns |= dict(zip(_SUSPECT_COLUMNS, numbers, strict=True))
        return pd.DataFrame(columns, row_index(design)[np.flatnonzero(design.observed)[at]])

    @property
    @shows_progress
    def tests(self) -> pd.DataFrame:
        """By term: df, f, p, p_all (with nothing set aside) and verdict."""
        analysis = self.analysis
        rows = [
            (test.df, test.f, test.p, analysis.whole.tests[term].p, analysis.verdicts[term])
            for term, test in analysis.tests.items()
        ]
        names = [term_name(analysis.model.design, term) for term in analysis.tests]
        columns = ["df", "f", "p", "p_all", "verdict"]
        return pd.DataFrame(rows, pd.Index(names, name="term"), columns)

    @shows_progress
    def means(self, term: str) -> pd.DataFrame:
        """By level, or by cell for "a:b": estimate, low, high and letters.

        The means are adjusted for the other terms. Two that share a letter are not shown to differ.
        """
        return self.analysis.means(self._axes(term)).table

    def _axes(self, name: object) -> Axes:
        model = self.analysis.model
        terms = {term_name(model.design, term): term for term in model.terms}
        wanted = sorted(part.strip(" `") for part in str(name).split(":"))
        for known, term in terms.items():
            if name == known or wanted == sorted(self.phrases.factors(term)):
                return term
        raise UnknownTerm(
            f'There are no means for "{name}". The terms are {listing(terms, most=20)}.'
            + suggestion(name, terms)
        )

    @property
    @shows_progress
    def power(self) -> float:
        """The power of the response to analyse: 1 unless another is suggested or was asked for.

        Zero stands for the logarithm.
        """
        return (self.analysis.better or self.analysis).scale.power

    @property
    @shows_progress
    def notes(self) -> tuple[str, ...]:
        analysis, choices = self.analysis, self.analysis.choices
        rates = (
            f"p is the chance that noise alone would give so strong a sign. Some evidence means p "
            f"below {choices.alpha:g}; clear evidence allows too for the number of terms tested. "
            f"If nothing is wrong and the noise is even and bell-shaped, at most about "
            f"{100 * choices.false_alarm:g}% of data sets get a suspect."
        )
        notes = [rates, *analysis.model.design.notes, *analysis.fit.notes]
        if analysis.model.design.errors:
            notes.append("Single values are checked, but whole units are not.")
            if analysis.scale.power != 1:
                notes.append("Any values that were filled in are given on the new scale.")
        elif nested := [term for term in analysis.model.terms if analysis.nests(term)]:
            notes.append(
                f"The levels of {self.phrases.term(nested[-1])} are taken as chosen. If they are a "
                "sample of many, such as plots or animals, move them into Error() in the formula."
            )
        if analysis.better:
            notes.append(f"To analyse the suggested scale, give power={self.power:g}.")
        return tuple(notes)

    def with_choices(self, **changes: Any) -> "Findings":
        """The same data with other arguments."""
        return replace(self, analysis=self.analysis.with_choices(**changes))

    def _summary(self) -> Summary:
        analysis, tables = self.analysis, {}
        if analysis.tests:
            tables["Tests"] = self.tests
        if analysis.search.groups:
            tables["Suspects"] = self._suspects_to_show()
        for term in self.phrases.leading_terms[:MOST_DESCRIBED]:
            name = term_name(analysis.model.design, term)
            tables[f"Means by {name}"] = analysis.means(term).table
        keys = ["p_all is with nothing set aside."] if analysis.tests else []
        if analysis.leading_terms:
            keys.append(
                f"Low to high is a {self.phrases.confidence} interval for a mean. Means that share "
                "a letter are not shown to differ."
            )
        notes = [" ".join(keys), *self.notes] if keys else self.notes
        return Summary(self.description, tables, notes, self.sentences)

    def _suspects_to_show(self) -> pd.DataFrame:
        table, design = self.suspects, self.analysis.model.design
        if self.places:
            positions = [each.position for each in self.analysis.search.suspects]
            rows = np.flatnonzero(design.observed)[positions]
            return table.set_axis(pd.Index([self.places[row] for row in rows], name="in the file"))
        if design.given_index is None:  # the index is the levels
            return table[list(_SUSPECT_COLUMNS)]
        return table


@shows_progress
def findings(
    data: Any,
    formula: str | None = None,
    *,
    alpha: float = 0.05,
    false_alarm: float = 0.02,
    seed: int = 0,
    power: float = 1,
    set_aside: bool = True,
) -> Findings:
    """Is any value wrong, which factors matter, which level is highest, and how sure is that?

    Parameters
    ----------
    data, formula
        As for `polish`. For a split plot or subsamples, name the units as in
        ``"yield ~ variety*nitrogen + Error(block/variety)"``.
    alpha
        The level of the tests. Intervals have the confidence 1 - alpha.
    false_alarm
        The share of data sets with nothing wrong in which some value is called suspect.
    seed
        For the simulations that set the limits. The same seed always gives the same answer.
    power
        Analyse this power of the response, with 0 for its logarithm. Means and expected values
        are still given in the data's own units.
    set_aside
        False names the suspects but leaves them in the tests and the means.
    """
    choices = Choices(alpha, false_alarm, seed, power, set_aside)
    analysis = Analysis(model_for(data, formula, seed), choices)
    analysis.check()
    return Findings(analysis)
