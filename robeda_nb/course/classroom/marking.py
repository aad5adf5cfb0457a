"""A row for each student, and a summary for each question."""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from robeda_nb.base.export import csv_content, write_whole
from robeda_nb.base.result import Result, Summary
from robeda_nb.base.text import counted
from robeda_nb.course.classroom.collection import Collection, Student
from robeda_nb.course.classroom.keys import Key
from robeda_nb.course.classroom.work import Attempts
from robeda_nb.simulation.planted import score

NOTES = (
    "Under a question's name, 1 is right in the end, 0 is wrong, and a blank is not answered. "
    "Only the first guess of a prediction counts.",
    "Every answer was marked afresh. A file shows what one browser held, and not who did the work.",
)
_SUMMARY = [
    "lesson",
    "kind",
    "answered",
    "right first time",
    "right in the end",
    "saw the solution",
    "commonest mistake",
    "made by",
    "answer",
    "asked",
]


@dataclass(frozen=True, eq=False, repr=False)
class Marks(Result):
    """`students` has the totals and then a column for each question. `problems` is by file."""

    students: pd.DataFrame
    questions: pd.DataFrame
    problems: pd.DataFrame

    def _summary(self) -> Summary:
        tables = {"Students": self.students, "Questions": self.questions}
        if len(self.problems):
            tables["Problems"] = self.problems
        return Summary(f"Marks for {counted(len(self.students), 'student')}", tables, NOTES)

    def write_csv(self, path: Path) -> list[Path]:
        """The students at `path`, and each other table beside it."""
        tables = {"": self.students, "-questions": self.questions, "-problems": self.problems}
        paths = [path.with_stem(path.stem + ending) for ending in tables]
        for each, table in zip(paths, tables.values(), strict=True):
            write_whole(each, csv_content(table))
        return paths


def marks_of(collection: Collection) -> Marks:
    students, keys = collection.students, collection.keys
    verdicts_of = cache(verdicts)
    marked = [{key: verdicts_of(key, each) for key, each in s.answers.items()} for s in students]
    names = pd.Index([student.work.name for student in students], name="name")
    totals = pd.DataFrame(list(map(_totals, students, marked)), names)
    ends = [[int(own[key][1]) if key in own else None for key in keys] for own in marked]
    labels = pd.Index([key.label for key in keys], name="question")
    by_question = pd.DataFrame(ends, names, labels.tolist(), dtype=float)
    summaries = [_question(key, collection, marked) for key in keys]
    return Marks(
        students=pd.concat([totals, by_question], axis=1),
        questions=pd.DataFrame(summaries, labels, _SUMMARY),
        problems=pd.DataFrame(collection.problems, columns=["file", "problem"]).set_index("file"),
    )


def verdicts(key: Key, answer: Attempts) -> tuple[bool, bool]:
    """Whether it was right at the first try, and in the end."""
    first = key.is_right(answer.tries[0])
    return first, first if key.is_prediction else key.is_right(answer.tries[-1])


def game_totals(student: Student) -> dict[str, int]:
    scores = [score(picks, game.puzzle[1]) for game, picks in student.work.picks.items()]
    hits, misses, alarms = map(sum, zip((0, 0, 0), *scores, strict=True))
    return {"rounds": len(scores), "hits": hits, "misses": misses, "false alarms": alarms}


def _totals(student: Student, marked: dict[Key, tuple[bool, bool]]) -> dict[str, Any]:
    questions = [verdict for key, verdict in marked.items() if not key.is_prediction]
    predictions = [first for key, (first, _) in marked.items() if key.is_prediction]
    return {
        "answered": len(questions),
        "right first time": sum(first for first, _ in questions),
        "right in the end": sum(end for _, end in questions),
        "predictions": len(predictions),
        "well predicted": sum(predictions),
        **game_totals(student),
        "file": student.work.file,
    }


def _question(
    key: Key, collection: Collection, marked: list[dict[Key, tuple[bool, bool]]]
) -> list[Any]:
    answers = [student.answers[key] for student in collection.students if key in student.answers]
    results = [own[key] for own in marked if key in own]
    wrong = Counter(a.tries[0] for a, (first, _) in zip(answers, results, strict=True) if not first)
    mistakes: Counter[str] = Counter()
    for given, count in wrong.items():  # 2.5 and 2,5 are one mistake
        mistakes[key.in_words(given)] += count
    commonest, count = max(mistakes.items(), key=lambda each: each[1], default=("", 0))
    return [
        key.lesson,
        "prediction" if key.is_prediction else "question",
        len(answers),
        sum(first for first, _ in results),
        sum(end for _, end in results),
        sum(answer.was_shown for answer in answers),
        commonest,
        count,
        key.parts["told"],
        key.prompt,
    ]
