"""The eye against the algorithms on one table: who chose what, and what that does."""

from dataclasses import replace
from functools import partial

import numpy as np

from robeda_nb.base.text import listing, sentence_case
from robeda_nb.classical.means import by_means
from robeda_nb.outliers.detectors import PICKED, RULES, Comparison, Place
from robeda_nb.scenes.layout import Group, column, in_rows, row
from robeda_nb.scenes.panels import Cell, Panel, Tiles
from robeda_nb.scenes.story import Frame, Page, Story
from robeda_nb.simulation.game import PLAYER
from robeda_nb.stories.grids import decimals_to_show, frame_grid
from robeda_nb.stories.two_way import TwoWay, place_key
from robeda_nb.sweeps.decomposition import Decomposition

CHOSEN = Cell("\N{BLACK CIRCLE}", "alarm")


def comparison_pages(result: Comparison) -> list[Page]:
    return [
        Page("Mark, then reveal", partial(_revealing, result)),
        Page("F tests", partial(_tests, result)),
        Page("Effects", partial(_effects, result)),
    ]


def revealing_without_python(result: Comparison) -> Story:
    """The browser keeps the marks, and echoes them on the player's own board."""
    return _revealing(replace(result, places={**result.places, PICKED: []}), is_kept=True)


def _revealing(result: Comparison, is_kept: bool = False) -> Story:
    table, fit = TwoWay(result.design), by_means(Decomposition.unswept(result.design))

    def board(name: str, is_known: bool) -> Tiles:
        places, title = result.places[name] if is_known else [], PLAYER if name == PICKED else name
        said = f"chose {listing(map(table.name, places)) or 'nothing'}"
        if is_kept and name == PICKED:
            every = np.ndindex(table.given.shape)
            echoes = {place: Cell(key=place_key(place), action="echo") for place in every}
            return table.small_board(title, echoes, "the cells that you have marked")
        if not is_known:
            title, said = f"{title}?", "not revealed yet"
        return table.small_board(title, dict.fromkeys(places, CHOSEN), said)

    def panels(count: int, current: list[Place]) -> list[Panel]:
        """With the first so many choosers revealed."""
        marks = dict.fromkeys(result.places[PICKED], "picked") | dict.fromkeys(current, "exotic")
        made = [*table.space(fit, marks=dict.fromkeys(current, "exotic"))]
        made.append(table.data("The data", marks))
        if table.layout.is_readable:
            boards = [board(name, i < count) for i, name in enumerate(result.places)]
            made.append(Group(key="verdicts", content=in_rows(boards, 28)))
        return made

    opening = "Turn the table, and click every point that you think is an outlier. Then press Next."
    frames = [Frame("You first", opening, panels(1, []))]
    for count, (name, places) in enumerate(list(result.places.items())[1:], 2):
        chosen = listing(map(table.name, places), most=5) or "nothing"
        caption = f"{sentence_case(RULES[name])}. It chooses {chosen}."
        frames.append(Frame(f"Revealed: {name}", caption, panels(count, places)))
    first, *rest = frames[0].panels
    picks = "kept" if is_kept and table.picks else table.picks
    return Story(row(first, column(*rest)), frames, picks=picks, still=0, pace=3)


def _tests(result: Comparison) -> Story:
    caption = (
        "Each row replaces one chooser's cells, and tests the two factors on what is left. Does "
        "the choice change what you would conclude?"
    )
    scene = row(frame_grid("tests", "", result.explained_tests.rename(index={PICKED: PLAYER})))
    return Story.single(scene, "What each choice does to the F tests", caption, result.notes)


def _effects(result: Comparison) -> Story:
    effects = result.effects.rename(columns={PICKED: PLAYER})
    effects = effects.round(decimals_to_show(result.design.values) + 2)
    caption = "Each column is the least-squares fit once that chooser's cells are replaced."
    scene = row(frame_grid("effects", "", effects, most=30))
    return Story.single(scene, "What each choice does to the effects", caption, result.notes)
