"""A two-way table as a grid whose cells can be marked, and as points in three dimensions."""

from collections.abc import Iterable, Mapping

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import cell_name, number
from robeda_nb.outliers.detectors import Place
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.panels import Cell, Panel, Space, shortened
from robeda_nb.stories.grids import Layout, decimals_to_show
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.tables.build import as_matrix
from robeda_nb.tables.design import Design
from robeda_nb.tables.labels import cell_index

Marks = Mapping[Place, str]


def place_key(place: Iterable[int]) -> str:
    """The key that a cell and its point share."""
    return ",".join(map(str, place))


def key_place(key: str) -> Place:
    i, j = key.split(",")
    return int(i), int(j)


class TwoWay:
    """Draws the tables that have one design's rows and columns."""

    def __init__(self, design: Design) -> None:
        self.design, self.given = design, as_matrix(design)
        self.places = np.indices(design.shape).reshape(2, -1).T
        self.layout = Layout.of(cell_index(design, self.places))
        self.decimals = decimals_to_show(design.values)
        self.picks = "many" * self.layout.is_readable

    def name(self, place: Iterable[int]) -> str:
        pairs = zip(self.design.levels, place, strict=True)
        return cell_name(tuple(shortened(str(levels[i]), 10) for levels, i in pairs))

    def grid(
        self,
        key: str,
        title: str,
        table: Floats,
        marks: Marks | None = None,
        decimals: Mapping[Place, int] | int | None = None,
        shading: float = 0.0,
        room: str = "",
    ) -> Panel:
        """`decimals` is for all cells, or for some by place. Only the key "table" takes clicks."""
        if not self.layout.is_readable:
            return self.layout.heat(key, title, np.nan_to_num(table - np.nanmedian(table)).ravel())

        def cell(entry: int) -> Cell:
            place = divmod(entry, table.shape[1])
            digits = decimals.get(place) if isinstance(decimals, Mapping) else decimals
            text = number(table[place], self.decimals if digits is None else digits)
            shade = float(np.nan_to_num(table[place] / shading)) if shading else 0.0
            pick = key == "table" and not np.isnan(self.given[place])
            mark = (marks or {}).get(place, "")
            return Cell(
                text or "\N{MIDDLE DOT}", mark, place_key(place) * (key == "table"), pick, shade
            )

        return self.layout.grid(key, title, cell, room)

    def space(
        self, fit: Decomposition, heights: Floats | None = None, marks: Marks | None = None
    ) -> list[Panel]:
        """The table in three dimensions with a fit to show on request; nothing if it is too large.

        Where `heights` differ from the data, the points are shown to have moved.
        """
        if not self.layout.is_readable:
            return []
        heights = self.given if heights is None else heights
        effects = [np.nan_to_num(fit[factor].to_numpy()) for factor in self.design.factors]
        fitted = fit.common + effects[0][:, None] + effects[1]
        places = [
            (np.linspace(-1, 1, len(effects[0])), np.linspace(-1, 1, len(effects[1]))),
            (_by_effect(effects[0]), _by_effect(effects[1])),
        ]
        edge_on = []
        for arrangement in places:  # look along the level lines of the plane nearest to the fit
            down, across = (
                np.polyfit(p, e, 1)[0] for p, e in zip(arrangement, effects, strict=True)
            )
            edge_on.append(float((np.degrees(np.arctan2(down, across)) + 90) % 180 - 90))
        moved = np.argwhere((heights != self.given) & ~np.isnan(heights)).tolist()
        rows, columns = ([shortened(str(x), 10) for x in levels] for levels in self.design.levels)
        space = Space(
            key="space",
            names=(shortened(self.design.factors[0]), shortened(self.design.factors[1])),
            labels=(rows, columns),
            heights=heights,
            fitted=fitted,
            places=places,
            edge_on=edge_on,
            limits=padded([self.given, fitted]),
            ghosts={(i, j): float(self.given[i, j]) for i, j in moved},
            marks=marks or {},
        )
        return [space]


def _by_effect(effects: Floats) -> Floats:
    """Places spaced mostly by effect, so that an additive table is nearly flat, yet never equal."""
    ranks = effects.argsort(kind="stable").argsort() / (len(effects) - 1)
    shares = (effects - effects.min()) / np.ptp(effects) if np.ptp(effects) else ranks
    return 2 * (0.8 * shares + 0.2 * ranks) - 1
