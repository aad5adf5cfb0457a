"""Build a design from a table, or from a long DataFrame and a formula."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.errors import InputError, suggestion
from robeda_nb.base.text import cell_name, listing
from robeda_nb.tables import limits
from robeda_nb.tables.design import COMMON, RESIDUALS, UNNAMED, Design, group
from robeda_nb.tables.formula import Formula, parse, quoted
from robeda_nb.tables.numbers import as_array, as_floats
from robeda_nb.tables.structure import check_connected, gaps

Levels = tuple[Hashable, ...]
_NO_STRATA = (
    "This analysis has no error strata, so the units in Error() are ordinary terms here. For "
    "tests, use rb.findings or rb.anova."
)


def design_of(data: Any, formula: str | None = None, *, strata: bool = False) -> Design:
    """The checked design behind the `data` and `formula` of any public function.

    `strata` says that the caller knows what to do with `Error()`. For any other, the units in it
    become ordinary terms.
    """
    if isinstance(data, Design):
        return data
    if formula is None:
        return checked(from_table(data))
    frame, model = long_frame(data), parse(formula)
    _check_size(len(frame), len(model.factors))
    design = from_long(frame, model)
    if strata or not model.errors:
        return checked(design)
    design = checked(_units_as_terms(design))
    return replace(design, notes=(*design.notes, _NO_STRATA))


def _units_as_terms(design: Design) -> Design:
    """Each error term as an ordinary one, nested in the factors that its units hold constant."""
    codes, terms = design.all_codes, list(design.terms)
    for axes in design.errors:
        unit, first = group(codes[list(axes)])
        is_constant = (codes == codes[:, first[unit]]).all(axis=1)
        terms.append(tuple(np.flatnonzero(is_constant).tolist()))
    in_order = tuple(sorted(dict.fromkeys(terms), key=len))
    return replace(design, terms=in_order, errors=(), _layout={})


def two_way_design(table: Any, formula: str | None, purpose: str) -> Design:
    """A design that must be a table of rows and columns."""
    design = design_of(table, formula)
    if not design.is_two_way:
        raise InputError(
            f"{purpose} needs a two-way table with at most one value in each cell, but these "
            f"data have the factors {listing(design.factors)}"
            f"{', with replicates' if design.is_replicated else ''}. "
            "rb.polish and rb.robust_anova take any design."
        )
    return design


def as_matrix(design: Design, values: Floats | None = None) -> Floats:
    """A two-way design's observations, or other values for them, as rows and columns."""
    matrix = np.full(design.shape, np.nan)
    matrix[tuple(design.codes)] = design.values if values is None else values
    return matrix


def as_frame(design: Design, matrix: Any) -> pd.DataFrame:
    """Rows and columns with a two-way design's labels."""
    rows, columns = (
        pd.Index(list(levels), name=name, tupleize_cols=False)
        for name, levels in zip(design.factors, design.levels, strict=True)
    )
    return pd.DataFrame(matrix, index=rows, columns=columns, copy=True)


def checked(design: Design) -> Design:
    """Refuse a design that cannot be analysed, and note what is missing from one that can."""
    if not len(design.values):
        raise InputError("The data hold no numbers: every cell is empty.")
    for axis, factor in enumerate(design.factors):
        used = design.levels[axis] if design.is_grid else np.unique(design.codes[axis])
        if len(used) < 2:
            raise InputError(
                f'The factor "{factor}" has data at only one level, so there is nothing to '
                "compare. Leave it out, or use rb.flag_sample for a single batch of numbers."
            )
    if len(design.lines) == 2:
        raise InputError(
            f'Each level of "{design.lines[-1].name}" has one observation, which leaves no '
            "residuals. Add a simpler term, or use rb.flag_sample for a single batch of numbers."
        )
    names = [line.name for line in design.lines]
    if len(set(names)) < len(names) or {COMMON, RESIDUALS} & set(design.factors):
        raise InputError(
            f"The factor names {listing(design.factors)} clash with each other or with the lines "
            f'"{COMMON}" and "{RESIDUALS}". Rename one.'
        )
    if design.is_grid:
        return design
    check_connected(design)
    return replace(design, notes=gaps(design))


