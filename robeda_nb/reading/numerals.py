"""Numbers as they are written in different countries."""

import math
import re
from collections.abc import Callable, Sequence
from functools import lru_cache

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import counted, listing, sentence_case
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import Guess, ask, choice
from robeda_nb.reading.sheet import Sheet, Typed

MISSING = {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", "-", "–", "—", "−", "."}
MOST_MARKS = 5  # kinds of word among the numbers, for them to be offered as missing values
_SIGNS = str.maketrans("−–’－．０１２３４５６７８９", "--'-.0123456789")
_PATTERNS = {
    decimal: re.compile(
        rf"[+-]?(([0-9]+|[1-9][0-9]{{0,2}}(?P<gap>[ '{other}])([0-9]{{2,3}}(?P=gap))*[0-9]{{3}})"
        rf"([{decimal}][0-9]*)?|[{decimal}][0-9]+)([eE][+-]?[0-9]+)?"
    )
    for decimal, other in (".,", ",.")
}


@lru_cache(maxsize=2**16, typed=True)
def value_of(cell: str, decimal: str) -> float | None:
    """The number in a cell, given the decimal mark; None if it is not one."""
    if isinstance(cell, Typed):
        return float(cell)
    text = cell.translate(_SIGNS)
    if not _PATTERNS[decimal].fullmatch(text):
        return None
    return float(re.sub(rf"[^0-9eE+\-{decimal}]", "", text).replace(",", "."))


def rough_value(cell: str) -> float | None:
    """The number in a cell by either convention, for judging the layout."""
    value = value_of(cell, ".")
    return value_of(cell, ",") if value is None else value


def is_number(cell: str) -> bool:
    return rough_value(cell) is not None


def is_word(cell: str) -> bool:
    """Whether a cell is neither a number nor a mark for a missing one."""
    return not is_number(cell) and cell.casefold() not in MISSING


def is_missing(cell: str, options: ReaderOptions) -> bool:
    if cell.casefold() in MISSING or cell in options.missing:
        return True
    return is_number(cell) and rough_value(cell) in map(rough_value, options.missing)


def read_numbers(
    cells: Sequence[str], place: Callable[[int], str], sheet: Sheet, options: ReaderOptions
) -> tuple[list[float], str]:
    """The measurements, with NaN for the missing ones, and the decimal mark that they use."""
    present = {i: cell for i, cell in enumerate(cells) if not is_missing(cell, options)}
    words = {
        i: c for i, c in present.items() if not is_number(c) or math.isinf(rough_value(c) or 0)
    }
    if words:
        raise _not_numbers(words, len(present), place, options)
    decimal = options.decimal or _decimal_mark(present, place, sheet)
    values = [math.nan] * len(cells)
    for i, cell in present.items():
        value = value_of(cell, decimal)
        if value is None:
            raise InputError(
                f'{sentence_case(place(i))} holds "{cell}", which is not a number when the '
                f'decimal mark is "{decimal}". Correct it, or change the mark (decimal=).'
            )
        values[i] = value
    if gaps := [i for i in range(len(cells)) if i not in present]:
        shown = listing(f'{place(i)} ("{cells[i]}")' if cells[i] else place(i) for i in gaps[:3])
        count = counted(len(gaps), "value is", "values are")
        sheet.notes.append(f"{count} missing{', such as' if len(gaps) > 3 else ':'} {shown}.")
    return values, decimal


def _not_numbers(
    words: dict[int, str], count: int, place: Callable[[int], str], options: ReaderOptions
) -> InputError:
    i, cell = next(iter(words.items()))
    fault = f'{sentence_case(place(i))} holds "{cell}", which is not a number.'
    if cell.startswith("="):
        return InputError(
            f"{fault} If it is a formula, open the workbook and save it, so that it has a value."
        )
    kinds = list(dict.fromkeys(words.values()))
    if len(kinds) > MOST_MARKS or 2 * len(words) >= count:
        return InputError(
            f"{fault} Nor are {len(words) - 1:,} other cells. Leave only the numbers, or name the "
            "words that stand for a missing value (missing=)."
        )
    shown = listing(f'"{kind}"' for kind in kinds)
    return ask(
        f"{fault} Correct it, unless it stands for a missing value. Does it?",
        choice(f"Treat {shown} as missing", missing=[*options.missing, *kinds]),
    )


def _decimal_mark(cells: dict[int, str], place: Callable[[int], str], sheet: Sheet) -> str:
    both = {i: (value_of(cell, "."), value_of(cell, ",")) for i, cell in cells.items()}
    only_point = next((i for i, (_, comma) in both.items() if comma is None), None)
    only_comma = next((i for i, (point, _) in both.items() if point is None), None)
    doubtful = [i for i, pair in both.items() if None not in pair and pair[0] != pair[1]]
    if only_point is not None and only_comma is not None:
        raise InputError(
            f'The decimal marks are mixed: {place(only_point)} holds "{cells[only_point]}", but '
            f'{place(only_comma)} holds "{cells[only_comma]}". Correct one of them.'
        )
    decimal = "." if only_comma is None else ","
    if doubtful and only_point is None and only_comma is None:
        # 1,234 or 1.234. Go by the delimiter's custom, if nothing speaks against it.
        marks = {mark for i in doubtful for mark in ".," if mark in cells[i]}
        large = any(re.fullmatch(r"\W?[0-9]{3}", cell) for cell in cells.values())
        decimal = "," if sheet.delimiter == ";" else "."
        if len(marks) > 1 or (sheet.delimiter != "," and (large or marks != {decimal})):
            i = doubtful[0]
            raise ask(
                f'{sentence_case(place(i))} holds "{cells[i]}", which could mean {both[i][0]:g} or '
                f"{both[i][1]:g}. Which is the decimal mark?",
                choice(f"The point, so it is {both[i][0]:g}", decimal="."),
                choice(f"The comma, so it is {both[i][1]:g}", decimal=","),
            )
    grouping = "[ '’.]" if decimal == "," else "[ '’,]"
    written = (i for i, cell in cells.items() if not isinstance(cell, Typed))
    example = next(
        (i for i in written if decimal == "," and "," in cells[i] or re.search(grouping, cells[i])),
        None,
    )
    if example is None and doubtful and sheet.delimiter != ",":
        example = doubtful[0]
    if example is not None:
        note = (
            f'The decimal mark is "{decimal}", so "{cells[example]}" is '
            f"{value_of(cells[example], decimal):.12g} (decimal=)."
        )
        is_by_custom = doubtful and only_point is None and only_comma is None
        sheet.notes.append(Guess(note) if is_by_custom else note)
    return decimal
