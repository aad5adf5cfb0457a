"""What every exhibit shares."""

import copy
from collections.abc import Sequence
from typing import Generic, TypeVar

from robeda_nb.base.errors import check_choice
from robeda_nb.exhibits.controls import Control
from robeda_nb.scenes.story import Page, Story

R = TypeVar("R")


class Exhibit(Generic[R]):
    """`result` follows the controls, and `given` is the one that came first.

    `names` are those of all the controls that it may offer, and `picked` the keys of the cells
    that the user has marked. While it `is_running`, it has more to show each time it is advanced.
    """

    names: Sequence[str] = ()

    def __init__(self, result: R) -> None:
        self.given = self.result = result
        self.picked: list[str] = []
        self.is_running = False

    def pages(self) -> list[Page]:
        raise NotImplementedError

    def controls(self, page: Page) -> list[Control]:
        """Those that act on a page."""
        return []

    def at_every_cutoff(self, page: Page) -> list[Story]:
        """A page at each notch of its cut-off slider, if they are quick to make."""
        return []

    def at_every_option(self, page: Page, name: str) -> list[Story]:
        """A page at each option of one control, for a view that will have no Python."""
        if name == "cutoff":
            return self.at_every_cutoff(page)
        stories = []
        for value in self._control(page, name).options.values():
            changed = copy.copy(self)
            changed._control(page, name).act(value)
            pages = changed.pages()
            stories.append(pages[likest_page(pages, page)].build())
        return stories

    def _control(self, page: Page, name: str) -> Control:
        return next(control for control in self.controls(page) if control.name == name)

    def without_python(self, page: Page) -> Story:
        """A page as it is saved."""
        return page.build()

    def pick(self, keys: Sequence[str]) -> None:
        self.picked = list(keys)

    def edit(self, key: str, text: str) -> None:
        """Take a new value for a cell."""

    def advance(self) -> None:
        """Do a little more of a long calculation."""


class Still(Exhibit[R]):
    """A result that has no controls."""

    def __init__(self, result: R, pages: list[Page]) -> None:
        super().__init__(result)
        self._pages = pages

    def pages(self) -> list[Page]:
        return self._pages


def likest_page(pages: Sequence[Page], wanted: Page) -> int:
    """A change can add pages or take them away, so a page is found again by its name."""
    likeness = [(page.tab == wanted.tab, page.label == wanted.label) for page in pages]
    return likeness.index(max(likeness))


def find_page(pages: Sequence[Page], name: str | None) -> int:
    """The place of a page, named by its tab, its label, or both as "tab/label"."""
    if name is None:
        return 0
    places: dict[str, int] = {}
    for i, page in enumerate(pages):
        places.setdefault(page.tab, i)
        if page.alias:
            places.setdefault(page.alias, i)
        if page.label:
            places.setdefault(page.label, i)
            places.setdefault(f"{page.tab}/{page.label}", i)
    if isinstance(name, str) and name in places:
        return places[name]
    return places[check_choice("page", name, (each for each in places if "/" not in each))]
