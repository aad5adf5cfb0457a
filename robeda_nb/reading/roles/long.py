"""A long table: a role for each column, and then the data of those that are used."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from statistics import median

import pandas as pd

from robeda_nb.base.errors import Choice, InputError
from robeda_nb.base.text import counted, listing
from robeda_nb.reading.columns import Column, level_key
from robeda_nb.reading.levels import factor_from, label_of, usable_name
from robeda_nb.reading.names import kinds_of
from robeda_nb.reading.numerals import read_numbers, rough_value
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import Guess, ask, choice
from robeda_nb.reading.roles import cast as role
from robeda_nb.reading.roles import response
from robeda_nb.reading.roles.cast import Cast
from robeda_nb.reading.roles.columns import Sorted, sort_columns
from robeda_nb.reading.roles.design import Arrangement, assign
from robeda_nb.reading.roles.structure import LOST_SHARE, Variable, shortfall
from robeda_nb.reading.shape.outline import Outline
from robeda_nb.reading.shape.totals import without_summaries
from robeda_nb.reading.sheet import Labelled, Places, Row, Sheet

RARE_SHARE = 0.75  # a label such as NA is a level if it has this share of a typical level's rows
_NO_LABEL = {"na", "n/a", "#n/a", "nan", "<na>", "null", "."}


@dataclass
class LongTable:
    """`columns` and `variables` are the same columns, as text and as level numbers."""

    outline: Outline
    sheet: Sheet
    options: ReaderOptions

    def __post_init__(self) -> None:
        self.outline = _without_last_total(self.outline, self.sheet, self.options)
        places = zip(self.outline.names, self.sheet.columns, strict=True)
        self._written = [usable_name(name) or f"column {place + 1}" for name, place in places]
        self.names = [
            f"{name} (column {place + 1})" if name in self._written[:j] else name
            for j, (name, place) in enumerate(zip(self._written, self.sheet.columns, strict=True))
        ]
        self.columns = dict(zip(self.names, self.outline.columns, strict=True))
        self.variables = [_variable(*each, self.options) for each in self.columns.items()]

    def settle(self, cast: Cast, is_unsure: bool) -> None:
        """Give each column its role, or ask. `is_unsure` is whether the table could be wide."""
        factors = self.options.factors or ()
        for name in self.options.responses:
            cast.choose(name, role.RESPONSE)
        for name in factors:
            cast.check(name)
            cast.give(name, role.TREATMENT, "You named it as a factor.")
        found = sort_columns(self.columns, self.variables, cast)
        if factors:
            for name in set(cast.guessed(*role.FACTORS, role.POSITION)) - set(factors):
                cast.give(name, role.UNUSED, "It is not among the factors that you named.")
        candidates = [] if self.options.responses else self._candidates(found, cast, is_unsure)
        if len(candidates) == 1 and not is_unsure:
            response.take_response(
                candidates[0], self.columns[candidates[0]], cast, self.sheet.notes
            )
        assign(Arrangement(found.design, cast, keeps_all=bool(factors)))

        if not cast.named(role.RESPONSE):
            if found.surface and len(candidates) > 1:
                raise response.which_response(candidates, [])
            raise self._which_response(candidates, cast, is_unsure)
        doubtful = [name for name in cast.guessed(role.MEASUREMENT) if name in found.doubtful]
        if found.surface and not factors:
            raise response.refuse_surface(found.surface)
        if doubtful and not factors:
            numeric = [name for name in doubtful if self.columns[name].is_numeric]
            raise response.set_or_measured(doubtful, numeric, cast)
        if not cast.named(role.TREATMENT, role.NESTED):
            raise self._no_treatment(cast)
        if len(cast.named(role.TREATMENT)) > 1:
            self.sheet.notes.extend(_uneven_treatments(found, cast))

    def _candidates(self, found: Sorted, cast: Cast, is_unsure: bool) -> list[str]:
        free = {n: c for n, c in self.columns.items() if n not in (self.options.factors or ())}
        candidates = response.candidates_for(free, found, cast)
        if not is_unsure:
            return candidates
        unsure = (*candidates, *found.probable, *cast.guessed(role.MEASUREMENT))
        return [name for name in self.names if name in unsure and self.columns[name].has_digits]

    def _which_response(self, candidates: list[str], cast: Cast, is_unsure: bool) -> InputError:
        if not candidates:
            return InputError(f"None of the columns {listing(self.names)} holds measurements.")
        design = cast.named(*role.FACTORS)
        usable = [name for name in candidates if set(design) - {name}]
        if not usable:
            return self._no_treatment(cast)
        is_trailing = candidates == self.names[-len(candidates) :]
        starts = [len(self.names) - len(candidates)] if is_trailing else []
        if is_unsure and not is_trailing or len(candidates) == 1:
            starts = [self._first_value_column()]
        return response.which_response(usable, self._as_wide(starts))

    def _first_value_column(self) -> int:
        """If every column of numbers held values."""
        first = self.outline.columns[0]
        worded = [j + 1 for j, column in enumerate(self.outline.columns) if column.is_worded]
        return max(worded, default=int(first.is_unique and not first.is_measured))

    def _as_wide(self, starts: list[int]) -> list[Choice]:
        """Ways to take the last columns as the levels of one factor."""
        return [
            choice(
                f"Compare {listing(self.names[start:], most=4)} with each other",
                layout="wide",
                label_columns=start,
            )
            for start in starts
            if len(self.names) - start > 1
        ]

    def _no_treatment(self, cast: Cast) -> InputError:
        fault = "No column sorts the values into groups."
        if wide := self._as_wide([self._first_value_column()]):
            return ask(f"{fault} Are the columns themselves the groups?", *wide)
        return InputError(f"{fault} Say which is the treatment (roles=).")

    def data(self, cast: Cast) -> tuple[pd.DataFrame, dict[str, Places]]:
        """The factors' columns and then the responses', and where each response's values stand."""
        sheet, options = self.sheet, self.options
        factors = list(dict.fromkeys([*(options.factors or ()), *cast.named(*role.FACTORS)]))
        factors = [name for name in factors if cast.role(name) in role.FACTORS]
        responses = options.responses or cast.named(role.RESPONSE)
        at = {name: self.names.index(name) for name in (*factors, *responses)}
        for name in at:
            if self._written.count(name) > 1:
                raise InputError(f'The name "{name}" stands for two columns. Rename one.')
        body = self._labelled_rows(factors)
        values, decimal = {}, "."
        for name in responses:
            values[name], decimal = self._numbers(body, at[name])
        levels = {
            name: factor_from([(row, at[name]) for row in body], name, decimal, sheet, options)
            for name in factors
        }
        for name, each in levels.items():
            if not (cast.role(name) == role.BLOCK and self.columns[name].is_numeric):
                _check_spelling(name, each, sheet.notes)
        places = {name: sheet.places(body, [at[name]]) for name in responses}
        return pd.DataFrame({**levels, **values}), places

    def _numbers(self, body: list[Row], j: int) -> tuple[list[float], str]:
        cells = [row.cells[j] for row in body]
        return read_numbers(cells, lambda i: self.sheet.place(body[i], j), self.sheet, self.options)

    def _labelled_rows(self, factors: list[str]) -> list[Row]:
        """The body, less the rows whose label is a mark for a missing value and is rare."""
        body = self.outline.body
        for name in factors:
            j, counts = self.names.index(name), self.columns[name].counts
            usual = [count for label, count in counts.items() if label not in _NO_LABEL]
            rare = {m for m in _NO_LABEL if usual and 0 < counts[m] < RARE_SHARE * median(usual)}
            if lacking := [row for row in body if level_key(row.cells[j]) in rare]:
                self.sheet.notes.append(
                    Guess(
                        f'"{lacking[0].cells[j]}" in "{name}" is taken to mean that the label is '
                        f"missing, so {counted(len(lacking), 'row is', 'rows are')} left out, from "
                        f"{self.sheet.quote(lacking[0])}. If it is a level, give it another name."
                    )
                )
                body = [row for row in body if level_key(row.cells[j]) not in rare]
        return body


