"""What every kind of worksheet shares."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import TypeVar

import numpy as np

from robeda_nb.base.errors import InputError, check_count
from robeda_nb.reading.table import Table

TRIES_FOR_EACH = 2000
BLANK = "_" * 10
T = TypeVar("T")


@dataclass(frozen=True)
class Order:
    """What the teacher asked for. `data` is their own file, if they gave one."""

    students: int
    seed: int
    shape: tuple[int, int] = (5, 5)
    outliers: int = 2
    data: Table | None = None

    @property
    def origin(self) -> str:
        """A sheet must not pass altered numbers off as the real ones."""
        if not self.data:
            return ""
        return f"<p><i>These numbers are from {escape(self.data.name)}, altered on purpose.</i></p>"


@dataclass(frozen=True)
class Handout:
    """The student's page and the worked answer as HTML, and the answers for a line of the key."""

    question: str
    working: str
    key: Mapping[str, str]


def different(
    order: Order,
    attempt: Callable[[np.random.Generator], tuple[Hashable, T] | None],
    refusal: str = "The data give too few different sheets. Ask for fewer.",
) -> list[T]:
    """One thing for each student. An `attempt` gives one with what tells it apart, or fails."""
    generator = np.random.default_rng(check_count("--seed", order.seed, 0))
    found: dict[Hashable, T] = {}
    fruitless = 0
    while len(found) < check_count("--students", order.students, 1, 1000):
        made = attempt(generator)
        fruitless = 0 if made and made[0] not in found else fruitless + 1
        if made:
            found[made[0]] = made[1]
        if fruitless > TRIES_FOR_EACH * (1 if order.data else order.students):
            raise InputError(refusal)
    return list(found.values())


def table_html(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Ruled, with room to write in any cell that is empty."""
    head = "".join(f"<th>{escape(text)}</th>" for text in header)
    body = ("".join(f"<td>{escape(text)}</td>" for text in row) for row in rows)
    lines = "".join(f"<tr>{cells}</tr>" for cells in body)
    return f'<table class="rb-ruled"><thead><tr>{head}</tr></thead><tbody>{lines}</tbody></table>'


def steps_html(*steps: str) -> str:
    return "<ol>" + "".join(f"<li>{escape(step)}</li>" for step in steps) + "</ol>"
