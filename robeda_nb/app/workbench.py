"""The workbench: drop a file, read the answer, and mend any role that was guessed wrong."""

import contextlib
import os
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import partial
from html import escape
from pathlib import PurePath
from typing import Any

import ipywidgets
from IPython.display import display

from robeda_nb import datasets
from robeda_nb.app.analyses import python_for
from robeda_nb.app.asking import Asking
from robeda_nb.app.controls import button, choice, text_box
from robeda_nb.app.marked_data import marked_data
from robeda_nb.app.parts import bar, html, refill, section, show
from robeda_nb.app.reading_form import ReadingForm
from robeda_nb.app.role_menus import KEY, RoleMenus, with_role
from robeda_nb.app.sources import PASTED, Bundled, Source
from robeda_nb.app.steppers import Steppers
from robeda_nb.app.transfer import Transfer
from robeda_nb.base.errors import InputError
from robeda_nb.base.result import bullets_as_html, summary_of, without_maths
from robeda_nb.reading.cells.source import MOST_BYTES
from robeda_nb.reading.questions import without_arguments
from robeda_nb.reading.read import Reading
from robeda_nb.reading.roles.cast import Roles
from robeda_nb.reading.table import Table
from robeda_nb.report.analysis import Report, findings_of
from robeda_nb.robust.result import RobustAnova
from robeda_nb.widgets.asleep import bundle_of, display_with_stand_in
from robeda_nb.widgets.guarded import STATIC_VARIABLE, GuardedBox
from robeda_nb.widgets.view import View

_DOWNLOADS = {
    "report.html": "Report",
    "results.xlsx": "Excel",
    "results.tex": "LaTeX",
    "analysis.py": "Python",
}


