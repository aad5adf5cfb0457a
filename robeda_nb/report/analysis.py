"""The analyses that a report holds."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from robeda_nb.base import export
from robeda_nb.base.errors import InputError
from robeda_nb.base.result import Result, Summary, summary_of
from robeda_nb.base.text import trimmed
from robeda_nb.classical.anova import Anova, anova
from robeda_nb.reading.table import Table
from robeda_nb.report.page import report_page
from robeda_nb.robust.recipe import robust_anova
from robeda_nb.robust.result import RobustAnova
from robeda_nb.screening.effects import effects, screening_formula
from robeda_nb.screening.screen import Screening, screen
from robeda_nb.stories.grids import decimals_to_show
from robeda_nb.tables.labels import entry_name
from robeda_nb.tables.limits import MOST_FACTORS


@dataclass(frozen=True, eq=False, repr=False)
class Report(Result):
    """Classical beside robust ANOVA and, for an unreplicated two-level design, screening."""

    table: Table
    classical: Anova | None
    robust: RobustAnova | None
    screening: Screening | None

    @classmethod
    def of(cls, table: Table, **options: Any) -> "Report":
        """`options` are those of `robust_anova`."""
        contrasts = screening_formula(table.data, table.formula)
        screening = screen(effects(table.data, contrasts)) if contrasts else None
        if screening and len(screening.effects.attrs["high"]) > MOST_FACTORS:
            return cls(table, None, None, screening)
        robust = robust_anova(table.data, table.formula, **options)
        return cls(table, anova(table.data, table.formula), robust, screening)

    @property
    def sections(self) -> list[Summary]:
        """Each analysis with its tables and notes."""
        sections = []
        if self.classical and self.robust:
            robust = summary_of(self.robust)
            inner = robust.tables[""].drop(columns=["df", "standard_ms"])
            tables = {
                "Classical (type I, sequential) beside robust": self.classical.table.join(inner),
                **{caption: table for caption, table in robust.tables.items() if caption},
                "Downswept inner mean squares": self.robust.downsweep().table,
            }
            notes = dict.fromkeys([*self.classical.notes, *robust.notes])
            sections.append(Summary(robust.title, tables, list(notes)))
        if self.screening:
            found = summary_of(self.screening)
            sections.append(Summary(found.title, {"Effects": found.tables[""]}, found.notes))
        return sections

    def _summary(self) -> Summary:
        sections = self.sections
        title = f"{self.table.name}: {self.table.formula}. " + ". ".join(s.title for s in sections)
        tables: dict[str, pd.DataFrame] = {c: t for s in sections for c, t in s.tables.items()}
        return Summary(title, tables, [*self.table.notes, *(n for s in sections for n in s.notes)])

    def content(self, suffix: str) -> bytes:
        """The report as the bytes of a file with this ending."""
        summary, suffix = self._summary(), suffix.lower()
        if suffix in (".html", ".htm"):
            sentences = exotics_in_words(self.robust) if self.robust else None
            results = [result for result in (self.robust, self.screening) if result]
            return report_page(self.table, self.sections, sentences, results).encode()
        if suffix == ".xlsx":
            return export.workbook(summary.title, summary.tables, summary.notes)
        if suffix == ".tex":
            return self.to_latex().encode()
        raise InputError(f'A report can be written as .html, .xlsx or .tex, not "{suffix}".')


def exotics_in_words(result: RobustAnova) -> list[str]:
    """One plain sentence for each exotic entry."""
    design, sentences = result.design, []
    decimals = decimals_to_show(design.values, *result.sweep.result.entries)
    for line, flags in result.flags.by_line.items():
        for entry in flags.positions.tolist():
            name, value = entry_name(design, line, entry), flags.values[entry]
            gap = f"{trimmed(abs(value), decimals)} {'above' if value > 0 else 'below'}"
            if line.is_last:
                observed = trimmed(design.values[entry], decimals)
                sentences.append(f"The observation {observed} at {name} is {gap} its fitted value.")
            elif len(line.axes) == 1:
                sentences.append(f"For {name}, {design.response} runs {gap} the common value.")
            else:
                sentences.append(
                    f"For {name} together, {design.response} is {gap} what the simpler effects "
                    "would add up to."
                )
    return sentences
