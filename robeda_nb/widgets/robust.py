"""The views of flagging and of a whole robust ANOVA."""

from dataclasses import replace
from typing import Any

from robeda_nb.outliers.flags import CUTOFFS, RULE_NAMES, Flags
from robeda_nb.robust.recipe import revised
from robeda_nb.robust.result import RobustAnova
from robeda_nb.scenes.story import Page
from robeda_nb.stories.pages import flags_pages
from robeda_nb.widgets.controls import choice, slider, switch
from robeda_nb.widgets.view import View

_WINSORIZE = "Winsorize (0 to 1)"


class FlagsView(View):
    result: Flags

    def _controls(self) -> list[Any]:
        cutoff = slider("Cut-off", float(self.result.cutoff), 0.5, 4.0, 0.01)
        self._cutoff = self._watch(cutoff, tabs=["Flag", "Replace"])
        self._winsorize = self._watch(slider(_WINSORIZE, 0.5, 0.0, 1.0, 0.05), tabs=["Replace"])
        return [self._cutoff, self._winsorize]

    def _pages(self) -> list[Page]:
        return flags_pages(self.result, self._winsorize.value)

    def _recompute(self) -> None:
        self.result = replace(
            self.result, rule=replace(self.result.rule, cutoff=self._cutoff.value)
        )


class RobustView(View):
    result: RobustAnova

    def _controls(self) -> list[Any]:
        settings, later = self.result.settings, ["Replace", "Downsweep", "Result"]
        cutoff = slider("Cut-off", float(self.result.flags["residuals"].cutoff), 0.5, 4.0, 0.05)
        winsorize = slider(_WINSORIZE, float(settings.winsorize), 0.0, 1.0, 0.05)
        rule = choice("Rule", ((name, key) for key, name in RULE_NAMES.items()), settings.rule)
        trim = switch("Trim instead", settings.trim)

        def change_rule() -> None:
            cutoff.value = CUTOFFS[rule.value]
            self._revise(rule=rule.value, cutoff=None)

        return [
            self._watch(cutoff, lambda: self._revise(cutoff=cutoff.value), ["Flag", *later]),
            self._watch(winsorize, lambda: self._revise(winsorize=winsorize.value), later),
            self._watch(rule, change_rule, ["Flag", *later]),
            self._watch(trim, lambda: self._revise(trim=trim.value), later),
        ]

    def _revise(self, **changes: Any) -> None:
        self.result = revised(self.result, **changes)
        self._show("end")
