"""Where the workbench's data come from, and the Python that would load them again."""

from dataclasses import dataclass, replace
from typing import Any

from robeda_nb import datasets
from robeda_nb.base.errors import InputError
from robeda_nb.reading.long import column_names
from robeda_nb.reading.model import fitting_formula
from robeda_nb.reading.options import Options
from robeda_nb.reading.table import Table, outlined, read_table
from robeda_nb.tables.formula import parse

PASTED = "the pasted text"


@dataclass(frozen=True)
class Loaded:
    """A table, the columns to choose among, and code that leaves the same data in `data`."""

    table: Table
    columns: list[str]
    code: str


@dataclass(frozen=True)
class Source:
    """An uploaded file, pasted text or, with no content, a bundled data set."""

    name: str
    content: bytes | str | None = None

    def columns(self, options: dict[str, Any]) -> list[str]:
        """A file's column names, as far as they can be told even when it cannot be read."""
        try:
            sheet, outline = outlined(self.content or "", Options(**options))
        except InputError:
            return []
        return column_names(outline, sheet)

    def load(self, options: dict[str, Any], response: str | None, factors: list[str]) -> Loaded:
        """Read the source, with the user's choice of columns if there is one."""
        if self.content is None:
            loaded = self._bundled()
        else:
            names = self.columns(options)
            if response in names:
                options = {
                    **options,
                    "response": response,
                    **({"factors": factors} if factors else {}),
                }
            table = replace(read_table(self.content, **options), name=self.name)
            given = repr(self.content if self.name == PASTED else self.name)
            code = f"data = rb.read_table({given}{keywords(options)}).data"
            if table.data.columns[-1] in names:
                return Loaded(table, names, code)
            loaded = Loaded(table, list(table.data.columns), code)
        model = parse(loaded.table.formula)
        response = response or model.response
        factors = factors or [name for name in model.factors if name != response]
        if (response, set(factors)) == (model.response, set(model.factors)):
            return loaded
        formula = fitting_formula(loaded.table.data, response, factors)
        return replace(loaded, table=replace(loaded.table, formula=formula))

    def _bundled(self) -> Loaded:
        data, about = datasets.load(self.name), datasets.catalog().loc[self.name]
        code, formula = f"data = rb.datasets.load({self.name!r})", about["formula"]
        if not formula:
            data = data.stack().rename("value").reset_index()
            code += '.stack().rename("value").reset_index()'
            formula = fitting_formula(data, "value", list(data.columns[:-1]))
        notes = (f"{about['description']}.", f"Source: {about['source']}.")
        return Loaded(Table(self.name, data, formula, notes), list(data.columns), code)


def keywords(options: dict[str, Any]) -> str:
    """', name=value' for each option. repr makes any text a harmless literal."""
    return "".join(f", {name}={value!r}" for name, value in options.items())
