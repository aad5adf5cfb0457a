"""A sign of life from any call that takes long.

The outermost marked call owns the bar. A thread draws it, so that it appears even while the work is
inside NumPy or a file's parser. Where there are no threads, as in Pyodide, `report` draws it.
"""

import contextlib
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

QUIET_VARIABLE = "ROBEDA_NB_QUIET"
PATIENCE, REDRAW_EVERY = 1.9, 0.5  # seconds
P = ParamSpec("P")
T = TypeVar("T")


class _Work:
    def __init__(self, is_shown: bool) -> None:
        self.is_shown, self.process = is_shown, os.getpid()
        self.began = time.monotonic()
        self.next_drawing = self.began + PATIENCE
        self.stage: tuple[str, int, int | None] = ("", 0, None)
        self.is_counting = False
        self.bar: Any = None
        self.has_ended = threading.Event()
        self.watcher: threading.Thread | None = None

    def start(self) -> None:
        if self.is_shown:
            with contextlib.suppress(RuntimeError):  # there may be no threads
                watcher = threading.Thread(target=self._watch, daemon=True)
                watcher.start()
                self.watcher = watcher

    def _watch(self) -> None:
        while not self.has_ended.wait(self.next_drawing - time.monotonic()):
            self._draw()

    def report(self, what: str, done: int, total: int | None) -> None:
        self.stage = what, done, total
        is_due = time.monotonic() >= self.next_drawing
        if is_due and self.is_shown and not self.watcher and self.process == os.getpid():
            self._draw()

    def _draw(self) -> None:
        what, done, total = self.stage
        count = f"{what} {done:,}" + (f" of {total:,}" if total else "")
        words = f"robeda-nb: {count if what else 'working'}"
        words += f" ({time.monotonic() - self.began:.0f} s)"
        if self.bar is None:
            self.bar = _new_bar(words)
        self.bar.n = done / total if total else 0
        self.bar.set_description_str(words)
        self.next_drawing = time.monotonic() + REDRAW_EVERY

    def end(self) -> None:
        self.has_ended.set()
        if self.watcher:
            self.watcher.join()
        if self.bar is not None:
            self.bar.n = 1  # a notebook would keep an unfinished bar, in red
            self.bar.close()


def _new_bar(words: str) -> Any:
    """A widget in a notebook, and a line on stderr elsewhere. Either goes when the work ends."""
    from tqdm.auto import tqdm

    class Bar(tqdm):
        monitor_interval = 0  # it needs no thread of its own

    return Bar(desc=words, total=1, leave=False, bar_format="{desc} {bar}")


_current: ContextVar[_Work | None] = ContextVar("work", default=None)


@contextlib.contextmanager
def working(is_shown: bool = True) -> Iterator[None]:
    if _current.get():
        yield
        return
    work = _Work(is_shown and not os.environ.get(QUIET_VARIABLE))
    token = _current.set(work)
    try:
        work.start()
        yield
    finally:
        _current.reset(token)
        work.end()


def shows_progress(function: Callable[P, T]) -> Callable[P, T]:
    """For a function that a user may call and then wait for."""

    @wraps(function)
    def watched(*args: P.args, **kwargs: P.kwargs) -> T:
        if _current.get():
            return function(*args, **kwargs)
        with working():
            return function(*args, **kwargs)

    return watched


def report(what: str, done: int, total: int | None = None) -> None:
    """Say how far the work has got, unless it is one part of something that is being counted."""
    if (work := _current.get()) and not work.is_counting:
        work.report(what, done, total)


def counting(what: str, items: Sequence[T]) -> Iterator[T]:
    """The items, each reported as it is reached."""
    work = _current.get()
    if not work or work.is_counting:
        yield from items
        return
    work.is_counting = True
    try:
        for number, item in enumerate(items, 1):
            work.report(what, number, len(items))
            yield item
    finally:
        work.is_counting = False
        work.stage = ("", 0, None)
