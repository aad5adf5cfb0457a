"""Juan and Peña (1992): Tables I and III, the four examples, and the simulations."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import robeda_nb as rb

TABLE_III = {
    "drill_advance": [6, 25, -1, 50, 0, -2, 0, 14, 3, -1, 2, 4, 2, -1, 2],  # X14 is misprinted +
    "tensile_strength": [13, -15, 30, 15, 40, -3, 37, 40, -5, 42, 13, 13, -37, 215, 310],
    "shrinkage": [-60, -40, -60, 460, 90, -20, -30, -120, 70, 10, 30, -550, 380, 10, -60],
    "isatin_yield": [-19, -2, 0, -8, 3, -7, 15, 27, -16, -25, -10, -3, -1, 12, 2],
}
EXAMPLES = {
    "drill_advance": (
        0.01875,
        [2, 4, 8],
        (0.028125, 0.0723, 0.1468),
        {1: 0.24, 2: 1, 4: 1, 8: 0.983},
    ),
    "tensile_strength": (0.15, [14, 15], (0.225, 0.5784, 1.1742), {14: 1, 15: 1}),
    "shrinkage": (0.5, [4, 12, 13], (0.75, 1.9279, 3.914), {8: 0.28, 13: 0.999}),
    "isatin_yield": (0.06625, [], (0.114375, 0.294, 0.5969), {8: 0.353, 10: 0.284}),
}


def effects_on(response):
    formula = f"{response} ~ " + " + ".join(f"X{i}" for i in range(1, 16))
    return rb.effects(rb.datasets.load("box_meyer"), formula)


def test_table_i():
    found = [rb.screen([1, 2, 3], w=w).a_w for w in np.arange(2.5, 7, 0.5)]
    printed = [0.5424, 0.6285, 0.6578, 0.6686, 0.6725, 0.6739, 0.6743, 0.6744, 0.6745]
    assert found == approx(printed, abs=1e-4)


@pytest.mark.parametrize("w", [2.001, 2.1, 3.3, 50])
def test_a_w_solves_equation_6(w):
    t = rb.screen([1, 2, 3], w=w).a_w
    assert t > 0.01
    assert stats.norm.cdf(t) == approx(stats.norm.cdf(w * t) / 2 + 0.25, abs=1e-12)


@pytest.mark.parametrize("response", TABLE_III)
def test_table_iii(response):
    assert (100 * effects_on(response)).tolist() == approx(TABLE_III[response], abs=0.5001)


@pytest.mark.parametrize("response", EXAMPLES)
def test_examples(response):
    imad0, active, lenth, posteriors = EXAMPLES[response]
    effects, active = effects_on(response), [f"X{i}" for i in active]
    found = rb.screen(effects)
    assert found.passes["median"].iloc[-1] == approx(imad0)
    assert found.scale == approx(imad0 / 0.6578, rel=1e-4)
    by_lenth, by_bayes = rb.screen(effects, "lenth"), rb.screen(effects, "box-meyer")
    assert (by_lenth.scale, by_lenth.me, by_lenth.sme) == approx(lenth, abs=5.1e-5)
    posterior = by_bayes.table["posterior"]
    assert {i: posterior[f"X{i}"] for i in posteriors} == approx(posteriors, abs=5.1e-4)
    assert found.active == by_lenth.active == by_bayes.active == active


@pytest.mark.parametrize(("count", "z"), [(7, 2.68), (15, 2.93), (31, 3.15)])
def test_section_4_3(count, z):
    found = rb.screen(np.arange(1, count + 1))
    assert found.margin / found.scale == approx(z, abs=0.005)


def test_figures_1_to_4():
    study = rb.simulate_scales(15, samples=40_000, seed=1)
    bias, mse = study.bias, study.mse
    assert bias.loc[0.25, "imad0"] == approx(0.088, abs=0.012)
    assert bias.loc[0.25, "mad0"] == approx(0.45, abs=0.02)
    assert bias.loc[0.3, "fourth-spread"] == approx(0.71, abs=0.03)
    assert (bias["imad0"] < bias["pse"]).iloc[1:].all()
    assert mse.loc[0, "pse"] < mse.loc[0, "imad0"]
    assert mse.loc[0.3, "pse"] > mse.loc[0.3, "imad0"]
    assert mse.loc[0.05, "residual"] < mse.loc[0.05, "imad0"]
    assert study.bias_by_w.iloc[:, 3:].idxmin().between(3, 4).all()


def test_appendix_limits():
    limits = rb.simulate_scales(k=5).limits
    assert limits.loc[0.3, ["pse", "imad0"]].tolist() == approx([1.154, 1.092], abs=5e-4)
    assert limits.loc[0, ["imad0", "mad0"]].tolist() == approx([1, 1])