def long_frame(data: Any) -> pd.DataFrame:
    """The DataFrame that a formula's names refer to."""
    if isinstance(data, Mapping):
        try:
            data = pd.DataFrame(data)
        except ValueError as error:
            raise InputError(f"The columns do not make a table: {error}.") from None
    if not isinstance(data, pd.DataFrame):
        raise InputError(
            f"A formula needs a DataFrame with one row for each observation, not "
            f"{type(data).__name__}. For a table of rows and columns, leave the formula out."
        )
    if data.empty:
        raise InputError("The data are empty: there are no rows to analyse.")
    _check_size(len(data), 0)
    return data


def column(frame: pd.DataFrame, name: str) -> pd.Series:
    """The one column that a name in a formula means."""
    found = [i for i, label in enumerate(frame.columns.tolist()) if str(label) == name]
    if len(found) > 1:
        raise InputError(f'The data have {len(found)} columns called "{name}". Rename one.')
    if not found:
        longer = [str(c) for c in frame.columns if name in str(c) and quoted(str(c)) != str(c)]
        advice = f" Write `{longer[0]}` in backticks." if longer else ""
        raise InputError(
            f'The formula names "{name}", but the columns are {listing(frame.columns, most=20)}.'
            + (advice or suggestion(name, frame.columns))
        )
    return frame.iloc[:, found[0]]


def response_of(frame: pd.DataFrame, name: str, factors: Sequence[str]) -> Floats:
    """The response column as floats."""

    def place(i: int) -> str:
        cell = ", ".join(f"{factor} {column(frame, factor).iloc[i]}" for factor in factors[:6])
        return f'"{name}" in row {cell_name(frame.index[i])} ({cell})'

    return as_floats(column(frame, name).to_numpy(), place)


def factor_of(labels: pd.Series | pd.Index, name: str) -> tuple[Ints, Levels]:
    """Level numbers and levels, in the order of the data or of its categorical dtype."""
    series = (
        labels if isinstance(labels, pd.Series) else pd.Series(labels, range(1, len(labels) + 1))
    )
    try:
        codes, found = pd.factorize(series, sort=isinstance(series.dtype, pd.CategoricalDtype))
    except TypeError:
        raise InputError(f'The levels of "{name}" must be words or numbers, not lists.') from None
    if (codes < 0).any():
        raise InputError(
            f'"{name}" has no level in row {cell_name(series.index[np.argmin(codes)])}. '
            "Fill it in, or drop the row."
        )
    levels = tuple(found.tolist())
    shown, count = Counter(str(level).strip() for level in levels).most_common(1)[0]
    if count > 1:
        twins = listing(repr(level) for level in levels if str(level).strip() == shown)
        raise InputError(f'"{name}" has the levels {twins}, which look alike. Make them one.')
    return codes, levels


def _check_size(observations: int, factors: int) -> None:
    limits.refuse_above(observations, limits.MOST_OBSERVATIONS, "observations", "Use a part.")
    limits.refuse_above(
        factors, limits.MOST_FACTORS, "factors", "Use fewer, or rb.effects if all have two levels."
    )


def from_long(frame: pd.DataFrame, model: Formula) -> Design:
    """A long table's design, as yet unchecked."""
    codes, levels = zip(*(factor_of(column(frame, f), f) for f in model.factors), strict=True)
    values = response_of(frame, model.response, model.factors)
    return Design(
        model.response,
        model.factors,
        levels,
        model.terms,
        values,
        np.array(codes),
        frame.index,
        errors=model.errors,
    )


