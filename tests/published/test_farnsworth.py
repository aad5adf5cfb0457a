"""Farnsworth (2023): Examples 1 and 2, Tables 4 and 5, and Theorems 1 to 4."""

from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import robeda_nb as rb

FIRST = [[14, 2, 1, 2], [2, 0, 2, 2], [2, 1, 5, 0]]
SECOND = [[1, 10, 12, 4, 5], [6, 7, 8, 9, 10], [11, 12, 13, 4, 15]]
TABLE_4 = np.arange(1, 10).reshape(3, 3)
M, N = 5, 7
D, R, C = (M - 1) * (N - 1), -(M - 1), -(N - 1)
CASES = {
    0: ([(2, 3)], [[D]]),
    1: ([(1, 1), (2, 2)], [[D, 1], [1, D]]),
    2: ([(1, 1), (1, 2)], [[D, R], [R, D]]),
    3: ([(1, 1), (2, 1)], [[D, C], [C, D]]),
    4: ([(1, 1), (2, 2), (3, 3)], [[D, 1, 1], [1, D, 1], [1, 1, D]]),
    5: ([(1, 1), (1, 2), (3, 3)], [[D, R, 1], [R, D, 1], [1, 1, D]]),
    6: ([(1, 1), (2, 1), (3, 3)], [[D, C, 1], [C, D, 1], [1, 1, D]]),
    7: ([(1, 1), (1, 2), (3, 1)], [[D, R, C], [R, D, 1], [C, 1, D]]),
    8: ([(1, 1), (1, 2), (1, 3)], [[D, R, R], [R, D, R], [R, R, D]]),
    9: ([(1, 1), (2, 1), (3, 1)], [[D, C, C], [C, D, C], [C, C, D]]),
}


def test_example_1():
    fixed = rb.replace_outliers(FIRST, [(1, 1), (3, 3)])
    assert (fixed.matrix.to_numpy().tolist(), fixed.rhs.tolist()) == ([[6, 1], [1, 6]], [17, 7])
    assert fixed.values.tolist() == approx([19 / 7, 5 / 7])
    assert fixed.outlying.tolist() == approx([79 / 7, 30 / 7])
    assert fixed.fit.common == approx(61 / 42)
    exact = fixed.exact
    assert exact.values.tolist() == [Fraction(19, 7), Fraction(5, 7)]
    assert exact.outlying.tolist() == [Fraction(79, 7), Fraction(30, 7)]
    assert exact.common == Fraction(61, 42)
    assert (exact.rows * 21).tolist() == [10, 1, -11]
    assert (exact.columns * 42).tolist() == [33, -19, -9, -5]


def test_example_2():
    fixed = rb.replace_outliers(SECOND, [(1, 2), (1, 3), (3, 4)])
    assert fixed.matrix.to_numpy().tolist() == [[8, -2, 1], [-2, 8, 1], [1, 1, 8]]
    assert fixed.rhs.tolist() == [24, 34, 117]
    assert fixed.values.tolist() == approx([2, 3, 14])
    assert fixed.outlying.tolist() == approx([8, 9, -10])
    assert fixed.adjusted.to_numpy().ravel() == approx(np.arange(1, 16))


def test_tables_4_and_5():
    assert not rb.polish(TABLE_4, statistic="mean").result.residuals.any()
    leaked = rb.replace_outliers(TABLE_4 + 9 * (TABLE_4 == 3), [(1, 3)])
    assert leaked.before.residuals.tolist() == approx([-2, -2, 4, 1, 1, -2, 1, 1, -2])
    assert leaked.fit.residuals.tolist() == approx([0] * 9)


@pytest.mark.parametrize("case", CASES)
def test_theorems_1_to_3(case):
    cells, matrix = CASES[case]
    table = np.random.default_rng(case).integers(0, 50, (M, N)).astype(float)
    fixed = rb.replace_outliers(table, cells)
    at = tuple(np.transpose(cells) - 1)
    table[at] = 0
    fitted = table.mean(axis=1, keepdims=True) + table.mean(axis=0) - table.mean()
    assert fixed.matrix.to_numpy().tolist() == matrix
    assert fixed.rhs.tolist() == approx(M * N * fitted[at])
    assert fixed.values.tolist() == approx(np.linalg.solve(matrix, M * N * fitted[at]))


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        (CASES[8][0], "every cell of row 1"),
        (CASES[9][0], "every cell of column 1"),
        ([(1, 2), (1, 3), (2, 1), (3, 1)], r"disconnected.*\[row 1 with column 1\]"),
    ],
)
def test_theorem_4_and_what_it_misses(cells, reason):
    with pytest.raises(rb.InputError, match=reason):
        rb.replace_outliers(TABLE_4, cells)


def test_a_whole_block_can_be_replaced():
    fixed = rb.replace_outliers(FIRST, [(i, j) for i in (2, 3) for j in (2, 3, 4)])
    assert fixed.fit.residuals.abs().max() < 1e-12
    assert fixed.anova.table.loc["residuals", "df"] == 0


def test_where_the_rules_succeed_and_fail():
    assert rb.compare_detectors(FIRST).chosen["half-normal"] == [(1, 1)]
    assert sorted(rb.compare_detectors(SECOND).chosen["half-normal"]) == [(1, 2), (1, 3), (3, 4)]
    assert rb.compare_detectors(TABLE_4 + 20 * (TABLE_4 < 3)).chosen["median-polish"] == [(1, 3)]
