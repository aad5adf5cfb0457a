"""Cut a sheet down to its table: no titles, footnotes, blank lines or ragged edges."""

import re
from collections import Counter

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import counted, listing
from robeda_nb.reading.cells.split import MOST_CELLS
from robeda_nb.reading.numerals import is_number
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import Guess
from robeda_nb.reading.shape.surroundings import drop_other_tables, preamble_length
from robeda_nb.reading.sheet import Row, Sheet
from robeda_nb.tables.limits import refuse_above

_REMARK = re.compile(
    r"(sources?|notes?|n\.b\.|table \d+) ?[:.]|[#*†‡]+( |$)|[*†‡]\w+", re.IGNORECASE
)


def trim(sheet: Sheet, options: ReaderOptions) -> None:
    """Leave the sheet as a rectangle of header and body."""
    sheet.rows = [row for row in sheet.rows if row.number > (options.skip_rows or 0)]
    drop_other_tables(sheet)
    rows = [row for row in sheet.rows if row.filled]
    if sheet.delimiter == " " and options.skip_rows is None:
        start = preamble_length(rows)
        _note(sheet, "Preamble", rows[:start], "skip_rows", could_be_data=False)
        rows = rows[start:]
    rows = rows[: max(len(rows) - (options.skip_footer or 0), 0)]
    numeric = [row for row in rows if len(row.filled) > 1 and any(map(is_number, row.cells))]
    if not numeric:
        raise InputError(
            "No table was found: no row has two or more cells with a number among them."
        )
    lengths = Counter(len(row.cells) if sheet.delimiter else row.filled[-1] + 1 for row in numeric)
    spaced = sheet.delimiter == " "
    most = max(lengths.values())
    # Among rows of words, the few that carry a block's label show the true width.
    width = max(n for n, count in lengths.items() if count >= (min(2, most) if spaced else most))
    used = Counter(i for row in numeric for i in row.filled if i < width or not spaced)
    # The columns that the table uses, as opposed to those that only a title reaches.
    shape = [i for i in sorted(used) if used[i] > 1 or len(numeric) < 3] or sorted(used)

    left_out: list[Row] = []
    gaps = [i for i in range(3, len(rows)) if rows[i].number > rows[i - 1].number + 1]
    if len(gaps) == 1 and options.skip_footer is None:  # narrow lines set apart below the table
        tail = rows[gaps[0] :]
        if len(shape) > 2 and all(row.filled[-1] <= shape[1] for row in tail):
            rows, left_out = rows[: gaps[0]], tail
    while (
        options.skip_footer is None
        and len(rows) > 2
        and _is_footnote(rows[-1], rows[-2], shape, spaced)
    ):
        left_out.insert(0, rows.pop())
    _note(sheet, "Footnote", left_out, "skip_footer")
    left_out = []
    while options.skip_rows is None and len(rows) > 2 and _is_title(rows, shape, width, spaced):
        left_out.append(rows.pop(0))
    _note(sheet, "Title", left_out, "skip_rows")
    comments = [
        r
        for r in rows[1:]
        if r.cells[0].startswith("#") and (len(r.filled) == 1 or r.cells[0] == "#")
    ]
    top = rows[0].cells  # a header may come again, perhaps with another word in its corner
    repeats = [
        row
        for row in rows[1:]
        if row.cells[0] == top[0] or (len(top) > 3 and row.cells[1:] == top[1:])
    ]
    if is_number(top[0]) or rows[1] in repeats or any(row.cells[1:] != top[1:] for row in repeats):
        repeats = []
    _note(sheet, "Comment or repeated header", comments + repeats, "", could_be_data=False)
    sheet.repeated_headers = repeats
    unwanted = {row.number for row in comments + repeats}
    sheet.rows = [row for row in rows if row.number not in unwanted]

    if spaced:
        _align_words(sheet, width)
    elif sheet.delimiter:
        _check_lengths(sheet, width)
    width = max(row.filled[-1] + 1 for row in sheet.rows)
    refuse_above(width * len(sheet.rows), MOST_CELLS, "cells", "Save the one table that you need.")
    sheet.columns = sorted({j for row in sheet.rows for j in row.filled})
    for row in sheet.rows:
        row.cells = [row.cells[j] if j < len(row.cells) else "" for j in sheet.columns]


def _note(
    sheet: Sheet, kind: str, rows: list[Row], option: str, could_be_data: bool = True
) -> None:
    if not rows:
        return
    note = f"{kind} left out: {listing(map(sheet.quote, rows), most=4)}"
    note += f" ({option}=)." if option else "."
    has_number = any(is_number(cell) for row in rows for cell in row.cells)
    sheet.notes.append(Guess(note) if could_be_data and has_number else note)


