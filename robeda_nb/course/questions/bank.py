"""The lessons' questions. They are kept here so that a lesson's code gives no answer away."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

import pandas as pd

from robeda_nb import datasets
from robeda_nb.base.errors import InputError, suggestion


@cache
def by_lesson() -> dict[str, dict[str, dict[str, Any]]]:
    paths = sorted((files(__package__) / "lessons").iterdir(), key=str)
    return {
        path.name.removesuffix(".toml"): tomllib.loads(path.read_text(encoding="utf-8"))
        for path in paths
    }


@cache
def entries() -> dict[str, dict[str, Any]]:
    """The arguments of `ask` for each question, by its name."""
    return {name: entry for lesson in by_lesson().values() for name, entry in lesson.items()}


def arguments_of(name: str) -> dict[str, Any]:
    """An entry's `table` is a data set's name, or rows of numbers whose `factors` may be named."""
    if name not in entries():
        raise InputError(
            f'No lesson has a question called "{name}".{suggestion(name, entries())} For a '
            'question of your own, give its answer too: rb.ask("What is 2 + 2?", 4).'
        )
    arguments: dict[str, Any] = dict(entries()[name], name=name)
    if isinstance(arguments.get("table"), str):
        arguments["table"] = datasets.load(arguments["table"])
    if "factors" in arguments:
        down, across = arguments.pop("factors")
        table = pd.DataFrame(arguments["table"])
        table.index, table.columns = table.index + 1, table.columns + 1
        arguments["table"] = table.rename_axis(index=down, columns=across)
    return arguments
