"""A folder of work: who handed in, what can be marked, and what is wrong with the rest."""

import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import counted, listing
from robeda_nb.course.classroom.keys import Key, Keys
from robeda_nb.course.classroom.work import Attempts, Unusable, Work, printable, read_work
from robeda_nb.course.launch import is_hidden
from robeda_nb.scenes.panels import shortened

Problem = tuple[str, str]  # a file, and what is wrong with it


@dataclass(frozen=True)
class Student:
    """`answers` are those of the work that can be marked."""

    work: Work
    answers: Mapping[Key, Attempts]


@dataclass(frozen=True)
class Collection:
    """`keys` are those of the questions that somebody answered, in the order of the lessons."""

    students: Sequence[Student]
    keys: Sequence[Key]
    problems: Sequence[Problem]


def collect(folder: Path, keys: Keys) -> Collection:
    """Subfolders are searched too, since a course's web site often makes one for each student."""
    works: list[Work] = []
    problems: list[Problem] = []
    for path in sorted(folder.rglob("*")):
        file = path.relative_to(folder)
        if is_hidden(file) or not path.is_file():
            continue
        try:
            works.append(read_work(path, file.as_posix()))
        except Unusable as reason:
            problems.append((printable(file.as_posix()), f"Not marked. {reason}"))
    if not works:
        reasons = "".join(f" {file}: {reason}" for file, reason in problems[:3])
        raise InputError(f"{folder} holds no file of answers that can be read.{reasons}")
    works = _without_repeats(works, problems)
    problems += _twins(works)
    students = [Student(work, _markable(work, keys, problems)) for work in works]
    answered = {key for student in students for key in student.answers}
    return Collection(students, [k for k in keys.values() if k in answered], sorted(problems))


def _without_repeats(works: Sequence[Work], problems: list[Problem]) -> list[Work]:
    """A file is dropped only for another of the same name that holds all that it holds."""
    by_name: dict[str, list[Work]] = defaultdict(list)
    for work in sorted(works, key=_extent, reverse=True):
        namesakes = by_name[unicodedata.normalize("NFKC", work.name).casefold()]
        if fuller := next((each for each in namesakes if _holds_all_of(each, work)), None):
            problems.append((work.file, f"A duplicate: all of it is in {fuller.file}."))
        else:
            namesakes.append(work)
    for namesakes in (each for each in by_name.values() if len(each) > 1):
        for work in namesakes:
            others = listing((each.file for each in namesakes if each is not work), most=3)
            doubt = f"It has the same name as {others}, but other answers. Each has a row."
            problems.append((work.file, doubt))
    return [work for name in sorted(by_name) for work in by_name[name]]


def _extent(work: Work) -> tuple[int, str, int]:
    """Of two copies, the one with the shorter file name is kept."""
    moves = sum(len(answer.tries) + answer.was_shown for answer in work.answers.values())
    return moves + len(work.picks), work.saved, -len(work.file)


def _holds_all_of(fuller: Work, work: Work) -> bool:
    for name, answer in work.answers.items():
        later = fuller.answers.get(name)
        if not later or later.version != answer.version or later.was_shown < answer.was_shown:
            return False
        if later.tries[: len(answer.tries)] != answer.tries:
            return False
    return work.picks.items() <= fuller.picks.items()


def _twins(works: Sequence[Work]) -> list[Problem]:
    """Files that differ only in their names, even to the millisecond at which they were made."""
    by_time: dict[str, list[Work]] = defaultdict(list)
    problems = []
    for work in works:
        for first in by_time[work.saved]:
            if (first.answers, first.picks) == (work.answers, work.picks):
                problems.append((work.file, f"Marked, but it is {first.file} under another name."))
                break
        by_time[work.saved].append(work)
    return problems


def _markable(work: Work, keys: Keys, problems: list[Problem]) -> dict[Key, Attempts]:
    answers, damaged = {}, list(work.damaged_answers)
    unmatched = []
    for name, answer in work.answers.items():
        key = keys.get((name, answer.version))
        if key is None:
            unmatched.append(name)
        elif all(map(key.fits, answer.tries)):
            answers[key] = answer
        else:
            damaged.append(name)
    known = {name for name, _ in keys} if unmatched else set()
    reasons = {
        "damaged": damaged,
        "given to another version of the question": [n for n in unmatched if n in known],
        "to no question that is known (give your own notebooks, as they were set)": [
            name for name in unmatched if name not in known
        ],
    }
    for reason, names in reasons.items():
        if names:
            which = listing((shortened(printable(name), 40) for name in names), most=5)
            left = f"{counted(len(names), 'answer')} left out, as {reason}: {which}."
            problems.append((work.file, left))
    if work.lost_rounds:
        rounds = counted(work.lost_rounds, "round")
        reason = "damaged, or dealt differently by another release"
        problems.append((work.file, f"{rounds} of the game left out, as {reason}."))
    return answers
