"""The effects of a two-level design, with their aliases."""

import contextlib
from collections.abc import Mapping, Sequence
from itertools import chain, combinations
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.text import listing, trimmed
from robeda_nb.screening.coding import Runs, coded
from robeda_nb.screening.pure_error import pure_error_of
from robeda_nb.tables.formula import quoted
from robeda_nb.tables.numbers import dust_level

Term = tuple[int, ...]
MOST_CROSSED = 10  # factors, past which a formula is not widened to all their interactions


@shows_progress
def effects(runs: Any, formula: str, *, high: Mapping[str, Any] | None = None) -> pd.Series:
    """For each contrast of a two-level design, the mean at its high level less that at its low.

    Parameters
    ----------
    runs
        A DataFrame with a row for each run, in any order: a full, fractional or Plackett-Burman
        design. Levels may be -1/1, 0/1, -/+, low/high or any two numbers. It may have
        replicates, and centre points, which take no part in the effects.
    formula
        Such as ``"y ~ A*B*C*D"``. Of terms that share a contrast, the first names it.
    high
        The high level of any factor whose labels do not say, as in ``{"supplier": "new"}``.

    Returns
    -------
    A Series. Its name says which levels are high. ``attrs["high"]`` has them by factor, and
    ``attrs["aliases"]`` lists the other terms that each effect also measures. Repeated runs
    add ``attrs["pure_error"]``, and centre points ``attrs["curvature"]``: see `screen`.
    """
    every_run = coded(runs, formula, high)
    design = every_run.corners
    aliases = alias_groups(design)
    terms = [term for term in aliases if term]
    if not terms:
        raise InputError("Every term of the formula is aliased with the mean. Add the factors.")
    contrasts = np.array([design.contrast(term) for term in terms], dtype=float)
    check_complete(design, terms)
    values = contrasts @ (design.responses - np.median(design.responses)) * 2 / len(design.signs)
    values[np.abs(values) <= dust_level(design.responses)] = 0.0
    upper = {name: levels[1] for name, levels in design.levels.items()}
    name = f"effect on {design.model.response}; high is {high_in_words(upper)}"
    series = pd.Series(values, pd.Index(map(design.name, terms), name="term"), name=name)
    named = {design.name(term) or "common": names for term, names in aliases.items() if names}
    series.attrs = {"high": upper, "aliases": named, "runs": len(design.signs)}
    series.attrs |= pure_error_of(every_run)
    return series


def high_in_words(high: Mapping[str, Any]) -> str:
    if len(set(map(str, high.values()))) == 1:
        return f"{next(iter(high.values()))} for every factor"
    return listing((f"{name} = {level}" for name, level in high.items()), most=32)


def alias_groups(design: Runs) -> dict[Term, list[str]]:
    """For each distinct contrast of the formula: its first term, and the others' signed names.

    Interactions that the formula leaves out are named too, as far as their number allows.
    """
    count = len(design.model.factors)
    order = count if count <= 8 else 3 if count <= 12 else 2 if count <= 64 else 1
    unwritten = chain.from_iterable(combinations(range(count), k) for k in range(2, order + 1))
    written = {(), *design.model.terms}
    first: dict[bytes, tuple[Term, int]] = {}
    groups: dict[Term, list[str]] = {}
    for term in dict.fromkeys([(), *design.model.terms, *unwritten]):
        contrast = design.contrast(term)
        key = (contrast == contrast[0]).tobytes()
        if key in first:
            head, sign = first[key]
            name = design.name(term)
            groups[head].append(name if sign == contrast[0] else f"-{name}")
        elif term in written:
            first[key], groups[term] = (term, contrast[0]), []
    return groups


def check_complete(design: Runs, terms: list[Term]) -> None:
    """Refuse a design with a lost run, or whose contrasts are not orthogonal."""
    contrasts = np.array([design.contrast(term) for term in [(), *terms]], dtype=float)
    lost = np.flatnonzero(np.isnan(design.responses))
    rerun = "Repeat the run if you can, or fit fewer terms by least squares with rb.anova."
    if lost.size:
        names = listing(map(design.run_name, lost.tolist()), most=3)
        message = f"There is no response for {names}. {rerun}"
        if lost.size == 1 and len(terms) == len(design.signs) - 1:
            guess = -np.nansum(contrasts[-1] * design.responses) * contrasts[-1, lost[0]]
            message += (
                f" Or fill in {trimmed(guess, 6)}, which makes {design.name(terms[-1])} zero, "
                "and drop that effect before screening."
            )
        raise InputError(message)
    products = np.triu(contrasts @ contrasts.T, 1)
    if not products.any():
        return
    totals = design.signs.sum(axis=0)
    if (np.abs(totals) == 1).all():
        if (design.signs == totals).all(axis=1).sum() > 1:
            raise InputError(
                f"The design is not orthogonal: the run at {design.settings(totals)} occurs once "
                "more than the others. Average the repeats, or use rb.anova."
            )
        raise InputError(
            f"The design is not orthogonal: the run at {design.settings(-totals)} seems to be "
            f"missing. {rerun}"
        )
    columns = ["the mean", *map(design.name, terms)]
    first, second = np.argwhere(products)[0]
    cause = f"{columns[first]} and {columns[second]} are partly aliased"
    if first == 0:
        highs = int((contrasts[second] > 0).sum())
        cause = f"{columns[second]} is high in {highs} runs and low in {len(design.signs) - highs}"
    raise InputError(
        f"The design is not orthogonal: {cause}. Check for a lost or mistyped run. For a "
        "Plackett-Burman design, list the main effects alone. Otherwise use rb.anova."
    )


def screening_formula(runs: pd.DataFrame, formula: str, blocks: Sequence[str] = ()) -> str | None:
    """The fullest formula of a two-level design that is unreplicated or has centre points.

    Factors that are `blocks` are not crossed with the others.
    """
    try:
        design = coded(runs, formula, None)
    except InputError:
        return None
    model = design.model
    axes = [axis for axis, name in enumerate(model.factors) if name not in blocks]
    corners = design.corners.signs[:, axes]
    is_unreplicated = len(corners) >= 8 and len(np.unique(corners, axis=0)) == len(corners)
    if not (is_unreplicated or design.is_centre.any()):
        return None
    added = [quoted(name) for name in model.factors if name in blocks]
    added.append("*".join(quoted(model.factors[axis]) for axis in axes))
    crossed = f"{quoted(model.response)} ~ {' + '.join(added)}"
    for candidate in [crossed, formula] if len(axes) <= MOST_CROSSED else [formula]:
        with contextlib.suppress(InputError):
            if len(effects(runs, candidate)) >= 3:
                return candidate
    return None
