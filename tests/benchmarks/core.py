"""The calculations."""

import subprocess
import tempfile
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

import robeda_nb as rb
from tests.benchmarks import peak_megabytes, report, seconds
from tests.results import factorial

MODEL = "y ~ a + b*(c + d*e)"
R_TIMER = """
x <- matrix(readBin("{path}", "double", {side}^2), {side}, byrow = TRUE)
once <- function() system.time(for (i in 1:{loops}) medpolish(x, trace.iter = FALSE))[[3]] / {loops}
invisible(once())
cat(median(replicate(5, once())))
"""


def medpolish():
    for side, loops, least in ((1000, 1, 4), (10, 200, 1)):
        table = np.random.default_rng(1).normal(size=(side, side))
        with tempfile.TemporaryDirectory() as folder:
            table.tofile(path := Path(folder, "table"))
            script = R_TIMER.format(path=path.as_posix(), side=side, loops=loops)
            theirs = float(subprocess.check_output(["Rscript", "-e", script]))
        ours = seconds(partial(rb.medpolish, table), 5 * loops)
        measured = (
            f"{1e3 * ours:.3g} ms; R {1e3 * theirs:.3g} ms; {theirs / ours:.1f} times as fast"
        )
        report(f"`medpolish`, {side} x {side}", measured, f"{least} times", theirs >= least * ours)
        if side == 1000:
            times = peak_megabytes(partial(rb.medpolish, table)) / (table.nbytes / 1e6)
            report("Its peak memory", f"{times:.1f} times the table", "at most 6", times <= 6)


def five_factors(count):
    cells = np.array(list(product(*map(range, (3, 2, 4, 10, 3)))))
    runs = pd.DataFrame(cells[np.arange(count) % 720], columns=list("abcde"))
    return runs.assign(y=runs.sum(axis=1) + np.random.default_rng(1).standard_t(3, count))


def general_designs():
    analyses = [partial(rb.robust_anova, five_factors(n), MODEL) for n in (720, 10_000, 100_000)]
    small, *times = (seconds(each, 3) for each in analyses)
    report("`robust_anova`, 720 runs in five factors", f"{small:.2f} s", "under 1 s", small < 1)
    memory = [peak_megabytes(each) for each in analyses[1:]]
    for what, (low, high), unit in (("Time", times, "s"), ("Memory", memory, "MB")):
        measured = f"{low:.3g} to {high:.3g} {unit}; {high / low:.1f}-fold"
        report(
            f"{what}, from 10,000 to 100,000 runs of it", measured, "at most 15", high <= 15 * low
        )


def replacement_and_screening():
    generator = np.random.default_rng(1)
    table = generator.normal(size=(500, 500))
    cells = (np.column_stack(np.divmod(generator.permutation(table.size)[:2000], 500)) + 1).tolist()
    taken = seconds(lambda: rb.replace_outliers(table, cells).anova)
    report(
        "`replace_outliers`, 2,000 cells of 500 x 500, with its ANOVA",
        f"{taken:.2f} s",
        "under 1 s",
        taken < 1,
    )
    for count in (63, 127):
        taken = seconds(partial(rb.screen, generator.standard_t(2, count), "box-meyer"))
        report(
            f"Box–Meyer, {count} contrasts", f"{1e3 * taken:.1f} ms", "under 100 ms", taken < 0.1
        )


def averaged_polish():
    """Every call starts from the data, so nothing that one lays out serves the next."""
    twice, holed = factorial(8, 2), factorial(6, 3)
    runs = pd.concat([twice[0]] * 2, ignore_index=True)
    for name, data, formula, target in (
        ("2⁸ with two replicates", runs, twice[1], 9),
        ("3⁶ less one row", holed[0].iloc[1:], holed[1], 1.8),
    ):
        data = data.assign(y=np.random.default_rng(0).normal(size=len(data)))
        taken = seconds(partial(rb.robust_anova, data, formula), 3)
        what = f"`robust_anova`, {name}, all interactions"
        report(what, f"{taken:.1f} s", f"under {target} s", taken < target)


def simulation():
    cutoffs = np.linspace(1, 2, 11)
    study = partial(rb.simulate_cutoff, shape=(4, 5), cutoffs=cutoffs, progress=False)

    def one_at_a_time():
        """Each table is polished once, and refitted only for each distinct set of flags."""
        for table in np.concatenate(rb.slash.paired((50, 4, 5), 1, 80)):
            residuals = rb.polish(table, statistic="ne-median", order="averaged").result.residuals
            sets = {tuple(rb.flag(residuals, 12, k, "lomedian").exotic.index) for k in cutoffs}
            for cells in sets:
                rb.replace_outliers(table, cells).fit["row"]

    batch, loop = 20_000 / seconds(partial(study, samples=20_000)), 50 / seconds(one_at_a_time, 3)
    report(
        "`simulate_cutoff`, 4 x 5 at 11 cut-offs",
        f"{batch:,.0f} pairs a second",
        "15,000",
        batch >= 15_000,
    )
    measured = f"{loop:.0f} pairs a second; the batch is {batch / loop:,.0f} times as fast"
    report("The same, one table at a time", measured, "50 times", batch >= 50 * loop)
    low, high = (peak_megabytes(partial(study, samples=n)) for n in (100_000, 1_000_000))
    report(
        "Memory, from 100,000 to 1,000,000 pairs",
        f"{low:.1f} to {high:.1f} MB",
        "flat",
        high < 1.1 * low,
    )


def run():
    medpolish()
    general_designs()
    averaged_polish()
    replacement_and_screening()
    simulation()
