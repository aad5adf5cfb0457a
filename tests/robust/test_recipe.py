from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import robeda_nb as rb
from robeda_nb.robust.cutoffs import bundled
from tests.conftest import GOLD_MODEL
from tests.strategies import FORMULAS, seeds, tables, unbalanced


def replicated(count, seed=0):
    data = pd.DataFrame(product(range(3), range(4), range(count)), columns=["a", "b", "run"])
    return data.assign(y=np.random.default_rng(seed).normal(20 + data["a"] * 3).round(2))


@given(seeds, st.sampled_from(FORMULAS), st.floats(0, 1), st.booleans())
def test_any_design_adds_up_through_every_stage(seed, formula, winsorize, trim):
    data, formula = unbalanced(seed), f"y ~ {formula}"
    result = rb.robust_anova(data, formula, winsorize=winsorize, trim=trim)
    np.testing.assert_allclose(result.additive.recompose(), data["y"], atol=1e-8)
    assert result.table["standard_ms"].tolist() == approx(
        rb.anova(data, formula).table["ms"].tolist()
    )
    if not trim:
        tamed = data.assign(y=result.replaced.recompose())
        assert result.table["inner_ms"].tolist() == approx(
            rb.anova(tamed, formula).table["ms"].tolist()
        )
    down = result.downsweep("standard")
    assert down.table["df"].sum() == data["y"].count()
    assert (down.table["df"] * down.table["ms"]).sum() == approx((data["y"] ** 2).sum())
    np.testing.assert_allclose(down.result.recompose(), data["y"], atol=1e-8)


@given(tables())
def test_with_nothing_flagged_it_is_the_classical_analysis(table):
    found = rb.robust_anova(table, cutoff=1e15).table
    assert found["inner_ms"].tolist() == approx(rb.anova(table).table["ms"].tolist(), abs=1e-9)


@pytest.mark.parametrize("method", ["seheult-tukey", "sarmad"])
@pytest.mark.parametrize("unit", [1e-9, 0.1, 1e9])
def test_units_change_no_flag(gold, method, unit):
    plain = rb.robust_anova(gold, GOLD_MODEL, method=method)
    scaled = rb.robust_anova(
        gold.assign(hardness=gold["hardness"] * unit), GOLD_MODEL, method=method
    )
    assert sorted(scaled.exotics.index) == sorted(plain.exotics.index)


def test_rounding_dust_is_not_exotic():
    assert (
        rb.robust_anova(np.add.outer([0.1, 0.7, 1.3, 2], [1e6 + 0.2, 1e6, 1e6 + 0.9]))
        .flags["residuals"]
        .exotic.empty
    )


@pytest.mark.parametrize(
    ("data", "formula", "method"),
    [
        (replicated(1), "y ~ a + b", "seheult-tukey"),
        (replicated(2), "y ~ a*b", "sarmad"),
        (replicated(3), "y ~ a*b", "seheult-tukey"),
        (replicated(3), "y ~ a + b", "sarmad"),
        (replicated(4)[1:], "y ~ a*b", "sarmad"),
        (replicated(1)[1:], "y ~ a + b", "sarmad"),
    ],
)
def test_auto(data, formula, method):
    assert rb.robust_anova(data, formula).method == method
    if method == "sarmad":
        with pytest.raises(rb.InputError, match='Use method="sarmad"'):
            rb.robust_anova(data, formula, method="seheult-tukey")


