"""The upload button, which also hands finished files to the browser."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from robeda_nb.reading.cells.source import MOST_BYTES
from robeda_nb.widgets.assets import asset, stylesheet, widget_script


class Transfer(anywidget.AnyWidget):
    """Calls `receive(name, content)` for each upload. The content is None if it was too large."""

    _esm = widget_script("transfer.js")
    _css = stylesheet() + asset("workbench.css")

    limit: Any = traitlets.Int(MOST_BYTES).tag(sync=True)
    opened: Any = traitlets.Int().tag(sync=True)  # counts the data sets that have been shown

    def __init__(self, receive: Callable[[str, bytes | None], None]) -> None:
        super().__init__()
        self._receive, self._pieces = receive, bytearray()
        self.on_msg(self._on_piece)

    def _on_piece(self, _: Any, message: dict[str, Any], buffers: list[Any]) -> None:
        if message["size"] > MOST_BYTES:
            self._receive(message["name"], None)
            return
        self._pieces[message["start"] :] = b"".join(buffers)
        if len(self._pieces) >= message["size"]:
            self._receive(message["name"], bytes(self._pieces))

    def download(self, name: str, content: bytes) -> None:
        self.send({"name": name}, [content])
