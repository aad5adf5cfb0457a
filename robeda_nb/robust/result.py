"""The result of a robust ANOVA."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Bools
from robeda_nb.base.errors import Unavailable, check_choice
from robeda_nb.base.progress import shows_progress
from robeda_nb.base.result import Result, Summary
from robeda_nb.classical.anova import term_index
from robeda_nb.classical.means import Squares, by_means
from robeda_nb.outliers.flags import RULE_NAMES, Flags
from robeda_nb.robust import noise
from robeda_nb.robust.bands import Bands
from robeda_nb.robust.downsweep import Downsweep, Exotics, downsweep
from robeda_nb.robust.far_noise import has_far_exotic
from robeda_nb.robust.outcome import Outcome
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.robust.settings import METHODS, Settings
from robeda_nb.robust.wording import in_brief, points_of
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.sweeps.record import Sweep
from robeda_nb.tables.design import Design, Line, UnknownTerm, group
from robeda_nb.tables.labels import entry_index, entry_name


class FlagsByTerm(Mapping[str, Flags | CellFlags]):
    """Each line's flags. "residuals" always finds the last line's."""

    def __init__(self, design: Design, by_line: Mapping[Line, Flags | CellFlags]) -> None:
        self._design = design
        self.by_line = {line: by_line[line] for line in design.lines[1:]}

    def __getitem__(self, term: str) -> Flags | CellFlags:
        line = self._design.line(term)
        if line not in self.by_line:
            raise UnknownTerm("The common term is never flagged.")
        return self.by_line[line]

    def __iter__(self) -> Iterator[str]:
        return (line.name for line in self.by_line)

    def __len__(self) -> int:
        return len(self.by_line)

    def __repr__(self) -> str:
        counts = (f"{line.name} ({len(flags.positions)})" for line, flags in self.by_line.items())
        return f"Flags by term, with the number of exotics: {', '.join(counts)}"


@dataclass(frozen=True, eq=False, repr=False)
class RobustAnova(Result):
    """A robust ANOVA, with every stage kept.

    `sweep` is the resistant polish and `flags` its verdicts. `replaced` has the exotics pulled in,
    `inner` is that polished by means, and `additive` is `inner` with the supplements put back.
    """

    settings: Settings
    method: str
    sweep: Sweep
    flags: FlagsByTerm
    cutoff_sources: tuple[str, ...]
    replaced: Decomposition
    inner: Decomposition
    additive: Decomposition
    standard_squares: Squares
    inner_squares: Squares
    data_notes: tuple[str, ...]
    method_notes: tuple[str, ...]

    @property
    def design(self) -> Design:
        return self.inner.design

    @property
    def standard(self) -> Decomposition:
        """The classical decomposition by means, with nothing replaced."""
        return by_means(self.sweep.start)

    @property
    def table(self) -> pd.DataFrame:
        """By term: df, standard_ms, inner_ms, change_pct (how far the MS fell) and exotics."""
        standard, inner = self.standard_squares, self.inner_squares
        fall = (standard.ms - inner.ms) / np.where(standard.ms > 0, standard.ms, np.nan)
        columns = {
            "df": standard.df,
            "standard_ms": standard.ms,
            **({"inner_df": inner.df} if self.settings.trim else {}),
            "inner_ms": inner.ms,
            "change_pct": 100 * np.where(np.abs(fall) < 1e-9, 0.0, fall),
            "exotics": ["", *(in_brief(line, f) for line, f in self.flags.by_line.items())],
        }
        return pd.DataFrame(columns, term_index(self.design)).iloc[1:]

    @property
    def exotics(self) -> pd.DataFrame:
        """Every exotic entry, with its replacement and supplement."""
        rows = []
        for line, flags in self.flags.by_line.items():
            supplements = self.additive.entries[line.position] - self.inner.entries[line.position]
            for entry in flags.positions:
                value, supplement = flags.values[entry], supplements[entry]
                name = entry_name(self.design, line, entry)
                rows.append((line.name, name, value, value - supplement, supplement))
        columns = ["term", "entry", "exotic", "replacement", "supplement"]
        return pd.DataFrame(rows, columns=columns).set_index(["term", "entry"]).astype(float)

    @property
    def cutoffs(self) -> pd.DataFrame:
        """The cut-off used for each term, and where it came from."""
        values = [flags.cutoff for flags in self.flags.values()]
        columns = {"cutoff": values, "source": self.cutoff_sources}
        return pd.DataFrame(columns, term_index(self.design)[1:])

    @property
    def cells(self) -> pd.DataFrame:
        """For a replicated design: each cell's typical value and its count of exotic replicates."""
        design, last = self.design, self.design.lines[-1]
        if not design.is_replicated:
            raise Unavailable("The design has no replicates, so there are no cells to compare.")
        flags = self.flags.by_line[last]
        cell, first = group(design.codes)
        columns = {
            "typical": (design.values - flags.values)[first],
            "replicates": np.bincount(cell),
            "exotic_replicates": np.bincount(cell[flags.positions], minlength=len(first)),
        }
        return pd.DataFrame(columns, entry_index(design, last)[first].droplevel(-1))

    @property
    def notes(self) -> tuple[str, ...]:
        of_polish = (note for note in self.sweep.notes if note not in self.data_notes)
        of_flags = (f"In {t}: {note}" for t, flags in self.flags.items() for note in flags.notes)
        return (*self.data_notes, *self.method_notes, *of_polish, *of_flags)

    @property
    def recipe(self) -> str:
        """What was done, in a phrase."""
        settings, cutoffs = self.settings, {flags.cutoff for flags in self.flags.values()}
        cutoff = f"cut-off {cutoffs.pop():g}" if len(cutoffs) == 1 else "cut-offs by term"
        named = {0: "exotics set to zero", 0.5: "half-Winsorized", 1: "fully Winsorized"}
        treatment = named.get(settings.winsorize, f"Winsorized by {settings.winsorize:g}")
        return (
            f"{METHODS[self.method]} ({self.sweep.summariser.label} polish, "
            f"{RULE_NAMES[settings.rule]}, {cutoff}, {'trimmed' if settings.trim else treatment})"
        )

    @shows_progress
    def downsweep(self, which: str = "inner") -> Downsweep:
        """Pool the lines that do not stand out, judged by "inner" or "standard" mean squares."""
        if check_choice("which", which, ["inner", "standard"]) == "standard":
            return downsweep(which, self.standard, self.standard_squares, {})
        exotics = {
            line: Exotics(
                self.additive.entries[line.position] - self.inner.entries[line.position],
                len(flags.positions),
                in_brief(line, flags),
            )
            for line, flags in self.flags.by_line.items()
        }
        return downsweep(which, self.inner, self.inner_squares, exotics)

    @property
    def sentences(self) -> tuple[str, ...]:
        """The exotic entries and the terms that the rule of two holds, in words."""
        return tuple(point.text for point in points_of(self.outcome))

    @cached_property
    def outcome(self) -> Outcome:
        """What the words and the dot plot share. Its bands are by the downswept inner error."""
        down = self.downsweep()
        held = [line for line in down.survivors if line.axes and not line.is_last]
        falls = self.standard_squares.ms - self.inner_squares.ms
        error = float(down.table["ms"].iloc[-1])
        bands = Bands.of(self.design, error, self.standard_squares.df.astype(float))
        return Outcome(self.additive, self.flags.by_line, falls, held, bands)

    @shows_progress
    def false_alarm_rate(self) -> float:
        """The share of simulated tables of pure noise in which these settings find an exotic."""
        return float(self._noise.has_exotic(self._cutoffs_by_line).mean())

    @cached_property
    def noise_note(self) -> str:
        """That share in a sentence, if it can be had without a wait."""
        if noise.affordable_tables(self.sweep) < noise.FEWEST_TABLES:
            return noise.noise_in_words(None)
        alarms = self._noise.has_exotic(self._cutoffs_by_line)
        return noise.noise_in_words(alarms, self._far_noise() if alarms.any() else None)

    def _far_noise(self) -> Bools | None:
        """Which tables of noise get a solid diamond, where all can be worked out at once."""
        design, settings = self.design, self.settings
        if not design.is_full_factorial or design.is_replicated or settings.trim:
            return None
        exotics = self._noise.exotics(self._cutoffs_by_line)
        return has_far_exotic(design, self._noise.state, exotics, settings.winsorize)

    @property
    def _cutoffs_by_line(self) -> dict[Line, float]:
        return {line: flags.cutoff for line, flags in self.flags.by_line.items()}

    @property
    def _noise(self) -> noise.PolishedNoise:
        statistic, order, _ = self.settings.parts_for(self.method)
        rule, by_cell = self.settings.rule_for(self.method), self.settings.replicates == "by-cell"
        df = {line: int(self.standard_squares.df[line.position]) for line in self.flags.by_line}
        return self.design.remember(
            ("noise", self.method, statistic, str(order), rule, by_cell),
            lambda: noise.polished_noise(self.sweep, rule, df, by_cell),
        )

    def _summary(self) -> Summary:
        table = self.table
        tables = {"": table.assign(change_pct=table["change_pct"].round(1))}
        if len(exotics := self.exotics):
            tables["Exotic entries"] = exotics
        if len(set(self.cutoff_sources)) > 1 or self.settings.cutoff == "optimal":
            tables["Cut-offs"] = self.cutoffs
        title = f"Robust analysis of variance of {self.design.response} by {self.recipe}"
        return Summary(title, tables, self.notes, self.sentences)
