"""The class against the algorithm: its picks, its score among the rules, and its predictions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import counted
from robeda_nb.course.classroom.collection import Collection, Student
from robeda_nb.course.classroom.marking import game_totals
from robeda_nb.course.classroom.predictions import predictions_story
from robeda_nb.exhibits.exhibit import Still
from robeda_nb.outliers.detectors import Place, detector_names
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import Group, column, in_rows, row
from robeda_nb.scenes.panels import Axis, Chart, Layer, shortened
from robeda_nb.scenes.story import Frame, Page, Story
from robeda_nb.simulation.game import PLAYER, Round
from robeda_nb.simulation.planted import PRESETS, score
from robeda_nb.stories.game import LEGEND, verdict_boards
from robeda_nb.stories.grids import frame_grid
from robeda_nb.stories.tints import Tints
from robeda_nb.stories.two_way import TwoWay

CLASS = "the class"
MOST_ROUNDS = 30
NAMES_A_PAGE = 20


@dataclass(frozen=True)
class Played:
    """A round with the rules' choices, and each of its players' picks."""

    game: Round
    picks: Sequence[frozenset[Place]]

    @property
    def title(self) -> str:
        game = self.game
        preset = next((n for n, each in PRESETS.items() if each == game.planting), "own settings")
        return f"Round {game.number} (seed {game.seed}, {preset})"

    @property
    def counts(self) -> np.ndarray:
        counts = np.zeros(self.game.puzzle[0].shape)
        for place in (place for picks in self.picks for place in picks):
            counts[place] += 1
        return counts


@dataclass(frozen=True, eq=False, repr=False)
class ClassScores(Result):
    """`table` has the hits, misses and false alarms of the class and of each rule."""

    students: int
    table: pd.DataFrame

    def _summary(self) -> Summary:
        title = f"A class of {self.students:,} against the rules"
        return Summary(title, {"": self.table} if self.table.to_numpy().any() else {})


def class_exhibit(collection: Collection, has_names: bool) -> Still[ClassScores]:
    students, rounds = collection.students, _rounds(collection.students)
    result, pages = ClassScores(len(students), _scores(rounds)), []
    notes = []
    if files := len({file for file, _ in collection.problems}):
        notes.append(f"{counted(files, 'file has', 'files have')} a problem, as the marks explain.")
    if rounds:
        pages.append(Page("Picks", partial(_picks_story, rounds)))
        pages.append(Page("Scores", partial(_scores_story, result.table, rounds, students)))
    if any(key.is_prediction for key in collection.keys):
        pages.append(Page("Predictions", partial(predictions_story, collection)))
    if not pages:
        raise InputError("These files hold no round of the game and no prediction to show.")
    if has_names:
        pages.append(Page("Names", partial(_names_story, students)))
    return Still(result, [replace(p, build=partial(_noted, p, notes)) for p in pages])


def _noted(page: Page, notes: Sequence[str]) -> Story:
    story = page.build()
    return replace(story, notes=[*story.notes, *notes])


def _rounds(students: Sequence[Student]) -> list[Played]:
    """The game that was played most comes first, and each game's rounds are in order."""
    picks: dict[Round, list[frozenset[Place]]] = defaultdict(list)
    plays: dict[object, int] = defaultdict(int)
    for student in students:
        for game, own in student.work.picks.items():
            picks[game].append(own)
            plays[game.planting, game.seed] += 1

    def order(game: Round) -> tuple[int, int, str, int]:
        return -plays[game.planting, game.seed], game.seed, repr(game.planting), game.number

    return [Played(game.revealed([]), picks[game]) for game in sorted(picks, key=order)]


def _scores(rounds: Sequence[Played]) -> pd.DataFrame:
    """Each rule plays a round once for every student who did, so that the totals compare."""
    totals = {name: np.zeros(3, dtype=int) for name in [CLASS, *detector_names(False)]}
    for played in rounds:
        for picks in played.picks:
            totals[CLASS] += score(picks, played.game.puzzle[1])
            for name, scored in played.game.played[-1].items():
                if name != PLAYER:
                    totals[name] += scored
    return pd.DataFrame.from_dict(totals, "index", columns=["hits", "misses", "false alarms"])


def _picks_story(rounds: Sequence[Played]) -> Story:
    frames = list(map(_picks_frame, rounds[:MOST_ROUNDS]))
    notes = []
    if len(rounds) > MOST_ROUNDS:
        notes.append(f"These are {MOST_ROUNDS} of the {len(rounds):,} rounds that were played.")
    return Story(row(*frames[0].panels), frames, notes=notes, still=0, pace=6)


