"""The published recipes for the table on show, one at a time."""

from collections.abc import Callable
from typing import Any

import ipywidgets

from robeda_nb.app.analyses import analyses_for
from robeda_nb.app.controls import button
from robeda_nb.app.parts import bar, refill, show
from robeda_nb.base.result import summary_of
from robeda_nb.reading.table import Table
from robeda_nb.robust.result import RobustAnova
from robeda_nb.widgets import explore
from robeda_nb.widgets.guarded import GuardedBox


class Steppers(GuardedBox):
    """None is open until it is asked for. `download` takes a file's name and content."""

    def __init__(self, download: Callable[[str, bytes], None]) -> None:
        super().__init__()
        self._download = download
        self._analyses: dict[str, Callable[[], Any]] = {}
        self.menu = self._on(ipywidgets.ToggleButtons(), self._open)
        self._holder = ipywidgets.VBox().add_class("rb-stepper")
        self._keep = bar(
            self._on(button("This analysis for Excel"), self._as_workbook),
            self._on(button("This analysis as LaTeX"), self._as_latex),
        )
        self.children = (self.menu, self._error, self._holder, self._keep)

    @property
    def result(self) -> Any:
        return self._holder.children[0].result if self._holder.children else None

    def offer(self, table: Table | None) -> None:
        def start_again() -> None:
            self._fill([])
            self._analyses = {} if table is None else analyses_for(table)
            self.menu.options = list(self._analyses)
            self.menu.value = None

        self._guarded(start_again)

    def _open(self) -> None:
        views = []
        try:
            result = self._analyses[self.menu.value]()
            page = "Result/in brief" if isinstance(result, RobustAnova) else None
            views = [explore(result, page)]
            views[0]._follow(self._tell_followers)
        finally:
            self._fill(views)

    def _fill(self, views: list[Any]) -> None:
        refill(self._holder, views)
        show(self._holder, views)
        show(self._keep, views)

    def _as_workbook(self) -> None:
        self._download("analysis.xlsx", summary_of(self.result).workbook())

    def _as_latex(self) -> None:
        self._download("analysis.tex", self.result.to_latex().encode())
