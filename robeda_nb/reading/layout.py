"""Whether a table is long or wide, and how many of a wide table's columns are labels."""

from dataclasses import dataclass

import numpy as np

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import counted, listing
from robeda_nb.reading.columns import Column, are_apart, series_length
from robeda_nb.reading.numerals import is_number
from robeda_nb.reading.options import Options
from robeda_nb.reading.sheet import Row, Sheet
from robeda_nb.reading.totals import is_summary_label


@dataclass(frozen=True)
class Outline:
    """A table's header rows and body, with the body's columns named and described."""

    header: list[Row]
    body: list[Row]
    names: list[str]
    columns: list[Column]

    @classmethod
    def of(cls, header: list[Row], body: list[Row]) -> "Outline":
        names, columns, last = [], [], len(body[0].cells) - 1
        for j, cells in enumerate(zip(*(row.cells for row in body), strict=True)):
            names.append(next((row.cells[j] for row in reversed(header) if row.cells[j]), ""))
            columns.append(Column(cells, names[j] if header else None, j == 0, j == last))
        return cls(header, body, names, columns)

    def heading(self, j: int) -> str:
        """A column's name, or a word above it that marks it as a summary."""
        return next(filter(is_summary_label, (row.cells[j] for row in self.header)), self.names[j])

    def core(self) -> "Outline":
        """Last columns of summaries or of remarks say nothing about the layout."""
        width = len(self.names)
        while width > 3 and (
            is_summary_label(self.heading(width - 1)) or self.columns[width - 1].is_remarks
        ):
            width -= 1
        if not any(column.is_measured for column in self.columns[:width]):
            return self  # such as a long table whose response is called "count"
        header = [Row(row.number, row.cells[:width]) for row in self.header]
        return Outline(header, self.body, self.names[:width], self.columns[:width])


def label_count(outline: Outline, sheet: Sheet, options: Options) -> int | None:
    """The number of label columns if the table is wide, or None if it is long."""
    if options.layout == "long":
        return None
    if options.label_columns is not None:
        if options.label_columns >= len(outline.columns):
            raise InputError(f"label_columns must be less than the {len(outline.columns)} columns.")
        return options.label_columns
    core = outline.core()
    if options.layout is None:
        named = options.factors and set(options.factors) <= set(outline.names)
        if options.response in outline.names or named or not _is_wide(core):
            return None
    last = outline.columns[-1]
    if outline.columns[0].is_measured and last.is_remarks and last.is_unique:
        raise InputError(
            f'The rows\' labels seem to be in the last column, "{outline.names[-1]}". Move it to '
            "the left, or give label_columns= if it holds only remarks."
        )
    count = _label_count(core)
    sheet.notes.append(
        f"The table is wide (layout=), with {counted(count, 'column')} of labels (label_columns=)."
    )
    return count


def _is_wide(outline: Outline) -> bool:
    names, columns, first = outline.names, outline.columns, outline.columns[0]
    if len(columns) < 2 or any(column.is_worded for column in columns[-2:]):
        return False
    stacked = len(outline.header) > 1 and (
        len(set(names)) < len(names) or not outline.header[-1].cells[-1]
    )
    if stacked or all(map(is_number, names[-2:])):
        return True

    measured = [name for name, c in zip(names, columns, strict=True) if c.is_measured]
    factors = [column for column in columns if column.forms_groups]
    planned = [column for column in factors if column.is_planned]
    designed = [column for column in factors if column.is_balanced]
    worded = any(column.is_worded for column in factors)
    series = series_length(names)  # as in G1, G2, G3
    if series and 2 * sum(c.is_planned for c in columns[-series:]) < series + (series > 2):
        return series < len(columns) or len(measured) != 1 or len(factors) < len(columns) - 1

    # Now the names say nothing. Row labels and plain numbers are wide; factors and a response long.
    labelled = first.is_unique and not (first.is_measured or first.is_identifier)
    if not outline.header or labelled:
        if not (worded or planned or (designed and len(outline.body) >= 6)):
            bare_numbers = first.is_numeric and not outline.header
            return len(columns) > 2 or first.is_measured or bare_numbers
        if not worded and len(outline.body) < 6 and len(planned) < 2:
            raise _undecided(names[1:])
    elif not factors and not first.is_identifier:
        return True
    if len(measured) > 1:
        if first.is_in_blocks:
            return True
        raise _undecided(measured)
    # With no words to go by, small whole numbers may be ratings as easily as levels.
    all_small = (
        not measured and len(planned) < len(factors) - 1 and all(len(c.counts) < 8 for c in factors)
    )
    undesigned = not designed and (len(factors) == 1 or not measured)
    rated = series and first.is_unique and not measured  # such as Judge, Wine A, Wine B
    if factors and not worded and (all_small or undesigned or rated):
        raise _undecided([n for n, c in zip(names, columns, strict=True) if not c.counts_rows])
    return False


def _undecided(names: list[str]) -> InputError:
    return InputError(
        f"The columns {listing(names)} may all hold measurements. To analyse one, give "
        f'response="{names[-1]}"; if they are the levels of one factor, give layout="wide".'
    )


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
    return InputError(
        f'The column "{names[j]}" could hold the rows\' labels or measurements. Give '
        f"label_columns={count} if it holds labels, or label_columns={j} if not."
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
    return bool(counts_up or (apart and (np.diff(own) > 0).all() and (own % 0.5 == 0).all()))
