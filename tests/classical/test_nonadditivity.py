import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy import stats

import robeda_nb as rb
from tests.strategies import seeds

PRODUCT = np.outer([1, 2, 3, 5, 8], [2, 3, 7, 9, 12])


@given(seeds)
def test_tukeys_test_by_his_own_formula(seed):
    table = np.random.default_rng(seed).gamma(5, size=(4, 6))
    rows, columns = table.mean(axis=1) - table.mean(), table.mean(axis=0) - table.mean()
    ss = (rows @ table @ columns) ** 2 / (rows @ rows * (columns @ columns))
    residual = np.square(table - table.mean() - rows[:, None] - columns).sum()
    f = ss / ((residual - ss) / 14)
    found = rb.nonadditivity(table)
    assert (found.tukey_f, found.tukey_p) == approx((f, stats.f.sf(f, 1, 14)))


def test_a_product_asks_for_logarithms():
    found = rb.nonadditivity(PRODUCT)
    assert (found.slope, found.power, found.tukey_p) == approx((1, 0, 0))
    assert "logarithm" in found.advice
    assert rb.nonadditivity(PRODUCT, power=0).slope == approx(0)


def test_a_square_asks_for_roots():
    found = rb.nonadditivity(np.add.outer([20, 21, 23, 24, 26], [0, 1, 2, 4, 5]) ** 2)
    assert found.power == approx(0.5, abs=0.03)


def test_the_slope_resists_an_outlier():
    assert rb.nonadditivity(PRODUCT + 500 * (PRODUCT == 96)).slope == approx(1, abs=0.05)


def test_degenerate_tables_say_why():
    assert "common term is 0" in rb.nonadditivity([[-2, -1, 0], [-1, 0, 1], [0, 1, 3]]).notes[0]
    assert "cannot be made" in rb.nonadditivity([[1, 2], [3, 5]]).notes[-1]
    with pytest.raises(rb.InputError, match="row 1, column 1 holds 0"):
        rb.nonadditivity(PRODUCT - 2, power=0)


def test_a_slope_from_part_of_the_cells_says_so():
    table = np.outer(np.arange(1, 41), np.arange(1, 41))
    assert "from 1,500 of the 1,600 cells" in " ".join(rb.nonadditivity(table).notes)
    assert rb.nonadditivity(table[:30]).notes == ()