def _picks_frame(played: Played) -> Frame:
    (design, planted), counts, players = played.game.puzzle, played.counts, len(played.picks)
    table, boxed = TwoWay(design), dict.fromkeys(planted, "exotic")
    shown = np.where((counts > 0) | _where(planted, counts.shape), counts, np.nan)
    title = f"How many of {players:,} picked each cell"
    tallies = table.grid("counts", title, shown, boxed, 0, (counts, Tints(players)), "000")
    data = table.grid("data", "The data", table.given, boxed)
    rules = column(in_rows(verdict_boards(played.game), 28), LEGEND)
    found = sum(set(planted) <= picks for picks in played.picks)
    accusing = sum(bool(picks - set(planted)) for picks in played.picks)
    truth = f"The boxed cells were planted. Of {players:,}, {found:,} found them all, and"
    if len(planted) == 1:
        truth = f"The boxed cell was planted. Of {players:,}, {found:,} found it, and"
    elif not planted:
        truth = f"Nothing was planted. Of {players:,},"
    caption = f"{truth} {accusing:,} accused a good value."
    panels = [Group(key="class", content=column(tallies, data)), Group(key="rules", content=rules)]
    return Frame(played.title, caption, panels)


def _where(places: Sequence[Place], shape: tuple[int, ...]) -> np.ndarray:
    is_there = np.zeros(shape, dtype=bool)
    for place in places:
        is_there[place] = True
    return is_there


def _scores_story(
    totals: pd.DataFrame, rounds: Sequence[Played], students: Sequence[Student]
) -> Story:
    plays = sum(len(played.picks) for played in rounds)
    rates = _rates(totals.assign(rounds=plays))
    own = _rates(pd.DataFrame([game_totals(each) for each in students if each.work.picks]))
    rules, whole = rates.drop(CLASS), rates.loc[[CLASS]]
    found, alarms = rates.columns
    chart = Chart(
        key="scores",
        layers=[
            Layer("points", own[alarms].to_numpy(), own[found].to_numpy(), "faint", "a student"),
            Layer("points", *_spots(rules), "exotic", "a rule", list(rules.index)),
            Layer("points", *_spots(whole), "accent", labels=[CLASS]),
        ],
        x=Axis(alarms, padded([0, 0.5, *rates[alarms], *own[alarms]], 0.1)),
        y=Axis(found, (-6, 110)),
        width=34,
        height=23,
        legend_rows=1,
    )
    mistakes = (totals["misses"] + totals["false alarms"]) / plays
    table = rates.round({found: 0, alarms: 2}).assign(mistakes=mistakes.round(2))
    table = table.set_axis(["% found", "false alarms", "mistakes"], axis=1)
    table = table.sort_values("mistakes", kind="stable")
    grid = frame_grid("table", "In an average round", table, {table.index.get_loc(CLASS): "moved"})
    beaten = int((mistakes.drop(CLASS) > mistakes[CLASS]).sum())
    caption = (
        f"The class beat {beaten or 'none'} of the {len(rules)} rules, on the same "
        f"tables ({counted(plays, 'round')} in all). The best place to be is the top left."
    )
    return Story.single(row(chart, grid), "The class against the rules", caption)


def _rates(totals: pd.DataFrame) -> pd.DataFrame:
    planted = (totals["hits"] + totals["misses"]).replace(0, np.nan)
    return pd.DataFrame(
        {
            "% of outliers found": 100 * totals["hits"] / planted,
            "false alarms in a round": totals["false alarms"] / totals["rounds"],
        }
    )


def _spots(rates: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    found, alarms = rates.to_numpy().T
    return alarms, found


def _names_story(students: Sequence[Student]) -> Story:
    names = pd.Index([shortened(student.work.name, 40) for student in students], name="name")
    table = pd.DataFrame(list(map(game_totals, students)), names)
    mistakes = (table["misses"] + table["false alarms"]) / table["rounds"].replace(0, np.nan)
    table = table.assign(**{"mistakes a round": mistakes.round(2).to_numpy()})
    table = table.sort_values("mistakes a round", kind="stable")
    caption = "The fewest mistakes come first. Students may have played different rounds."
    frames = [
        Frame("The players", caption, [frame_grid("names", "", table.iloc[at : at + NAMES_A_PAGE])])
        for at in range(0, len(table), NAMES_A_PAGE)
    ]
    return Story(row(*frames[0].panels), frames, still=0)
