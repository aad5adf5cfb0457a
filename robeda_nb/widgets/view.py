"""A live view: it takes the browser's requests to an exhibit, and sends back what to show."""

import base64
import os
from collections.abc import Iterable
from functools import partial
from typing import Any

import anywidget
import traitlets
from IPython.display import display

from robeda_nb.base.errors import check_choice, check_count, check_number
from robeda_nb.base.export import write_whole
from robeda_nb.base.progress import shows_progress
from robeda_nb.exhibits import exhibit_of
from robeda_nb.exhibits.controls import END, SAME, START, Control
from robeda_nb.exhibits.exhibit import find_page, likest_page
from robeda_nb.scenes.story import Page
from robeda_nb.widgets.asleep import bundle_of, display_with_stand_in
from robeda_nb.widgets.assets import stylesheet, widget_script
from robeda_nb.widgets.guarded import STATIC_VARIABLE, GuardedBox
from robeda_nb.widgets.payload import Json, control_json, packed, tabs_json
from robeda_nb.widgets.saved import document, saved_view

PLAYER_PARTS = ("tabs", "position", "pace", "your turn", "full screen")
_ASLEEP = "This is only a picture. To wake it, run the cells down to this one (Shift + Enter)."


class Stage(anywidget.AnyWidget):
    """Plays one story at a time. Stepping never waits for Python; a change of page does."""

    _esm = widget_script("widget.js")
    _css = stylesheet()

    story: Any = traitlets.Dict().tag(sync=True)
    state: Any = traitlets.Dict().tag(sync=True)


class View(GuardedBox):
    """A result on show. `result` follows the controls; the one first given never changes."""

    @shows_progress
    def __init__(
        self, result: Any, page: str | None = None, controls: Iterable[str] | None = None
    ) -> None:
        exhibit = exhibit_of(result)  # everything that can be refused comes before any widget
        names = [*PLAYER_PARTS, *exhibit.names]
        wanted = _checked(controls, names)
        number = find_page(exhibit.pages(), page)
        story = exhibit.pages()[number].build()
        super().__init__()
        self._exhibit, self._number, self._story = exhibit, number, story
        self._without = [name for name in names if name not in wanted]
        self._is_guided = controls is not None
        self._message, self._at = "", START
        self._stories_sent = 0
        self._family = 0  # counts the changes to anything but the cut-off
        self._stage = Stage(story=packed([story]), state=self._state(None))
        self._stage.on_msg(self._on_message)
        self.children = (self._stage,)

    @property
    def result(self) -> Any:
        return self._exhibit.result

    @property
    def _page(self) -> Page:
        return self._exhibit.pages()[self._number]

    @property
    def _still(self) -> int:
        """The frame that stands in for the view. A lesson's must not run ahead of its reader."""
        return self._story.start if self._is_guided else self._story.still

    @property
    def _words(self) -> str:
        still = self._story.frames[self._still]
        return f"{still.heading}. {still.caption}"

    def _controls(self, page: Page) -> list[Control]:
        return [each for each in self._exhibit.controls(page) if each.name not in self._without]

    def _state(self, answered: str | None) -> Json:
        return {
            "answered": answered,
            "storiesSent": self._stories_sent,
            "family": self._family,
            "at": self._at,
            "tabs": tabs_json(self._exhibit.pages()),
            "page": self._number,
            "controls": list(map(control_json, self._controls(self._page))),
            "without": self._without,
            "picked": self._exhibit.picked,
            "running": self._exhibit.is_running,
            "error": self._message,
        }

    def _on_message(self, _: Any, request: Json, buffers: Any) -> None:
        self._answer(request)

    def _answer(self, request: Json) -> None:
        """Every request is answered, even with an error, since the browser waits for that."""
        self._at = SAME
        with self._stage.hold_sync():
            if request["kind"] == "ahead":
                self._send_ahead()
            else:
                self._guarded(partial(self._carry_out, request))
            self._stage.state = self._state(request.get("id"))

    def _carry_out(self, request: Json) -> None:
        exhibit, page, at = self._exhibit, self._page, SAME
        match request:
            case {"kind": "page", "number": number}:
                page, at = exhibit.pages()[number], START
            case {"kind": "control", "label": label, "place": place}:
                # A click may arrive after its control has gone, and then there is nothing to do.
                for control in [each for each in self._controls(page) if each.label == label]:
                    control.act(list(control.options.values())[place])
                    at = control.at
            case {"kind": "pick", "keys": keys}:
                exhibit.pick(keys)
            case {"kind": "edit", "key": key, "text": text}:
                exhibit.edit(key, text)
            case {"kind": "advance"}:
                exhibit.advance()
                at = END
        if request.get("name") != "cutoff":
            self._family += 1
        self._open(page, at)

    def _open(self, wanted: Page, at: str) -> None:
        pages = self._exhibit.pages()
        self._number = min(self._number, len(pages) - 1)
        number = likest_page(pages, wanted)
        self._story = pages[number].build()
        self._stage.story = packed([self._story])
        self._number, self._at = number, at
        self._stories_sent += 1

    def _send_ahead(self) -> None:
        with self._reporting():
            stories = self._exhibit.at_every_cutoff(self._page)
            self._stage.send({"family": self._family, **packed(stories)})

    def _say_error(self, message: str) -> None:
        self._message = message

    @shows_progress
    def save_html(self, path: str | os.PathLike[str]) -> None:
        """Write one file that steps, and moves its cut-off, with no kernel and no network."""
        write_whole(path, document(self._story.frames[0].heading, self._embedded()).encode())

    @shows_progress
    def save_animation(
        self, path: str | os.PathLike[str], seconds: float | None = None, dpi: int = 90
    ) -> None:
        """Write the open page's steps as a GIF, showing each for `seconds`."""
        from robeda_nb.plots.animation import save_gif

        if seconds is not None:
            check_number("seconds", seconds, 0.02, 60)
        save_gif(self._story, path, seconds, check_count("dpi", dpi, 30, 400))

    def _embedded(self) -> str:
        return saved_view(self._exhibit, self._number, self._without, self._is_guided)

    def __repr__(self) -> str:
        return repr(self.result)

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        """The live widget, with its numbers and a picture for readers who have no kernel."""
        from robeda_nb.plots.canvas import picture  # a saved view does without matplotlib

        return {
            **bundle_of(self),
            "text/plain": self._words if self._is_guided else repr(self),
            "image/png": base64.b64encode(picture(self._story, self._still)).decode(),
        }

    @shows_progress
    def _ipython_display_(self) -> None:
        if os.environ.get(STATIC_VARIABLE):
            display({"text/html": self._embedded()}, raw=True)
            return
        display_with_stand_in(self._repr_mimebundle_(), _ASLEEP, self._words)


def _checked(controls: Iterable[str] | None, names: list[str]) -> list[str]:
    if controls is None:
        return names
    if isinstance(controls, str) or not isinstance(controls, Iterable):
        controls = [controls]
    return [check_choice("Each of controls", name, names) for name in controls]
