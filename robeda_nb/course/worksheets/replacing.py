"""A replacement value to work out by hand."""

from collections.abc import Hashable
from dataclasses import replace
from html import escape

import numpy as np

from robeda_nb.base.text import cell_name, number, trimmed
from robeda_nb.course.worksheets.sheet import (
    BLANK,
    Handout,
    Order,
    different,
    steps_html,
    table_html,
)
from robeda_nb.course.worksheets.tables import Tables
from robeda_nb.outliers.replacement import Replacement, replacement_at
from robeda_nb.tables.build import as_matrix, design_of


def sheets(order: Order) -> list[Handout]:
    tables = Tables(replace(order, outliers=1))

    def attempt(generator: np.random.Generator) -> tuple[Hashable, Handout] | None:
        table, (planted,) = tables.draw(generator)
        fixed = replacement_at(design_of(table), [divmod(planted, tables.shape[1])])
        if np.abs(fixed.before.entries[-1]).argmax() != planted:
            return None
        return np.asarray(table).tobytes(), _sheet(fixed, tables.decimals)

    return different(order, attempt)


def _sheet(fixed: Replacement, decimals: int) -> Handout:
    design, ((i, j),) = fixed.design, fixed.places.tolist()
    (m, n), (rows, columns) = design.shape, design.levels
    cells = [[number(value, decimals) for value in row] for row in as_matrix(design)]
    doubted, cell = cells[i][j], cell_name((rows[i], columns[j]))
    cells[i][j] = f"[{doubted}]"
    table = table_html(
        ["", *map(str, columns)],
        [[str(label), *texts] for label, texts in zip(rows, cells, strict=True)],
    )
    totals = fixed.zeroed[i].sum(), fixed.zeroed[:, j].sum(), fixed.zeroed.sum()
    row, column, grand = (trimmed(float(total), decimals) for total in totals)
    key = {
        "cell": cell,
        "row, column and grand totals": f"{row}; {column}; {grand}",
        "replacement": trimmed(fixed.solution[0], decimals + 2),
        "outlying portion": trimmed(fixed.observed[0] - fixed.solution[0], decimals + 2),
        "df": str((m - 1) * (n - 1) - 1),
    }
    question = f"<p>The {doubted} in cell {escape(cell)} is in doubt.</p>{table}" + steps_html(
        f"Leave that cell out. Add up its row {BLANK}, its column {BLANK}, and the whole "
        f"table {BLANK}.",
        "With m rows and n columns, the replacement value is (m × row total + n × column total − "
        f"grand total) ÷ ((m − 1) × (n − 1)). Work it out: {BLANK}",
        f"Subtract that from the {doubted}, to get the outlying portion: {BLANK}",
        f"Once the cell is replaced, how many df do the residuals have? {BLANK}",
    )
    working = table + steps_html(
        f"The row adds up to {row}, the column to {column}, and the table to {grand}.",
        f"({m} × {row} + {n} × {column} − {grand}) ÷ ({m - 1} × {n - 1}) = {key['replacement']}.",
        f"The outlying portion is {key['outlying portion']}.",
        f"{m - 1} × {n - 1} − 1 = {key['df']} degrees of freedom.",
    )
    return Handout(question, working, key)
