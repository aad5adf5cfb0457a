"""Rows and columns that summarise the data, and must not be analysed as part of them."""

import re
from collections.abc import Sequence

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import InputError
from robeda_nb.base.text import decimals_for
from robeda_nb.reading.columns import family
from robeda_nb.reading.numerals import is_number, rough_value
from robeda_nb.reading.sheet import Row, Sheet

_WORDS = (
    "totals?|sums?|means?|averages?|avg|medians?|summe|gesamt|mittelwert|moyenne|promedio|totale"
)
_CERTAIN = re.compile(
    r"((grand|sub|row|col\.?|column|overall|block|treatment)[ _-]?)?"
    rf"({_WORDS}|σ|∑|sd|std\.? ?dev\.?)[.:]?"
)
_LIKELY = re.compile(rf"(.*\W)?({_WORDS}|all|overall)(\W.*)?")


def is_total_label(label: str) -> bool:
    return bool(_CERTAIN.fullmatch(label.casefold()))


def _hints_at_total(label: str) -> bool:
    return bool(_LIKELY.fullmatch(label.casefold()))


def _arithmetic(line: Floats, others: Floats) -> tuple[str, float]:
    """Whether a line is the "sum" or "mean" of other lines, and the chance of that by accident."""
    usable = ~np.isnan(line) & (np.sum(~np.isnan(others), axis=0) > 0)
    if len(others) < 2 or not usable.any():
        return "", 1.0
    line, others = line[usable], others[:, usable]
    unit = 10.0 ** -decimals_for(line, most=9)
    finer = 10.0 ** -decimals_for(others, most=9)
    reach = np.nanmax(others, axis=0) - np.nanmin(others, axis=0)
    sums, means = np.nansum(others, axis=0), np.nanmean(others, axis=0)
    # A sum of rounded numbers may be off by a little of their rounding, unless they are counts.
    slack = 0.5 * unit * (unit > finer) + (finer < 1) * 0.5 * finer * np.sqrt(len(others))
    for kind, expected, within in (("sum", sums, slack), ("mean", means, 0.5 * unit)):
        if (np.abs(line - expected) <= within + 1e-9 * np.abs(expected)).all():
            width = np.maximum(reach + np.abs(expected - means), finer)
            return kind, float(np.minimum(max(2 * within, finer) / width, 1).prod())
    return "", 1.0


def last_is_total(values: Floats, labels: Sequence[str], what: str, drop: bool | None) -> str:
    """ "sum" or "mean" if the last row of values is one and should go. `labels` are the rows'."""
    if drop is False or len(values) < 3:
        return ""
    kind, chance = _arithmetic(values[-1], values[:-1])
    *earlier, label = labels
    in_series = all(family(other) == family(label) for other in earlier) or label in earlier
    if not kind or drop or (not in_series and (not label or _hints_at_total(label))):
        return kind
    if not in_series and chance < 0.01:
        return kind
    if chance < (1e-4 if in_series else 0.1):
        raise InputError(
            f'The last {what} ("{label}") equals the {kind} of the others, but is labelled like '
            "data. Give drop_totals=True to leave it out, or drop_totals=False to keep it."
        )
    return ""


def note_total(sheet: Sheet, what: str, kind: str = "") -> None:
    reason = f"the {kind} of the rest" if kind else "a summary"
    sheet.notes.append(f"Left out as {reason}: {what} (drop_totals=).")


def drop_total_rows(sheet: Sheet) -> None:
    """Leave out rows that are labelled as totals, or half labelled and seen to be one."""

    def numbers(row: Row) -> list[float]:
        return [np.nan if (value := rough_value(cell)) is None else value for cell in row.cells]

    kept: list[Row] = []
    block = 0  # where the rows since the last total begin
    for row in sheet.rows:
        words = [cell for cell in row.cells if not is_number(cell)]
        is_total = any(map(is_total_label, words))
        if not is_total and len(kept) > 1 and any(map(_hints_at_total, words)):
            line, above = np.array(numbers(row)), np.array(list(map(numbers, kept[-500:])))
            is_total = any(
                _arithmetic(line, rows)[0] for rows in (above, above[block - len(kept) :])
            )
        if is_total:
            note_total(sheet, sheet.quote(row))
            block = len(kept)
        else:
            kept.append(row)
    if len(kept) < 2:
        raise InputError("Nearly every row is labelled as a total. Give drop_totals=False.")
    sheet.rows = kept
