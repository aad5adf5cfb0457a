"""Controls for each of `read_table`'s guesses, named as its messages name them."""

from collections.abc import Callable
from typing import Any

import ipywidgets

from robeda_nb.widgets.controls import choice, text_box

_COUNTS = list(range(0, 11))
_CHOICES: dict[str, list[Any]] = {
    "layout": ["long", "wide"],
    "decimal": [".", ","],
    "delimiter": ["comma", "semicolon", "tab", "space", "|"],
    "header_rows": _COUNTS[:4],
    "label_columns": _COUNTS[:6],
    "skip_rows": _COUNTS,
    "skip_footer": _COUNTS,
    "drop_totals": [True, False],
    "fill_labels": [True, False],
    "merge_levels": [True, False],
}


class ReadingForm(ipywidgets.Accordion):
    def __init__(self, on_change: Callable[[], None]) -> None:
        self.fields = {name: text_box(name) for name in ("sheet", "encoding", "missing")}
        for name, values in _CHOICES.items():
            self.fields[name] = choice(name, [("guess", ""), *((str(v), v) for v in values)], "")
        for control in self.fields.values():
            control.observe(lambda _: on_change(), "value")
        box = ipywidgets.HBox(list(self.fields.values()))
        box.add_class("rb-controls")
        super().__init__([box], titles=["Change how the file is read"])

    @property
    def options(self) -> dict[str, Any]:
        options = {name: c.value for name, c in self.fields.items() if c.value != ""}
        if "missing" in options:
            options["missing"] = [word.strip() for word in options["missing"].split(";")]
        return options

    def clear(self) -> None:
        for control in self.fields.values():
            control.value = ""
