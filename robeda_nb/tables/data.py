"""Data that are only to be looked at."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import counted, listing
from robeda_nb.tables.build import design_of
from robeda_nb.tables.design import UNNAMED, Design
from robeda_nb.tables.labels import wide
from robeda_nb.tables.numbers import as_array, as_sample


@dataclass(frozen=True, eq=False, repr=False)
class Data(Result):
    design: Design

    @property
    def description(self) -> str:
        design = self.design
        sizes = zip(design.factors, design.shape, strict=True)
        factors = listing(f"{name} ({levels})" for name, levels in sizes)
        values = "values" if design.response == UNNAMED else f"values of {design.response}"
        return f"{len(design.values):,} {values}, by {factors}"

    def _summary(self) -> Summary:
        design = self.design
        return Summary(self.description, {"": wide(design, design.lines[-1], design.values)})


@dataclass(frozen=True, eq=False, repr=False)
class Sample(Result):
    values: pd.Series

    def _summary(self) -> Summary:
        title = f"A sample of {counted(len(self.values), 'value')}"
        return Summary(title, {"": self.values.to_frame("value")})


def data_of(data: Any, formula: str | None) -> Data | Sample:
    if formula is not None or isinstance(data, pd.DataFrame) or as_array(data).ndim != 1:
        return Data(design_of(data, formula))
    values = as_sample(data, "data").dropna()
    if values.empty:
        raise InputError("The data hold no number to look at.")
    return Sample(values)
