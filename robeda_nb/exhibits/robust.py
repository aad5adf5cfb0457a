"""Flagging, and a whole robust ANOVA: move the cut-off, and change how exotics are replaced."""

from functools import partial
from typing import Any

from robeda_nb.exhibits.controls import Control, menu, notches, slider, switch
from robeda_nb.exhibits.exhibit import Exhibit
from robeda_nb.outliers.flags import CUTOFFS, RULE_NAMES, Flags
from robeda_nb.robust.recipe import revised
from robeda_nb.robust.result import RobustAnova
from robeda_nb.scenes.story import Page, Story
from robeda_nb.stories.flagging import Flagging, at_cutoff
from robeda_nb.stories.robust import robust_pages
from robeda_nb.stories.sample import dragging_story, flagged_dots_story
from robeda_nb.stories.winsorizing import winsorizing_story

MOST_AHEAD = 1000  # observations: with more, each cut-off is worked out when it is asked for
_WINSORIZE = "Winsorize"


class FlagsExhibit(Exhibit[Flags]):
    names = ("cutoff", "winsorize")

    def __init__(self, result: Flags) -> None:
        super().__init__(result)
        factors = [str(name) for name in result.index.names if name is not None]
        name = "the sample" if result.sample is not None else ":".join(factors) or "the subtable"
        self._flagging, self._share = Flagging(result, name), 0.5
        self._cutoffs = notches(0.5, 4, 0.05, result.cutoff)

    def pages(self) -> list[Page]:
        def flagging(flags: Flags) -> Story:
            return self._flagging.story(flags.cutoff)

        flags, replacing = self.result, partial(winsorizing_story, share=self._share)
        pages = [
            Page("Flag", partial(flagging, flags), retell=flagging),
            Page("As dots", partial(flagged_dots_story, flags), retell=flagged_dots_story),
            Page("Replace", partial(replacing, flags), retell=replacing),
        ]
        if flags.sample is not None:
            pages.insert(0, Page("Four rules", partial(dragging_story, flags)))
        return pages

    def controls(self, page: Page) -> list[Control]:
        if not page.retell:
            return []
        controls = [slider("cutoff", "Cut-off", self._cutoffs, self.result.cutoff, self._cut)]
        if page.tab == "Replace":
            shares = notches(0, 1, 0.05)
            controls.append(slider("winsorize", _WINSORIZE, shares, self._share, self._winsorize))
        return controls

    def at_every_cutoff(self, page: Page) -> list[Story]:
        if not page.retell or len(self.result.values) > MOST_AHEAD:
            return []
        by_exotics: dict[int, Story] = {}
        stories = []
        for flags in (at_cutoff(self.result, cutoff) for cutoff in self._cutoffs.values()):
            if page.tab == "Flag" or len(flags.positions) not in by_exotics:
                by_exotics[len(flags.positions)] = page.retell(flags)
            stories.append(by_exotics[len(flags.positions)])
        return stories

    def _cut(self, cutoff: float) -> None:
        self.result = at_cutoff(self.result, cutoff)

    def _winsorize(self, share: float) -> None:
        self._share = share


class RobustExhibit(Exhibit[RobustAnova]):
    names = ("cutoff", "rule", "winsorize", "trim")

    def __init__(self, result: RobustAnova) -> None:
        super().__init__(result)
        self._revisions: dict[str, RobustAnova] = {}  # by notch, while nothing else changes

    def pages(self) -> list[Page]:
        return robust_pages(self.result)

    def controls(self, page: Page) -> list[Control]:
        settings = self.result.settings
        if page.tab in ("Data", "Upsweep"):
            return []
        now = CUTOFFS[settings.rule] if settings.cutoff is None else settings.cutoff
        controls = [slider("cutoff", "Cut-off", self._cutoffs, now, self._cut)]
        if page.tab == "Flag":
            return [*controls, menu("rule", "Rule", RULE_NAMES, settings.rule, self._use_rule)]
        if not settings.trim:
            shares = notches(0, 1, 0.05, self.given.settings.winsorize)
            winsorize = partial(self._revise, "winsorize")
            controls.append(slider("winsorize", _WINSORIZE, shares, settings.winsorize, winsorize))
        trim = partial(self._revise, "trim")
        return [*controls, switch("trim", "Trim instead", settings.trim, trim)]

    @property
    def _cutoffs(self) -> dict[str, Any]:
        """Cut-offs that were given term by term have a notch of their own, before the rest."""
        given = self.given.settings.cutoff
        if not isinstance(given, str | dict):
            return notches(0.8, 4, 0.1, *([] if given is None else [given]))
        if self.result.settings.rule != self.given.settings.rule:
            return notches(0.8, 4, 0.1)
        return {"by term": given, **notches(0.8, 4, 0.1)}

    def at_every_cutoff(self, page: Page) -> list[Story]:
        if not page.retell or len(self.result.design.values) > MOST_AHEAD:
            return []
        for text, cutoff in self._cutoffs.items():
            if text not in self._revisions:
                self._revisions[text] = revised(self.result, cutoff=cutoff)
        return [page.retell(self._revisions[text]) for text in self._cutoffs]

    def _cut(self, cutoff: Any) -> None:
        self.result = revised(self.result, cutoff=cutoff)

    def _use_rule(self, rule: str) -> None:
        self.result, self._revisions = revised(self.result, rule=rule, cutoff=None), {}

    def _revise(self, setting: str, value: Any) -> None:
        self.result, self._revisions = revised(self.result, **{setting: value}), {}
