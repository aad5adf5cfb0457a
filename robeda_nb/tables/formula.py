"""Model formulas. formulaic builds the syntax tree; only names and operators are taken from it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from robeda_nb.base.errors import InputError
from robeda_nb.tables.limits import MOST_TERMS

Term = frozenset[str]
EXAMPLE = '"yield ~ variety*nitrogen + block"'


@dataclass(frozen=True)
class Model:
    """A response, its factors in order of appearance, and terms as positions among those."""

    response: str
    factors: tuple[str, ...]
    terms: tuple[tuple[int, ...], ...]


def quoted(name: str) -> str:
    """A column's name as it must be written in a formula."""
    return name if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name) else f"`{name}`"


def parse(formula: object, most_terms: int = MOST_TERMS) -> Model:
    """Expand a formula into terms: main effects first, then two-factor terms, and so on."""
    from formulaic.errors import FormulaicError
    from formulaic.parser import DefaultFormulaParser

    if not isinstance(formula, str):
        raise InputError(f"formula must be text such as {EXAMPLE}, not {type(formula).__name__}.")
    try:
        tree = DefaultFormulaParser(include_intercept=False).get_ast(formula)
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
    factors = tuple(name for name in expander.names if any(name in term for term in terms))
    if not factors:
        raise InputError(f'The formula "{formula}" names no factor. Write it like {EXAMPLE}.')
    if response in factors:
        raise InputError(f'"{response}" is on both sides of the formula. Take it off the right.')
    positions = [tuple(sorted(map(factors.index, term))) for term in sorted(terms, key=len)]
    return Model(response, factors, tuple(positions))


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
