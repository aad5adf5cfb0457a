"""The lessons' methods, from their definitions, with numpy and scipy alone."""

import numpy as np
from scipy import stats


def polished(table, sweeps=20):
    """The table with its edges, after so many sweeps."""
    board = np.pad(np.array(table, dtype=float), (0, 1))
    for sweep in range(sweeps):
        lines = board.T if sweep % 2 else board
        medians = np.nanmedian(lines[:, :-1], axis=1)
        lines[:, :-1] -= medians[:, None]
        lines[:, -1] += medians
    return board


def cells_where(is_chosen):
    return (np.argwhere(is_chosen) + 1).tolist()


def working_value(rank, count):
    return stats.halfnorm.isf((3 * rank - 1) / (3 * count + 1))


def half_normal(sample):
    """The sizes, s, and the ratios."""
    sizes = np.sort(np.abs(sample - np.quantile(sample, 0.5, method="lower")))[:0:-1]
    scales = sizes / working_value(np.arange(1, len(sizes) + 1), len(sizes))
    s = np.quantile(scales, 0.5, method="lower")
    return sizes, s, scales / s


def flagged(sample, cutoff=1.5):
    return int((half_normal(sample)[2] > cutoff).argmin())


def fitted_without(table, row, column):
    table = np.array(table, dtype=float)
    table[row - 1, column - 1] = np.nan
    rows, columns = (np.eye(size) for size in table.shape)
    kept = np.argwhere(~np.isnan(table))
    design = np.hstack([rows[kept[:, 0]], columns[kept[:, 1]]])
    effects = np.linalg.lstsq(design, table[~np.isnan(table)])[0]
    return effects[row - 1] + effects[len(rows) + column - 1]


def interaction_square(pigs):
    means = pigs.pivot_table("growth", "source", "dose")
    return 10 * means.diff().iloc[1].var() / 2


def pse(effects):
    sizes = np.abs(effects)
    return 1.5 * np.median(sizes[sizes < 3.75 * np.median(sizes)])


def lenth_margin(effects):
    return stats.t.ppf(0.975, len(effects) / 3) * pse(effects)


def worst_scores(tables):
    """For each table, the largest gap from a replacement value, over the others' deviation."""
    centred = tables - tables.mean(axis=1, keepdims=True)
    squares = (centred - centred.mean(axis=2, keepdims=True)) ** 2
    df = (tables.shape[1] - 1) * (tables.shape[2] - 1)
    share = df / tables[0].size
    own = squares.max(axis=(1, 2)) / share
    return np.sqrt(own / share / ((squares.sum(axis=(1, 2)) - own) / (df - 1)))
