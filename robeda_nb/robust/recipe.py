"""The robust ANOVA recipe: polish, flag, replace, polish again by means, tabulate."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.text import counted, listing
from robeda_nb.classical.aliasing import rank_notes, without_aliased
from robeda_nb.classical.least_squares import LeastSquares, least_squares
from robeda_nb.classical.means import Squares, by_means, degrees_of_freedom, squares_of
from robeda_nb.outliers.flags import Flags
from robeda_nb.robust.cutoffs import cutoffs_for
from robeda_nb.robust.replicates import CellFlags, polish_replicated
from robeda_nb.robust.result import FlagsByTerm, RobustAnova
from robeda_nb.robust.settings import Settings
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.sweeps.polish import polish
from robeda_nb.tables.build import design_of
from robeda_nb.tables.design import Design, Line
from robeda_nb.tables.labels import entry_index


@shows_progress
def robust_anova(
    data: Any,
    formula: str | None = None,
    *,
    method: str = "auto",
    cutoff: float | str | Mapping[str, float] | None = None,
    winsorize: float = 0.5,
    statistic: str | Callable[[Floats], float] | None = None,
    order: str | Sequence[str] | None = None,
    scale: str | None = None,
    rule: str = "half-normal",
    trim: bool = False,
    replicates: str = "pooled",
    working_values: str = "seheult-tukey",
) -> RobustAnova:
    """An analysis of variance that names the exotic entries and keeps them out of mean squares.

    Parameters
    ----------
    data, formula
        As for `polish`.
    method
        "seheult-tukey" or "sarmad". "auto" is the first for a complete factorial with one, or
        equally three or more, observations in each cell, and otherwise the second.
    cutoff
        A number, a dict by term, or "optimal" (by each subtable's shape). By default 1.5, or the
        usual value for another `rule`.
    winsorize
        An exotic entry becomes this fraction of the most extreme ordinary entry on its side.
    statistic, order, scale
        Override a part of the method. See `polish` and `flag`.
    rule
        "half-normal", "z", "modified-z" or "fences".
    trim
        Instead of Winsorizing, drop the observations whose residuals are exotic, and refit.
    replicates
        Flag the replicates "pooled" or "by-cell" (Seheult and Tukey's recipe only).
    working_values
        For the half-normal rule, as in `flag`.
    """
    settings = Settings(
        method, cutoff, winsorize, statistic, order, scale, rule, trim, replicates, working_values
    )
    design = design_of(data, formula)
    notes = [*design.notes, *rank_notes(design, degrees_of_freedom(design))]
    if not design.is_full_factorial:
        design = without_aliased(design)
    return _analyse(design, settings, tuple(notes))


def revised(result: RobustAnova, **changes: Any) -> RobustAnova:
    """The same analysis with other choices of flagging or replacement. The polish is reused."""
    return _analyse(result.design, replace(result.settings, **changes), result.data_notes, result)


def _analyse(
    design: Design,
    settings: Settings,
    data_notes: tuple[str, ...],
    earlier: RobustAnova | None = None,
) -> RobustAnova:
    method, df, last = settings.method_for(design), degrees_of_freedom(design), design.lines[-1]
    statistic, order, _ = settings.parts_for(method)
    rule, cutoffs = settings.rule_for(method), cutoffs_for(design, settings)
    rules = {line: replace(rule, cutoff=cutoff) for line, (cutoff, _) in cutoffs.items()}

    # 1. Polish.
    flags: dict[Line, Flags | CellFlags] = {}
    if method == "seheult-tukey" and design.is_replicated:
        by_cell = settings.replicates == "by-cell"
        sweep, flags[last] = polish_replicated(
            design, statistic, order, rules[last], by_cell, settings.winsorize
        )
    else:
        sweep = earlier.sweep if earlier else polish(design, statistic=statistic, order=order)

    # 2. Flag. A line with no degrees of freedom has nothing to inspect.
    for line in design.lines[1:]:
        if line not in flags:
            values = sweep.result.entries[line.position]
            count = max(int(df[line.position]), 1)
            values = values if df[line.position] else np.zeros_like(values)
            flags[line] = rules[line].apply(values, entry_index(design, line), count, design.zero)

    # 3. Replace.
    supplements = [np.zeros_like(values) for values in sweep.result.entries]
    if settings.trim:
        trimmed = LeastSquares(design, kept=~flags[last].is_exotic).fit(design.values)
        supplements[-1] = np.where(flags[last].is_exotic, trimmed.residuals, 0.0)
    else:
        for line, found in flags.items():
            supplements[line.position] = found.values - found.replaced(settings.winsorize)
    replaced = _shifted(sweep.result, supplements, -1)

    # 4. Polish again, by means.
    inner = by_means(replaced)

    # 5. Tabulate.
    inner_squares = Squares(trimmed.df, trimmed.ss) if settings.trim else squares_of(inner)
    standard = earlier.standard_squares if earlier else squares_of(by_means(sweep.start))
    return RobustAnova(
        settings=settings,
        method=method,
        sweep=sweep,
        flags=FlagsByTerm(design, flags),
        cutoff_sources=tuple(source for _, source in cutoffs.values()),
        replaced=replaced,
        inner=inner,
        additive=_shifted(inner, supplements, +1),
        standard_squares=standard,
        inner_squares=inner_squares,
        data_notes=data_notes,
        method_notes=_method_notes(design, settings, method, flags[last], inner_squares),
    )


def _shifted(fit: Decomposition, supplements: list[Floats], sign: int) -> Decomposition:
    entries = [values + sign * s for values, s in zip(fit.entries, supplements, strict=True)]
    return Decomposition.of(fit.design, entries)


def _method_notes(
    design: Design, settings: Settings, method: str, last: Flags | CellFlags, inner: Squares
) -> tuple[str, ...]:
    notes = []
    two_level = [name for name, size in zip(design.factors, design.shape, strict=True) if size == 2]
    if len(two_level) == len(design.factors):
        notes.append(
            "Every factor has two levels, where this recipe is weak. rb.effects and rb.screen "
            "are made for such designs."
        )
    elif two_level:
        notes.append(
            f"The recipe is weak for two-level factors ({listing(two_level)}): of two values, "
            "neither can be called the odd one."
        )
    if design.cell_counts.max() == 2 and design.lines[-2].axes == design.lines[-1].axes:
        notes.append(
            "With two observations in a cell, neither can be called the odd one, so the polish "
            "keeps one of them. Treat the exotics and inner mean squares with caution."
        )
    if settings.parts_for(method)[1] == "longest" and len(set(design.shape)) < len(design.shape):
        notes.append(
            "Factors with equally many levels were swept in the order written. Another order can "
            'flag other entries; order="averaged" has one answer.'
        )
    if not design.is_full_factorial:
        notes.append("Mean squares are sequential: each term is adjusted for those above it.")
    if settings.trim:
        notes.append(
            f"Trimmed: {counted(len(last.positions), 'observation')} with exotic residuals "
            "dropped, and the model refitted in sequence. Exotic effects are named but stay in."
        )
        lost = inner.df[:-1] < least_squares(design).df[:-1]
        if lost.any():
            names = listing(line.name for line in design.lines[:-1] if lost[line.position])
            notes.append(f"Without them, part of {names} can no longer be estimated.")
    sarmad = Settings().parts_for("sarmad"), Settings().working_values
    is_as_simulated = (settings.parts_for(method), settings.working_values) == sarmad
    if settings.cutoff == "optimal" and not is_as_simulated:
        notes.append("The cut-offs were simulated for Sarmad's recipe, so here they are a guide.")
    return tuple(notes)
