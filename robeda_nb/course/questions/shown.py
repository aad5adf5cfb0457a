"""A question on the page. It is HTML with its own script, so that it needs no kernel."""

import base64
import json
import os
import re
from dataclasses import dataclass
from html import escape
from typing import Any

import ipywidgets
from IPython.display import display

from robeda_nb.base.text import for_console
from robeda_nb.course.questions.question import Question
from robeda_nb.widgets.asleep import bundle_of, display_with_stand_in
from robeda_nb.widgets.element import element_html
from robeda_nb.widgets.guarded import STATIC_VARIABLE
from robeda_nb.widgets.view import View

_ASLEEP = "A view goes with this question. To get it, run the cells down to this one."


@dataclass(frozen=True, repr=False)
class Asked:
    """A question, and perhaps a view that stays hidden until it has been answered."""

    _question: Question
    _then: View | None

    def __repr__(self) -> str:
        return for_console(repr(self._question))

    def _ipython_display_(self) -> None:
        """A held view leaves no picture and no numbers in the notebook's outputs."""
        display({"text/html": question_html(self._question), "text/plain": repr(self)}, raw=True)
        if self._then is None:
            return
        classes = ["rb-held", f"rb-after-{self._question.version}"]
        if os.environ.get(STATIC_VARIABLE):
            held = f'<div class="{" ".join(classes)}">{self._then._embedded()}</div>'
            display({"text/html": held}, raw=True)
            return
        box = ipywidgets.VBox([self._then], _dom_classes=classes)
        display_with_stand_in({**bundle_of(box), "text/plain": ""}, _ASLEEP)


def question_html(question: Question) -> str:
    """Its parts are encoded, so that a glance at the page's source spoils nothing."""
    asleep = (
        f"<p><b>{question.label}.</b> {escape(question.opening)}</p>"
        "<p><i>Run this cell to answer.</i></p>"
    )
    packed = base64.b64encode(json.dumps(parts_of(question)).encode()).decode()
    return element_html("ask.js", asleep, f' data-question="{packed}"')


def parts_in(html: str) -> list[dict[str, Any]]:
    """The parts of each question on a page."""
    found = re.findall(r'class="rb-ask" data-question="([\w+/=]+)"', html)
    return [json.loads(base64.b64decode(packed)) for packed in found]


def parts_of(question: Question) -> dict[str, Any]:
    """All that is needed to ask it and to mark it."""
    return {
        "name": question.name or question.version,
        "version": question.version,
        "label": question.label,
        "prompt": question.prompt,
        "opening": question.opening,
        "after": question.after,
        "kind": question.kind,
        "choices": list(question.choices),
        "grid": question.grid,
        "answer": question.answer,
        "within": question.within,
        "told": question.answer_in_words,
        "replies": list(question.replies),
        "hint": question.hint,
        "solution": question.solution,
        "isPrediction": question.is_prediction,
    }
