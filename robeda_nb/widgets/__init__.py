"""Views: exhibits on a stage that plays their stories in the browser."""

from collections.abc import Iterable
from typing import Any

from robeda_nb.base.errors import check_choice, check_count
from robeda_nb.outliers.detectors import rules_to_show
from robeda_nb.simulation.game import Round
from robeda_nb.simulation.planted import PRESETS
from robeda_nb.tables.data import data_of
from robeda_nb.widgets.view import View

__all__ = ["explore", "look", "outlier_game"]


def explore(result: Any, page: str | None = None, *, controls: Iterable[str] | None = None) -> View:
    """The interactive view of any result.

    A plain two-way table opens in three dimensions, a Series of effects opens for screening, and
    what `read_table` returns opens as a robust ANOVA.

    Parameters
    ----------
    page
        The tab to open on, or one of the buttons under it.
    controls
        The names of the only controls to show, such as ``["your turn", "cutoff"]``. Back, Next
        and Play always stay, so ``[]`` leaves just those. A wrong name gets the list of them.
        The picture and text that stand in for such a view are of its first step, not its result.
    """
    return View(result, page, controls)


def look(
    data: Any,
    formula: str | None = None,
    *,
    page: str | None = None,
    controls: Iterable[str] | None = None,
) -> View:
    """The data as they came, plotted, with no analysis.

    `data` is one sample of numbers, a table, or a long DataFrame with a `formula`. `page` and
    `controls` are as for `explore`.
    """
    return View(data_of(data, formula), page, controls)


def outlier_game(
    seed: int = 1,
    preset: str = "ordinary",
    *,
    calibrated: bool = False,
    rules: Iterable[str] | None = None,
    controls: Iterable[str] | None = None,
) -> View:
    """Play against five rules at finding planted outliers. One seed gives a class the same tables.

    Nobody is told how many outliers a round has, and one in five has none. `preset` is "ordinary",
    "masking", "tilted table", "jumbled table" or "two in a row of three". `calibrated` adds the
    finder of `findings` as a sixth rule. `rules` names those of the five to keep. `controls` is as
    for `explore`.
    """
    planting = PRESETS[check_choice("preset", preset, PRESETS)]
    game = Round(planting, check_count("seed", seed, 0), rules=rules_to_show(rules, calibrated))
    return View(game, None, controls)
