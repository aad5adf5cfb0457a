"""The pages of a site, and the links between them."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from bs4 import BeautifulSoup

from robeda_nb.course.classroom import hand_in
from robeda_nb.course.launch import WORKBENCH
from robeda_nb.course.site.cells import code_html, needs_python, prose_of
from robeda_nb.course.site.glossary import TermButtons, meanings_in
from robeda_nb.course.site.live import LIVE
from robeda_nb.widgets.assets import asset
from robeda_nb.widgets.saved import document

INDEX, GLOSSARY = "index.html", "glossary.html"
OUR_TITLE = "Robust analysis of factorial tables"
_SHOW_CODE = '<label><input type="checkbox" id="rb-code"> Code</label>'
_BROUGHT_ALONG = re.compile(r'<style>.*?</style>|<script type="module">.*?</script>', re.S)


@dataclass(frozen=True)
class Chapter:
    """A notebook, with its `path` and its place among the others."""

    path: Path
    relative: Path
    notebook: Any

    @property
    def address(self) -> str:
        return self.relative.with_suffix(".html").as_posix()

    def prose(self) -> Iterator[BeautifulSoup]:
        cells = (cell for cell in self.notebook.cells if cell.cell_type == "markdown")
        return (prose_of(cell, self.path) for cell in cells)

    @cached_property
    def opening(self) -> tuple[str, str]:
        """Its title, and the question in bold that follows that, if any."""
        first = next(self.prose(), None)
        heading = first.find(["h1", "h2"]) if first else None
        question = first.select_one("h1 + p > strong") if first else None
        asked = question.get_text() if question else ""
        return heading.get_text() if heading else self.path.stem, asked if "?" in asked else ""

    def link(self, address: str) -> str:
        """The way from this page to another."""
        return quote(posixpath.relpath(address, self.relative.parent.as_posix()))


class Site:
    def __init__(self, sources: Sequence[Chapter], is_live: bool, is_ours: bool) -> None:
        self._sources, self._is_live, self._is_ours = sources, is_live, is_ours
        self._glossary = next((each for each in sources if each.address == GLOSSARY), None)
        self._course = [each for each in sources if each is not self._glossary]
        self._meanings = meanings_in(self._glossary.prose()) if self._glossary else {}

    def pages(self) -> dict[str, str]:
        return {INDEX: self._index(), **{each.address: self._page(each) for each in self._sources}}

    def _index(self) -> str:
        title = OUR_TITLE if self._is_ours else "Lessons"
        parts = [
            f"<h1>{title}</h1>",
            "<p>Your answers stay in this browser until you hand them in. Use the same device "
            "each time, and not a private window.</p>",
        ]
        for folder, sources in groupby(self._course, lambda each: each.relative.parent.name):
            parts.append(f"<h2>{escape(folder.capitalize())}</h2>" if folder else "")
            parts.append(f'<ul class="rb-contents">{"".join(map(_entry, sources))}</ul>')
        links = [f'<a href="{GLOSSARY}">Glossary</a>'] if self._glossary else []
        if self._is_live and self._course:
            first = quote(self._course[0].relative.as_posix())
            links.append(f'<a href="{LIVE}/lab/index.html?path={first}">Live notebooks</a>')
        if self._is_live and self._is_ours:
            links.append(f'<a href="{LIVE}/lab/index.html?path={WORKBENCH}">Workbench</a>')
        nav = f'<nav aria-label="Course">{"".join(links)}</nav>' if links else ""
        body = "\n".join([*parts, hand_in()._repr_html_()])
        return document(title, f"{nav}<main>{body}</main>", asset("site.css"))

    def _page(self, source: Chapter) -> str:
        terms = TermButtons({} if source is self._glossary else self._meanings)
        parts = []
        for is_left_out, cells in groupby(source.notebook.cells, needs_python):
            if is_left_out:
                parts.append(self._needing_python(source))
            else:
                parts += [self._cell(cell, source, terms) for cell in cells if cell.source]
        body = "\n".join(parts)
        if re.search(' data-question=|"rounds":', body) and " data-hand-in" not in body:
            body += hand_in()._repr_html_()
        around = self._around(source)
        kind = ' class="rb-glossary"' if source is self._glossary else ""
        top = self._always(source) + (_SHOW_CODE if 'class="rb-source"' in body else "")
        page = (
            f'<nav aria-label="Course">{top}</nav>\n<main{kind}>{_each_once(body)}</main>\n'
            f'<nav aria-label="Before and after">{around}</nav>\n'
            f"{terms.popovers(source.link(GLOSSARY))}"
        )
        return document(source.opening[0], page, asset("site.css"))

    def _always(self, source: Chapter) -> str:
        links = f'<a href="{source.link(INDEX)}">Contents</a>'
        if self._glossary and source is not self._glossary:
            links += f'<a href="{source.link(GLOSSARY)}">Glossary</a>'
        if self._is_live and source is not self._glossary:
            links += f'<a href="{_live_link(source, source.relative.as_posix())}">Live</a>'
        return links

    def _around(self, source: Chapter) -> str:
        links = [f'<a href="{source.link(INDEX)}">Contents</a>']
        if source is not self._glossary:
            place = [each.address for each in self._course].index(source.address)
            for before in self._course[max(place - 1, 0) : place]:
                links.insert(0, f'<a href="{source.link(before.address)}" rel="prev">◀ Back</a>')
            for after in self._course[place + 1 : place + 2]:
                links.append(f'<a href="{source.link(after.address)}" rel="next">Next ▶</a>')
        return "".join(links)

    def _needing_python(self, source: Chapter) -> str:
        where = "the notebook, in Jupyter"
        if self._is_live:
            address = _live_link(source, source.relative.as_posix())
            where = f'<a href="{address}">the live notebook</a>'
        return f'<p class="rb-elsewhere">A part that needs Python comes here in {where}.</p>'

    def _cell(self, cell: Any, source: Chapter, terms: TermButtons) -> str:
        if cell.cell_type != "markdown":
            return code_html(cell) if cell.cell_type == "code" else ""
        soup = prose_of(cell, source.path)
        for link in soup.find_all("a", href=True):
            if address := self._address(str(link["href"]), source):
                link["href"] = address
            else:
                link.unwrap()
        terms.mark(soup)
        return str(soup)

    def _address(self, href: str, source: Chapter) -> str:
        """Where a notebook's link leads on the site, or "" if that is not part of it."""
        parts = urlsplit(href)
        if parts.scheme or parts.netloc or not parts.path:
            return href
        folder = source.relative.parent.as_posix()
        target = posixpath.normpath(posixpath.join(folder, unquote(parts.path)))
        for each in self._sources:
            if each.relative.as_posix() == target:
                return source.link(each.address) + (f"#{parts.fragment}" if parts.fragment else "")
        is_there = (source.path.parent / unquote(parts.path)).is_file()
        is_copied = self._is_live and is_there and not target.startswith(("..", "/"))
        return _live_link(source, target) if is_copied else ""


def _live_link(source: Chapter, file: str) -> str:
    return f"{source.link(f'{LIVE}/lab/index.html')}?path={quote(file)}"


def _entry(source: Chapter) -> str:
    title, question = map(escape, source.opening)
    return f'<li><a href="{quote(source.address)}"><b>{title}</b> <span>{question}</span></a></li>'


def _each_once(html: str) -> str:
    """Every question brings its style and its script, and a page needs only the first."""
    seen: set[str] = set()

    def unless_seen(found: re.Match[str]) -> str:
        is_new = found[0] not in seen
        seen.add(found[0])
        return found[0] if is_new else ""

    return _BROUGHT_ALONG.sub(unless_seen, html)
