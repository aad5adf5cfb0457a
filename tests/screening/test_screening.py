from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from pytest import approx
from scipy import stats

import robeda_nb as rb
from robeda_nb.screening.options import METHODS
from tests.strategies import seeds

Y = [10, 21, 12, 26, 11, 20, 15, 24]
EFFECTS = [1, 1, 1.5, 2, 3, 7.5, 20]


def cube(low=-1, high=1):
    runs = pd.DataFrame(
        [levels[::-1] for levels in product([low, high], repeat=3)], columns=list("ABC")
    )
    return runs.assign(y=Y)


def plackett_burman():
    first = [1, 1, -1, 1, 1, 1, -1, -1, -1, 1, -1]
    runs = pd.DataFrame(
        [np.roll(first, i) for i in range(11)] + [[-1] * 11], columns=list("ABCDEFGHJKL")
    )
    return runs.assign(y=50 + 4 * runs["B"] - runs["L"])


@pytest.mark.parametrize(
    "levels",
    [
        (-1, 1),
        (0, 1),
        ("-", "+"),
        ("−", "+"),
        ("low", "High"),
        (80, 120),
        ("80 rpm", "120 rpm"),
        (False, True),
        ("low temp", "High (20)"),
        ("-1", "+1"),
    ],
)
def test_any_coding_in_any_order(levels):
    effects = rb.effects(cube(*levels)[::-1], "y ~ A*B*C")
    assert effects.to_dict() == {
        "A": 10.75,
        "B": 3.75,
        "C": 0.25,
        "A:B": 0.75,
        "A:C": -1.75,
        "B:C": 0.25,
        "A:B:C": -0.75,
    }
    assert effects.attrs["high"] == dict.fromkeys("ABC", levels[1])
    assert f"high is {levels[1]}" in repr(effects)


def test_the_high_level_can_be_given():
    assert rb.effects(cube("old", "new"), "y ~ A")["A"] == -10.75
    assert rb.effects(cube("old", "new"), "y ~ A", high={"A": "new"})["A"] == 10.75


@pytest.mark.parametrize("levels", [("900 g", "1.2 kg"), ("800", "1,200"), ("30 min", "2 h")])
def test_levels_in_different_units_are_not_guessed(levels):
    runs = cube(*levels)
    with pytest.raises(rb.InputError, match="Which level.*high="):
        rb.effects(runs, "y ~ A")
    runs["A"] = pd.Categorical(runs["A"], levels, ordered=True)
    assert rb.effects(runs, "y ~ A")["A"] == 10.75


def test_lenth():
    found = rb.screen(rb.effects(cube(), "y ~ A*B*C"), "lenth")
    assert (found.scale, found.me, found.sme) == approx((1.125, 4.2346, 10.1343), abs=5e-5)
    assert found.active == ["A"]
    assert found.table.loc["A", "p"] == approx(2 * stats.t.sf(10.75 / 1.125, 7 / 3))
    assert rb.screen(EFFECTS, "lenth").scale == 2.25


def test_simulated_critical_values():
    found = rb.screen(np.arange(1, 16), "lenth", critical="simulated")
    assert (found.me / found.scale, found.sme / found.scale) == approx((2.16, 4.23), rel=0.015)
    assert ((found.table["p"] < 0.05) == found.table["active"]).all()


def test_the_other_scales_by_hand():
    scores = stats.halfnorm.ppf((np.arange(1, 6) - 0.375) / 7.25)
    weights = np.array([3.25, 3.25, 2.5, 1.5, 0.5])
    expected = {
        "dong": np.sqrt(np.mean(np.square(EFFECTS[:6]))),
        "daniel": 3,
        "zahn": scores @ EFFECTS[:5] / (scores @ scores),
        "weighted-zahn": weights * scores @ EFFECTS[:5] / (weights * scores @ scores),
    }
    assert {method: rb.screen(EFFECTS, method).scale for method in expected} == approx(expected)
    expected = {
        "mad": 1 / 0.67449,
        "mad0": 2 / 0.67449,
        "fourth-spread": 4 / 1.34898,
        "residual": 3.45**0.5,
    }
    assert {scale: rb.screen(EFFECTS, scale=scale).scale for scale in expected} == approx(
        expected, rel=1e-5
    )
    assert rb.screen(EFFECTS).passes.to_numpy().tolist() == [[7, 2, 7], [5, 1.5, 5.25]]


