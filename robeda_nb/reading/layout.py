"""Whether a table is long or wide, and how many of a wide table's columns are labels."""

from dataclasses import dataclass

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import counted, listing
from robeda_nb.reading.columns import Column, series_length
from robeda_nb.reading.numerals import is_number
from robeda_nb.reading.options import Options
from robeda_nb.reading.sheet import Row, Sheet
from robeda_nb.reading.totals import is_total_label


@dataclass(frozen=True)
class Outline:
    """A table's header rows and body, with the body's columns named and described."""

    header: list[Row]
    body: list[Row]
    names: list[str]
    columns: list[Column]

    @classmethod
    def of(cls, header: list[Row], body: list[Row]) -> "Outline":
        names, columns = [], []
        for j, cells in enumerate(zip(*(row.cells for row in body), strict=True)):
            names.append(next((row.cells[j] for row in reversed(header) if row.cells[j]), ""))
            columns.append(Column(cells, names[j] if header else None, is_first=j == 0))
        return cls(header, body, names, columns)

    def is_total(self, j: int) -> bool:
        return any(is_total_label(row.cells[j]) for row in self.header)

    def core(self) -> "Outline":
        """Last columns of totals or of remarks say nothing about the layout."""
        width = len(self.names)
        while width > 3 and (self.is_total(width - 1) or self.columns[width - 1].is_remarks):
            width -= 1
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
    if options.layout is None and (options.response in outline.names or not _is_wide(core)):
        return None
    count = _label_count(core)
    sheet.notes.append(
        f"The table is wide (layout=), with {counted(count, 'column')} of labels (label_columns=)."
    )
    return count


def _is_wide(outline: Outline) -> bool:
    names, columns, first = outline.names, outline.columns, outline.columns[0]
    if len(columns) < 2 or any(column.is_worded for column in columns[-2:]):
        return False
    spans = len(outline.header) > 1 and (
        len(set(names)) < len(names) or not outline.header[-1].cells[-1]
    )
    if spans or all(map(is_number, names[-2:])):
        return True

    # Several factors and one column of measurements make a long table, whatever their names.
    measured = [name for name, c in zip(names, columns, strict=True) if c.is_measured]
    factors = sum(column.forms_groups for column in columns)
    designed = sum(column.is_balanced for column in columns)
    series = series_length(names)  # as in G1, G2, G3
    one_response = len(measured) == 1 and factors + first.counts_rows == len(columns) - 1
    if one_response and len(outline.body) >= 6 and (designed or not series or series == len(names)):
        return False
    planned = 2 * sum(column.is_balanced for column in columns[-series:]) > series
    if series and not planned and not any(column.is_measured for column in columns[1:-series]):
        return True
    if first.is_unique or not outline.header:  # row labels, or else a long table's run numbers
        if any(c.is_worded for c in columns[1:]) or (len(outline.body) >= 6 and designed >= 2):
            return False
        return (first.is_unique or first.is_numeric) and (len(columns) > 2 or first.is_measured)
    if len(measured) <= 1:
        return False
    if first.is_in_blocks or not names[0] or not factors:
        return True
    raise InputError(
        f"The columns {listing(measured)} all hold measurements. To analyse one, give "
        f'response="{measured[-1]}"; if they are the levels of one factor, give layout="wide".'
    )


def _label_count(outline: Outline) -> int:
    names, columns, width = outline.names, outline.columns, len(outline.columns)
    worded = max((j + 1 for j, column in enumerate(columns[:-2]) if column.is_worded), default=0)
    series = series_length(names)
    if not outline.header:
        return worded
    if blank := outline.header[0].filled[0]:
        blocks = next((j for j, column in enumerate(columns) if not column.is_in_blocks), 0)
        if series and (blocks or len(outline.header[0].filled) == 1):
            return max(width - series, worded)
        return max(blank, worded, min(blocks + 1, width - 2))
    if len(outline.header) > 1:  # the values begin where an upper label first spans two columns
        top, lower = (row.cells for row in outline.header[:2])
        spans = (
            j for j in range(1, width - 1) if top[j] and lower[j] and top[j + 1] in ("", top[j])
        )
        return max(next(spans, 1), worded)
    first, before = columns[0], width - series
    if series and (
        before <= 1 or not (first.is_unique or any(c.is_measured for c in columns[1:before]))
    ):
        return max(before, worded)
    if first.is_numeric and not (first.forms_groups or first.counts_rows or first.is_evenly_spaced):
        raise InputError(
            f'The first column ("{names[0]}") could hold the rows\' labels or measurements. Give '
            "label_columns=1 or label_columns=0."
        )
    count = 1
    while (
        not first.is_unique
        and count < width - 2
        and (columns[count].is_balanced or columns[count].is_in_blocks)
    ):
        count += 1
    return max(count, worded)
