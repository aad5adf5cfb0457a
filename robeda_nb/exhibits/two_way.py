"""A two-way table: marking cells, comparing detectors, the game, and powers."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from robeda_nb.base.errors import InputError
from robeda_nb.classical.nonadditivity import Nonadditivity, nonadditivity
from robeda_nb.exhibits.controls import SAME, Control, button, menu, notches, slider
from robeda_nb.exhibits.exhibit import Exhibit
from robeda_nb.outliers.detectors import PICKED, Comparison
from robeda_nb.outliers.replacement import Replacement, replacement_at
from robeda_nb.scenes.story import Page, Story
from robeda_nb.simulation.game import Round
from robeda_nb.simulation.planted import PRESETS
from robeda_nb.stories.detectors import comparison_pages, revealing_without_python
from robeda_nb.stories.game import round_story
from robeda_nb.stories.nonadditivity import LADDER_PAGE, nonadditivity_pages
from robeda_nb.stories.replacement import replacement_pages
from robeda_nb.stories.two_way import key_place, place_key

_SHAPES = [(3, 4), (4, 5), (5, 3), (5, 6), (7, 8), (9, 9)]
_GAME_SLIDERS: dict[str, tuple[str, float, float, float]] = {
    "noise": ("Noise", 0, 5, 0.25),
    "tilt": ("Tilt", 0, 8, 0.5),
    "size": ("Size", 1, 25, 1),
}


def _clearing(exhibit: Exhibit, page: Page) -> list[Control]:
    if not page.tab.startswith("Mark"):
        return []
    return [button("clear", "Clear the marks", lambda: exhibit.pick([]), SAME)]


class ReplacementExhibit(Exhibit[Replacement]):
    names = ("clear",)

    def __init__(self, result: Replacement) -> None:
        super().__init__(result)
        self.picked = list(map(place_key, result.places[: result.marked].tolist()))

    def pages(self) -> list[Page]:
        return replacement_pages(self.result)

    def controls(self, page: Page) -> list[Control]:
        return _clearing(self, page)

    def pick(self, keys: Sequence[str]) -> None:
        try:
            self.result = replacement_at(self.result.design, list(map(key_place, keys)))
        except InputError as error:
            raise InputError(f"That mark was not made. {error}") from None
        super().pick(keys)


class ComparisonExhibit(Exhibit[Comparison]):
    names = ("clear",)

    def __init__(self, result: Comparison) -> None:
        super().__init__(result)
        self.picked = list(map(place_key, result.places[PICKED]))

    def pages(self) -> list[Page]:
        return comparison_pages(self.result)

    def controls(self, page: Page) -> list[Control]:
        return _clearing(self, page)

    def without_python(self, page: Page) -> Story:
        is_marking = page.tab.startswith("Mark")
        return revealing_without_python(self.result) if is_marking else page.build()

    def pick(self, keys: Sequence[str]) -> None:
        places = {**self.result.places, PICKED: list(map(key_place, keys))}
        self.result = replace(self.result, places=places)
        super().pick(keys)


class GameExhibit(Exhibit[Round]):
    names = ("preset", "table", *_GAME_SLIDERS)

    def __init__(self, result: Round) -> None:
        super().__init__(result)
        self._preset = next(
            (n for n, each in PRESETS.items() if each == result.planting), "ordinary"
        )

    def pages(self) -> list[Page]:
        return [Page("Game", partial(round_story, self.result))]

    def controls(self, page: Page) -> list[Control]:
        """The one button has no name, since without it there is no game."""
        planting, presets = self.result.planting, {name: name for name in PRESETS}
        if self.result.is_revealed:
            return [button("", "Next round", self._deal)]
        shape = (planting.rows, planting.columns)
        shapes = {each: f"{each[0]} × {each[1]}" for each in sorted({*_SHAPES, shape})}
        controls = [
            button("", "Reveal", self._reveal),
            menu("preset", "Preset", presets, self._preset, self._use_preset),
            menu("table", "Table", shapes, shape, lambda s: self._deal(rows=s[0], columns=s[1])),
        ]
        for name, (label, low, high, step) in _GAME_SLIDERS.items():
            now = getattr(planting, name)
            change = partial(self._change, name)
            controls.append(slider(name, label, notches(low, high, step, now), now, change))
        return controls

    def _reveal(self) -> None:
        self.result, self.picked = self.result.revealed(list(map(key_place, self.picked))), []

    def _use_preset(self, name: str) -> None:
        self.result, self.picked, self._preset = self.result.next(PRESETS[name]), [], name

    def _change(self, name: str, value: float) -> None:
        self._deal(**{name: value})

    def _deal(self, **changes: Any) -> None:
        self.result, self.picked = self.result.next(replace(self.result.planting, **changes)), []


class PowerExhibit(Exhibit[Nonadditivity]):
    names = ("power",)

    def pages(self) -> list[Page]:
        return nonadditivity_pages(self.result)

    def controls(self, page: Page) -> list[Control]:
        if page.tab == LADDER_PAGE:
            return []
        powers = notches(-2, 3, 0.25, self.given.applied)
        return [slider("power", "Power (0 is log)", powers, self.result.applied, self._raise)]

    def _raise(self, power: float) -> None:
        self.result = nonadditivity(self.result.given, power=power)