def from_table(data: Any) -> Design:
    if isinstance(data, pd.DataFrame):
        return _from_wide(data)
    raw = as_array(data)
    if not raw.size:
        raise InputError("The table is empty: it needs at least two rows and two columns.")
    if raw.ndim < 2:
        raise InputError(
            "The data are one list of numbers, not a table. Give a list of rows, or use "
            "rb.flag_sample for a single batch."
        )
    _check_size(raw.size, raw.ndim)
    levels = tuple(tuple(range(1, size + 1)) for size in raw.shape)

    def place(i: int) -> str:
        return f"Cell {cell_name(tuple(int(k) + 1 for k in np.unravel_index(i, raw.shape)))}"

    factors = _factor_names([None] * raw.ndim)
    return Design(UNNAMED, factors, levels, _all_but_top(raw.ndim), as_floats(raw, place))


def _from_wide(frame: pd.DataFrame) -> Design:
    if frame.empty:
        raise InputError("The table is empty: it needs at least two rows and two columns.")
    _refuse_long_layout(frame)
    names = _factor_names([*frame.index.names, *frame.columns.names])
    _check_size(frame.size, len(names))
    rows, columns = (_numbered_from_one(axis) for axis in (frame.index, frame.columns))
    for what, axis in (("row", rows), ("column", columns)):
        if axis.has_duplicates:
            raise InputError(
                f"The {what} label {cell_name(axis[axis.duplicated()][0])} occurs twice. Rename "
                "one; for replicates, give one row for each observation and a formula."
            )
    margins = [axis.get_level_values(i) for axis in (rows, columns) for i in range(axis.nlevels)]
    codes, levels = zip(*map(factor_of, margins, names), strict=True)

    def place(i: int) -> str:
        row, col = divmod(i, len(columns))
        return f"Cell ({cell_name(rows[row])}, {cell_name(columns[col])})"

    hint = " If that column holds labels, give a formula, or make it the index with set_index."
    values = as_floats(frame.to_numpy(), place, hint)
    depth = rows.nlevels
    cells = np.array(
        [np.repeat(code, len(columns)) for code in codes[:depth]]
        + [np.tile(code, len(rows)) for code in codes[depth:]]
        if len(names) > 2 or any((np.diff(code) < 0).any() for code in codes)
        else []
    )
    terms = _all_but_top(len(names))
    return Design(UNNAMED, names, levels, terms, values, cells if cells.size else None)


def _numbered_from_one(axis: pd.Index) -> pd.Index:
    unlabelled = isinstance(axis, pd.RangeIndex) and (axis.start, axis.step) == (0, 1)
    return axis + 1 if unlabelled and axis.name is None else axis


def _factor_names(given: list[Any]) -> tuple[str, ...]:
    default = ("row", "column") if len(given) == 2 else [chr(65 + i) for i in range(len(given))]
    return tuple(d if name is None else str(name) for name, d in zip(given, default, strict=True))


def _all_but_top(count: int) -> tuple[tuple[int, ...], ...]:
    limits.refuse_above(2**count - 2, limits.MOST_TERMS, "terms", "Give a smaller formula.")
    return tuple(axes for size in range(1, count) for axes in combinations(range(count), size))


def _refuse_long_layout(frame: pd.DataFrame) -> None:
    """A long DataFrame whose levels are numbers would pass for a table. Catch it."""
    if frame.index.names != [None] or frame.columns.name is not None or frame.shape[1] > 17:
        return
    if not all(isinstance(name, str) for name in frame.columns) or frame.columns.has_duplicates:
        return
    text = frame.astype(str) if len(frame) >= 6 else frame.iloc[:, :0]
    counts = {name: text[name].value_counts() for name in text}
    labels = [name for name, n in counts.items() if len(n) > 1 and n.min() == n.max() > 1]
    others = [name for name in frame if name not in labels]
    if len(labels) > 1 and others:
        formula = f"{quoted(others[-1])} ~ {' + '.join(map(quoted, labels))}"
        raise InputError(
            f"These data seem to have one row for each observation, with {listing(labels)} as "
            f'factors. Give a formula, such as "{formula}". If they really are a table of '
            "measurements, pass data.to_numpy()."
        )
