"""A number as a student typed it. It follows `static/numbers.js`, and a test compares the two."""

import math
import re

_SPACE = "[ \t-\r\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000\ufeff]"
_ENDS = re.compile(f"^{_SPACE}+|{_SPACE}+\\Z")
_SIGNED = re.compile(f"([+-]?){_SPACE}*(.*?){_SPACE}*%?", re.S)
_MIXED = re.compile(f"([0-9]+){_SPACE}+([0-9]+){_SPACE}*/{_SPACE}*([0-9]+)")
_DECIMAL = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.I | re.A)
_GROUPED = re.compile(
    r"[1-9]\d{0,2}(?P<gap>[., ])\d{3}((?P=gap)\d{3})*((?!(?P=gap))[.,]\d+)?", re.A
)
LONGEST = 100  # characters


def typed_number(text: str, expected: float) -> float:
    """Its value, or NaN. "1,250" could mean two things, so the one nearer `expected` is taken."""
    if len(text) > LONGEST:
        return math.nan
    signed = _SIGNED.fullmatch(_ENDS.sub("", re.sub("[−–]", "-", text)))
    assert signed
    sign, rest = signed.groups()
    parts = [_ENDS.sub("", part) for part in rest.split("/")]
    sizes = []
    if mixed := _MIXED.fullmatch(rest):
        whole, top, bottom = map(float, mixed.groups())
        sizes = [whole + top / bottom] if bottom else []
    elif len(parts) == 1:
        sizes = _readings(rest)
    elif len(parts) == 2:
        sizes = [a / b for a in _readings(parts[0]) for b in _readings(parts[1]) if b]
    values = [-size if sign == "-" else size for size in sizes if math.isfinite(size)]
    return min(values, key=lambda value: abs(value - expected), default=math.nan)


def _readings(text: str) -> list[float]:
    found = [float(text.replace(",", "."))] if _DECIMAL.fullmatch(text) else []
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (found and grouped["gap"] == "."):
        found.append(float(text.replace(grouped["gap"], "").replace(",", ".")))
    return found
