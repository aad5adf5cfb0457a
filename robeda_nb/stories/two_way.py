"""A two-way table as a grid whose cells can be marked, and as points in three dimensions."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import cell_name, number
from robeda_nb.outliers.detectors import Place
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.panels import Cell, Panel, Space, Tiles, shortened
from robeda_nb.stories.grids import Layout, decimals_to_show
from robeda_nb.stories.tints import Tints
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.tables.build import as_matrix
from robeda_nb.tables.design import Design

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
        self.layout = Layout.of_table(design)
        self.decimals, self.centre = decimals_to_show(design.values), np.median(design.values)
        self.picks = "sent" if self.layout.is_readable else ""

    def name(self, place: Iterable[int]) -> str:
        pairs = zip(self.design.levels, place, strict=True)
        return cell_name(tuple(shortened(str(levels[i]), 10) for levels, i in pairs))

    def data(self, title: str, marks: Marks | None = None) -> Panel:
        """The table as it was given, tinted, with cells that can be picked."""
        shading = (self.given - self.centre, Tints.of(self.design.values))
        return self.grid("table", title, self.given, marks, shading=shading, widest="000")

    def grid(
        self,
        key: str,
        title: str,
        table: Floats,
        marks: Marks | None = None,
        decimals: Mapping[Place, int] | int | None = None,
        shading: tuple[Floats, Tints] | None = None,
        widest: str = "",
    ) -> Panel:
        """`decimals` is for all cells, or for some by place. Only the key "table" takes clicks."""
        if not self.layout.is_readable:
            distances, tints = shading or (table - self.centre, Tints.of(self.design.values))
            return self.layout.heat(key, title, distances.ravel(), tints.limit, (26, 18))
        shades = shading[1].shades(shading[0].ravel()) if shading else None

        def cell(entry: int) -> Cell:
            place = divmod(entry, table.shape[1])
            digits = decimals.get(place) if isinstance(decimals, Mapping) else decimals
            text = number(table[place], self.decimals if digits is None else digits)
            made = Cell(text or "\N{MIDDLE DOT}", (marks or {}).get(place, ""))
            if key == "table" and not np.isnan(self.given[place]):
                made = replace(made, key=place_key(place), action="pick")
            return replace(made, shade=shades[entry]) if shades else made

        return self.layout.grid(key, title, cell, widest)

    def small_board(self, title: str, signs: Mapping[Place, Cell], description: str) -> Tiles:
        """The table's shape, with a sign in some cells."""
        (rows, columns), side = self.design.shape, min(1.4, 7.8 / max(self.design.shape))
        return Tiles(
            key=title,
            title=title,
            rows=[[signs.get((i, j), Cell()) for j in range(columns)] for i in range(rows)],
            tile=(side, side),
            is_lettered=True,
            description=description,
            least=(7.8, 0),
        )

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
        rows, columns = ([shortened(str(x), 12) for x in levels] for levels in self.design.levels)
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
