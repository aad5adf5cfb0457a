"""A box of widgets whose callbacks show their errors, which Jupyter would hide."""

import contextlib
from collections.abc import Callable, Iterator
from functools import cached_property
from html import escape
from typing import Any

import ipywidgets

from robeda_nb.base.errors import InputError
from robeda_nb.base.result import without_maths

STATIC_VARIABLE = "ROBEDA_NB_STATIC"  # set while the lessons are run to make the site


class GuardedBox(ipywidgets.VBox):
    def __init__(self) -> None:
        super().__init__()
        self.add_class("rb-view")
        self._busy = False
        self._followers: list[Callable[[], None]] = []

    @cached_property
    def _error(self) -> Any:
        """Where errors are shown, for a box that has no place of its own for them."""
        return ipywidgets.HTML()

    def _say_error(self, message: str) -> None:
        markup = f'<div class="rb-error" role="alert">{escape(message)}</div>'
        self._error.value = without_maths(markup) if message else ""

    def _follow(self, action: Callable[[], None]) -> None:
        """Call something after every callback, whether or not it changed what is shown."""
        self._followers.append(action)

    def _tell_followers(self) -> None:
        for action in self._followers:
            action()

    def _on(self, control: Any, action: Callable[[], Any]) -> Any:
        """Run an action when a button is clicked, or another control changes."""

        def changed(change: Any) -> None:
            # A value from the browser is reported even if validation then puts the old one back.
            if change.new != change.old:
                self._guarded(action)

        if isinstance(control, ipywidgets.Button):
            control.on_click(lambda _: self._guarded(action))
        else:
            control.observe(changed, "value")
        return control

    def _guarded(self, action: Callable[[], Any]) -> None:
        """Run a callback. The controls that it sets do not set off theirs."""
        if self._busy:
            return
        self._busy = True
        try:
            with self._reporting():
                try:
                    action()
                finally:
                    self._tell_followers()
        finally:
            self._busy = False

    @contextlib.contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
            self._say_error("")
        except InputError as error:
            self._say_error(str(error))
        except KeyboardInterrupt:
            self._say_error("That was interrupted before it had finished.")
        except Exception as error:
            self._say_error(f"Something went wrong ({type(error).__name__}: {error}).")

    def close(self) -> None:
        """Release the box and all its parts, which ipywidgets would keep for ever."""
        if self.comm is not None:
            _close_parts(self)
        super().close()


def close_whole(widget: Any) -> None:
    if not isinstance(widget, GuardedBox):
        _close_parts(widget)
    widget.close()


def _close_parts(widget: Any) -> None:
    for part in (*getattr(widget, "children", ()), widget.layout, getattr(widget, "style", None)):
        if isinstance(part, ipywidgets.DOMWidget):
            _close_parts(part)
        if part is not None:
            part.close()
