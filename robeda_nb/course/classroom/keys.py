"""The right answers: those of the lessons, and those of a teacher's own notebooks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import trimmed
from robeda_nb.course.classroom.typed import typed_number
from robeda_nb.course.questions import ask, bank
from robeda_nb.course.questions.question import CELLS, NUMBER
from robeda_nb.course.questions.shown import parts_in, parts_of
from robeda_nb.scenes.panels import shortened

ROUNDING = 1e-9
Given = str | tuple[int, ...]  # the text typed, or the places taken
Keys = Mapping[tuple[str, str], "Key"]  # by a question's name and version


@dataclass(frozen=True, eq=False)
class Key:
    """One question, from the same `parts` by which the browser marks it."""

    lesson: str
    parts: Mapping[str, Any]

    @property
    def identity(self) -> tuple[str, str]:
        return self.parts["name"], self.parts["version"]

    @property
    def label(self) -> str:
        """Its name, or else the start of its words."""
        name, version = self.identity
        return shortened(self.prompt, 40) if name == version else name

    @property
    def prompt(self) -> str:
        return self.parts["prompt"]

    @property
    def is_prediction(self) -> bool:
        return self.parts["isPrediction"]

    @cached_property
    def options(self) -> list[str]:
        """The choices, or the cells row by row. A number has none."""
        if self.parts["kind"] != CELLS:
            return list(self.parts["choices"])
        grid = self.parts["grid"]
        return [f"({row}, {column})" for row in grid["rows"] for column in grid["columns"]]

    def fits(self, given: Given) -> bool:
        """Whether this is the kind of thing that the question takes."""
        if self.parts["kind"] == NUMBER:
            return isinstance(given, str)
        return isinstance(given, tuple) and all(0 <= at < len(self.options) for at in given)

    def value_of(self, typed: str) -> float:
        return typed_number(typed, self.parts["answer"])

    def is_right(self, given: Given) -> bool:
        answer = self.parts["answer"]
        if isinstance(given, tuple):
            return set(given) == set(answer)
        return abs(self.value_of(given) - answer) <= self.parts["within"] + ROUNDING * abs(answer)

    def in_words(self, given: Given) -> str:
        if isinstance(given, tuple):
            return "; ".join(self.options[at] for at in sorted(set(given))) or "none of them"
        return trimmed(self.value_of(given)) or "not a number"


def keys_of(own: Path | None) -> Keys:
    """The lessons' keys, and then any of the teacher's."""
    keys = [
        Key(lesson, parts_of(ask(name)._question))
        for lesson, entries in bank.by_lesson().items()
        for name in entries
    ]
    if own is not None:
        from robeda_nb.course import running

        paths = running.notebooks_in(own)
        notebooks = running.all_executed(list(map(running.read_notebook, paths)), paths)
        keys += keys_in(zip((path.stem for path in paths), notebooks, strict=True))
    return {key.identity: key for key in keys}


def keys_in(lessons: Iterable[tuple[str, Any]]) -> list[Key]:
    """Those in the outputs of some notebooks. A browser keeps one answer under each name."""
    by_name: dict[str, Key] = {}
    for lesson, notebook in lessons:
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
        html = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
        for key in (Key(lesson, parts) for parts in parts_in(html)):
            first = by_name.setdefault(key.identity[0], key)
            if any(first.parts[part] != key.parts[part] for part in ("version", "answer")):
                raise InputError(
                    f'Two different questions are called "{key.label}", in {first.lesson} and in '
                    f"{lesson}. Give each a name of its own, with name=."
                )
    return list(by_name.values())
