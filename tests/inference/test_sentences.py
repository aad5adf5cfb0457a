"""What the findings say, about the scale too."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import robeda_nb as rb
from tests.references import OATS_MODEL, oats, poisons
from tests.results import FINDINGS
from tests.strategies import FORMULAS, seeds, unbalanced
from tests.trials import grid, noisy


def words(found):
    return " ".join(found.sentences)


def assert_sound(found):
    assert not re.search(
        r"exotic|inner|supplement|no effect|\bnan\b|\binf\b|  |\(\)", words(found), re.I
    )
    assert all(re.fullmatch(r"[A-Z0-9].*\.", each) for each in found.sentences)
    tables = [found.tests, found.suspects, *map(found.means, found.tests.index[:12])]
    assert not any(table.isna().any().any() for table in tables)


@pytest.mark.parametrize("name", FINDINGS)
def test_no_jargon_and_no_nan(name):
    assert_sound(FINDINGS[name]())


@settings(max_examples=25)
@given(seeds, st.sampled_from(FORMULAS))
def test_any_unbalanced_design_gets_sound_sentences(seed, formula):
    data = unbalanced(seed)
    assert_sound(rb.findings(data.assign(y=data["y"].abs()), f"y ~ {formula}"))


def test_one_group_far_from_the_others():
    data = grid(3, replicates=4).assign(
        y=np.tile([10, 10, 30], 4) + np.repeat([-1.5, -0.5, 0.5, 1.5], 3)
    )
    data["y"] += np.tile([0, 0.1, 0], 4)
    first = rb.findings(data.rename(columns={"a": "feed", "y": "gain"}), "gain ~ feed").sentences[0]
    # The standard deviation is 1.29 on 9 df, so a mean of 4 is good to 2.262 x 0.645.
    assert first == (
        "There is clear evidence that gain depends on feed (p < 0.001). The mean is highest for "
        "feed 2 (30.0; 95% interval 28.5 to 31.5) and lowest for feed 0 (10.0). The highest is "
        "clearly above all the others; the lowest is not shown to differ from feed 1."
    )


@pytest.mark.parametrize(
    ("factor", "levels", "rivals"),
    [
        ("feed", ["hay", "oats", "bran", "corn"], "feed bran or oats"),
        ("week", ["Week1", "Week2", "Week3", "Week4"], "Week3 or Week2"),
        ("pH", [4, 5, 6, 7], "pH = 6 or pH = 5"),
    ],
)
def test_a_list_of_levels_names_its_factor_once_where_that_reads_well(factor, levels, rivals):
    data = grid(4, replicates=4)
    data["y"] = np.tile([10, 10.1, 10.2, 30], 4) + np.repeat([-1.5, -0.5, 0.5, 1.5], 4)
    data[factor] = np.tile(levels, 4)
    first = rb.findings(data, f"y ~ {factor}").sentences[0]
    assert first.endswith(f"the lowest is not shown to differ from {rivals}.")


def test_a_clear_interaction_is_told_by_its_cells():
    data = noisy(grid(2, 3, replicates=4), a=5)
    data["y"] += 8 * data["a"] * (data["b"] == 2)
    found = rb.findings(data, "y ~ a*b")
    assert (found.tests["verdict"] == "clear").all()
    assert "the effect of a on y depends on b" in found.sentences[0]
    assert "highest for a = 1 with b = 2" in found.sentences[0]
    cells = data.groupby(["a", "b"])["y"].mean()
    gaps = cells[1] - cells[0]
    example = f"a = 1 is {gaps[2]:.2f} above a = 0 at b = 2, but {gaps.min():.2f} above"
    assert example in found.sentences[0]
    assert "a = 1 has the top mean throughout" in found.sentences[0]
    assert "y depends on a" not in words(found)


def test_a_factor_is_still_told_when_another_is_nested_in_it():
    data = noisy(grid(3, 2, replicates=4), a=5, b=4)
    found = rb.findings(data, "y ~ a/b")
    assert "y depends on a (p" in words(found)
    assert "y depends on b within a" in words(found)
    assert "move them into Error()" in found.notes[-1]


def test_no_evidence_comes_with_what_is_not_ruled_out():
    found = rb.findings(oats(), OATS_MODEL)
    # The means span 12.2, and Tukey's allowance is 3.877 x sqrt(601.3 / 24) = 19.4.
    assert "no evidence that y depends on V (p = 0.27)" in words(found)
    assert "does not rule out differences of up to 32 for V" in words(found)


def test_it_says_when_a_verdict_hangs_on_the_suspects():
    data = noisy(grid(4, 5), a=2)
    data.loc[0, "y"] = 500
    assert "with it left in, the evidence for a would be lost." in words(
        rb.findings(data, "y ~ a + b")
    )
    left_in = rb.findings(data, "y ~ a + b", set_aside=False)
    assert "with it set aside, the evidence for a would be clear." in words(left_in)
    data["y"] += 1e4 * data["a"]
    assert "no verdict hangs on that" in words(rb.findings(data, "y ~ a + b"))


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("ratings", "There are many ties: y takes only 3 different values."),
        ("exact", "The model fits exactly, so the data show no noise."),
        ("exact decimals", "any difference counts as clear"),
        ("constant", "Every value is 5: nothing varies."),
        ("one df", "No value can be checked"),
        ("no df", "Nothing can be tested"),
    ],
)
def test_degenerate_data_get_a_true_sentence(name, sentence):
    assert sentence in words(FINDINGS[name]())


def test_poisons_need_the_reciprocal():
    found = rb.findings(poisons(), "time ~ poison*treat")
    assert found.power == -1
    assert "fits 1/time clearly better" in found.sentences[0]
    assert "the spread is clearly unequal" in words(found)

    better = rb.findings(poisons(), "time ~ poison*treat", power=-1)
    rates = poisons().assign(rate=lambda data: 1 / data["time"])
    expected = rb.anova(rates, "rate ~ poison*treat").table["f"][:-1]
    assert better.tests["f"].tolist() == approx(expected.tolist())
    assert better.means("poison")["estimate"].tolist() == approx(
        (1 / rates.groupby("poison")["rate"].mean()).tolist()
    )
    assert (better.power, len(better.suspects)) == (-1, 0)
    assert "spread" not in words(better)


def test_the_scale_comes_before_the_suspects_that_it_explains():
    data = noisy(grid(5, 4, replicates=4), a=5, b=3)
    data["y"] = np.exp((data["y"] - 50) / 5)
    found = rb.findings(data, "y ~ a*b")
    assert found.power == 0
    assert len(found.suspects)
    assert found.sentences[0].startswith("The scale matters")
    assert "may well be right" in found.sentences[1]
    assert "looks wrong" not in words(found)


def test_a_slip_on_the_wrong_scale_is_still_named():
    data = poisons()
    data.loc[20, "time"] /= 100
    found = rb.findings(data, "time ~ poison*treat", power=-1)
    assert found.suspects.index.tolist() == [20]
    assert found.suspects.loc[20, "expected"] == approx(1 / (1 / data["time"][21:24]).mean())


@settings(max_examples=20)
@given(seeds, st.sampled_from([3, 10, 100, 0.01]))
def test_one_outlier_does_not_prompt_a_power(seed, factor):
    data = noisy(grid(4, 5), 1, a=20, b=10)
    data.loc[seed % 20, "y"] *= factor
    assert rb.findings(data, "y ~ a + b").power == 1


def test_counts_with_zeros_can_take_a_power():
    data = grid(4, 3, replicates=6)
    data["y"] = np.random.default_rng(0).poisson(0.5 * 3.0 ** data["a"] * 2.0 ** data["b"])
    found = rb.findings(data, "y ~ a + b")
    assert found.power in (0, 0.5)
    assert "(y + 0.5)" in found.sentences[0]


def test_negative_values_refuse_a_power():
    with pytest.raises(rb.InputError, match="row 2, column 1 holds -3"):
        rb.findings([[1, 2], [-3, 5]], power=0)


def test_unequal_spreads_are_named():
    data = noisy(grid(4, replicates=12))
    data["y"] = (data["y"] - 50) * np.where(data["a"] == 2, 6, 1)
    assert re.search(
        r"spread is clearly unequal, about \S+ times as wide for a = 2",
        words(rb.findings(data, "y ~ a")),
    )


def test_a_model_that_misses_an_interaction_is_told_so():
    data = noisy(grid(2, 2, replicates=3))
    data["y"] += 10 * (data["a"] == data["b"])
    assert "the model misses something" in words(rb.findings(data, "y ~ a + b"))
    assert "misses" not in words(rb.findings(data, "y ~ a*b"))


def test_many_moderate_outliers_get_a_caution(gold):
    found = rb.findings(gold, "hardness ~ dentist*method*gold")
    assert found.suspects.empty
    assert "would set aside 19 values" in found.sentences[-1]  # Seheult and Tukey's 13 and 6
    assert "not a test" in found.sentences[-1]


def test_typos_that_are_set_aside_do_not_count_as_spread():
    data = noisy(grid(3, replicates=10))
    data.loc[[0, 3, 6], "y"] = -999
    found = rb.findings(data, "y ~ a")
    assert len(found.suspects) == 3
    assert "spread" not in words(found)


def test_a_single_degree_of_freedom_is_called_little():
    assert "very little (1 degree of freedom)" in words(FINDINGS["one df"]())
