"""The view of a cut-off study: replay it, or run it afresh and watch the samples arrive."""

import threading
import time
from dataclasses import replace
from typing import Any

from robeda_nb.simulation.cutoff import studies
from robeda_nb.simulation.study import CutoffStudy
from robeda_nb.widgets.controls import button, choice
from robeda_nb.widgets.view import View

_RUN = "Run with a new seed"
_REDRAW_EVERY = 0.3  # seconds


class CutoffView(View):
    result: CutoffStudy

    def _controls(self) -> list[Any]:
        sizes = sorted({10_000, 30_000, 100_000, 300_000, 1_000_000, self.result.samples})
        self._samples = choice(
            "Pairs", ((f"{size:,}", size) for size in sizes), self.result.samples
        )
        self._button = self._watch(button(_RUN, primary=True), self._start_or_stop)
        self._button.layout.width = "170px"
        self._stop = threading.Event()
        self._runner: threading.Thread | None = None
        return [self._button, self._samples]

    def _start_or_stop(self) -> None:
        if self._runner and self._runner.is_alive():
            self._stop.set()
            return
        self._stop.clear()
        self._button.description = "Stop"
        # A thread, so that the kernel stays free to hear Stop.
        self._runner = threading.Thread(target=self._run, daemon=True)
        self._runner.start()

    def _run(self) -> None:
        trial, drawn = replace(self.result.trial, seed=self.result.trial.seed + 1), 0.0
        with self._reporting():
            for study in studies(trial, self._samples.value):
                if self._stop.is_set():
                    self.result = replace(study, interrupted=True)
                    break
                self.result = study
                if time.monotonic() - drawn > _REDRAW_EVERY:
                    self._show("end")
                    drawn = time.monotonic()
            self._show("end")
        self._button.description = _RUN

    def close(self) -> None:
        if hasattr(self, "_stop"):
            self._stop.set()
        super().close()
