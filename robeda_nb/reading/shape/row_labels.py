"""Which of a wide table's columns hold the labels of its rows."""

import numpy as np

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import counted
from robeda_nb.reading.columns import Column, are_apart, series_length
from robeda_nb.reading.numerals import is_number
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import ask, choice
from robeda_nb.reading.shape.outline import Outline
from robeda_nb.reading.sheet import Row, Sheet


def with_labels_first(outline: Outline, sheet: Sheet, options: ReaderOptions) -> Outline | None:
    """If columns of values are followed by the rows' labels, the table with those in front."""
    columns = outline.columns
    start = next((j for j, column in enumerate(columns) if not column.is_numeric), len(columns))
    values, labels = columns[:start], columns[start:]
    if len(values) < 2 or not labels or not all(c.is_worded and all(c.cells) for c in labels):
        return None
    if values[0].counts_rows or any(c.is_balanced or c.is_named_as_factor for c in values):
        return None
    is_table = len(labels) == 1 and labels[0].is_unique
    in_series = series_length(outline.names[:start]) == start
    if not (options.layout == "wide" or is_table or in_series):
        return None
    for row in (*outline.header, *outline.body):
        row.cells = row.cells[start:] + row.cells[:start]
    sheet.columns = sheet.columns[start:] + sheet.columns[:start]
    sheet.notes.append("The labels of the rows are on the right.")
    return Outline.of(outline.header, outline.body)


def label_count(outline: Outline, sheet: Sheet, options: ReaderOptions) -> int:
    if options.label_columns is not None:
        if options.label_columns >= len(outline.columns):
            raise InputError(
                f"There are only {len(outline.columns)} columns, so fewer must hold labels "
                "(label_columns=)."
            )
        return options.label_columns
    count = _label_count(outline.core())
    sheet.notes.append(
        f"The table is wide (layout=), with {counted(count, 'column')} of labels (label_columns=)."
    )
    return count


def _label_count(outline: Outline) -> int:
    names, columns, width = outline.names, outline.columns, len(outline.columns)
    worded = max((j + 1 for j, column in enumerate(columns[:-2]) if column.is_worded), default=0)
    if not outline.header:
        return worded
    if len(outline.header) > 1 and (start := _first_spanned(outline.header)) is not None:
        return max(start, worded)
    if series := series_length(names):
        count = width - series
    else:
        count = 1
        while count < width - 2 and (columns[count].is_planned or columns[count].is_in_blocks):
            count += 1
    count = max(count, worded)
    if not all(map(is_number, names[count:])):  # names such as years leave no doubt
        _refuse_doubtful(outline, count, bool(series))
    return count


def _first_spanned(header: list[Row]) -> int | None:
    """Under stacked header rows, the values begin where an upper label first spans two columns."""
    top, width = header[0], len(header[0].cells)
    if len(top.filled) > 1 and top.cells[0]:
        above, below = top.cells, header[1].cells
        spans = (
            j
            for j in range(1, width - 1)
            if above[j] and below[j] and above[j + 1] in ("", above[j])
        )
        return next(spans, 1)
    start = top.filled[0]
    return start if len(set(header[-1].cells[start:])) < width - start else None


def _refuse_doubtful(outline: Outline, count: int, in_series: bool) -> None:
    """Ask if a label column looks like values, or the first column of values like labels."""
    names, columns = outline.names, outline.columns
    for j in range(count):
        if names[j] and not _is_labels(columns[j], columns[count:]):
            raise _labels_or_not(names, j, count)
    if len(columns) - count > 2:
        own, rest = columns[count].values, [c for c in columns[count + 1 : -1] if not c.is_planned]
        others = np.concatenate([column.values for column in (*rest, columns[-1])])
        is_unlabelled = columns[0].cells[:2] in (("0", "1"), ("1", "2"))
        is_round = not (own % (1 if is_unlabelled or own.max(initial=0) < 100 else 5)).any()
        rises = not in_series and is_round and (np.diff(own) > 0).all()
        if (rises or columns[count].is_planned) and are_apart(own, others):
            raise _labels_or_not(names, count, count + 1)


def _labels_or_not(names: list[str], j: int, count: int) -> InputError:
    return ask(
        f'Does the column "{names[j]}" hold the labels of the rows, or measurements?',
        choice("Labels", label_columns=count),
        choice("Measurements", label_columns=j),
    )


def _is_labels(column: Column, values: list[Column]) -> bool:
    """Numbers are labels if they count or repeat by plan, or are nothing like the values."""
    if column.is_named_as_level:
        return False
    if not column.is_numeric or column.is_identifier or column.is_planned or column.is_in_blocks:
        return True
    own, others = column.values, np.concatenate([each.values for each in values])
    if not len(others) or len(column.counts) < 2:
        return True
    counts_up = (np.diff(own) == 1).all()
    reach = np.ptp(others)
    apart = own.min() < others.min() - reach or own.max() > others.max() + reach
    if apart and column.is_balanced:
        return True
    return bool(counts_up or (apart and (np.diff(own) > 0).all() and (own % 0.5 == 0).all()))