@pytest.mark.parametrize(("alpha", "k"), [(0.2, 10), (0.05, 2), (0.45, 50)])
@pytest.mark.parametrize("count", [3, 15])
def test_the_integral_agrees_with_every_set(alpha, k, count):
    effects = np.random.default_rng(count).standard_t(1.5, count)
    sets = np.array(list(product([0, 1], repeat=count)))
    share = sets @ effects**2 / (effects @ effects)
    weights = (alpha / ((1 - alpha) * k)) ** sets.sum(axis=1) * (1 - (1 - 1 / k**2) * share) ** (
        -count / 2
    )
    posterior = rb.screen(effects, "box-meyer", alpha=alpha, k=k).table["posterior"]
    assert posterior.tolist() == approx(weights @ sets / weights.sum(), abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_plain_effects_among_127(method):
    effects = np.random.default_rng(5).uniform(-1.5, 1.5, 127)
    effects[[3, 40]] = 30, -25
    assert rb.screen(effects * 1e-9, method).active == [4, 41]


@pytest.mark.parametrize("method", METHODS)
def test_no_noise_estimate(method):
    exact = cube().assign(y=lambda runs: 0.1 + 0.7 * runs["A"] + 0.3 * runs["B"])
    for effects in (
        [10, 4, 0, 0, 0, 0, 0],
        [10, 4, 1e-16, 0, -3e-15, 2e-16, 0],
        [0] * 7,
        rb.effects(exact, "y ~ A*B*C"),
    ):
        found = rb.screen(effects, method)
        assert (found.active, found.scale) == ([], 0)
        assert "no noise estimate" in found.notes[0]
        assert not found.table.isna().any(axis=None)


def test_aliases_of_a_fraction():
    runs = cube().assign(D=lambda runs: -runs["A"] * runs["B"] * runs["C"])
    effects = rb.effects(runs, "y ~ A*B*C*D")
    assert (len(effects), effects["D"]) == (7, 0.75)
    aliases = effects.attrs["aliases"]
    assert (aliases["common"], aliases["D"], aliases["A:B"]) == (["-A:B:C:D"], ["-A:B:C"], ["-C:D"])
    assert rb.screen(effects).table.loc["A", "aliases"] == "-B:C:D"
    assert rb.yates(runs, "y ~ A*B*C*D").effects["A:B:C"] == -0.75


def test_plackett_burman():
    runs = plackett_burman()
    formula = "y ~ " + " + ".join(runs.columns[:-1])
    effects = rb.effects(runs, formula)
    assert effects[effects != 0].to_dict() == {"B": 8, "L": -2}
    with pytest.raises(rb.InputError, match="partly aliased.*main effects alone"):
        rb.effects(runs, "y ~ A*B + C")
    with pytest.raises(rb.InputError, match="regular fraction"):
        rb.yates(runs, formula)


@pytest.mark.parametrize(
    ("runs", "message"),
    [
        (
            cube().assign(y=[*Y[:3], None, *Y[4:]]),
            r"run 4 \(row 3: A 1, B 1 and C -1\).*fill in 23",
        ),
        (cube().drop(3), "the run at A 1, B 1 and C -1 seems to be missing.*rb.anova"),
        (cube().iloc[[*range(8), 3]], "occurs once more"),
        (cube().assign(A=[-1, 1, 0, 1] * 2), '"A" must have two levels'),
    ],
)
def test_a_broken_design_names_a_way_on(runs, message):
    with pytest.raises(rb.InputError, match=message):
        rb.effects(runs, "y ~ A*B*C")


@given(seeds)
def test_yates_forward_and_back(seed):
    runs = cube().assign(y=np.random.default_rng(seed).normal(size=8))
    worked = rb.yates(runs.sample(frac=1, random_state=seed), "y ~ A*B*C")
    for term, effect in worked.effects.items():
        signs = runs[term.split(":")].prod(axis=1)
        assert effect == approx(runs["y"][signs > 0].mean() - runs["y"][signs < 0].mean())
    assert worked.reverse().responses.tolist() == approx(runs["y"].tolist())
    fitted = runs.groupby("A")["y"].transform("mean")
    assert worked.reverse(["A"]).responses.tolist() == approx(fitted.tolist())


def test_yates_columns():
    assert rb.yates(Y).table["pass 1"].tolist() == [31, 38, 31, 39, 11, 14, 9, 9]


@pytest.mark.parametrize("formula", ["y ~ A + B + C", "y ~ A*B*C"])
def test_results_offer_the_aliases_and_high_levels_too(formula):
    runs = pd.DataFrame({"A": ["low", "high"] * 2, "B": [10, 10, 20, 20], "C": [-1, 1, 1, -1]})
    runs["y"] = [3, 8, 4, 20]  # C is minus A times B
    effects, working = rb.effects(runs, formula), rb.yates(runs, formula)
    found = rb.screen(effects).by("lenth")
    assert found.high == working.high == effects.attrs["high"] == {"A": "high", "B": 20, "C": 1}
    assert found.aliases == effects.attrs["aliases"] == found.effects.attrs["aliases"]
    assert (found.aliases["C"], working.aliases["A:B"]) == (["-A:B"], ["-C"])
    assert working.reverse().aliases["A"] == ["-B:C"]
    found.aliases["C"].clear()
    assert found.aliases["C"]
    assert rb.screen([1, 2, 9]).aliases == rb.screen([1, 2, 9]).high == {}
