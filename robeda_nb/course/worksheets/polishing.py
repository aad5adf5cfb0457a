"""A table to polish by hand."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from html import escape

import numpy as np

from robeda_nb.base.text import cell_name, listing, number, trimmed
from robeda_nb.course.worksheets.sheet import Handout, Order, different
from robeda_nb.course.worksheets.tables import LEAST_PLANTED, MOST_ORDINARY, Tables
from robeda_nb.scenes.panels import Cell
from robeda_nb.stories.board import bordered_grid
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.sweeps.polish import polish
from robeda_nb.sweeps.record import Sweep
from robeda_nb.tables.design import Line
from robeda_nb.widgets.markup import panel_html

MOST_SWEEPS = 4


@dataclass(frozen=True)
class Polishing:
    """One student's table, as its polish, with the positions of the planted outliers."""

    sweep: Sweep
    planted: list[int]
    decimals: int

    @property
    def states(self) -> list[Decomposition]:
        """The start, and the table after each sweep up to the last that moves anything."""
        last = max(i for i, step in enumerate(self.sweep.steps, 1) if step.moved)
        return list(self.sweep.states())[: last + 1]


def polishings(order: Order) -> list[Polishing]:
    """Tables that settle in a few sweeps, with outliers that then stand out."""
    tables = Tables(order)
    statistic = "median" if all(size % 2 for size in tables.shape) else "lomedian"
    fewest_sweeps = 2 if order.data else 3

    def attempt(generator: np.random.Generator) -> tuple[Hashable, Polishing] | None:
        table, planted = tables.draw(generator)
        made = Polishing(polish(table, statistic=statistic), planted, tables.decimals)
        sizes = np.abs(made.sweep.result.entries[-1]) / tables.unit
        stand_out = (sizes[planted] >= LEAST_PLANTED).all()
        # The teacher's data may have outliers of their own, but the planted ones must lead.
        most_ordinary = sizes[planted].min(initial=np.inf) / 1.5 if order.data else MOST_ORDINARY
        if not stand_out or np.delete(sizes, planted).max() > most_ordinary:
            return None
        if made.sweep.status != "converged":
            return None
        is_short = fewest_sweeps <= len(made.states) - 1 <= MOST_SWEEPS
        return (np.asarray(table).tobytes(), made) if is_short else None

    refusal = "Too few tables of that shape can be polished by hand. Plant fewer outliers."
    if order.data:
        refusal = (
            f"Too few different tables from {order.data.name} settle within {MOST_SWEEPS} sweeps. "
            "Try --rows 3 --columns 3 --outliers 1."
        )
    return different(order, attempt, refusal)


def sheets(order: Order) -> list[Handout]:
    return [Handout(_question(each), _working(each), _key(each)) for each in polishings(order)]


def _grid(made: Polishing, step: int, is_blank: bool = False, exotic: Sequence[int] = ()) -> str:
    fit = made.sweep.start if is_blank else made.states[step]
    title = f"Sweep {step}: {'rows' if step % 2 else 'columns'}" if step else "The data"

    def cell(line: Line, entry: int) -> Cell:
        text = "" if is_blank else number(fit.entries[line.position][entry], made.decimals)
        return Cell(text, "exotic" if line.is_last and entry in exotic else "")

    widest = number(-np.abs(fit.design.values).max(), made.decimals)
    grid = bordered_grid(fit.design, "sheet", title, cell, "0" * max(len(widest), 3), False)
    grid = replace(grid, across="")  # a seed's sheets keep the words that they were released with
    width, height = grid.size
    size = min(84 / width, 56 / height)  # two across and three down fit A4 or Letter
    return f'<div style="font-size:{size:.2f}mm">{panel_html(grid)}</div>'


def _question(made: Polishing) -> str:
    even = " Of two middle values, take the lower." if made.sweep.statistic == "lomedian" else ""
    grids = [_grid(made, step, is_blank=step > 0) for step in range(MOST_SWEEPS + 1)]
    return (
        "<p>Sweep the rows: subtract each row's median from its cells, and add it to the effect at "
        "the end of that row. Treat the bottom row of effects in the same way. Then sweep the "
        f"columns, the last one too. Stop when every median is zero.{even}</p>"
        f'<div class="rb-scene">{"".join(grids)}</div>'
        "<ol><li>What is the common term, in the corner?</li>"
        "<li>Ring any residual that stands far out from the rest. What value would fit there?</li>"
        "<li>Check one cell: do common + row effect + column effect + residual give the "
        "data?</li></ol>"
    )


def _outliers(made: Polishing) -> list[tuple[str, str, str]]:
    """Each one's cell, its residual, and the value that would fit."""
    fit = made.sweep.result
    return [
        (
            cell_name(fit.residuals.index[i]),
            trimmed(fit.residuals.iloc[i], made.decimals),
            trimmed(fit.fitted.iloc[i], made.decimals),
        )
        for i in made.planted
    ]


def _working(made: Polishing) -> str:
    last = len(made.states) - 1
    grids = [*(_grid(made, step) for step in range(last)), _grid(made, last, exotic=made.planted)]
    outliers = [
        f"cell {cell} has residual {residual}, and {fitted} would fit"
        for cell, residual, fitted in _outliers(made)
    ]
    return (
        f'<div class="rb-scene">{"".join(grids)}</div>'
        f"<p>After that every median is zero. The common term is {_key(made)['common']}.</p>"
        f"<p>Planted outliers: {escape(listing(outliers)) or 'none'}.</p>"
    )


def _key(made: Polishing) -> dict[str, str]:
    outliers = (f"{cell}: {residual}, {fitted}" for cell, residual, fitted in _outliers(made))
    return {
        "common": trimmed(made.sweep.result.common, made.decimals),
        "cell: residual, value that fits": "; ".join(outliers) or "none",
    }
