"""The data as they were read, with the suspects marked."""

from collections.abc import Iterable, Mapping
from html import escape

from robeda_nb.base.cells import cells_of
from robeda_nb.base.text import counted, trimmed
from robeda_nb.inference.findings import Findings
from robeda_nb.reading.table import Table

MOST_ROWS = 500
MOST_MARKED = 8  # suspects, for each to be shown among its neighbours
FIRST_ROWS = 4


def marked_data(table: Table, found: Findings) -> str:
    """The suspects among their neighbours, or else the first rows, and then all of them folded."""
    suspects = found.suspects
    rivals = suspects["group"].duplicated(keep=False)
    remarks = {}
    for label, expected, has_rival in zip(
        suspects.index, suspects["expected"], rivals, strict=True
    ):
        if label in table.data.index:
            kind = "Suspect, or its rival is" if has_rival else "Suspect"
            remarks[table.data.index.get_loc(label)] = f"{kind}: {trimmed(expected)} was expected"
    count = len(table.data)
    near = {row + step for row in list(remarks)[:MOST_MARKED] for step in (-1, 0, 1)}
    shown = sorted(near & set(range(count))) or range(min(FIRST_ROWS, count))
    every = sorted({*range(min(count, MOST_ROWS)), *list(remarks)[:MOST_ROWS]})
    title = (
        f"All {counted(count, 'row')}"
        if len(every) == count
        else f"{len(every):,} of {count:,} rows"
    )
    if empty := int(table.data.iloc[:, -1].isna().sum()):
        title += f" ({empty:,} with no value)"
    return (
        f'<div class="rb-data">{_rows(table, shown, remarks)}'
        f"<details><summary>{title}</summary>{_rows(table, every, remarks)}</details></div>"
    )


def _rows(table: Table, rows: Iterable[int], remarks: Mapping[int, str]) -> str:
    rows = list(rows)
    cells = cells_of(table.data.iloc[rows])
    names = ["in the file" if table.places else "row", *cells.header[1:], ""]
    lines = ["<tr>" + "".join(f"<th>{escape(name)}</th>" for name in names) + "</tr>"]
    for i, (row, (_, *texts)) in enumerate(zip(rows, cells.rows, strict=True)):
        if i and row > rows[i - 1] + 1:
            lines.append("<tr><td>\N{VERTICAL ELLIPSIS}</td></tr>")
        place = table.places[row] if table.places else str(row + 1)
        inside = "".join(
            f"<td>{escape(text)}</td>" for text in (place, *texts, remarks.get(row, ""))
        )
        lines.append(
            f'<tr class="rb-suspect">{inside}</tr>' if row in remarks else f"<tr>{inside}</tr>"
        )
    return f"<table>{''.join(lines)}</table>"
