"""Numbers and lists as people read them."""

import contextlib
import math
import sys
import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np

MINUS = "\N{MINUS SIGN}"
_PLAINLY = {MINUS: "-", "∞": "inf", "≤": "<=", "≥": ">=", "×": "x", "÷": "/", "″": "''", "μ": "u"}
_PLAINLY |= {"σ": "sigma", "α": "alpha", "β": "beta", "ν": "nu"}


def listing(items: Iterable[object], joiner: str = "and", most: int = 8) -> str:
    """'a, b and c', cut short with a count when there are many."""
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}"


def counted(count: int, noun: str, plural: str = "") -> str:
    """'1 cell', '2 cells'."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def sentence_case(text: str) -> str:
    """The text with a capital first letter, and the rest as it was."""
    return text[:1].upper() + text[1:]


def for_console(text: str) -> str:
    """Text that `print` can take, even where the console has a small alphabet."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def shown(character: str) -> str:
        like = unicodedata.normalize("NFKC", character).replace(MINUS, "-")
        for spelling in (character, _PLAINLY.get(character, like)):
            with contextlib.suppress(UnicodeEncodeError):
                spelling.encode(encoding)
                return spelling
        return character.encode("ascii", "backslashreplace").decode()

    return text.translate({ord(each): shown(each) for each in set(text) if not each.isascii()})


def cell_name(label: object) -> str:
    """A label of one or several parts as text: 'B', or '(B, 1990)'."""
    return f"({', '.join(map(str, label))})" if isinstance(label, tuple) else str(label)


def decimals_for(values: Any, digits: int = 4, most: int | None = None) -> int:
    """The fewest decimals that show the values exactly, or a typical one to `digits` figures."""
    sizes = np.abs(np.asarray(values, dtype=float)).ravel()
    sizes = sizes[np.isfinite(sizes)]
    sizes = sizes[sizes > 1e-13 * sizes.max(initial=0.0)]
    if not sizes.size:
        return 0
    if most is None:
        most = max(0, digits - 1 - math.floor(math.log10(np.median(sizes)) + 1e-9))
    for decimals in range(min(most, 15)):
        if np.abs(sizes - sizes.round(decimals)).max() < 1e-3 * 10.0**-most:
            return decimals
    return most


def number(value: float, decimals: int | None = None, *, minus: str = MINUS) -> str:
    """One number, with a true minus sign. A missing one is blank."""
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "\N{INFINITY}" if value > 0 else minus + "\N{INFINITY}"
    if decimals is None:
        decimals = decimals_for(value)
    # Twelve figures first, so that rounding dust cannot decide which way a half goes.
    value = float(f"{value:.12g}") if abs(value) < 10.0 ** (11 - decimals) else float(value)
    if decimals > 9 or abs(value) >= 1e15:
        value = round(value, decimals)
        text = f"{abs(value):.4g}"
    else:
        text = f"{abs(value):.{decimals}f}"
    return minus + text if value < 0 and float(text) else text


def not_rounded_away(value: float, decimals: int, minus: str = MINUS) -> str:
    """A number with so many decimals, or with two figures if those would make it look like zero."""
    if 0 < abs(value) < 10.0**-decimals:
        decimals = decimals_for(value, 2)
    return number(value, decimals, minus=minus)


def change_in_words(fall: float) -> str:
    """A fall in percent, which is negative for a rise: 'fell 96%', 'rose 12%', 'rose 39-fold'."""
    if math.isnan(fall):
        return ""
    if abs(fall) < 0.05:
        return "none"
    if fall <= -200:
        return f"rose {trimmed(1 - fall / 100, 0 if fall < -900 else 1)}-fold"
    return f"{'fell' if fall > 0 else 'rose'} {number(abs(fall), 1)}%"


def trimmed(value: float, decimals: int | None = None) -> str:
    """A number for a sentence: no zeros after its last useful decimal."""
    text = number(value, decimals)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def p_value(value: float) -> str:
    """A probability to four decimals."""
    return "<0.0001" if value < 0.00005 else number(value, 4)


def p_phrase(value: float) -> str:
    """A probability for a sentence: 'p = 0.019', 'p = 0.24' or 'p < 0.001'."""
    if value < 0.001:
        return "p < 0.001"
    return f"p = {value:.3f}" if value < 0.1 else f"p = {value:.2f}"


def are_worded(labels: Iterable[object]) -> bool:
    """Whether each has a letter in it, and so cannot be taken for a value."""
    return all(any(map(str.isalpha, str(label))) for label in labels)


def share_of(count: int, trials: int) -> str:
    """'72% of 1,000' or '4.8% of 1,000', but the count itself where that is nearly none or all."""
    share = count / trials
    if share < 0.001 or share > 0.99:
        return f"{count:,} of {trials:,}"
    return f"{100 * share:.{1 if share < 0.095 else 0}f}% of {trials:,}"
