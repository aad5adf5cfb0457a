"""A round of the game: the table to mark, and then everyone's marks beside the truth."""

from dataclasses import replace

import numpy as np
import pandas as pd

from robeda_nb.base.text import counted, listing
from robeda_nb.classical.means import by_means
from robeda_nb.outliers.detectors import Place
from robeda_nb.scenes.layout import Stack, column, in_rows, row
from robeda_nb.scenes.panels import Cell, Grid, Tiles
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.simulation.game import PLAYER, Round
from robeda_nb.stories.grids import frame_grid
from robeda_nb.stories.two_way import TwoWay, place_key
from robeda_nb.sweeps.decomposition import Decomposition

PLANTED = Cell("\N{BLACK CIRCLE}", "strong")
HIT = Cell("\N{CHECK MARK}", "hit")
MISS = Cell("\N{WHITE CIRCLE}", "miss")
ALARM = Cell("\N{BALLOT X}", "alarm")
_KEY = {"planted": PLANTED, "hit": HIT, "miss": MISS, "false alarm": ALARM}
LEGEND = Grid(
    key="legend",
    rows=[[cell for name, sign in _KEY.items() for cell in (sign, Cell(name, "words"))]],
    label_columns=0,
    has_header=False,
)


def round_story(game: Round) -> Story:
    return _reveal(game) if game.is_revealed else _puzzle(game)


def _puzzle(game: Round) -> Story:
    design, _ = game.puzzle
    table, fit = TwoWay(design), by_means(Decomposition.unswept(design))
    caption = (
        "Some outliers may have been planted in this table, or none. Turn it, click any that you "
        "find, and press Reveal."
    )
    scene = row(*table.space(fit), table.data("The data"))
    return Story(scene, [Frame(f"Round {game.number}", caption)], picks=table.picks)


def _reveal(game: Round) -> Story:
    table, (_, planted) = TwoWay(game.puzzle[0]), game.puzzle
    own = _board(table, PLAYER, game.chosen[PLAYER], planted)
    caption = f"{_planted(game)} You had {_in_words(*game.played[-1][PLAYER])}."
    if len(game.played) > 1:
        leaders = game.leaders(len(game.played))
        verb = "leads" if len(leaders) == 1 and leaders != [PLAYER] else "lead"
        caption += f" After {len(game.played)} rounds, {listing(leaders)} {verb}."
    frame = Frame(f"Round {game.number}: {_winner(game)}", caption)
    return Story(_results(game, own, _scores(game)), [frame], record=game.record)


def unscored_reveal(game: Round) -> Story:
    """For a page with no Python. `static/game.js` fills in the player's board and the scores."""
    table = TwoWay(game.puzzle[0])
    blanks = {place: Cell(key=f"own {place_key(place)}") for place in np.ndindex(table.given.shape)}
    own = table.small_board(PLAYER, blanks, "your marks, as the words above count them")
    scores = _scores(game)
    rows = [scores.rows[0]]
    for name, (label, *_) in zip(game.chosen, scores.rows[1:], strict=True):
        rows.append([Cell(label.text), Cell(key=f"round {name}"), Cell(key=f"all {name}")])
    frame = Frame(f"Round {game.number}", _planted(game))
    return Story(_results(game, own, replace(scores, rows=rows)), [frame], record=game.record)


def _results(game: Round, own: Tiles, scores: Grid) -> Stack:
    table, (_, planted) = TwoWay(game.puzzle[0]), game.puzzle
    truth, *rules = verdict_boards(game)
    data = table.data("", dict.fromkeys(planted, "exotic"))
    return row(column(in_rows([truth, own, *rules], 36), LEGEND), column(data, scores))


def verdict_boards(game: Round) -> list[Tiles]:
    """The truth, and then what each rule chose."""
    table, (_, planted) = TwoWay(game.puzzle[0]), game.puzzle
    truth = table.small_board("the truth", dict.fromkeys(planted, PLANTED), _planted(game))
    rules = {name: places for name, places in game.chosen.items() if name != PLAYER}
    return [truth, *(_board(table, name, places, planted) for name, places in rules.items())]


def _planted(game: Round) -> str:
    design, planted = game.puzzle
    return f"Planted: {listing(map(TwoWay(design).name, planted), most=4) or 'nothing'}."


def _board(table: TwoWay, name: str, chosen: list[Place], planted: list[Place]) -> Tiles:
    signs = dict.fromkeys(planted, MISS)
    signs |= {place: HIT if place in planted else ALARM for place in chosen}
    counts = (list(signs.values()).count(sign) for sign in (HIT, MISS, ALARM))
    return table.small_board(name, signs, _in_words(*counts))


def _in_words(hits: int, misses: int, alarms: int) -> str:
    parts = counted(hits, "hit"), counted(misses, "miss", "misses"), counted(alarms, "false alarm")
    return listing(parts)


def _winner(game: Round) -> str:
    winners = game.leaders(1)
    if len(winners) == len(game.chosen):
        return "a dead heat"
    if len(winners) > 1:
        return f"{listing(winners)} share the win"
    return "you win" if winners == [PLAYER] else f"{winners[0]} wins"


def _scores(game: Round) -> Grid:
    latest = {name: misses + alarms for name, (_, misses, alarms) in game.played[-1].items()}
    totals = game.table
    table = pd.DataFrame(
        {"this round": latest, "in all": totals["misses"] + totals["false alarms"]}
    )
    winners = game.leaders(1)
    marks = {i: "moved" for i, name in enumerate(table.index) if name in winners}
    return frame_grid("scores", "Mistakes: the fewest wins", table, marks)
