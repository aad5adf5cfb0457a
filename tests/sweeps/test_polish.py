import json
import pickle
from dataclasses import FrozenInstanceError
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import robeda_nb as rb
from tests.strategies import STATISTICS, tables

NAN = np.nan
R_CASES = json.loads((Path(__file__).parents[1] / "fixtures/medpolish.json").read_text())


@pytest.mark.parametrize("case", R_CASES)
def test_medpolish_agrees_with_r(case):
    table = np.array(case["table"], dtype=float).reshape(case["shape"])
    sweep = rb.medpolish(table, case["eps"], case["maxiter"])
    fit = sweep.result
    assert (sweep.status == "converged", sweep.cycles) == (case["converged"], case["cycles"])
    ours = [fit.common, *fit["row"], *fit["column"], *fit.residuals]
    theirs = np.array(case["common"] + case["row"] + case["column"] + case["residuals"], float)
    np.testing.assert_allclose(ours, theirs, atol=1e-10)


@given(tables(), st.sampled_from(STATISTICS), st.sampled_from(["auto", "longest", "averaged"]))
def test_every_step_adds_up_to_the_data(table, statistic, order):
    sweep = rb.polish(table, statistic=statistic, order=order)
    for state in sweep.states():
        assert state.recompose().to_numpy() == approx(table.ravel(), abs=1e-9)
    assert sweep.steps[-1].after.residuals.equals(sweep.result.residuals)


@given(tables())
def test_integers_stay_integers_under_the_fibian(table):
    sweep = rb.polish(table, statistic="fibian")
    assert sweep.status == "converged"
    for state in sweep.states():
        assert all((state[term] % 1 == 0).all() for term in state.terms)


@given(tables(), st.integers(-(10**6), 10**6))
def test_a_shift_moves_only_the_common_term(table, shift):
    fit, shifted = rb.polish(table).result, rb.polish(table + shift).result
    assert shifted.common == approx(fit.common + shift, abs=1e-6)
    for term in fit.terms[1:]:
        assert shifted[term].to_numpy() == approx(fit[term].to_numpy(), abs=1e-6)


@given(tables(2))
def test_medians_end_at_zero_and_residuals_never_grow(table):
    sweep = rb.polish(table)
    residuals = sweep.result.table()
    assert max(residuals.median(axis=0).abs().max(), residuals.median(axis=1).abs().max()) < 1e-9
    assert (np.diff(sweep.trace) < 1e-9).all()


@given(tables(), st.sampled_from(STATISTICS))
def test_long_and_wide_forms_agree(table, statistic):
    wide = rb.polish(table, statistic=statistic).result
    long = wide.recompose().round().reset_index()
    fit = rb.polish(long, f"value ~ {'*'.join(long.columns[:-1])}", statistic=statistic).result
    assert fit.residuals.to_numpy() == approx(wide.residuals.to_numpy(), abs=1e-9)


def test_small_integer_table():
    fit = rb.polish([[1, 2, 3], [11, 12, 13]]).result
    assert (fit.common, fit["row"].tolist(), fit["column"].tolist()) == (7, [-5, 5], [-1, 0, 1])


@pytest.mark.filterwarnings("error")
def test_a_polish_that_only_tends_to_its_limit_converges():
    sweep = rb.polish([[1, 2], [3, NAN]])
    assert sweep.status == "converged"
    assert [sweep.result.common, *sweep.result["row"]] == approx([2.5, -1, 1])


def test_empty_cells_and_rows():
    fit = rb.polish([[1, 2, 3], [4, None, 6], [7, 8, 9]]).result
    assert [fit.common, *fit["row"]] == approx([5, -3, 0, 3])
    assert np.isnan(fit.residuals[2, 2])
    sweep = rb.polish([[1, 2, 3], [NAN] * 3, [7, 8, 9]])
    np.testing.assert_allclose(sweep.result["row"], [-3, NAN, 3])
    assert any("row 2" in note for note in sweep.notes)


def test_no_overflow():
    table = np.array([[2e9, -2e9, 0], [-2e9, 2e9, 0], [-2e9, 0, 2e9]], dtype=np.int32)
    fit = rb.polish(table).result
    assert (fit.common, fit.residuals.abs().sum()) == (0, 1e10)


@pytest.mark.parametrize(("order", "total"), [("rows", 12), ("columns", 14)])
def test_the_order_matters_and_is_stated(order, total):
    sweep = rb.polish([[1, 6, 3], [5, 9, 2], [6, 4, 7]], order=order)
    assert (sweep.result.residuals.abs().sum(), sweep.order) == (total, order)
    assert f"{order} first" in repr(sweep)


@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("wild", [1e9, 1e15])
def test_a_huge_outlier_does_not_stop_convergence(statistic, wild):
    table = np.random.default_rng(1).normal(size=(5, 6))
    table[0, 0] = wild
    assert rb.polish(table, statistic=statistic).status == "converged"


def test_a_cycle_is_detected():
    sweep = rb.polish([[1, 6, 3], [5, 9, 2], [6, 4, 7]], statistic=lambda x: 2 * x.mean())
    assert sweep.status == "cycling"
    assert "cycling" in sweep.notes[0]
    assert sweep.cycles <= 4


def test_max_cycles():
    sweep = rb.polish([[1, 2], [3, NAN]], max_cycles=2)
    assert (sweep.status, len(sweep.steps)) == ("stopped", 4)
    assert "max_cycles" in sweep.notes[-1]


def test_a_function_as_the_statistic():
    table = [[1, 6, 3, 0], [5, 9, 2, 4], [6, 4, 7, 20]]
    own, built_in = rb.polish(table, statistic=np.median), rb.polish(table)
    assert own.result.residuals.equals(built_in.result.residuals)
    with pytest.raises(rb.InputError, match="one finite number"):
        rb.polish(table, statistic=np.sort)


def test_a_decomposition_can_be_polished_on():
    table = np.array([[1, 6, 3], [5, 9, 2], [6, 4, 7]])
    fit = rb.polish(rb.polish(table).result, statistic="mean").result
    assert fit["row"].tolist() == approx(table.mean(axis=1) - table.mean())


def test_results_are_frozen_and_inputs_untouched():
    table = pd.DataFrame([[1.0, 6], [5, 9]], index=["b", "a"], columns=[1991, 1990])
    before = table.copy()
    sweep = rb.polish(table)
    assert table.equals(before)
    table.iloc[0, 0] = 99
    series = sweep.result["row"]
    series.iloc[0] = 99
    assert sweep.result.recompose().tolist() == [1, 6, 5, 9]
    assert sweep.result.residuals.index.tolist() == [
        ("b", 1991),
        ("b", 1990),
        ("a", 1991),
        ("a", 1990),
    ]
    with pytest.raises(FrozenInstanceError):
        sweep.status = "stopped"
    assert repr(pickle.loads(pickle.dumps(sweep))) == repr(sweep)


def test_a_list_names_the_factors_swept_over():
    table = [[1, 6, 3], [5, 9, 2], [6, 4, 7]]
    totals = [
        rb.polish(table, order=o).result.residuals.abs().sum()
        for o in permutations(["row", "column"])
    ]
    assert totals == [14, 12]
