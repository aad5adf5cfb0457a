"""Run a cut-off study in seeded chunks, here or on an executor."""

from collections import deque
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import Executor, Future
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from robeda_nb.base.errors import InputError, check_choice, check_count, check_number
from robeda_nb.base.progress import report, working
from robeda_nb.classical.least_squares import least_squares
from robeda_nb.outliers.flags import sample_rule
from robeda_nb.simulation.badness import Badness
from robeda_nb.simulation.study import CutoffStudy
from robeda_nb.simulation.trial import Tally, Trial, run_chunk
from robeda_nb.tables.build import design_of
from robeda_nb.tables.design import Design
from robeda_nb.tables.labels import find_cells
from robeda_nb.tables.limits import refuse_above

MOST_OBSERVATIONS = 2_000
IN_FLIGHT = 64
_GRIDS = {"tukey": (0.8, 2.6), "modified-z": (1.0, 4.0), "z": (1.0, 4.0), "fences": (0.1, 3.0)}


def simulate_cutoff(
    data: Any = None,
    formula: str | None = None,
    *,
    shape: Sequence[int] | None = None,
    empty: Iterable[tuple[int, int]] = (),
    method: str = "tukey",
    samples: int = 100_000,
    seed: int = 1,
    cutoffs: Sequence[float] | None = None,
    winsorize: float | None = None,
    distribution: str = "slash",
    truncate: float | str | None = "auto",
    working_values: str | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> CutoffStudy:
    """Find the cut-off that does least harm whether the noise is Gaussian or wild (Sarmad 2006).

    Parameters
    ----------
    data, formula
        A design, as for `polish`. Only its layout is used. Or give a `shape`.
    shape, empty
        (n,) for one sample, or (rows, columns) for a table, perhaps with some `empty` cells.
    method
        The rule, as in `flag_sample`.
    samples, seed
        The number of pairs of samples. A seed gives the same answer on any number of workers.
    cutoffs
        Those to try. By default a grid in steps of 0.05.
    winsorize
        None drops flagged values. A fraction replaces them instead.
    distribution, truncate
        The wild noise: "slash" or "one-wild". "auto" cuts the slash off at 80 except in one sample.
    working_values
        By default "fowlkes" for one sample and "seheult-tukey" otherwise, as in the thesis.
    executor
        Any `concurrent.futures` executor, such as a process pool or Dask's `get_executor()`.
    progress
        Show a bar once the run has taken two seconds. An interrupt returns what has been done.
    """
    design, count = _subject(data, formula, shape, empty)
    formula_of_scores = working_values or ("fowlkes" if design is None else "seheult-tukey")
    rule = sample_rule(method, None, formula_of_scores)
    if truncate == "auto":
        truncate = None if design is None else 80
    if not isinstance(executor, Executor | None):
        raise InputError(
            f"executor must be a concurrent.futures executor, not {type(executor).__name__}. "
            "For a Dask client, pass client.get_executor()."
        )
    trial = Trial(
        design,
        Badness.of_mean(count) if design is None else Badness.of_effects(design),
        rule,
        _cutoffs(cutoffs, method, design),
        None if winsorize is None else check_number("winsorize", winsorize, 0, 1),
        check_choice("distribution", distribution, ["slash", "one-wild"]),
        None if truncate is None else check_number("truncate", truncate, 1),
        check_count("seed", seed, 0),
    )
    samples, study = check_count("samples", samples), None
    try:
        with working(bool(progress)), closing(studies(trial, samples, executor)) as growing:
            for study in growing:
                report("pair", study.samples, samples)
    except KeyboardInterrupt:
        if study is None:
            raise
        study = replace(study, interrupted=True)
    assert study is not None
    return study


def studies(
    trial: Trial, samples: int, executor: Executor | None = None
) -> Generator[CutoffStudy, None, None]:
    """The study after each chunk. Only a thinning set of earlier totals is kept."""
    kept: tuple[Tally, ...] = ()
    total = None
    with closing(_tallies(trial, samples, executor)) as tallies:
        for tally in tallies:
            total = tally if total is None else total + tally
            yield CutoffStudy(trial, (*kept, total))
            if not kept or total.samples >= 1.5 * kept[-1].samples:
                kept += (total,)


def _tallies(trial: Trial, samples: int, executor: Executor | None) -> Generator[Tally, None, None]:
    """Each chunk's totals, always in the same order, so that sums are the same to the last bit."""
    waiting: deque[Future[Tally]] = deque()
    try:
        for number, first in enumerate(range(0, samples, trial.chunk)):
            size = min(trial.chunk, samples - first)
            if executor is None:
                yield run_chunk(trial, number, size)
                continue
            waiting.append(executor.submit(run_chunk, trial, number, size))
            while waiting and (len(waiting) >= IN_FLIGHT or waiting[0].done()):
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


def _subject(data: Any, formula: str | None, shape: Any, empty: Any) -> tuple[Design | None, int]:
    if (data is None) == (shape is None) or (shape is not None and formula is not None):
        raise InputError("Give either a shape, such as shape=(4, 5), or data with their formula.")
    advice = "At that size 1.5 serves well, or simulate a part of the design."
    if shape is not None:
        if np.ndim(shape) != 1 or not len(shape):
            raise InputError(f"shape must be like (15,) or (4, 5), not {shape!r}.")
        sizes = [check_count("Each size in shape", size, 2 + (len(shape) == 1)) for size in shape]
        refuse_above(int(np.prod(sizes, dtype=float)), MOST_OBSERVATIONS, "observations", advice)
        data = np.zeros(sizes)
    if empty := list(empty if np.iterable(empty) else ()):
        if shape is None or len(shape) != 2:
            raise InputError("empty goes with shape=(rows, columns).")
        data[tuple(np.transpose(find_cells(design_of(data), empty, "empty")))] = np.nan
    if shape is not None and len(shape) == 1:
        return None, len(data)
    design = design_of(data, formula)
    refuse_above(len(design.values), MOST_OBSERVATIONS, "observations", advice)
    if not least_squares(design).df[-1]:
        raise InputError("The model leaves no residuals to flag. Leave out some terms.")
    return design, len(design.values)


def _cutoffs(given: Any, method: str, design: Design | None) -> Any:
    if given is None:
        low, high = _GRIDS[method]
        # Below 1 the half-normal rule flags half of a table, which usually disconnects it.
        low = 1.0 if design is not None and method == "tukey" else low
        return np.arange(low, high + 0.01, 0.05).round(2)
    if np.ndim(given) != 1 or len(set(given)) < 2:
        raise InputError(f"cutoffs must be a list of two or more numbers, not {given!r}.")
    return np.unique([check_number("Each of cutoffs", each, 0, ends=False) for each in given])