class Workbench(GuardedBox):
    """`table` is the data as read. `result` is the open stepper's analysis, or else the findings.

    `code` repeats it.
    """

    def __init__(self) -> None:
        super().__init__()
        self.add_class("rb-bench")
        self.table: Table | None = None
        self.code = ""
        self._source: Source | None = None
        self._arguments: dict[str, Any] = {}  # of read_table: all that the user has said
        self._roles = Roles()
        self._usual_formulas: dict[str, str] = {}
        self._powers: dict[str, float] = {}
        self.children = (self._choosing(), self._answering(), self._going_on(), self._mending())
        self._clear()
        show(self._details, False)

    def _choosing(self) -> Any:
        self._transfer = Transfer(lambda *upload: self._guarded(partial(self._upload, *upload)))
        names = [("choose", ""), *((name, name) for name in datasets.catalog().index)]
        self._bundled = self._on(choice("or an example", names, ""), self._use_bundled)
        self._paste = ipywidgets.Textarea(placeholder="or paste cells here", rows=1)
        paste = self._on(button("Read them"), self._use_pasted)
        return bar(self._transfer, self._bundled, self._paste, paste)

    def _answering(self) -> Any:
        self._asking = Asking(self._on_answer)
        self._responses = self._on(ipywidgets.ToggleButtons(), self._show_findings)
        self._answer = ipywidgets.VBox()
        self._title = html("", "rb-source")
        self._menus = RoleMenus(lambda *role: self._guarded(partial(self._give_role, *role)))
        self._again = self._on(button("Undo my changes"), self._start_again)
        side = [self._title, self._menus, html(KEY, "rb-roles-key"), self._again]
        self._side = ipywidgets.VBox(side).add_class("rb-side")
        main = ipywidgets.VBox([self._error, self._asking, self._responses, self._answer])
        return ipywidgets.HBox([main.add_class("rb-main"), self._side]).add_class("rb-answering")

    def _going_on(self) -> Any:
        self._data, self._python = html(), html()
        self._steppers = Steppers(self._transfer.download)
        self._steppers._follow(self._write_python)
        downloads = [
            self._on(button(f"Download {label}"), partial(self._download, name))
            for name, label in _DOWNLOADS.items()
        ]
        self._results = ipywidgets.VBox(
            [
                section("The data", self._data),
                section("Step through the published recipes", self._steppers),
                section("Keep it", bar(*downloads), self._python),
            ]
        )
        return self._results

    def _mending(self) -> Any:
        self._as_read = html("", "rb-as-read")
        self._model = self._on(choice("Model", [("as in the formula", "")], ""), self._choose_model)
        self._formula = self._on(text_box("Formula", "min(44em, 98%)"), self._use_formula)
        self._form = ReadingForm(self._on_answer)
        modelling = bar(self._model, self._formula)
        inside = ipywidgets.VBox([modelling, self._form, self._as_read])
        self._details = ipywidgets.Accordion([inside], selected_index=None)
        self._details.set_title(0, "How the file was read, and more")
        return self._details

    @property
    def result(self) -> Any:
        return self._findings if self._steppers.result is None else self._steppers.result

    @property
    def _findings(self) -> Any:
        return self._answer.children[0].result if self._answer.children else None

    @property
    def _part(self) -> Table:
        """The table of the response on show."""
        assert self.table
        return self.table.by_response[self._responses.value]

    @contextlib.contextmanager
    def _reporting(self) -> Iterator[None]:
        """While Python works, the page says so, and what it still shows is dimmed."""
        self.add_class("rb-working")
        try:
            with super()._reporting():
                yield
        finally:
            self.remove_class("rb-working")

    def _say_error(self, message: str) -> None:
        super()._say_error(without_arguments(message))

    def _upload(self, name: str, content: bytes | None) -> None:
        if content is None:
            raise InputError(f"{name} is too large: the limit is {MOST_BYTES // 10**6} MB.")
        self._open(Source(name, content))

    def _use_pasted(self) -> None:
        if "\n" not in self._paste.value.strip():
            raise InputError("Paste a table of at least two lines first.")
        self._open(Source(PASTED, self._paste.value))

    def _use_bundled(self) -> None:
        if self._bundled.value:
            self._open(Bundled.named(self._bundled.value))

    def _open(self, source: Source) -> None:
        """A corrected table, with the same name and columns as the last, keeps its chosen roles."""
        is_again = self._source is not None and self._source.name == source.name
        chosen, columns = self._arguments.get("roles"), list(self._roles)
        self._source, self._usual_formulas = source, {}
        self._bundled.value = source.name if isinstance(source, Bundled) else ""
        show(self._form, not isinstance(source, Bundled))
        show(self._details, True)
        self._details.selected_index = None
        try:
            self._start_again()
            if is_again and chosen and list(self._roles) == columns:
                self._read({**source.arguments, "roles": chosen})
        finally:
            self._transfer.opened += 1

    def _start_again(self) -> None:
        assert self._source
        self._read(self._source.arguments)

    def _on_answer(self, arguments: Mapping[str, Any]) -> None:
        self._guarded(partial(self._read, {**self._arguments, **arguments}))

    def _give_role(self, name: str, role: str) -> None:
        self._read(with_role(self._arguments, self._roles, name, role))

    def _choose_model(self) -> None:
        self._read({**self._arguments, "formula": self._model.value or None})

    def _use_formula(self) -> None:
        self._read({**self._arguments, "formula": self._formula.value.strip() or None})

    def _read(self, arguments: Mapping[str, Any]) -> None:
        """Read the source afresh, and show the answer, or the question, or why there is none."""
        assert self._source
        self._arguments = {name: value for name, value in arguments.items() if value is not None}
        self._powers, reading = (
            {},
            Reading(self._source.content, self._source.name, self._arguments),
        )
        try:
            self.table = self._source.table(reading)
            self._asking.state_guesses(self.table.guesses)
            self._offer_responses(list(self.table.by_response))
            self._show_findings()
        except Exception as error:
            self._clear()
            if not (isinstance(error, InputError) and error.choices):
                self._details.selected_index = 0
                raise
            self._asking.put_question(error.question, error.choices)
        finally:
            self._show_reading(reading)

    def _clear(self) -> None:
        """No result outlives the data that it came from."""
        self.table, self.code = None, ""
        self._asking.state_guesses([])
        refill(self._answer, [])
        self._steppers.offer(None)
        for each in (self._responses, self._results, self._side):
            show(each, False)

    def _show_reading(self, reading: Reading) -> None:
        assert self._source
        self._roles = reading.cast.roles
        self._menus.show(self._roles)
        self._title.value = without_maths(f"The columns of <b>{escape(self._source.name)}</b>")
        show(self._again, self._arguments != self._source.arguments)
        show(self._side, self._roles or self._arguments)

        self._usual_formulas = reading.usual_formulas or self._usual_formulas
        formula = self._part.formula if self.table else self._arguments.get("formula", "")
        self._model.options = [("as in the formula", ""), *self._usual_formulas.items()]
        self._model.value, self._formula.value = "", formula
        self._form.show(self._arguments)
        notes = [n for n in self.table.notes if n not in self.table.guesses] if self.table else []
        roles = summary_of(self._roles).html() if self._roles else ""
        self._as_read.value = roles + without_maths(
            bullets_as_html(list(map(without_arguments, notes)))
        )

    def _offer_responses(self, names: list[str]) -> None:
        before = self._responses.value
        self._responses.options = names
        self._responses.value = before if before in names else names[0]
        show(self._responses, len(names) > 1)

    def _show_findings(self) -> None:
        view = View(findings_of(self._part, self._powers.get(self._responses.value, 1)))
        view._follow(self._follow_findings)
        refill(self._answer, [view])
        self._steppers.offer(self._part)
        self._follow_findings()
        show(self._results, True)

    def _follow_findings(self) -> None:
        self._powers[self._responses.value] = self._findings.analysis.choices.power
        self._data.value = without_maths(marked_data(self._part, self._findings))
        self._write_python()

    def _write_python(self) -> None:
        if not (self._source and self.table and self._findings):
            return
        self.code = python_for(self.result, self._part, self._source.code(self._arguments))
        self._python.value = without_maths(
            "<details><summary>The Python that repeats this analysis</summary>"
            f'<pre class="rb-code">{escape(self.code)}</pre></details>'
        )

    def _download(self, name: str) -> None:
        assert self.table
        if name.endswith(".py"):
            content = self.code.encode()
        else:
            recipe = asdict(self.result.settings) if isinstance(self.result, RobustAnova) else {}
            report = Report.of(self.table, self._powers, without_arguments, **recipe)
            content = report.content(PurePath(name).suffix)
        self._transfer.download(name, content)

    def __repr__(self) -> str:
        return "The workbench. It appears when this cell is run in Jupyter."

    def _ipython_display_(self) -> None:
        if os.environ.get(STATIC_VARIABLE):
            display({"text/plain": repr(self)}, raw=True)
            return
        bundle = {**bundle_of(self), "text/plain": repr(self)}
        display_with_stand_in(
            bundle, "To start the workbench, run the cells down to this one (Shift + Enter)."
        )


def workbench() -> Workbench:
    """Drop, paste or pick data, read the findings, step through the recipes, and download."""
    return Workbench()
