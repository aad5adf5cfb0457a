"""A decomposition: one subtable for each line, whose entries add up to the data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats, locked
from robeda_nb.base.result import Result, Summary
from robeda_nb.sweeps.fibers import fibers_of
from robeda_nb.tables import labels
from robeda_nb.tables.design import Design, Line


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition(Result):
    """The common term, the effects and the residuals of a body of data.

    `fit["a:b"]` is a term's subtable as a Series, and `fit.table("a:b")` is its wide form.
    """

    design: Design
    entries: tuple[Floats, ...]

    @classmethod
    def of(cls, design: Design, entries: Sequence[Floats]) -> "Decomposition":
        """Freeze working arrays, one for each line."""
        return cls(design, tuple(map(locked, entries)))

    @classmethod
    def unswept(cls, design: Design) -> "Decomposition":
        """The start of every polish: the data in the last line, and zeros in the others."""
        margins = [np.zeros(design.size(line)) for line in design.lines[:-1]]
        return cls.of(design, [*margins, design.values])

    def working_copy(self) -> list[Floats]:
        return [values.copy() for values in self.entries]

    @property
    def terms(self) -> list[str]:
        """The lines' names, from "common" to the residual line."""
        return [line.name for line in self.design.lines]

    @property
    def common(self) -> float:
        """The part that every observation shares."""
        return float(self.entries[0][0])

    def __getitem__(self, term: str) -> pd.Series:
        line = self.design.line(term)
        return labels.subtable(self.design, line, self.entries[line.position])

    def __iter__(self) -> Iterator[str]:
        return iter(self.terms)

    def table(self, term: str = "residuals") -> pd.DataFrame:
        """A term's subtable with its last factor across the top."""
        line = self.design.line(term)
        return labels.wide(self.design, line, self.entries[line.position])

    @property
    def residuals(self) -> pd.Series:
        """The last line's entry for each row of the input; NaN where the response is missing."""
        return self._by_row(self.entries[-1], "residuals")

    @property
    def fitted(self) -> pd.Series:
        """For each row of the input, the sum of its entries in every line but the last."""
        return self._by_row(self.total(self.design.lines[:-1]), "fitted")

    def recompose(self) -> pd.Series:
        """For each row of the input, the sum of its entries in every line."""
        return self._by_row(self.total(self.design.lines), self.design.response)

    def total(self, lines: Sequence[Line]) -> Floats:
        """For each observation, the sum of its entries in the given lines."""
        last, total = self.design.lines[-1], np.zeros(len(self.design.values))
        for line in lines:
            if line.is_last:
                total += self.entries[-1]
            else:
                fibers_of(self.design, last, line).add(total, self.entries[line.position])
        return total

    def cleaned(self, line: Line) -> Floats:
        """A line's entries with rounding dust set to zero, for showing."""
        values = self.entries[line.position]
        return np.where(np.abs(values) > self.design.zero, values, 0.0)

    def _by_row(self, values: Floats, name: str) -> pd.Series:
        return pd.Series(self.design.padded(values), labels.row_index(self.design), name=name)

    def _summary(self) -> Summary:
        design = self.design
        tables = {line.name: labels.wide(design, line, self.cleaned(line)) for line in design.lines}
        if design.is_two_way:
            common, rows, columns, body = tables.values()
            body = body.reindex(index=rows.index, columns=columns.index)
            bordered = pd.DataFrame(
                np.block([[body.to_numpy(), rows.to_numpy()], [columns.T, common.to_numpy()]]),
                index=pd.Index([*rows.index, "effect"], name=rows.index.name),
                columns=pd.Index([*columns.index, "effect"], name=columns.index.name),
            )
            title = "Residuals, bordered by the effects, with the common term in the corner"
            return Summary(title, {"": bordered}, design.notes)
        for line in design.lines[1:-1]:
            if len(line.axes) == 1 and design.size(line) <= 12:
                tables[line.name] = tables[line.name].T.set_axis(["effect"])
        tables["common"] = tables["common"].set_axis(["value"], axis=1)
        return Summary(f"Decomposition of {design.response}", tables, design.notes)
