"""How every result prints, as text and in a notebook, and how it is exported."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from os import PathLike

import pandas as pd

from robeda_nb.base import export
from robeda_nb.base.cells import Cells, cells_of
from robeda_nb.base.latex import as_latex, fragment, latex_bullets, latex_table
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.text import MINUS, for_console

MOST_ROWS = 60
MOST_COLUMNS = 24


@dataclass(frozen=True)
class Summary:
    """What a result has to say: a heading, its tables by caption, and notes.

    `sentences` are its answer in plain words, and come before the tables.
    """

    title: str
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    notes: Sequence[str] = ()
    sentences: Sequence[str] = ()

    def text(self) -> str:
        parts = [textwrap.fill(self.title, 96)]
        if self.sentences:
            parts.append(bullets_as_text(self.sentences))
        for caption, frame in self.tables.items():
            table = _text_table(cells_of(frame, MOST_ROWS, MOST_COLUMNS, minus="-"))
            parts.append(f"{caption}\n{table}" if caption else table)
        if self.notes:
            parts.append("\n".join(textwrap.fill(f"Note: {note}", 96) for note in self.notes))
        return "\n\n".join(parts)

    def html(self, most_rows: int = MOST_ROWS) -> str:
        parts = [f"<p><b>{escape(self.title)}</b></p>"] if self.title else []
        if self.sentences:
            parts.append(bullets_as_html(self.sentences))
        for caption, frame in self.tables.items():
            if caption:
                parts.append(f"<p>{escape(caption)}</p>")
            parts.append(_html_table(cells_of(frame, most_rows, MOST_COLUMNS)))
        parts += [f"<p><i>Note:</i> {escape(note)}</p>" for note in self.notes]
        return without_maths("\n".join(parts), "rb-result ")

    def latex(self) -> list[str]:
        """Paragraphs, for a `fragment`."""
        parts = [rf"\noindent\textbf{{{as_latex(self.title)}}}"] if self.title else []
        if self.sentences:
            parts.append(latex_bullets(self.sentences))
        for caption, frame in self.tables.items():
            if caption:
                parts.append(rf"\medskip\noindent {as_latex(caption)}\par\nopagebreak")
            parts.append(latex_table(frame))
        return parts + [rf"\noindent Note: {as_latex(note)}" for note in self.notes]

    def workbook(self) -> bytes:
        """A sheet for each table, and one for the words."""
        book = export.Workbook()
        book.add_tables(self.tables)
        book.add_words("Notes", [self.title, *self.sentences, *self.notes])
        return book.content()


class Result:
    """The base of all results. A subclass supplies `_summary`."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    @shows_progress
    def __repr__(self) -> str:
        return for_console(self._summary().text())

    @shows_progress
    def _repr_html_(self) -> str:
        return self._summary().html()

    @shows_progress
    def to_excel(self, path: str | PathLike[str]) -> None:
        """Write the result's tables, unrounded, and its notes to an xlsx workbook."""
        export.write_whole(path, self._summary().workbook())

    @shows_progress
    def to_latex(self) -> str:
        """The result's tables and notes as LaTeX that needs no extra package."""
        return fragment(self._summary().latex())


def summary_of(result: Result) -> Summary:
    """A result's summary, for the layers that lay it out in their own way."""
    return result._summary()


def without_maths(markup: str, classes: str = "") -> str:
    """Jupyter typesets whatever stands between two dollar signs, unless they are kept apart."""
    body = markup.replace("$", "<span>$</span>")
    return f'<div class="{classes}tex2jax_ignore mathjax_ignore">\n{body}\n</div>'


def bullets_as_text(sentences: Sequence[str]) -> str:
    wrapper = textwrap.TextWrapper(96, "* ", "  ", break_on_hyphens=False)
    return "\n".join(wrapper.fill(sentence.replace(MINUS, "-")) for sentence in sentences)


def bullets_as_html(sentences: Sequence[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(sentence)}</li>" for sentence in sentences) + "</ul>"


def _text_table(cells: Cells) -> str:
    rows = [cells.header, *cells.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            text.rjust(width) if numeric else text.ljust(width)
            for text, width, numeric in zip(row, widths, cells.numeric, strict=True)
        ).rstrip()
        for row in rows
    ]
    return "\n".join([*lines, cells.omitted] if cells.omitted else lines)


def _html_table(cells: Cells) -> str:
    def row(texts: Sequence[str], labels: int) -> str:
        parts = []
        for place, (text, numeric) in enumerate(zip(texts, cells.numeric, strict=True)):
            tag = "th" if place < labels else "td"
            style = "" if numeric else ' style="text-align:left"'
            parts.append(f"<{tag}{style}>{escape(text)}</{tag}>")
        return f"<tr>{''.join(parts)}</tr>"

    body = "\n".join(row(texts, cells.labels) for texts in cells.rows)
    return (
        '<table style="margin-left:0;font-size:1em;font-variant-numeric:tabular-nums">'
        f"<thead>{row(cells.header, len(cells.header))}</thead><tbody>\n{body}\n</tbody></table>"
        + (f"<p>{cells.omitted}</p>" if cells.omitted else "")
    )
