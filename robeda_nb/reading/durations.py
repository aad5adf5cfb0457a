"""Durations such as 1:23.5 or 2 h 30 min, read as numbers of seconds."""

import re
from itertools import zip_longest

from robeda_nb.reading.columns import Column
from robeda_nb.reading.numerals import is_word
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import Guess
from robeda_nb.reading.sheet import Sheet, Typed

_NUMBER = r"\d+(?:[.,]\d+)?"
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(?:(\d+):(?=[0-5]\d:))?(\d+):([0-5]\d(?:[.,]\d+)?)")
_SPELT = re.compile(
    rf"(?:({_NUMBER}) ?d(?:ays?)? ?)?(?:({_NUMBER}) ?h(?:rs?|ours?)? ?)?"
    rf"(?:({_NUMBER}) ?m(?:ins?|inutes?)? ?)?"
    rf"(?:({_NUMBER}) ?s(?:ecs?|econds?)?)?"
)
_HOURS_AND_MINUTES = re.compile(r"\d+ ?h ?[0-5]\d")
_METRES = re.compile(rf"{_NUMBER} ?[mM]")
_SECONDS = (86_400, 3_600, 60, 1)
_IN_HOURS = re.compile(r"\bhh?:mm\b(?!:)|\bh(rs?|ours?)?\b", re.IGNORECASE)


def seconds_in(cell: str) -> float | None:
    """The length of a duration. Two parts, as in 1:23, are minutes and seconds."""
    if _HOURS_AND_MINUTES.fullmatch(cell):
        cell += "min"
    if not cell[:1].isdigit() or (cell[-1].isdigit() and ":" not in cell):
        return None
    match = _CLOCK.fullmatch(cell) or _SPELT.fullmatch(cell.casefold())
    if not match or _METRES.fullmatch(cell):
        return None
    parts = zip(match.groups("0"), _SECONDS, strict=True)
    return round(sum(float(part.replace(",", ".")) * size for part, size in parts), 9)


def are_durations(column: Column) -> bool:
    return all(seconds_in(cell) is not None for cell in column.present)


def read_durations(sheet: Sheet, options: ReaderOptions) -> None:
    """Turn columns of durations into numbers, if they are the response or all that was measured.

    Beside other measurements they are more often times of day, and if they repeat, labels.
    """
    if not any(seconds_in(cell) is not None for row in sheet.rows[:50] for cell in row.cells):
        return
    columns = list(zip_longest(*(row.cells for row in sheet.rows), fillvalue=""))
    timed = {j: start for j, cells in enumerate(columns) if (start := _first_duration(cells)) >= 0}
    if not timed:
        return
    top = min(timed.values())
    names = [next(filter(None, reversed(cells[:top])), "") for cells in columns]
    bodies = [Column(cells[top:], names[j], j == 0) for j, cells in enumerate(columns)]
    chosen = [j for j in timed if names[j] in options.responses]
    if not chosen and not any(name in options.responses for name in names):
        untimed = [body for j, body in enumerate(bodies) if j not in timed and body.is_numeric]
        if not any(body.is_measured for body in untimed):
            chosen = [j for j in timed if 2 * len(bodies[j].counts) > len(bodies[j].given)]
            chosen = chosen or [j for j in timed if not untimed and j == len(columns) - 1]
    notes = [_convert(sheet, j, top, names[j]) for j in chosen]
    sheet.notes.extend(notes[:1])


def _first_duration(cells: tuple[str, ...]) -> int:
    """The row where a column's durations begin, or -1 if most of its cells are not durations."""
    rows = [i for i, cell in enumerate(cells) if seconds_in(cell) is not None]
    return rows[0] if 2 * len(rows) > sum(map(is_word, cells)) else -1


def _convert(sheet: Sheet, j: int, top: int, name: str) -> Guess:
    reaching = (row for row in sheet.rows[top:] if j < len(row.cells))
    rows = [row for row in reaching if seconds_in(row.cells[j]) is not None]
    example = rows[0].cells[j]
    has_two_parts = all(row.cells[j].count(":") == 1 for row in rows)
    for row in rows:
        row.cells[j] = Typed(f"{seconds_in(row.cells[j]):.12g}")
    unit = "minutes" if has_two_parts and _IN_HOURS.search(name) else "seconds"
    note = f'Durations are read in {unit}, so "{example}" is {rows[0].cells[j]}.'
    if has_two_parts and unit == "seconds":
        note += " If they are hours and minutes, the same numbers are minutes."
    return Guess(note)
