"""One file that a student handed in. Nothing in it is trusted but what was typed and clicked."""

import json
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from robeda_nb.course.classroom.keys import Given
from robeda_nb.outliers.detectors import Place
from robeda_nb.simulation.game import Round
from robeda_nb.simulation.planted import Planting

FORMAT, VERSION = "robeda-nb hand-in", 1
MOST_BYTES = 1_000_000
LONGEST_NAME = 100


class Unusable(Exception):
    """Why a whole file is passed over."""


class Attempts(NamedTuple):
    version: str
    tries: tuple[Given, ...]
    was_shown: bool


@dataclass(frozen=True)
class Work:
    """`picks` has the cells marked in each round. What could not be read is only counted."""

    file: str
    name: str
    saved: str
    answers: Mapping[str, Attempts]
    picks: Mapping[Round, frozenset[Place]]
    damaged_answers: tuple[str, ...]
    lost_rounds: int


def read_work(path: Path, file: str) -> Work:
    content = _content(path)
    answers = {name: _answer(record) for name, record in content["answers"].items()}
    played = list(map(_played, content["rounds"]))
    return Work(
        file=printable(file),
        name=printable(content["name"]),
        saved=printable(content["saved"][:40]),
        answers={name: answer for name, answer in answers.items() if answer},
        picks=dict(reversed([each for each in played if each])),  # the first play counts
        damaged_answers=tuple(name for name, answer in answers.items() if not answer),
        lost_rounds=played.count(None),
    )


def printable(text: str) -> str:
    """On one line, with nothing that a terminal or a workbook would act on or refuse."""

    def shown(character: str) -> str:
        is_unsafe = unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff"
        return "\N{REPLACEMENT CHARACTER}" if is_unsafe else character

    return "".join(map(shown, " ".join(text.split())))


def _content(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as stream:
            raw = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise Unusable(f"It cannot be opened: {error.strerror}.") from None
    if raw.startswith(b"PK\x03\x04"):
        raise Unusable("It is an archive or an office document. If it holds answers, unpack it.")
    if len(raw) > MOST_BYTES:
        raise Unusable(f"It is over {MOST_BYTES // 10**6} MB, far more than any hand-in file.")
    try:
        content = json.loads(raw)
    except (ValueError, RecursionError):
        if FORMAT.encode() in raw:
            raise Unusable("It is damaged or cut short. Ask for it again.") from None
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise Unusable("It is not a file that Hand in made.")
    if content.get("version") != VERSION:
        raise Unusable(f"It is not in version {VERSION} of the format. Upgrade robeda-nb.")
    for part, kind in {"name": str, "saved": str, "answers": dict, "rounds": list}.items():
        if not isinstance(content.get(part), kind):
            raise Unusable(f'It is damaged: "{part}" is missing or of the wrong kind.')
    if not 0 < len(content["name"].strip()) <= LONGEST_NAME:
        raise Unusable(f"Its name is empty, or has over {LONGEST_NAME} characters.")
    return content


def _answer(record: Any) -> Attempts | None:
    if not isinstance(record, dict):
        return None
    version, tries = record.get("version"), record.get("tries")
    if not (isinstance(version, str) and isinstance(tries, list) and tries):
        return None
    given: list[Given] = []
    for each in tries:
        if isinstance(each, str):
            given.append(each)
        elif _are_counts(each):
            given.append(tuple(each))
        else:
            return None
    return Attempts(version, tuple(given), record.get("wasShown") is True)


def _are_counts(values: Any) -> bool:
    return isinstance(values, list) and set(map(type, values)) <= {int}


def _played(record: Any) -> tuple[Round, frozenset[Place]] | None:
    """The round is dealt again from its seed, and must come out as the student saw it."""
    try:
        if not _are_counts([record["seed"], record["round"]]):
            return None
        game = _dealt(Planting(**record["planting"]), record["seed"], record["round"])
        if game.fingerprint != record["table"] or not all(map(_are_counts, record["picks"])):
            return None
        picks = frozenset((row - 1, column - 1) for row, column in record["picks"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    rows, columns = game.planting.rows, game.planting.columns
    is_inside = all(0 <= row < rows and 0 <= column < columns for row, column in picks)
    return (game, picks) if is_inside else None


@cache
def _dealt(planting: Planting, seed: int, number: int) -> Round:
    """One object for each round, so that it is dealt once and can serve as a key."""
    return Round(planting, seed, number)
