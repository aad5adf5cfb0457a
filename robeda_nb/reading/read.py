"""Read a data file, in four stages: cells, one table, a role for each column, and a formula."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from robeda_nb.base.errors import Choice, InputError
from robeda_nb.base.progress import shows_progress
from robeda_nb.reading.cells.source import content_of, sheet_of
from robeda_nb.reading.durations import are_durations
from robeda_nb.reading.models.assumptions import assumptions, left_out
from robeda_nb.reading.models.model import Proposal
from robeda_nb.reading.models.terms import MODELS, usual_terms
from robeda_nb.reading.names import kinds_of
from robeda_nb.reading.options import ReaderOptions
from robeda_nb.reading.questions import Guess, ask
from robeda_nb.reading.roles import cast as role
from robeda_nb.reading.roles.cast import Cast
from robeda_nb.reading.roles.design import Arrangement
from robeda_nb.reading.roles.long import LongTable
from robeda_nb.reading.roles.structure import Variable
from robeda_nb.reading.roles.wide import settle_wide
from robeda_nb.reading.shape.layout import Shape, layout_of
from robeda_nb.reading.shape.outline import Outline, outline_of
from robeda_nb.reading.shape.row_labels import label_count, with_labels_first
from robeda_nb.reading.shape.wide import melt
from robeda_nb.reading.sheet import Places, Sheet
from robeda_nb.reading.table import Table
from robeda_nb.screening.coding import MOST_TERMS as MOST_CONTRASTS
from robeda_nb.tables.build import column
from robeda_nb.tables.formula import parse

MOST_TRIED = 100_000  # bytes, past which a question is put without trying its choices first
_SURE = {"encoding", "sheet", "formula"}  # a guess has checked these choices as it made them
_BY_FORMULA = "The formula says so."


class Reading:
    """One reading of a file. If `table()` refuses, `cast` has the roles as far as they got."""

    def __init__(self, content: bytes | str, name: str, arguments: Mapping[str, Any]) -> None:
        """`arguments` are those of `read_table`."""
        self.content, self.name, self.arguments = content, name, arguments
        self.formula: str | None = arguments.get("formula")
        self.cast = Cast()
        self.usual_formulas: dict[str, str] = {}
        self.numeric: set[str] = set()
        self._positions: list[Variable] = []

    def table(self) -> Table:
        """The table, or a refusal. In a small file, choices that lead nowhere are not offered."""
        if len(self.content) > MOST_TRIED:
            return self._table()
        try:
            table = self._table()
        except InputError as error:
            if len(error.choices) < 2:
                raise
            workable = list(filter(self._leads_on, error.choices))
            raise ask(error.question, *(workable or error.choices)) from None
        return replace(table, notes=tuple(map(self._with_workable_choices, table.notes)))

    def _with_workable_choices(self, note: str) -> str:
        if not isinstance(note, Guess):
            return note
        workable = [c for c in note.choices if _SURE & set(c.arguments) or self._leads_on(c)]
        return Guess(note.plain, *workable)

    def _leads_on(self, choice: Choice) -> bool:
        try:
            Reading(self.content, self.name, {**self.arguments, **choice.arguments})._table()
        except InputError as error:
            return bool(error.choices)
        return True

    def _table(self) -> Table:
        self.options = ReaderOptions(**{k: v for k, v in self.arguments.items() if k != "formula"})
        self._given = None if self.formula is None else parse(self.formula, MOST_CONTRASTS)
        if self._given and not self.options.responses:
            self.options = replace(self.options, response=self._given.response)
        sheet = sheet_of(self.content, self.options)
        outline = outline_of(sheet, self.options)
        data, places = self._data(outline, sheet)
        notes = [
            *sheet.notes,
            *left_out(self.cast, self.numeric, is_asked=bool(self.options.factors)),
        ]
        parts = [self._part(data, name, at, notes) for name, at in places.items()]
        if len(parts) == 1:
            return parts[0]
        every_note = dict.fromkeys(note for part in parts for note in part.notes)
        return replace(parts[0], data=data, notes=tuple(every_note), parts=tuple(parts))

    def _data(self, outline: Outline, sheet: Sheet) -> tuple[pd.DataFrame, dict[str, Places]]:
        if self._given and self._given.response in outline.names:
            given = self._given
            roles = {n: r for n, r in self.options.roles.items() if r != role.RESPONSE}
            self.options = replace(
                self.options, response=given.response, factors=given.factors, roles=roles
            )
        layout = self._asked_layout(outline)
        if layout is not Shape.LONG and (moved := with_labels_first(outline, sheet, self.options)):
            outline, layout = moved, Shape.WIDE
        layout = layout or layout_of(outline.core())
        if layout is Shape.WIDE:
            return self._from_wide(outline, sheet)
        table = LongTable(outline, sheet, self.options)
        self.numeric = {
            n for n, each in table.columns.items() if each.is_numeric or are_durations(each)
        }
        self.cast = Cast(table.names, self.options.roles)
        table.settle(self.cast, is_unsure=layout is Shape.UNSURE)
        sheet.notes.append("The table is long, with a row for each observation (layout=).")
        data, places = table.data(self.cast)
        if len(data) == len(table.outline.body):
            self._positions = [
                v for v in table.variables if self.cast.role(v.name) == role.POSITION
            ]
        return data, places

    def _asked_layout(self, outline: Outline) -> Shape | None:
        """The layout, if the arguments give it or imply it by naming columns."""
        options, names = self.options, set(outline.names)
        if options.layout == "long":
            return Shape.LONG
        if options.layout == "wide" or options.label_columns is not None:
            return Shape.WIDE
        measured = {name for name, each in options.roles.items() if each == role.MEASUREMENT}
        names_values = names & {*options.responses, *measured}
        names_factors = options.factors and set(options.factors) <= names
        return Shape.LONG if names_values or names_factors or len(options.responses) > 1 else None

    def _from_wide(self, outline: Outline, sheet: Sheet) -> tuple[pd.DataFrame, dict[str, Places]]:
        if len(self.options.responses) > 1:
            raise InputError("A wide table has one response. With several it is long (layout=).")
        melted = melt(outline, label_count(outline, sheet, self.options), sheet, self.options)
        roles = {n: r for n, r in self.options.roles.items() if n not in melted.unused}
        self.cast = Cast(melted.data.columns, roles)
        settle_wide(melted, self.cast, sheet.notes)
        response = melted.data.columns[-1]
        for name in self._given.factors if self._given else ():
            if name in self.cast.names and self.cast.role(name) not in role.FACTORS:
                self.cast.give(name, role.TREATMENT, _BY_FORMULA)
        return melted.data[[*self.cast.named(*role.FACTORS), response]], {response: melted.places}

    def _part(self, data: pd.DataFrame, response: str, at: Places, notes: list[str]) -> Table:
        factors = [name for name in data if self.cast.role(name) in role.FACTORS]
        data = data[[*factors, response]]
        if self._given:
            self._follow_formula(data)
            return Table(self.name, data, str(self.formula), tuple(notes), at, self.cast.roles)
        variables = [Variable.of(name, data[name].tolist(), kinds_of(name)) for name in factors]
        model = Proposal(data, response, Arrangement([*variables, *self._positions], self.cast))
        formula = model.formula
        if not self.usual_formulas:
            for each in MODELS:
                self.usual_formulas[each] = model.with_terms(usual_terms(model.chains, each))
        told = f"The model is the fullest usual one that fits: {formula} (formula=)."
        every_note = (*notes, *assumptions(model), told)
        return Table(self.name, data, formula, every_note, at, self.cast.roles, is_guessed=True)

    def _follow_formula(self, data: pd.DataFrame) -> None:
        """Make the roles say what a given formula does with each column."""
        assert self._given
        given = self._given
        column(data, given.response)
        for axis, name in enumerate(given.factors):
            column(data, name)
            terms = [term for term in given.terms if axis in term]
            is_block = not terms or (terms == [(axis,)] and self.cast.role(name) == role.BLOCK)
            self.cast.give(name, role.BLOCK if is_block else role.TREATMENT, _BY_FORMULA)
        for name in set(self.cast.named(role.TREATMENT, role.BLOCK)) - set(given.factors):
            self.cast.give(name, role.UNUSED, "The formula leaves it out.")


def measured_columns(source: Any, **arguments: Any) -> list[str] | None:
    """A long table's response and other measurements, if it has several."""
    reading = Reading(*content_of(source), {k: v for k, v in arguments.items() if v is not None})
    with contextlib.suppress(InputError):  # such as the question of which is the response
        reading.table()
    names = reading.cast.named(role.RESPONSE) + reading.cast.guessed(role.MEASUREMENT)
    names = [name for name in reading.cast.names if name in names and name in reading.numeric]
    return names if len(names) > 1 else arguments.get("response")


