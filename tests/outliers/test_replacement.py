import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from pytest import approx

import robeda_nb as rb
from robeda_nb.outliers import replacement
from tests.strategies import indicators, seeds


@given(seeds)
def test_agrees_with_least_squares_on_the_kept_cells(seed):
    generator = np.random.default_rng(seed)
    table = generator.normal(50, 9, generator.integers(2, 7, 2)).round(1)
    marked = generator.random(table.shape) < 0.35
    cells = pd.DataFrame(np.argwhere(table == table), columns=["i", "j"])
    matrix, kept = indicators(cells, "ij"), ~marked.ravel()
    solution, _, rank, _ = np.linalg.lstsq(matrix[kept], table.ravel()[kept])
    if rank < sum(table.shape) - 1:
        with pytest.raises(rb.InputError, match="no unique answer"):
            rb.replace_outliers(table, np.argwhere(marked) + 1)
        return
    fixed = rb.replace_outliers(table, np.argwhere(marked) + 1)
    expected = (matrix @ solution)[~kept]
    assert fixed.values.tolist() == approx(expected)
    assert fixed.iteration.iloc[-1].tolist() == approx(expected, abs=1e-4)
    assert fixed.anova.table.loc["residuals", "df"] == kept.sum() - rank
    if fixed.exact:
        assert fixed.exact.values.astype(float).tolist() == approx(expected)


def test_an_empty_cell_is_filled_and_the_f_test_is_adjusted():
    fixed = rb.replace_outliers([[10, 12, 11], [14, 15, 17], [20, 23, None]])
    assert fixed.values.to_dict() == approx({(3, 3): 22.75})
    assert fixed.outlying.isna().all()
    table = fixed.anova.table
    assert table.loc["row", "f"] == approx(63.365, abs=5e-4)
    assert table["df"].tolist() == [2, 2, 3]


def test_cells_are_named_by_their_labels():
    deaths = rb.datasets.load("virginia_deaths")
    fixed = rb.replace_outliers(deaths, [("70-74", "urban men")] * 2)
    assert fixed.values.index.tolist() == [("70-74", "urban men")]
    assert (fixed.adjusted != deaths).to_numpy().sum() == 1
    long = deaths.stack().rename("y").reset_index()[::-1]
    other = rb.replace_outliers(long, [("70-74", "urban men")], formula="y ~ age + group")
    assert other.values.tolist() == approx(fixed.values.tolist())


def test_more_cells_than_equations_can_hold(monkeypatch):
    monkeypatch.setattr(replacement, "MOST_EQUATIONS", 1)
    fixed = rb.replace_outliers([[14, 2, 1, 2], [2, 0, 2, 2], [2, 1, 5, 0]], [(1, 1), (3, 3)])
    assert fixed.values.tolist() == approx([19 / 7, 5 / 7])


def test_long_decimals_get_no_fractions():
    assert rb.replace_outliers([[1 / 3, 2], [3, 5]], [(2, 2)]).exact is None


def test_a_choice_with_no_answer_does_not_stop_the_comparison():
    found = rb.compare_detectors(
        [[10, 12, 11], [14, 15, 17], [20, 23, 99]], [(1, 1), (1, 2), (1, 3)]
    )
    assert found.effects["picked"].isna().all()
    assert "every cell of row 1" in found.notes[0]
    assert found.tests.loc["median-polish", "F row"] == approx(63.365, abs=5e-4)
