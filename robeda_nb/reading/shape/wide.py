"""Turn a wide table into one row for each observation."""

import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import listing
from robeda_nb.reading.columns import are_apart, are_unlike, family, series_length
from robeda_nb.reading.levels import factor_from, usable_name
from robeda_nb.reading.names import kinds_of
from robeda_nb.reading.numerals import is_number, read_numbers, rough_value
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import Guess, choice
from robeda_nb.reading.roles.cast import UNUSED
from robeda_nb.reading.shape.outline import Outline
from robeda_nb.reading.shape.totals import data_or_summary, note_total, summaries, without_summaries
from robeda_nb.reading.sheet import Places, Row, Sheet

LINE = "line"


@dataclass(frozen=True)
class Melted:
    """The factors of the rows, then those of the columns, and the response last.

    `labels` name the factors that were columns of the file, and `stems` those named in its header.
    If rows share their labels, the column `lines` tells them apart.
    """

    data: pd.DataFrame
    places: Places
    labels: list[str]
    stems: list[str]
    lines: str | None
    unused: list[str]  # columns of values that the user left out


def melt(outline: Outline, count: int, sheet: Sheet, options: ReaderOptions) -> Melted:
    body, across = _data_only(outline, count, sheet, options)

    def place(i: int) -> str:
        return sheet.place(body[i // len(across)], across[i % len(across)])

    cells = [row.cells[j] for row in body for j in across]
    values, decimal = read_numbers(cells, place, sheet, options)
    label_rows = [row for row in outline.header if len({row.cells[j] for j in across} - {""}) > 1]
    *names, response = _names(outline, count, across, label_rows, options)
    down: list[Sequence[Hashable]] = [
        factor_from([(row, j) for row in body], names[j], decimal, sheet, options)
        for j in range(count)
    ] or [range(1, len(body) + 1)]
    above: list[Sequence[Hashable]] = [
        factor_from([(row, j) for j in across], name, decimal, sheet, options)
        for row, name in zip(label_rows, names[len(down) :], strict=False)
    ] or [range(1, len(across) + 1)]
    factors = [[level for level in levels for _ in across] for levels in down]
    factors += [list(levels) * len(body) for levels in above]
    sheet.notes.append(
        f'The factors are named {listing(names)} (factors=), and the values "{response}" '
        "(response=)."
    )
    if options.layout is None:
        _check_alike(outline, count, across, sheet)
    _check_one_factor(outline, across, sheet)
    data = pd.DataFrame({**dict(zip(names, factors, strict=True)), response: values})
    written = [name for name in names if not re.fullmatch(r"(row|column)\d*", name)]
    lines = None
    share_labels = len(set(zip(*down, strict=True))) < len(body)
    if share_labels and len(set(zip(*above, strict=True))) == len(across) and LINE not in data:
        lines = LINE
        data.insert(0, LINE, np.repeat([row.number for row in body], len(across)))
    unused = _unused(outline, count, options)
    return Melted(data, sheet.places(body, across), names[:count], written, lines, unused)


def _check_alike(outline: Outline, count: int, across: list[int], sheet: Sheet) -> None:
    """Say so if the columns may be different measurements, and not one under several conditions."""
    names = [outline.names[j] for j in across]
    if len(set(names)) < len(names) or all(map(is_number, names)):
        return
    stems = [re.sub(r"\d+$", "", name) for name in names]
    named = [stem for stem in stems if not kinds_of(stem).isdisjoint(["response", "measure"])]
    are_numbered = all(re.fullmatch(r"\D+\d+", name) for name in names)
    are_responses = are_numbered and set(stems) <= {"y", "Y"}
    are_named = len(set(named)) > 1 or are_responses or (are_numbered and len(set(stems)) > 1)
    if not (are_named or are_unlike([outline.columns[j] for j in across])):
        return
    doubt = f"The columns {listing(names)} are taken as one kind of measurement, in one unit."
    if any(column.forms_groups for column in outline.columns[:count]):
        apart = choice("Analyse each in turn", layout="long", response=names)
        sheet.notes.append(Guess(doubt, apart))
    else:
        sheet.notes.append(Guess(f"{doubt} If they are not, this analysis means nothing."))


def _check_one_factor(outline: Outline, across: list[int], sheet: Sheet) -> None:
    """Say so if the columns' names cross two factors, as in dry_1, dry_2, wet_1 and wet_2."""
    parts = [re.split(r"[_. -]+", outline.names[j]) for j in across]
    if len({len(each) for each in parts}) > 1 or len(outline.header) > 1:
        return
    sizes = [len(set(levels)) for levels in zip(*parts, strict=True)]
    if sum(size > 1 for size in sizes) > 1 and math.prod(sizes) == len(across):
        names = listing((outline.names[j] for j in across), most=4)
        sheet.notes.append(
            Guess(
                f"The columns {names} are taken as the levels of one factor. To test the parts of "
                "their names separately, give each part a header row of its own."
            )
        )


def _unused(outline: Outline, count: int, options: ReaderOptions) -> list[str]:
    return [name for name in outline.names[count:] if options.roles.get(name) == UNUSED]


def _data_only(
    outline: Outline, count: int, sheet: Sheet, options: ReaderOptions
) -> tuple[list[Row], list[int]]:
    """The rows and the value columns that are left without remarks and summaries."""
    across: list[int] = []
    for j in range(count, len(outline.names)):
        if outline.names[j] in _unused(outline, count, options):
            continue
        if len(across) > 1 and outline.columns[j].is_remarks:
            sheet.notes.append(
                Guess(f'The column "{outline.names[j]}" has no numbers, and is left out.')
            )
        else:
            across.append(j)
    if len(across) < 2:
        raise InputError(
            "A wide table needs two or more columns of values. It may be long (layout=)."
        )
    labels = [" ".join(row.cells[:count]).strip() for row in outline.body]
    if len(set(labels)) < len(labels) and count:
        _refuse_sections(outline.body, count, sheet)
    body = without_summaries(outline.body, labels, across, sheet, options.drop_totals)
    numbers = np.array([[rough_value(row.cells[j]) for row in body] for j in across], float)
    headings = list(map(outline.heading, across))
    found = summaries(headings, lambda chosen: numbers[list(chosen)], "column", options.drop_totals)
    for i, reason in found.items():
        note_total(sheet, f'the column "{headings[i]}"', reason)
    kept = [i for i in range(len(across)) if i not in found]
    if len(kept) > 2 and options.drop_totals is not False:
        *earlier, last = kept  # such as "Change" after a run of years
        in_series = series_length([headings[i] for i in earlier]) == len(earlier)
        if (
            in_series
            and not series_length([headings[i] for i in kept])
            and are_apart(numbers[last], numbers[earlier])
        ):
            if not options.drop_totals:
                raise data_or_summary(f'The column "{headings[last]}" is unlike those before it.')
            note_total(sheet, f'the column "{headings[kept.pop()]}"', "a summary")
    return body, [across[i] for i in kept]


def _refuse_sections(body: list[Row], count: int, sheet: Sheet) -> None:
    """Row labels that start again under a heading belong to another table, not to replicates."""
    breaks = [row for row in body[1:] if row.filled == [0] and count == 1] + sheet.repeated_headers
    if breaks:
        raise InputError(
            f"Another table seems to begin at {sheet.quote(breaks[0])}. Put what tells the tables "
            "apart in a column of its own, or read one of them (skip_rows=, skip_footer=)."
        )


def _names(
    outline: Outline, count: int, across: list[int], label_rows: list[Row], options: ReaderOptions
) -> list[str]:
    """Names for the row factors, the column factors and the response."""
    down = outline.names[:count] or [""]
    above = [_factor_name(row, count, across, outline) for row in label_rows] or [""]
    if corner := re.fullmatch(r"(.+?) ?\\ ?(.+)", down[-1]):  # as in: age \ group
        down[-1], above[-1] = corner.groups()
    for row in outline.header:  # one word above the column labels names their factor
        if row not in label_rows:
            above[0] = above[0] or next((row.cells[j] for j in across if row.cells[j]), "")
    names = [
        usable_name(name) or (f"{default}{i}" if len(side) > 1 else default)
        for side, default in ((down, "row"), (above, "column"))
        for i, name in enumerate(side, 1)
    ]
    if options.factors and sorted(options.factors) != sorted(names):
        if len(options.factors) != len(names):
            raise InputError(f"factors must give {len(names)} names, in place of {listing(names)}.")
        names = list(map(usable_name, options.factors))
    names.append(usable_name(next(iter(options.responses), "value")))
    return [f"{name} {i + 1}" if name in names[:i] else name for i, name in enumerate(names)]


def _factor_name(row: Row, count: int, across: list[int], outline: Outline) -> str:
    """A name written beside a row of column labels, or the stem of labels like rep1, rep2."""
    if beside := [cell for cell in row.cells[:count] if cell not in ("", *outline.names)]:
        return beside[-1]
    labels = [row.cells[j] for j in across if row.cells[j]]
    stem = re.fullmatch(r"(\D{2,}?)[ _.-]*\d+", labels[0])
    return stem.group(1) if stem and len(set(map(family, labels))) == 1 else ""
