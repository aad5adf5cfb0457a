"""The outlier game: a player and the detectors, scored over rounds."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from robeda_nb.base.result import Result, Summary
from robeda_nb.outliers.detectors import CALIBRATED, DETECTORS, Place, detect
from robeda_nb.simulation.planted import Planting, score
from robeda_nb.tables.design import Design

PLAYER = "you"
CLEAN_ROUNDS = 0.2  # the share that have no outlier
Scores = Mapping[str, tuple[int, int, int]]


@dataclass(frozen=True, eq=False, repr=False)
class Round(Result):
    """One table of a game. `played` holds the scores of every round revealed so far.

    Once it is revealed, `chosen` has the cells that the player and each detector marked.
    """

    planting: Planting
    seed: int
    number: int = 1
    is_revealed: bool = False
    played: Sequence[Scores] = field(default_factory=tuple)
    rules: tuple[str, ...] = tuple(DETECTORS)
    chosen: Mapping[str, list[Place]] = field(default_factory=dict)

    @cached_property
    def puzzle(self) -> tuple[Design, list[Place]]:
        """The player cannot know how many outliers there are: about the planting's, or none."""
        generator, most = np.random.default_rng([self.seed, self.number, 1]), self.planting.outliers
        count = 0 if generator.random() < CLEAN_ROUNDS else most
        if count and self.planting.pattern == "anywhere":
            count = int(generator.integers(1, most + 1, endpoint=True))
        return replace(self.planting, outliers=count).table(self.seed, self.number)

    @cached_property
    def fingerprint(self) -> str:
        """Tells this round's table from any other, should a seed ever deal differently."""
        design, _ = self.puzzle
        tenths = np.rint(10 * design.values).astype(int).tolist()
        return hashlib.sha256(repr((design.shape, tenths)).encode()).hexdigest()[:12]

    @property
    def record(self) -> dict[str, Any]:
        """All that is needed to deal this round again, with the player's picks counted from 1."""
        return {
            "seed": self.seed,
            "planting": asdict(self.planting),
            "round": self.number,
            "table": self.fingerprint,
            "picks": [[row + 1, column + 1] for row, column in self.chosen.get(PLAYER, [])],
        }

    def revealed(self, picked: Sequence[Place]) -> "Round":
        """Score the player's marks and each detector's. A round is scored only once."""
        if self.is_revealed:
            return self
        design, planted = self.puzzle
        detected = detect(design, CALIBRATED in self.rules)
        chosen = {PLAYER: list(picked), **{name: detected[name] for name in self.rules}}
        scores = {name: score(places, planted) for name, places in chosen.items()}
        return replace(self, is_revealed=True, played=(*self.played, scores), chosen=chosen)

    def leaders(self, rounds: int) -> list[str]:
        """Those with the fewest misses and false alarms together, in the last so many rounds."""
        mistakes = {
            name: sum(sum(scores[name][1:]) for scores in self.played[-rounds:])
            for name in self.played[-1]
        }
        return [name for name, count in mistakes.items() if count == min(mistakes.values())]

    def next(self, planting: Planting) -> "Round":
        """A fresh table. An unplayed round keeps its number, so a class can stay in step."""
        number = self.number + 1 if self.is_revealed else self.number
        return replace(self, planting=planting, number=number, is_revealed=False, chosen={})

    @property
    def table(self) -> pd.DataFrame:
        """Hits, misses and false alarms over all the rounds played."""
        names = [PLAYER, *self.rules]
        totals = [
            np.sum([(0, 0, 0), *(scores[name] for scores in self.played)], 0) for name in names
        ]
        return pd.DataFrame(totals, names, ["hits", "misses", "false alarms"])

    def _summary(self) -> Summary:
        return Summary(
            f"The outlier game, round {self.number} of seed {self.seed}", {"": self.table}
        )
