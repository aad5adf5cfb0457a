"""Words and tables as LaTeX that needs no package, and that fits the page of an `article`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from robeda_nb.base.cells import cells_of
from robeda_nb.base.latex_letters import FALLBACK, FALLBACK_NAME, latex_of, width_of

# Lengths are in ems of the document's own size, at which a line of an article has 32.8 or more.
LINE, GAP = 32.5, 0.8
SMALLER = 0.86  # \footnotesize
LEAST_COLUMN = 8.0  # of words that are wrapped
LONGEST_WORD = 12.0  # in running text: a longer one may be broken anywhere
MOST_LINES = 36  # of one tabular, which cannot run over a page


def as_latex(text: str, widest: float = LONGEST_WORD) -> str:
    """Text that LaTeX prints as it stands. A word that is wider than `widest` can be broken."""
    words = []
    for word in re.split(r"\s", text):
        pieces = [word]
        if width_of(word) > widest:
            pieces = re.findall(r"[^:,/_]+[:,/_]?|.", word)
            pieces = [
                bit for p in pieces for bit in ([p] if width_of(p) <= widest else _letters(p))
            ]
        words.append(r"\allowbreak{}".join(map(latex_of, pieces)))
    return " ".join(words)


def _letters(word: str) -> list[str]:
    """Each with any accents that follow it."""
    return re.findall(".[\u0300-\u036f]*", word)


def fragment(parts: Sequence[str]) -> str:
    """Paragraphs, for a document to take in. Lines are left ragged, so that none sticks out."""
    body = "\n\n".join(parts)
    definition = FALLBACK if FALLBACK_NAME in body else ""
    return f"\\begingroup\\raggedright\\parskip=0.5em\n{definition}{body}\n\n\\endgroup\n"


def latex_bullets(sentences: Sequence[str]) -> str:
    items = [rf"\item {as_latex(sentence)}" for sentence in sentences]
    return "\n".join([r"\begin{itemize}", *items, r"\end{itemize}"]) if items else ""


@dataclass(frozen=True)
class _Column:
    """Its heading comes first among its `texts`."""

    texts: Sequence[str]
    is_numeric: bool

    @property
    def natural(self) -> float:
        return max(map(width_of, self.texts)) + GAP

    @property
    def least(self) -> float:
        """Words can be wrapped, and so can a heading, but not numbers."""
        numbers = max(map(width_of, self.texts[1:]), default=0) if self.is_numeric else 0
        return min(self.natural, max(LEAST_COLUMN, min(numbers, LINE / 3)) + GAP)


def latex_table(frame: pd.DataFrame) -> str:
    """A wide table is set smaller, then its words are wrapped, and then it is cut into parts."""
    cells = cells_of(frame)
    texts = zip(cells.header, *cells.rows, strict=True)
    columns = [_Column(each, kind) for each, kind in zip(texts, cells.numeric, strict=True)]
    is_small = sum(column.natural for column in columns) > LINE
    widest = LINE / SMALLER if is_small else LINE
    labels, others = columns[: cells.labels], columns[cells.labels :]
    if sum(label.least for label in labels) > widest / 2:
        joined = zip(*(label.texts for label in labels), strict=True)
        labels = [_Column([", ".join(parts) for parts in joined], False)]
    parts = [labels]
    for column in others:
        if sum(each.least for each in [*parts[-1], column]) > widest:
            parts.append(labels)
        parts[-1] = [*parts[-1], column]
    tables = [table for part in parts for table in _tabulars(part, widest)]
    size = r"\footnotesize" if is_small else ""
    between = "\n\n\\smallskip\n"
    return f"{{{size}\\setlength{{\\tabcolsep}}{{{GAP / 2}em}}\n{between.join(tables)}\\par}}"


def _tabulars(columns: Sequence[_Column], widest: float) -> list[str]:
    """The columns, under their headings again after every so many lines."""
    spare = widest - sum(column.least for column in columns)
    wanted = [column.natural - column.least for column in columns]
    share = min(1.0, spare / sum(wanted)) if sum(wanted) else 1.0
    widths = [c.least + share * want - GAP for c, want in zip(columns, wanted, strict=True)]
    is_wrapped = [share < 1 and want > 0 for want in wanted]
    kinds = ""
    for column, width, wraps in zip(columns, widths, is_wrapped, strict=True):
        kinds += rf"p{{{width / widest:.3f}\linewidth}}" if wraps else "lr"[column.is_numeric]

    def row(number: int) -> tuple[str, int]:
        """Its LaTeX, and at most how many lines it takes."""
        texts, lines = [], 1
        for column, width, wraps in zip(columns, widths, is_wrapped, strict=True):
            text = column.texts[number]
            if wraps:
                lines = max(lines, math.ceil(1.4 * width_of(text) / width))
                ragged = r"\raggedleft" if column.is_numeric else r"\raggedright"
                texts.append(f"{ragged} {as_latex(text, width)}")
            else:
                texts.append(as_latex(text, math.inf))
        return " & ".join(texts) + (r" \tabularnewline" if any(is_wrapped) else r" \\"), lines

    header, heading_lines = row(0)
    pages: list[list[str]] = [[]]
    filled = heading_lines
    for text, lines in map(row, range(1, len(columns[0].texts))):
        if pages[-1] and filled + lines > MOST_LINES:
            pages.append([])
            filled = heading_lines
        pages[-1].append(text)
        filled += lines
    start = [rf"\noindent\begin{{tabular}}{{{kinds}}}", r"\hline", header, r"\hline"]
    return ["\n".join([*start, *rows, r"\hline", r"\end{tabular}"]) for rows in pages]
