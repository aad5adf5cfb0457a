"""Ways to find the outliers of a two-way table, set beside a person's own choice."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.errors import InputError, check_choice, check_switch
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import listing
from robeda_nb.classical.least_squares import least_squares
from robeda_nb.classical.means import by_means, degrees_of_freedom
from robeda_nb.outliers.finder import find_suspects
from robeda_nb.outliers.flags import CUTOFFS, Rule, ranked
from robeda_nb.outliers.half_normal import run_above
from robeda_nb.outliers.replacement import Replacement, replacement_at
from robeda_nb.sweeps.polish import polish
from robeda_nb.tables.build import two_way_design
from robeda_nb.tables.design import Design
from robeda_nb.tables.labels import cell_index, find_cells
from robeda_nb.tables.rounding import Rounding

Place = tuple[int, int]
PICKED, NOTHING = "picked", "nothing"
DETECTORS = {
    "half-normal": "the half-normal rule at 1.5, on the residuals of a polish by medians",
    "median-polish": "residuals of a median polish that are over 3 times their usual spread",
    "z": "residuals of a polish by means that are over 3 standard deviations",
    "modified-z": "residuals of a polish by means, over 3.5 times a robust measure of their spread",
    "fences": "raw values that are far above or below the middle half of them all",
}
CALIBRATED = "calibrated"
RULES = {**DETECTORS, CALIBRATED: "the finder of rb.findings, which accuses 2% of clean tables"}


def detector_names(calibrated: bool) -> list[str]:
    """The five published rules, and perhaps ours as a sixth."""
    check_switch("calibrated", calibrated)
    return list(RULES if calibrated else DETECTORS)


def rules_to_show(rules: Iterable[str] | None, calibrated: bool) -> tuple[str, ...]:
    """Those named, in their usual order, or else all."""
    names = detector_names(calibrated)
    if rules is None:
        return tuple(names)
    if isinstance(rules, str) or not isinstance(rules, Iterable):
        rules = [rules]
    wanted = [check_choice("Each of rules", rule, names) for rule in rules]
    if not wanted:
        raise InputError(f"rules is empty. Name at least one of {listing(names, most=len(names))}.")
    return tuple(name for name in names if name in wanted or name == CALIBRATED)


def suspects_of(design: Design) -> list[int]:
    """The positions of the values that the calibrated finder suspects."""
    search = find_suspects(least_squares(design), design.values, Rounding.of(design.values))
    return [each.position for each in search.suspects]


def detect(design: Design, calibrated: bool = False) -> dict[str, list[Place]]:
    """The cells that each detector chooses, by position, the most extreme first."""
    df = max(int(degrees_of_freedom(design)[-1]), 1)

    def by_rule(name: str, values: Floats) -> Ints:
        order, scores = ranked(Rule(name).work(values[:, None], df, design.zero))
        return order[: run_above(scores, CUTOFFS[name])[0], 0]

    by_medians = polish(design)
    sizes = np.abs(by_medians.result.cleaned(design.lines[-1]))
    order = np.argsort(-sizes, kind="stable")
    # A polish forces some residuals to zero, so only the df largest say anything about the noise.
    deviation = np.median(sizes[order[:df]]) / 0.6745
    by_squares = by_means(by_medians.start).entries[-1]
    fibian = polish(design, statistic="fibian", order="longest").result.entries[-1]
    chosen = {
        "half-normal": by_rule("half-normal", fibian),
        "median-polish": order[: (sizes > 3 * deviation).sum()],
        "z": by_rule("z", by_squares),
        "modified-z": by_rule("modified-z", by_squares),
        "fences": by_rule("fences", design.values),
    }
    if CALIBRATED in detector_names(calibrated):
        chosen[CALIBRATED] = np.array(suspects_of(design), dtype=int)
    return {name: [(i, j) for i, j in design.codes.T[at].tolist()] for name, at in chosen.items()}


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """What each detector chose, and what replacing those cells does to the analysis."""

    design: Design
    places: Mapping[str, list[Place]]

    @property
    def chosen(self) -> dict[str, list[tuple[Any, Any]]]:
        """The labels of the cells that each detector chose. "picked" is the person's choice."""
        return {name: cell_index(self.design, at).tolist() for name, at in self.places.items()}

    @property
    def table(self) -> pd.DataFrame:
        """A row for each cell that anyone chose, and a column of verdicts for each detector."""
        cells = sorted({place for places in self.places.values() for place in places})
        verdicts = {name: [c in places for c in cells] for name, places in self.places.items()}
        return pd.DataFrame(verdicts, cell_index(self.design, cells), dtype=bool)

    @cached_property
    @shows_progress
    def outcomes(self) -> dict[str, Replacement | str]:
        """For each choice, and for choosing nothing: the replacement, or why there is none."""
        outcomes: dict[str, Replacement | str] = {}
        for name, places in {NOTHING: [], **self.places}.items():
            try:
                outcomes[name] = replacement_at(self.design, places)
            except InputError as error:
                outcomes[name] = str(error)
        return outcomes

    @property
    def tests(self) -> pd.DataFrame:
        """By choice: how many cells it replaces, the error df, and F and p for each factor."""
        columns = [f"{kind} {factor}" for factor in self.design.factors for kind in "Fp"]
        rows = {}
        for name, outcome in self.outcomes.items():
            numbers = [np.nan] * 5
            if isinstance(outcome, Replacement):
                table = outcome.anova.table
                numbers = [table["df"].iloc[-1], *table[["f", "p"]].to_numpy()[:2].ravel()]
            rows[name] = [len(self.places.get(name, [])), *numbers]
        return pd.DataFrame.from_dict(rows, "index", columns=["cells", "df", *columns])

    @property
    def explained_tests(self) -> pd.DataFrame:
        """The tests as they are shown, with the reason for any that are blank."""
        tests, reasons = self.tests, []
        for name, outcome in self.outcomes.items():
            if isinstance(outcome, str):
                reasons.append("no unique replacement")
            elif tests.loc[name].notna().all():
                reasons.append("")
            elif tests.loc[name, "df"]:
                reasons.append("the rest fit exactly")
            else:
                reasons.append("no df left for error")
        return tests.assign(**{"not tested, as": reasons}) if any(reasons) else tests

    @property
    def effects(self) -> pd.DataFrame:
        """The common term and the effects after each choice."""
        design = self.design
        names: list[tuple[str, Any]] = [("common", "")]
        names += [(f, x) for f, xs in zip(design.factors, design.levels, strict=True) for x in xs]
        columns = {
            name: np.concatenate(o.fit.entries[:3]) if isinstance(o, Replacement) else np.nan
            for name, o in self.outcomes.items()
        }
        return pd.DataFrame(columns, pd.MultiIndex.from_tuples(names, names=["term", "level"]))

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(f"{name}: {o}" for name, o in self.outcomes.items() if isinstance(o, str))

    def _summary(self) -> Summary:
        caption = "The F tests once the chosen cells are replaced"
        tables = {"": self.table, caption: self.explained_tests}
        return Summary("Who chose which cells", tables, self.notes)


@shows_progress
def compare_detectors(
    table: Any,
    picked: Iterable[tuple[Any, Any]] = (),
    *,
    formula: str | None = None,
    calibrated: bool = False,
    rules: Iterable[str] | None = None,
) -> Comparison:
    """Set the cells that a person picked beside those that five rules choose.

    `table` is a two-way table, or a long DataFrame with a two-factor `formula`. `picked` holds
    (row, column) labels. `calibrated` adds the finder of `findings` as a sixth rule. `rules` names
    those of the five to keep.
    """
    design = two_way_design(table, formula, "compare_detectors")
    own = find_cells(design, picked, "picked")
    names, chosen = rules_to_show(rules, calibrated), detect(design, calibrated)
    return Comparison(design, {PICKED: own, **{name: chosen[name] for name in names}})
