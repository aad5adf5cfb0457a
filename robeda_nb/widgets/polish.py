"""The view of a polish: change the statistic, the order or a cell, and step through it."""

from dataclasses import replace
from itertools import islice, permutations
from typing import Any

import numpy as np

from robeda_nb.base.errors import check_number
from robeda_nb.scenes.story import Page
from robeda_nb.stories.pages import sweep_pages
from robeda_nb.sweeps.polish import MAX_CYCLES, medpolish, polish
from robeda_nb.sweeps.record import Sweep
from robeda_nb.sweeps.statistics import STATISTICS
from robeda_nb.tables.labels import entry_name
from robeda_nb.tables.limits import LARGEST_VALUE
from robeda_nb.widgets.controls import button, choice, number_box
from robeda_nb.widgets.view import View

MOST_EDITABLE = 500


class PolishView(View):
    result: Sweep

    def _controls(self) -> list[Any]:
        self._given = sweep = self.result
        design, own = sweep.start.design, sweep.summariser
        self._values = design.values.copy()
        if any(margin.any() for margin in sweep.start.entries[:-1]):
            return []  # a polish that went on from another has no plain data to start again from
        statistics = {option: label for option, (label, _) in STATISTICS.items()}
        statistics.setdefault(own.option, own.label)
        orders: dict[Any, str] = {"rows": "rows first", "columns": "columns first"}
        if not design.is_two_way:
            orders = {each: ", ".join(each) for each in islice(permutations(design.factors), 24)}
        orders["averaged"] = "averaged"
        orders.setdefault(sweep.order, sweep.schedule.wording)
        self._statistic = self._watch(choice("Statistic", _by_label(statistics), own.option))
        self._order = self._watch(choice("Order", _by_label(orders), sweep.order))
        if len(self._values) > MOST_EDITABLE:
            return [self._statistic, self._order]
        cells = [(entry_name(design, design.lines[-1], i), i) for i in range(len(self._values))]
        self._cell = self._watch(choice("Edit", cells, 0), self._select)
        self._value = self._watch(number_box("to", self._values[0]), self._edit)
        reset = self._watch(button("Undo edits"), self._reset)
        return [self._statistic, self._order, self._cell, self._value, reset]

    def _pages(self) -> list[Page]:
        edited = np.flatnonzero(self._values != self._given.start.design.values).tolist()
        picks = "one" * hasattr(self, "_cell")

        def clickable(page: Page) -> Page:
            return replace(page, build=lambda: replace(page.build(), picks=picks))

        return list(map(clickable, sweep_pages(self.result, edited)))

    def _update(self, at: str = "start") -> None:
        super()._update(at)

    def _recompute(self) -> None:
        given, statistic, order = self._given, self._statistic.value, self._order.value
        design = given.start.design.with_values(self._values)
        if given.eps is not None and (statistic, order) == ("median", "rows"):
            self.result = medpolish(design, given.eps, given.max_cycles)
        else:
            limit = given.max_cycles if given.eps is None else MAX_CYCLES
            self.result = polish(design, statistic=statistic, order=order, max_cycles=limit)

    def _on_pick(self) -> None:
        if self._stage.picked:
            self._cell.value = int(self._stage.picked[0].split(".")[1])
            self._value.value = self._values[self._cell.value]

    def _select(self) -> None:
        self._stage.picked = [f"{self.result.start.design.lines[-1].position}.{self._cell.value}"]
        self._value.value = self._values[self._cell.value]

    def _edit(self) -> None:
        value = check_number("The new value", self._value.value, -LARGEST_VALUE, LARGEST_VALUE)
        self._values[self._cell.value] = value
        self._update()

    def _reset(self) -> None:
        self._values = self._given.start.design.values.copy()
        self._value.value, self._stage.picked = self._values[self._cell.value], []
        self._update()


def _by_label(labels: dict[Any, str]) -> list[tuple[str, Any]]:
    return [(label, option) for option, label in labels.items()]
