"""The table of cut-offs by shape that `robust_anova(cutoff="optimal")` reads."""

from collections.abc import Callable
from concurrent.futures import Executor

import pandas as pd

from robeda_nb.simulation.cutoff import simulate_cutoff


def cutoff_table(
    samples: int, largest: int, executor: Executor | None, report: Callable[[str], None]
) -> pd.DataFrame:
    """Simulate single samples (as tables of one row), and tables up to `largest` square.

    All use the rule of Sarmad's robust ANOVA, and the truncated slash. A single sample is cheap,
    so it gets ten times the pairs.
    """
    shapes = [(1, n) for n in range(5, 31) if n != 6]
    shapes += [(r, c) for r in range(3, largest + 1) for c in range(r, largest + 1)]
    rows = []
    for r, c in shapes:
        study = simulate_cutoff(
            shape=(c,) if r == 1 else (r, c),
            samples=10 * samples if r == 1 else samples,
            truncate=80,
            working_values="seheult-tukey",
            executor=executor,
            progress=False,
        )
        rows.append((r, c, study.cutoff, *(study.interval or (None, None)), study.samples))
        report(f"{study.subject}: {'unstable' if study.cutoff is None else f'{study.cutoff:.3f}'}")
    columns = ["rows", "columns", "cutoff", "low", "high", "samples"]
    return pd.DataFrame(rows, columns=columns).set_index(columns[:2]).round(3)
