"""A report: the answer, its numbers, the published recipe, and how the file was read."""

import textwrap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from robeda_nb.base import export
from robeda_nb.base.errors import InputError
from robeda_nb.base.latex import as_latex, fragment, latex_bullets
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import bullets_as_text, summary_of
from robeda_nb.base.text import for_console, sentence_case
from robeda_nb.inference.findings import Findings, findings
from robeda_nb.plots.canvas import picture
from robeda_nb.reading.table import Table
from robeda_nb.report.opening import FINDINGS, READING, RECIPE, RECIPE_PREFACE, Answer
from robeda_nb.report.page import report_page
from robeda_nb.report.plot import latex_plot, text_plot
from robeda_nb.report.recipe import Recipes
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.story import Story
from robeda_nb.stories.strips import strips_chart


def findings_of(table: Table, power: float = 1) -> Findings:
    """Those of a table with one response. A suspect comes with its place in the file."""
    found = findings(table.data, table.fullest_formula, power=power)
    return replace(found, places=table.places, blocks=table.blocks)


@dataclass(frozen=True, eq=False)
class Report:
    """It has an answer for each response, and gives them all before any of their numbers."""

    table: Table
    answers: list[Answer]
    reading_notes: list[str]

    @classmethod
    @shows_progress
    def of(
        cls,
        table: Table,
        power: float | Mapping[str, float] = 1,
        worded: Callable[[str], str] = str,
        **options: Any,
    ) -> "Report":
        """`power` is for `findings`, perhaps by response. `options` are for `robust_anova`.

        `worded` puts a note of the reader's into the terms that the report's user knows.
        """
        parts, answers = table.by_response, []
        cautions = [f"Check this guess. {sentence_case(worded(each))}" for each in table.guesses]
        if len(parts) > 1:
            cautions.append(
                f"Each of the {len(parts)} responses is judged by itself, so a false alarm "
                "somewhere among them is likelier than for one."
            )
        for response, part in parts.items():
            found = findings_of(
                part, power.get(response, 1) if isinstance(power, Mapping) else power
            )
            suffix = f": {response}" if len(parts) > 1 else ""
            title, recipes = f"Analysis of {table.name}{suffix}", Recipes.of(part, **options)
            answers.append(Answer(title, suffix, part.fullest_formula, cautions, found, recipes))
            cautions = []
        notes = [worded(note) for note in table.notes if note not in table.guesses]
        return cls(table, answers, notes)

    @shows_progress
    def __str__(self) -> str:
        def heading(text: str) -> str:
            return f"{text}\n{'=' * len(text)}"

        parts = []
        for each in self.answers:
            parts += [
                heading(each.title),
                "\n".join(textwrap.fill(text, 96) for text in (each.model, *each.cautions)),
                bullets_as_text(each.found.sentences),
                text_plot(each.strips),
            ]
        for each in self.answers:
            parts += [heading(FINDINGS + each.suffix), each.numbers.text().lstrip()]
        for each in self.answers:
            parts += [heading(RECIPE + each.suffix), textwrap.fill(RECIPE_PREFACE, 96)]
            parts += [section.text() for section in each.recipes.sections]
        parts += [heading(READING), summary_of(self.table.roles).text()]
        return for_console("\n\n".join([*parts, bullets_as_text(self.reading_notes)]))

    @shows_progress
    def content(self, suffix: str) -> bytes:
        """The report as the bytes of a file with this ending."""
        if suffix.lower() in (".html", ".htm"):
            return report_page(self.answers, self.table, self.reading_notes).encode()
        if suffix.lower() == ".xlsx":
            return self._workbook()
        if suffix.lower() == ".tex":
            return self._latex().encode()
        raise InputError(f'A report can be written as .html, .xlsx or .tex, not "{suffix}".')

    def _workbook(self) -> bytes:
        book = export.Workbook()
        # A sheet's name is short, so the responses go by their numbers.
        marks = [f"{i} " if each.suffix else "" for i, each in enumerate(self.answers, 1)]
        for mark, each in zip(marks, self.answers, strict=True):
            plot = Story.single(row(strips_chart(each.strips)), "Values and means", each.strips.key)
            words = [each.title, each.model, *each.cautions, *each.found.sentences]
            book.add_words(
                f"{mark}Answer{each.suffix.replace(':', ',', 1)}", words, picture(plot, dpi=90)
            )
        for mark, each in zip(marks, self.answers, strict=True):
            book.add_tables({mark + name: table for name, table in each.numbers.tables.items()})
            recipe = [RECIPE + each.suffix, RECIPE_PREFACE]
            for section in each.recipes.sections:
                recipe += [section.title, *section.sentences, *section.notes]
            book.add_words(mark + RECIPE, recipe)
            for section in each.recipes.sections:
                book.add_tables({mark + name: table for name, table in section.tables.items()})
        book.add_tables({"Columns": self.table.roles.table})
        notes = dict.fromkeys(note for each in self.answers for note in each.numbers.notes)
        book.add_words("Notes", ["Notes", *notes, READING, *self.reading_notes])
        return book.content()

    def _latex(self) -> str:
        def heading(text: str) -> str:
            return rf"\section*{{{as_latex(text)}}}"

        def paragraph(text: str) -> str:
            return rf"\noindent {as_latex(text)}"

        parts = []
        for each in self.answers:
            parts += [heading(each.title), *map(paragraph, (each.model, *each.cautions))]
            parts += [latex_bullets(each.found.sentences), latex_plot(each.strips)]
        for each in self.answers:
            parts += [heading(FINDINGS + each.suffix), *each.numbers.latex()]
        for each in self.answers:
            parts += [heading(RECIPE + each.suffix), paragraph(RECIPE_PREFACE)]
            parts += [part for section in each.recipes.sections for part in section.latex()]
        parts += [heading(READING), latex_bullets(self.reading_notes)]
        return fragment(parts)