@pytest.mark.parametrize("replicates", ["pooled", "by-cell"])
def test_section_8_by_hand(replicates):
    data = replicated(5)
    data.loc[7, "y"] += 30
    result = rb.robust_anova(data, "y ~ a*b", replicates=replicates)
    cells = data["y"].to_numpy().reshape(12, 5)
    medians = np.median(cells, axis=1, keepdims=True)
    residuals = cells - medians
    for part in [residuals.reshape(-1)] if replicates == "pooled" else residuals:
        new = rb.flag(part, df=len(part) * 4 // 5).replace(0.5)["replacement"]
        part[new.index - 1] = new
    summaries = (medians[:, 0] + residuals.mean(axis=1)).reshape(3, 4)
    above = 5 * rb.robust_anova(summaries).table["inner_ms"]
    assert result.table["inner_ms"].tolist() == approx(
        [*above, residuals.var(axis=1, ddof=1).mean()]
    )
    assert result.flags["residuals"].exotic.index[0] == (0, 1, 3)
    assert result.cells.loc[(0, 1)].tolist() == approx([medians[1, 0], 5, 1])
    assert result.additive.recompose().tolist() == approx(data["y"].tolist())


def test_a_cutoff_for_each_term(gold):
    result = rb.robust_anova(gold, GOLD_MODEL, cutoff={"method:dentist": 2.7, "residuals": 99})
    assert [len(flags.exotic) for flags in result.flags.values()] == [1, 1, 1, 1, 0, 1, 0]


@pytest.mark.parametrize("rule", ["z", "modified-z", "fences"])
def test_a_choice_of_rule(gold, gold_result, rule):
    found = rb.robust_anova(gold, GOLD_MODEL, rule=rule).flags["residuals"].exotic
    expected = rb.flag_sample(gold_result.sweep.result["residuals"], rule).exotic
    assert len(found) > 0
    assert found.to_dict() == expected.to_dict()


def test_two_level_factors_get_a_warning():
    runs = pd.DataFrame(product([0, 1], repeat=3), columns=list("ABC")).assign(
        y=[10, 21, 12, 26, 11, 20, 15, 24]
    )
    assert any("rb.screen" in note for note in rb.robust_anova(runs, "y ~ A*B*C").notes)
    assert any(
        "weak for two-level factors (row)" in n
        for n in rb.robust_anova([[1, 2, 4], [3, 5, 6]]).notes
    )
    saturated = rb.robust_anova(runs.assign(D=runs[list("ABC")].sum(axis=1) % 2), "y ~ A*B*C*D")
    assert saturated.table["df"].tolist() == [1] * 7 + [0]
    assert saturated.downsweep().table["df"].sum() == 8


def test_a_term_with_no_interaction_is_compared_with_the_residuals():
    steps = rb.robust_anova(replicated(3), "y ~ a*b + run").downsweep().steps
    candidates = {step.term: list(step.candidates) for step in steps}
    assert candidates == {
        "common": ["a", "b", "run"],
        "a": ["a:b"],
        "b": ["a:b"],
        "run": ["residuals"],
        "a:b": ["residuals"],
    }


def test_pooled_subtables(gold_result):
    inner, pooled = gold_result.inner, gold_result.downsweep().result
    expected = inner.table("dentist:gold") + np.add.outer(
        inner["dentist"].values, inner["gold"].values
    )
    np.testing.assert_allclose(pooled.table("dentist:gold"), expected)
    assert not pooled["dentist"].any()


def test_optimal_cutoffs_say_where_they_came_from(gold):
    table = rb.robust_anova(gold, GOLD_MODEL, cutoff="optimal").cutoffs
    assert table.loc["dentist:method", "cutoff"] == approx(1.8736, abs=0.08)  # Sarmad's 3 x 5
    assert "a 3 x 5 table" in table.loc["dentist:method", "source"]
    assert table.loc[["method", "dentist:method:gold"], "cutoff"].tolist() == [1.5, 1.5]
    assert "no stable optimum for a sample of 3" in table.loc["method", "source"]
    large = rb.robust_anova(
        np.random.default_rng(0).normal(size=(15, 40)), cutoff="optimal"
    ).cutoffs
    assert "a 11 x 12 table" in large.loc["residuals", "source"]
    assert "nearest to a 15 x 40 table" in large.loc["residuals", "source"]


def test_the_bundled_table_is_what_its_command_makes():
    row = bundled().loc[3, 3]
    study = rb.simulate_cutoff(shape=(3, 3), samples=int(row["samples"]))
    assert (study.cutoff, *study.interval) == approx(
        tuple(row[["cutoff", "low", "high"]]), abs=1e-3
    )