def _uneven_treatments(found: Sorted, cast: Cast) -> Iterator[Guess]:
    for each in found.design:
        is_taken = each.name in found.probable and cast.role(each.name) == role.TREATMENT
        if is_taken and (each.numbers is None or shortfall([each]) > LOST_SHARE):
            yield Guess(
                f"{each.name} is taken as a treatment, though its levels fall unevenly.",
                cast.choice("It was only measured", {each.name: role.MEASUREMENT}),
            )


def _without_last_total(outline: Outline, sheet: Sheet, options: ReaderOptions) -> Outline:
    """A last row that shares no label with the others may be an unlabelled total."""
    *above, last = outline.body
    labels = [
        j for j, column in enumerate(outline.columns) if column.is_worded or column.is_balanced
    ]
    values = [j for j, c in enumerate(outline.columns) if j not in labels and c.is_measured]
    seen = {row.cells[j] for row in above for j in labels} - {""}
    if not (labels and values) or any(last.cells[j] in seen for j in labels):
        return outline
    names = ["data"] * len(above) + [" ".join(last.cells[j] for j in labels).strip()]
    body = without_summaries(outline.body, names, values, sheet, options.drop_totals)
    return outline if len(body) == len(outline.body) else Outline.of(outline.header, body)


def _variable(name: str, column: Column, options: ReaderOptions) -> Variable:
    """A column's levels, near enough to judge the design by. Nothing is refused yet."""
    cells = list(column.cells)
    if column.is_in_blocks or options.fill_labels:
        period = len(cells) // max(len(column.given), 1)
        if not cells[0] and period * len(column.given) == len(cells):
            cells = [label for label in column.given for _ in range(period)]
        for i in range(1, len(cells)):
            cells[i] = cells[i] or cells[i - 1]
    is_merged = options.merge_levels is not False and len(set(map(level_key, column.given))) > 1
    is_numeric = column.is_numeric and not any(isinstance(cell, Labelled) for cell in cells)
    keys: dict[str, Hashable] = {}
    for cell in dict.fromkeys(cells):
        number = rough_value(cell) if is_numeric else None
        if number is not None:
            keys[cell] = number
        elif is_numeric:
            keys[cell] = float("inf")  # one level for all that is missing or mistyped
        else:
            keys[cell] = level_key(label_of(cell)) if is_merged else cell
    return Variable.of(name, [keys[cell] for cell in cells], kinds_of(name))


def _check_spelling(name: str, levels: list[Hashable], notes: list[str]) -> None:
    counts = Counter(levels)
    lone = [f'"{level}"' for level, count in counts.items() if count == 1]
    if lone and 2 * len(lone) < len(counts):
        notes.append(Guess(f'Seen only once in "{name}", so check the spelling: {listing(lone)}.'))
