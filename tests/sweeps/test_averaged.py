"""The averaged hierarchical polish, on designs with replicates, nesting and holes."""

from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import robeda_nb as rb
from robeda_nb.sweeps import averaging
from robeda_nb.sweeps.schedules import orders_of
from tests.strategies import FORMULAS, STATISTICS, indicators, seeds, unbalanced


@given(seeds, st.sampled_from(FORMULAS), st.sampled_from(STATISTICS))
def test_neither_the_rows_nor_the_terms_order_matters(seed, formula, statistic):
    data = unbalanced(seed)
    options = {"statistic": statistic, "order": "averaged", "max_cycles": 30}
    fit = rb.polish(data, f"y ~ {formula}", **options).result
    backwards = " + ".join(":".join(term.split(":")[::-1]) for term in fit.terms[-2:0:-1])
    other = rb.polish(data.sample(frac=1, random_state=1), f"y ~ {backwards}", **options).result
    np.testing.assert_allclose(fit.recompose(), data["y"], atol=1e-9)
    np.testing.assert_allclose(other.residuals.sort_index(), fit.residuals, atol=1e-8)
    assert other["a"].sort_index().tolist() == approx(fit["a"].sort_index().tolist(), abs=1e-8)


@given(seeds, st.sampled_from(FORMULAS), st.sampled_from(["averaged", "longest"]))
def test_a_converged_mean_polish_is_least_squares(seed, formula, order):
    data = unbalanced(seed).dropna()
    sweep = rb.polish(data, f"y ~ {formula}", statistic="mean", order=order, max_cycles=5000)
    matrix = indicators(data, sweep.result.terms[1:-1])
    assert sweep.status == "converged"
    expected = matrix @ np.linalg.lstsq(matrix, data["y"])[0]
    assert sweep.result.fitted.to_numpy() == approx(expected, abs=1e-8)


@pytest.mark.parametrize("block", [1, 700, 2**22])
def test_a_step_is_the_average_of_its_orders(monkeypatch, block):
    monkeypatch.setattr(averaging, "_BLOCK", block)
    data = unbalanced(3).assign(d=lambda frame: np.arange(len(frame)) % 3)
    step = rb.polish(data, "y ~ a + b + c + d", statistic="ne-median").steps[1]
    orders, fits = zip(*step.by_order(), strict=True)
    assert len(set(orders)) == 24
    for term in step.after.terms:
        np.testing.assert_allclose(
            step.after[term], np.mean([fit[term] for fit in fits], axis=0), atol=1e-12
        )


@pytest.mark.parametrize("count", [7, 10])
def test_a_subset_of_orders_is_balanced(count):
    orders = orders_of(count)
    assert len(orders) <= 720
    assert len(set(Counter(pair for order in orders for pair in enumerate(order)).values())) == 1
    assert (
        len(set(Counter(pair for order in orders for pair in combinations(order, 2)).values())) == 1
    )


def test_too_many_orders_are_noted_and_still_free_of_the_formula():
    generator = np.random.default_rng(0)
    data = pd.DataFrame(generator.integers(0, 3, (60, 7)), columns=list("abcdefg"))
    data["y"] = generator.normal(size=60)
    one, other = (
        rb.polish(data, f"y ~ {' + '.join(n)}", max_cycles=3) for n in ("abcdefg", "gcafbed")
    )
    assert one.result.residuals.equals(other.result.residuals)
    assert "balanced set of 714 orders" in one.notes[0]
