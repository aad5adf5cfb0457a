"""One table, as a header and a body of columns."""

from dataclasses import dataclass

from robeda_nb.reading.columns import Column
from robeda_nb.reading.durations import read_durations
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.shape.header import take_header
from robeda_nb.reading.shape.margins import drop_spanning_totals
from robeda_nb.reading.shape.totals import drop_labelled_rows, is_summary_label
from robeda_nb.reading.shape.trim import trim
from robeda_nb.reading.sheet import Row, Sheet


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


def outline_of(sheet: Sheet, options: ReaderOptions) -> Outline:
    """Cut a sheet's cells down to one table."""
    read_durations(sheet, options)
    if sheet.is_tidy:
        header, *sheet.rows = sheet.rows
        sheet.columns = list(range(len(header.cells)))
        return Outline.of([header], sheet.rows)
    trim(sheet, options)
    headers = take_header(sheet, options)
    drop_labelled_rows(sheet, options.drop_totals)
    if options.drop_totals is not False:
        drop_spanning_totals(sheet, headers)
    return Outline.of(headers, sheet.rows)