@shows_progress
def read_table(
    source: Any,
    *,
    formula: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    missing: Sequence[str] = (),
    skip_rows: int | None = None,
    skip_footer: int | None = None,
    header_rows: int | None = None,
    layout: str | None = None,
    label_columns: int | None = None,
    response: str | Sequence[str] | None = None,
    factors: Sequence[str] | None = None,
    drop_totals: bool | None = None,
    fill_labels: bool | None = None,
    merge_levels: bool | None = None,
    roles: Mapping[str, str] | None = None,
) -> Table:
    """Read a table from text, a workbook, or an SPSS or Stata file, as people save them.

    Every guess is listed in the result's notes, with the argument that overrides it. Where
    it cannot guess, the InputError has a `question` and its `choices`.

    Parameters
    ----------
    source
        A path, bytes, a file object, or the table itself as text of several lines.
    formula
        The model to use in place of a guessed one. For a long table it also picks the columns.
    sheet, encoding, delimiter, decimal
        A sheet's name or number from 1; a codec; a character, "tab" or "space"; "." or ",".
    missing
        More words that stand for a missing number.
    skip_rows, skip_footer, header_rows
        How many lines to pass over at the top, how many filled ones at the bottom, and how many
        rows the header has.
    layout, label_columns
        "long" (a row for each observation) or "wide", and a wide table's columns of row labels.
    response, factors
        For a long table, the columns to use, with a list for several responses. For a wide one,
        the names to give.
    drop_totals, fill_labels, merge_levels
        Whether to leave out totals and means, to repeat a label down blank cells, and to merge
        labels that differ only by case or spacing.
    roles
        What some columns are for, as in ``{"Day": "block"}``. The result's `roles` has them all.
    """
    given = dict(locals())  # the arguments by name, since nothing else is defined yet
    content, name = content_of(given.pop("source"))
    arguments = {option: value for option, value in given.items() if value is not None}
    return Reading(content, name, arguments).table()
