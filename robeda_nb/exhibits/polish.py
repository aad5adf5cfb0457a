"""A polish: change its statistic, its order or its data."""

from functools import partial
from itertools import islice, permutations
from typing import Any

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import InputError, check_number
from robeda_nb.base.text import MINUS
from robeda_nb.exhibits.controls import START, Control, button, menu
from robeda_nb.exhibits.exhibit import Exhibit
from robeda_nb.scenes.story import Page
from robeda_nb.stories.move_by_move import can_go_move_by_move, move_by_move_story
from robeda_nb.stories.side_by_side import beside_the_mean_story, two_orders_story
from robeda_nb.stories.upsweep import upsweep_story
from robeda_nb.sweeps.polish import MAX_CYCLES, medpolish, polish
from robeda_nb.sweeps.record import Sweep
from robeda_nb.sweeps.statistics import STATISTICS
from robeda_nb.tables.limits import LARGEST_VALUE

STEPS, BESIDE, ORDERS = "Step through", "Beside the mean", "Two orders"
MOST_REORDERED = 10_000  # values: two more polishes of a larger table are a long wait


class PolishExhibit(Exhibit[Sweep]):
    names = ("statistic", "order", "undo")

    @property
    def _has_data(self) -> bool:
        """A polish that went on from another has no plain data to start again from."""
        return not any(margin.any() for margin in self.given.start.entries[:-1])

    @property
    def _values(self) -> Floats:
        return self.result.start.design.values

    def pages(self) -> list[Page]:
        sweep, given = self.result, self.given.start.design.values
        pages = [
            Page(STEPS, partial(upsweep_story, sweep)),
            Page(BESIDE, partial(beside_the_mean_story, sweep, given, self._has_data)),
        ]
        if self._has_data and len(sweep.start.design.factors) > 1 and len(given) <= MOST_REORDERED:
            pages.append(Page(ORDERS, partial(two_orders_story, sweep)))
        if can_go_move_by_move(sweep.start.design):
            pages.append(Page("Move by move", partial(move_by_move_story, sweep)))
        return pages

    def controls(self, page: Page) -> list[Control]:
        if not self._has_data:
            return []
        own, now = self.given.summariser, self.result.summariser.option
        statistics = {option: label for option, (label, _) in STATISTICS.items()}
        statistics.setdefault(own.option, own.label)
        controls = [
            menu(
                "statistic",
                "Statistic",
                statistics,
                now,
                lambda s: self._polish(statistic=s),
                START,
            )
        ]
        if page.tab != ORDERS:
            order = self.result.order
            controls.append(
                menu("order", "Order", self._orders, order, lambda o: self._polish(order=o), START)
            )
        given = self.given.start.design.values
        if (self._values != given).any():
            controls.append(button("undo", "Undo edits", lambda: self._polish(values=given)))
        return controls

    @property
    def _orders(self) -> dict[Any, str]:
        design = self.given.start.design
        orders: dict[Any, str] = {"rows": "rows first", "columns": "columns first"}
        if not design.is_two_way:
            orders = {each: ", ".join(each) for each in islice(permutations(design.factors), 24)}
        orders["averaged"] = "averaged"
        orders.setdefault(self.given.order, self.given.schedule.wording)
        return orders

    def edit(self, key: str, text: str) -> None:
        values = self._values.copy()
        values[int(key.partition(".")[2])] = _typed_number(text)
        self._polish(values=values)

    def _polish(
        self, values: Floats | None = None, statistic: Any = None, order: Any = None
    ) -> None:
        given, now = self.given, self.result
        design = given.start.design.with_values(self._values if values is None else values)
        statistic, order = statistic or now.summariser.option, order or now.order
        if given.eps is not None and (statistic, order) == ("median", "rows"):
            self.result = medpolish(design, given.eps, given.max_cycles)
        else:
            limit = given.max_cycles if given.eps is None else MAX_CYCLES
            self.result = polish(design, statistic=statistic, order=order, max_cycles=limit)


def _typed_number(text: str) -> float:
    plain = text.strip().replace(MINUS, "-")
    whole, comma, rest = plain.partition(",")
    if comma and len(rest) == 3 and whole.strip("+-0"):
        raise InputError(f'"{text}" could mean two things. Type {whole}{rest} or {whole}.{rest}.')
    try:
        value = float(plain.replace(",", "."))
    except ValueError:
        value = np.nan
    if not np.isfinite(value):
        raise InputError(f'"{text}" is not a number, so the cell is as it was. Try 16 or -2.5.')
    return check_number("The new value", value, -LARGEST_VALUE, LARGEST_VALUE)
