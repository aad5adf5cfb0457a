"""A term's meaning, one tap from where it is used."""

import re
from collections.abc import Iterable, Mapping
from html import escape

from bs4 import BeautifulSoup, NavigableString, Tag

# These are everyday words too, so they are explained only where they stand in bold.
_EVERYDAY = {"active", "additive", "bias", "block", "common", "connected", "error", "fence"}
_EVERYDAY |= {"flag", "formula", "fraction", "hit", "inner", "level", "long", "margin", "mean"}
_EVERYDAY |= {"miss", "scale", "seed", "size", "suspect", "term", "trim", "wide"}
_LEFT_ALONE = ["a", "button", "code", "pre", "math", "table", "summary", "h1", "h2", "h3", "h4"]


def meanings_in(cells: Iterable[BeautifulSoup]) -> dict[str, str]:
    """From a glossary's tables, whose rows begin with a term in bold and its meaning."""
    meanings = {}
    for row in (row for cell in cells for row in cell.find_all("tr")):
        term, *rest = row.find_all(["td", "th"])
        if term.strong and rest:
            meanings[term.get_text().strip()] = rest[0].get_text().strip()
    return meanings


class TermButtons:
    """Makes buttons of the terms on one page: each in bold, and the first use of any other."""

    def __init__(self, meanings: Mapping[str, str]) -> None:
        self._meanings = meanings
        self._by_spelling = {term.casefold(): term for term in meanings}
        self._ids: dict[str, str] = {}
        longest_first = sorted(map(re.escape, meanings), key=len, reverse=True)
        self._pattern = re.compile(rf"(?<![\w-])({'|'.join(longest_first)})s?(?![\w-])", re.I)

    def mark(self, soup: BeautifulSoup) -> None:
        for text in list(soup.find_all(string=True)) if self._meanings else []:
            if type(text) is NavigableString and not text.find_parent(_LEFT_ALONE):
                self._mark_in(text, soup)

    def _mark_in(self, text: NavigableString, soup: BeautifulSoup) -> None:
        pieces: list[str | Tag] = []
        start, is_bold = 0, text.parent is not None and text.parent.name == "strong"
        for found in self._pattern.finditer(text):
            term = self._by_spelling[found[1].casefold()]
            is_first_use = term not in self._ids and term not in _EVERYDAY
            if is_first_use or (is_bold and found[0] == text):
                target = self._ids.setdefault(term, f"term-{len(self._ids)}")
                button = soup.new_tag("button", attrs={"class": "rb-term", "popovertarget": target})
                button.string = found[0]
                pieces += [text[start : found.start()], button]
                start = found.end()
        if pieces:
            text.replace_with(*pieces, text[start:])

    def popovers(self, glossary: str) -> str:
        """`glossary` is the address of the whole list."""
        return "\n".join(
            f'<div class="rb-meaning" id="{target}" popover><p><b>{escape(term)}.</b> '
            f"{escape(self._meanings[term])}</p>"
            f'<nav aria-label="{escape(term)}"><button popovertarget="{target}">Close</button>'
            f'<a href="{glossary}">All the terms</a></nav></div>'
            for term, target in self._ids.items()
        )
