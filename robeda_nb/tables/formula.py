"""Model formulas. formulaic builds the syntax tree; only names and operators are taken from it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from robeda_nb.base.errors import InputError
from robeda_nb.tables.limits import MOST_TERMS

Term = frozenset[str]
EXAMPLE = '"yield ~ variety*nitrogen + block"'
_STRATA_EXAMPLE = '"yield ~ variety*nitrogen + Error(block/variety)"'


@dataclass(frozen=True)
class Formula:
    """A response, its factors in order of appearance, and terms as positions among those.

    `errors` are the terms inside `Error()`, each with its factors in the order written there.
    """

    response: str
    factors: tuple[str, ...]
    terms: tuple[tuple[int, ...], ...]
    errors: tuple[tuple[int, ...], ...] = ()


def quoted(name: str) -> str:
    """A column's name as it must be written in a formula."""
    return name if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name) else f"`{name}`"


def parse(formula: object, most_terms: int = MOST_TERMS) -> Formula:
    """Expand a formula into terms: main effects first, then two-factor terms, and so on."""
    if not isinstance(formula, str):
        raise InputError(f"formula must be text such as {EXAMPLE}, not {type(formula).__name__}.")
    treatments, units = _split_off_error(formula)
    response, names, terms = _expand(treatments, formula, most_terms)
    if not names:
        raise InputError(f'The formula "{formula}" names no factor. Write it like {EXAMPLE}.')
    unit_names: list[str] = []
    strata: list[Term] = []
    if units:
        _, unit_names, strata = _expand(f"y ~ {units}", formula, most_terms)
    factors = tuple(dict.fromkeys([*names, *unit_names]))
    if response in factors:
        raise InputError(f'"{response}" is on both sides of the formula. Take it off the right.')
    positions = [tuple(sorted(map(factors.index, term))) for term in terms]
    errors = [tuple(factors.index(name) for name in unit_names if name in term) for term in strata]
    return Formula(response, factors, tuple(positions), tuple(errors))


def _split_off_error(formula: str) -> tuple[str, str]:
    """The formula without its Error(...) term, and what stands inside that."""
    masked = re.sub(r"`[^`]*`", lambda name: "_" * len(name.group()), formula)
    found = list(re.finditer(r"\bError\s*\(", masked))
    if not found:
        return formula, ""
    start, inside = found[0].span()
    depths = accumulate({"(": 1, ")": -1}.get(character, 0) for character in masked[inside:])
    end = next((inside + i for i, depth in enumerate(depths) if depth < 0), inside)
    before, units, after = formula[:start].rstrip(), formula[inside:end], formula[end + 1 :].strip()
    is_added = before.endswith(("+", "~")) and after[:1] in ("", "+")
    is_bracketed = masked[:start].count("(") > masked[:start].count(")")
    if len(found) > 1 or not units.strip() or not is_added or is_bracketed:
        raise InputError(
            f'Cannot read the formula "{formula}": it can have one Error(...), added to the other '
            f"terms, with the units inside it. Write it like {_STRATA_EXAMPLE}."
        )
    if before.endswith("~"):
        return f"{before} {after[1:] or 1}", units
    return f"{before[:-1]} {after}", units


def _expand(text: str, formula: str, most_terms: int) -> tuple[str, list[str], list[Term]]:
    """The response, factors and terms of some text. Errors quote the whole `formula`."""
    from formulaic.errors import FormulaicError
    from formulaic.parser import DefaultFormulaParser

    try:
        tree = DefaultFormulaParser(include_intercept=False).get_ast(text)
    except (FormulaicError, SyntaxError, ValueError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        raise InputError(
            f'Cannot read the formula "{formula}": {cause}. Write it like {EXAMPLE}, with '
            "backticks round a name that holds spaces or signs, as in `1st dose`."
        ) from None
    if _symbol(tree) != "~" or len(tree.args) != 2 or _symbol(tree.args[0]):
        raise InputError(
            f'The formula "{formula}" needs one response, a ~, and then the factors, like '
            f"{EXAMPLE}. Put backticks round a name that holds spaces or signs."
        )
    left, right = tree.args
    expander = _Expander(most_terms)
    try:
        response, terms = _name(left), expander.expand(right)
    except RecursionError:
        raise InputError("The formula is too long. Use fewer terms.") from None
    names = [name for name in expander.names if any(name in term for term in terms)]
    return response, names, sorted(terms, key=len)


def _symbol(node: Any) -> str:
    return node.operator.symbol if hasattr(node, "operator") else ""


def _name(token: Any) -> str:
    if token.kind.value != "name":
        raise InputError(
            f'"{token.token}" is not a column name, and nothing in a formula is evaluated. '
            "Every name on the right is a factor already; to transform the response, add a "
            f"column to the data. If it is a column's name, write `{token.token}`."
        )
    return str(token.token)


class _Expander:
    """Walks the tree, and stops as soon as it has made too many terms."""

    def __init__(self, most_terms: int) -> None:
        self.most_terms = most_terms
        self.names: dict[str, None] = {}

    def expand(self, node: Any) -> list[Term]:
        symbol = _symbol(node)
        if not symbol:
            if _is_one(node):
                return []
            self.names[_name(node)] = None
            return [frozenset([node.token])]
        if symbol == "-" and _is_one(node.args[-1]):
            raise InputError("Every model has a common term. Take the -1 or 0 out of the formula.")
        if symbol not in {"+", "-", "*", ":", "/", "^", "**"} or len(node.args) != 2:
            raise InputError(
                f'A formula cannot use "{symbol}" there. Join names with +, -, *, :, / and ^.'
            )
        left = self.expand(node.args[0])
        if symbol in {"^", "**"}:
            return self._power(left, node.args[1])
        right = self.expand(node.args[1])
        if symbol == "+":
            return self._distinct([*left, *right])
        if symbol == "-":
            return [term for term in left if term not in right]
        if symbol == "/":
            return self._distinct([*left, *(term.union(*left) for term in right)])
        crossed = self._distinct(a | b for a in left for b in right)
        return crossed if symbol == ":" else self._distinct([*left, *right, *crossed])

    def _power(self, base: list[Term], exponent: Any) -> list[Term]:
        if _symbol(exponent) or not re.fullmatch(r"[1-9][0-9]{0,3}", exponent.token):
            raise InputError("A ^ in a formula takes a whole number, as in (a + b + c)^2.")
        terms = base
        for _ in range(min(int(exponent.token), len(base)) - 1):
            terms = self._distinct([*terms, *(a | b for a in terms for b in base)])
        return terms

    def _distinct(self, terms: Iterable[Term]) -> list[Term]:
        found = list(dict.fromkeys(terms))
        if len(found) > self.most_terms:
            raise InputError(
                f"The formula has more than {self.most_terms:,} terms, which is the limit. "
                "Leave out the high-order interactions, as in (a + b + c + d)^2."
            )
        return found


def _is_one(node: Any) -> bool:
    return not _symbol(node) and node.kind.value == "value" and node.token == "1"
