"""The package's one error, and the checks on options that raise it."""

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from robeda_nb.base.text import listing


@dataclass(frozen=True)
class Choice:
    """An answer to a question: its `label` in plain words, and the `arguments` to call with."""

    label: str
    arguments: Mapping[str, Any]


class InputError(ValueError):
    """Input that cannot be analysed. The message gives the cause, the place and a way out.

    Where an answer would settle it, `question` asks in plain words and `choices` are the answers.
    """

    def __init__(self, *args: object, question: str = "", choices: Iterable[Choice] = ()) -> None:
        super().__init__(*args)
        self.question, self.choices = question, tuple(choices)


class Unavailable(InputError, AttributeError):
    """A result lacks this part. As an AttributeError, it lets `hasattr` and `inspect` go on."""


def suggestion(name: object, known: Iterable[object]) -> str:
    """' Did you mean ...?' when a known name is close to the given one, otherwise nothing."""
    folded = {str(each).casefold().strip(): str(each) for each in known}
    close = difflib.get_close_matches(str(name).casefold().strip(), folded, n=1)
    return f' Did you mean "{folded[close[0]]}"?' if close else ""


def check_choice(option: str, value: object, allowed: Iterable[str], also: str = "") -> str:
    """The value of an option that must be one of a few words."""
    words = list(allowed)
    if isinstance(value, str) and value in words:
        return value
    choices = listing([f'"{word}"' for word in words] + ([also] if also else []), "or", most=99)
    raise InputError(f"{option} must be {choices}, not {value!r}.{suggestion(value, words)}")


def check_number(
    option: str, value: Any, low: float = -math.inf, high: float = math.inf, *, ends: bool = True
) -> float:
    """The value of an option that must be a finite number in a range, with or without its ends."""
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        amount = float(value)
        if low < amount < high or (ends and amount in (low, high)):
            return amount
    if math.isfinite(high):
        span = f" from {low:g} to {high:g}" if ends else f" strictly between {low:g} and {high:g}"
    elif math.isfinite(low):
        span = f" of at least {low:g}" if ends else f" above {low:g}"
    else:
        span = ""
    raise InputError(f"{option} must be a number{span}, not {value!r}.")


def check_count(option: str, value: Any, low: int = 1, high: float = math.inf) -> int:
    """The value of an option that must be a whole number in a range."""
    if isinstance(value, Integral) and not isinstance(value, bool) and low <= int(value) <= high:
        return int(value)
    span = f"from {low:,} to {high:,}" if math.isfinite(high) else f"of at least {low:,}"
    raise InputError(f"{option} must be a whole number {span}, not {value!r}.")


def check_switch(option: str, value: object) -> None:
    """An option that must be True or False."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{option} must be True or False, not {value!r}.")
