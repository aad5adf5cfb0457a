"""From the cells of a label column to the levels of a factor."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import listing, sentence_case
from robeda_nb.reading.columns import Column, level_key
from robeda_nb.reading.numerals import rough_value, value_of
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import Guess, ask, choice
from robeda_nb.reading.sheet import Labelled, Row, Sheet
from robeda_nb.tables.design import COMMON, RESIDUALS

_KEEP_APART = choice("Keep them apart", merge_levels=False)


def usable_name(name: str) -> str:
    """A name that a formula can hold."""
    name = name.replace("`", "'").replace("\\", "/")
    return f"{name}_" if name in (COMMON, RESIDUALS, ".") else name


def factor_from(
    cells: Sequence[tuple[Row, int]], name: str, decimal: str, sheet: Sheet, options: ReaderOptions
) -> list[Hashable]:
    """The level in each of some cells, given as a row and a column."""
    labels = [label_of(row.cells[j]) for row, j in cells]
    labels = _filled_in(labels, name, lambda i: sheet.place(*cells[i]), options, sheet.notes)
    return _levels(labels, name, decimal, options, sheet.notes)


def label_of(cell: str) -> str:
    return cell.label if isinstance(cell, Labelled) else cell


def _filled_in(
    labels: Sequence[str],
    name: str,
    place: Callable[[int], str],
    options: ReaderOptions,
    notes: list[str],
) -> list[str]:
    """Repeat a label that is given once for a block. A stray blank is an error."""
    labels = list(labels)
    if all(labels):
        return labels
    given = [i for i, label in enumerate(labels) if label]
    allowed = options.fill_labels
    if allowed is None:
        allowed = Column(labels, is_first=True).is_in_blocks
    period = len(labels) // max(len(given), 1)
    regular = len(labels) == period * len(given) and given == list(
        range(given[0], len(labels), period)
    )
    blank = f'{sentence_case(place(labels.index("")))} has no label for "{name}".'
    if not (labels[0] or regular):
        raise InputError(f"{blank} Fill it in.")
    if not allowed:
        raise ask(
            f"{blank} Fill it in, unless a blank repeats the label before it. Does it?",
            choice("Repeat the label before", fill_labels=True),
        )
    notes.append(f'Each label of "{name}" is given once, for a block of cells (fill_labels=).')
    if regular:  # the label may stand in the middle of its block, as in print
        return [labels[i] for i in given for _ in range(period)]
    for i in range(1, len(labels)):
        labels[i] = labels[i] or labels[i - 1]
    return labels


def _levels(
    labels: Sequence[str], name: str, decimal: str, options: ReaderOptions, notes: list[str]
) -> list[Hashable]:
    """Merge spellings that differ only by case or spacing, and turn numerals into numbers."""
    spellings: dict[str, list[str]] = {}
    for label, _ in Counter(labels).most_common():
        spellings.setdefault(
            label if options.merge_levels is False else level_key(label), []
        ).append(label)
    if len(spellings) == 1 < len(set(labels)) and options.merge_levels is None:
        raise ask(
            f'The levels of "{name}" differ only by case or spacing. Are they different?',
            _KEEP_APART,
        )
    usual = {label: group[0] for group in spellings.values() for label in group}
    for group in (group for group in spellings.values() if len(group) > 1):
        quoted = listing(f'"{label}"' for label in group)
        notes.append(Guess(f'In "{name}", {quoted} were taken as one level.', _KEEP_APART))

    numbers: dict[str, float] = {}
    for label in dict.fromkeys(usual.values()):
        value = value_of(label, decimal)
        value = rough_value(label) if value is None else value
        doubtful = (
            not options.decimal and len({value_of(label, mark) for mark in ".,"} - {None}) > 1
        )
        if value is None or doubtful or abs(value) >= 2**53:
            return [usual[label] for label in labels]
        numbers[label] = value
    value, count = Counter(numbers.values()).most_common(1)[0]
    if count > 1 and options.merge_levels is None:
        twins = listing(f'"{label}"' for label in numbers if numbers[label] == value)
        raise ask(
            f'"{name}" has the levels {twins}. Are they one level?',
            choice("They are one level", merge_levels=True),
            _KEEP_APART,
        )
    if count > 1 and not options.merge_levels:
        return list(labels)
    if all(float(number).is_integer() for number in numbers.values()):
        numbers = {label: int(number) for label, number in numbers.items()}
    return [numbers[usual[label]] for label in labels]
