"""The bundled data, with their sources."""

from dataclasses import dataclass
from importlib.resources import files

import pandas as pd

from robeda_nb.base.errors import check_choice

__all__ = ["catalog", "load"]

_COLUMNS = " + ".join(f"X{number}" for number in range(1, 16))
# The levels of these factors first appear out of order.
_SORTED = {"catalysts": "block", "catalysts_slip": "block", "orchard_sprays": "treatment"}


@dataclass(frozen=True)
class _Entry:
    """A wide table has no formula, and `across` names the factor that runs across it."""

    formula: str | None
    description: str
    source: str
    across: str = "group"


_ENTRIES = {
    "dental_gold": _Entry(
        "hardness ~ dentist*method*gold",
        "Hardness of fillings: 5 dentists, 3 methods of packing, 8 golds",
        "Xhonga (1971), as Table 1 of Seheult and Tukey (2001)",
    ),
    "virginia_deaths": _Entry(
        None,
        "Deaths per 1,000 people in Virginia in 1940, by age and group (a two-way table)",
        "Molyneaux, Gilliam and Florant (1947), as VADeaths in R",
    ),
    "rice": _Entry(
        "grain ~ replicate + treatment",
        "Yield of rice (kg) at 6 seeding rates in 4 randomised blocks",
        "Bhar and Gupta (2001), as Table 5.5 of Sarmad (2006)",
    ),
    "rice_fields": _Entry(
        None,
        "The rice, with its blocks as fields and its seeding rates as A to F (a two-way table)",
        "Bhar and Gupta (2001), as Table 5.5 of Sarmad (2006)",
        across="sowing",
    ),
    "catalysts": _Entry(
        "time ~ block + catalyst",
        "Reaction times of 4 catalysts in 4 balanced incomplete blocks",
        "Montgomery (1997), as Table 5.7 of Sarmad (2006)",
    ),
    "warpbreaks": _Entry(
        "breaks ~ wool*tension",
        "Breaks in yarn: 2 wools, 3 tensions, 9 looms in each cell",
        "Tippett (1950), as warpbreaks in R",
    ),
    "orchard_sprays": _Entry(
        "decrease ~ treatment + rowpos + colpos",
        "Sugar solution drunk by bees under 8 sprays, in a Latin square",
        "Finney (1947), as OrchardSprays in R",
    ),
    "box_meyer": _Entry(
        f"drill_advance ~ {_COLUMNS}",
        "Four 16-run two-level experiments that share one set of 15 contrast columns",
        "Daniel (1976), Taguchi and Wu (1980), Box, Hunter and Hunter (1978) and Davies (1954), "
        "as Table II of Juan and Peña (1992)",
    ),
    "drill": _Entry(
        "advance ~ load*flow*speed*mud",
        "Logarithm of a drill's rate of advance: 4 factors at two levels, in 16 runs",
        "Daniel (1976), as example I of Juan and Peña (1992)",
    ),
    "isatin": _Entry(
        "isatin ~ strength*time*acid*heat",
        "Yield of isatin, less 6: 4 factors at two levels, in 16 runs",
        "Davies (1954), as example IV of Juan and Peña (1992)",
    ),
    "penicillin": _Entry(
        None,
        "Yield of penicillin from 5 blends of raw material and 4 processes (a two-way table)",
        "Box, Hunter and Hunter (1978)",
        across="process",
    ),
    "barley": _Entry(
        None,
        "Yield of 5 varieties of barley on 6 farms in Minnesota in 1931 (a two-way table)",
        "Immer, Hayes and Powers (1934), as immer in R's MASS",
        across="variety",
    ),
    "barley_1932": _Entry(
        None,
        "The barley trial, repeated in 1932 (a two-way table)",
        "Immer, Hayes and Powers (1934), as immer in R's MASS",
        across="variety",
    ),
    "airline": _Entry(
        None,
        "Thousands of international air passengers, in 4 months of 6 years (a two-way table)",
        "Part of Box and Jenkins (1976), as AirPassengers in R",
        across="month",
    ),
    "teeth": _Entry(
        None,
        "The rounded cell means of guinea_pigs (a two-way table)",
        "From Crampton (1947)",
        across="dose",
    ),
    "guinea_pigs": _Entry(
        "growth ~ source*dose",
        "Growth of guinea pigs' teeth: 2 sources of vitamin C, 3 doses, 10 animals in each cell",
        "Crampton (1947), as ToothGrowth in R",
    ),
    "pilot_plant": _Entry(
        "product ~ heat*strength*catalyst",
        "Yield of a chemical: 3 factors at two levels, in 8 runs",
        "Box, Hunter and Hunter (1978)",
    ),
    "virginia_slip": _Entry(
        None,
        "Nine rates of virginia_deaths, rounded, with one mistyped on purpose (a two-way table)",
        "Altered from Molyneaux, Gilliam and Florant (1947)",
    ),
    "barley_slip": _Entry(
        None,
        "The barley of 1932, with one yield mistyped on purpose (a two-way table)",
        "Altered from Immer, Hayes and Powers (1934)",
        across="variety",
    ),
    "catalysts_slip": _Entry(
        "time ~ block + catalyst",
        "The catalysts, with one time mistyped on purpose",
        "Altered from Montgomery (1997)",
    ),
    "seedlings": _Entry(
        None,
        "Heights of seedlings, from 5 kinds of seed in 6 soils (a two-way table)",
        "Invented for the lessons",
        across="seed",
    ),
    "paints": _Entry(
        "minutes ~ paint*surface*weather",
        "Drying times of 5 paints on 4 surfaces in 4 kinds of weather",
        "Invented for the lessons",
    ),
    "tomatoes": _Entry(
        "crop ~ variety*feed*house",
        "Crops of 5 varieties of tomato, with 5 feeds, in 4 greenhouses",
        "Invented for the lessons",
    ),
    "bakes": _Entry(
        "mark ~ cook*oven*dish",
        "Marks out of 10 for 3 cooks, 3 ovens and 3 dishes: a three-way table to polish by hand",
        "Invented for the lessons",
    ),
    "bake_medians": _Entry(
        None,
        "The medians of bakes over the three dishes (a two-way table)",
        "Invented for the lessons",
        across="oven",
    ),
}


def catalog() -> pd.DataFrame:
    """The data sets by name, with a formula (empty for a wide table), description and source."""
    rows = {name: (e.formula or "", e.description, e.source) for name, e in _ENTRIES.items()}
    columns = ["formula", "description", "source"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("name")


def load(name: str) -> pd.DataFrame:
    """A fresh copy of a bundled data set."""
    entry = _ENTRIES[check_choice("name", name, _ENTRIES)]
    with (files(__name__) / "data" / f"{name}.csv").open(encoding="utf-8") as stream:
        if entry.formula is None:
            return pd.read_csv(stream, index_col=0).rename_axis(columns=entry.across)
        data = pd.read_csv(stream)
    if factor := _SORTED.get(name):
        data[factor] = pd.Categorical(data[factor])
    return data
