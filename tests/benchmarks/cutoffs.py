"""Our cut-off studies beside Sarmad's, as the tables of docs/cutoffs.md. About ten minutes."""

import numpy as np

import robeda_nb as rb
from robeda_nb.simulation import published

# fmt: off
HALF_WIDTHS = {  # of the thesis's 95% intervals
    "tukey": [193, 55, 130, 35, 26, 22, 27, 18, 24, 13, 19, 26, 21, 20, 24, 21],
    "modified-z": [228, 114, 89, 85, 58, 49, 59, 56, 48, 47, 38, 43, 43, 38, 33, 30],
    "tables": [2218, 3681, 1396, 905, 708, 394, 498, 218, 186, 401, 398, 436, 157, 190, 242],
}
SLASH_SHARES = [15, 15, 14, 15, 14, 15, 15, 16, 15, 16, 16, 16, 16, 17, 16, 18]  # middle repeats
GAUSSIAN_SHARES = [7, 5, 4, 4, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 1, 1]
# fmt: on


def beside(study, half_width):
    """Ours with its standard error, the thesis's, and a star if they differ by over 2.5 errors."""
    if study.cutoff is None:
        return f"unstable | {study.published:.3f}"
    error = np.hypot(study.se, half_width / 1e4 / 1.96)
    star = " *" * bool(abs(study.cutoff - study.published) > 2.5 * error)
    return f"{study.cutoff:.3f} ± {study.se:.3f} | {study.published:.3f}{star}"


def simulated(**options):
    return rb.simulate_cutoff(seed=2006, progress=False, **options)


def run():
    for i, n in enumerate(published.TUKEY):
        tukey, z = (
            simulated(shape=(n,), method=m, samples=500_000) for m in ("tukey", "modified-z")
        )
        slash, gaussian = (100 * share for share in tukey.flagged.values())
        print(
            f"| {n} | {beside(tukey, HALF_WIDTHS['tukey'][i])} "
            f"| {beside(z, HALF_WIDTHS['modified-z'][i])} "
            f"| {slash:.1f} | {SLASH_SHARES[i]} | {gaussian:.1f} | {GAUSSIAN_SHARES[i]} |",
            flush=True,
        )
    for (rows, columns), width in zip(published.TWO_WAY, HALF_WIDTHS["tables"], strict=True):
        study = simulated(shape=(rows, columns), samples=100_000)
        print(f"| {rows} x {columns} | {beside(study, width)} |", flush=True)
    for side in published.ONE_EMPTY_IN_EACH:
        study = simulated(
            shape=(side, side), empty=[(i + 1, i + 1) for i in range(side)], samples=100_000
        )
        # The thesis gives no interval. Its 20,000 samples would have root five times our error.
        print(f"| {side} x {side} | {beside(study, 1.96e4 * 5**0.5 * study.se)} |", flush=True)