def _is_footnote(row: Row, above: Row, shape: list[int], spaced: bool) -> bool:
    cells = [row.cells[i] for i in row.filled]
    has_number = any(re.match(r"\W?\d", cell) for cell in cells[1:])
    if _REMARK.match(cells[0]) and (
        spaced or not has_number or len(cells) < len(shape) or ":" in cells[0]
    ):
        return True
    if len(cells) == 1:
        return not is_number(cells[0])
    apart = row.number > above.number + 1 or len(above.filled) == 1
    if spaced:
        return not any(map(is_number, cells)) and (apart or len(cells) > len(shape))
    return (
        not has_number
        and len(cells) < len(shape)
        and (apart or (len(row.cells) < len(shape) and " " in cells[0]))
    )


def _is_title(rows: list[Row], shape: list[int], width: int, spaced: bool) -> bool:
    row, below = rows[0], rows[1]
    filled, first = row.filled, row.cells[row.filled[0]]
    if _REMARK.match(first) and (len(filled) != len(shape) or spaced):
        return True
    if len(filled) == 1:  # over the value columns, one word may name their factor
        names_columns = (
            filled[0] > shape[0] and below.number == row.number + 1 and len(below.filled) > 1
        )
        return not names_columns or len(first) > 30
    if filled != list(range(filled[0], filled[0] + len(filled))) or filled[0] > shape[0]:
        return False
    worded = not any(map(is_number, below.cells))
    if spaced:
        mostly_words = 2 * sum(map(is_number, row.cells)) < len(filled)
        return mostly_words and (worded or len(filled) > width or len(filled) < width - 3)
    if below.filled[0] >= filled[-1] and below.number == row.number + 1:
        return False  # the names of the label columns, merged down over two header rows
    if worded or not below.cells[0]:  # the header is still to come
        return len(filled) < len(shape)
    return len(filled) < len(shape) - 1 and not any(is_number(row.cells[i]) for i in filled[1:])


def _check_lengths(sheet: Sheet, width: int) -> None:
    header, *body = sheet.rows
    overhang = sum(row.filled[-1] >= len(header.cells) for row in body)
    if len(header.cells) == width - 1 and 2 * overhang > len(body):
        if len({row.cells[0] for row in body}) < len(body):
            raise InputError(
                f"The header has {width - 1} names, but line {body[0].number} has {width} cells. "
                "Add the missing name, or put quotation marks round cells that hold the delimiter."
            )
        header.cells.insert(0, "")
        sheet.notes.append("The header is one field short, so the first column holds row names.")
    width = max(width, len(header.cells))
    for row in body:
        if row.filled[-1] >= width:
            raise InputError(
                f"Line {row.number} has {row.filled[-1] + 1} cells, but the table has {width} "
                "columns. Put quotation marks round a cell that holds the delimiter, or name "
                "another (delimiter=)."
            )
    if short := [row.number for row in body if len(row.cells) <= header.filled[-1]]:
        sheet.notes.append(
            Guess(
                f"Line {listing(short)} ends early. Check that it is the last cells that are empty."
            )
        )


def _align_words(sheet: Sheet, width: int) -> None:
    """Words leave no empty cells, so a short row is safe only if it lacks a block's label."""
    header, *body = sheet.rows
    short = [i for i, row in enumerate(body) if len(row.cells) < width]
    full = [i for i, row in enumerate(body) if len(row.cells) == width]
    period = len(body) // max(len(full), 1)
    inner = [row.cells[1 - width :][:1] for row in body]
    in_blocks = (
        all(len(body[i].cells) == width - 1 for i in short)
        and len(full) > 1
        and full == list(range(full[0], len(body), period))
        and inner == inner[:period] * len(full)
    )
    for row in sheet.rows:
        if len(row.cells) > width or (
            len(row.cells) < width and row is not header and not in_blocks
        ):
            raise InputError(
                f'Line {row.number} ("{row.text}") has {counted(len(row.cells), "word")}, but the '
                f"table has {width} columns. Write NA for a missing value, and put quotation marks "
                "round a label that holds spaces. If it is a title or a footnote, skip it "
                "(skip_rows=, skip_footer=)."
            )
    if len(header.cells) < width:
        sheet.notes.append(Guess("The header is short, so its names belong to the last columns."))
    for row in sheet.rows:
        row.cells[:0] = [""] * (width - len(row.cells))
