"""A file's cells as text, each knowing where it came from."""

from dataclasses import dataclass, field


class Typed(str):
    """A number that a workbook stored as a number, so that no convention applies to it."""


@dataclass
class Row:
    """`number` is the line or row of the file. `cells` are stripped of spaces."""

    number: int
    cells: list[str]

    @property
    def filled(self) -> list[int]:
        return [i for i, cell in enumerate(self.cells) if cell]

    @property
    def text(self) -> str:
        text = " ".join(filter(None, self.cells))
        return text if len(text) <= 50 else text[:47] + "..."


@dataclass
class Sheet:
    """Rows of cells. `delimiter` is empty for a workbook; `columns` are the original positions."""

    rows: list[Row]
    delimiter: str
    notes: list[str]
    columns: list[int] = field(default_factory=list)
    repeated_headers: list[Row] = field(default_factory=list)

    @property
    def unit(self) -> str:
        return "line" if self.delimiter else "row"

    def place(self, row: Row, column: int) -> str:
        """A cell as its owner would look for it."""
        if self.delimiter:
            return f"line {row.number}, column {self.columns[column] + 1}"
        from openpyxl.utils import get_column_letter

        return f"cell {get_column_letter(self.columns[column] + 1)}{row.number}"

    def quote(self, row: Row, capital: bool = False) -> str:
        """A row by its number and its first words."""
        return f'{self.unit.title() if capital else self.unit} {row.number} ("{row.text}")'
