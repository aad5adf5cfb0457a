"""The lessons' answers, worked out again from the definitions with numpy and scipy alone."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import robeda_nb as rb
from robeda_nb.course.questions import bank
from tests.lessons.by_hand import (
    cells_where,
    fitted_without,
    flagged,
    half_normal,
    interaction_square,
    lenth_margin,
    polished,
    pse,
    working_value,
    worst_scores,
)
from tests.lessons.test_lessons import prose

PRACTICE = [[7, 4, 9], [10, 9, 15], [30, 12, 16]]
SAMPLE = [14, 17, 20, 21, 25, 38]
EFFECTS = [6, -40, 3, 1, -10, 24, -4]
DARWIN = [49, -67, 8, 16, 6, 23, 28, 41, 14, 29, 56, 24, 75, 60, -48]
SLEEP = [1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4]
PLANT = rb.datasets.load("pilot_plant")["product"]
BAKES = rb.datasets.load("bakes")


def table_of(name):
    return np.array(bank.arguments_of(name)["table"], dtype=float)


NUMBERS = {
    "start-median": np.median([7, 30, 11]),
    "start-left": 7 - np.median([7, 30, 11]),
    "polish-rows": polished(PRACTICE, 1)[2, 0],
    "polish-corner": polished(PRACTICE, 2)[-1, -1],
    "polish-end": polished(PRACTICE)[-1, -1],
    "polish-fibian": min([5, 9], key=lambda middle: abs(middle - 8)),
    "noise-ruler": abs(475 - 500) / 10,
    "noise-lookup": working_value(2, 6),
    "noise-expect": 20 * working_value(1, 8),
    "robust-rebuild": 70 - 24 + 8 / 2,
    "screen-signs": np.dot([5, 9, 11, 3], np.kron([-1, 1], [-1, 1])) / 2,
    "sample-size": half_normal(SAMPLE)[0][0],
    "sample-working": working_value(1, 5),
    "sample-scale": half_normal(SAMPLE)[1],
    "sample-ratio": half_normal(SAMPLE)[2][0],
    "sample-formula": working_value(1, 13),
    "squares-mean": 5 * np.var([-2, -1, 3], ddof=1),
    "squares-process": 5 * rb.datasets.load("penicillin").mean().var(),
    "squares-error": 60 / (15 - 1 - 2 - 4),
    "real-reach": 2 * np.sqrt(100 / 4),
    "squares-pool": np.average([30, 20], weights=[2, 8]),
    "three-interaction": fitted_without(table_of("three-interaction"), 2, 2),
    "three-scale": half_normal([0, 6, -3, 30, -9])[2][0],
    "three-count": flagged([0, 208, -146, 48, -30, 27, -19, 11, -9]),
    "three-sizes": (2 - 1) * (3 - 1),
    "robust-softest": 245 + (0 + 65) + (-48 / 2 + 146) + (-89 / 2 + 304),
    "three-sum": np.median([1, 2, 0]),
    "three-down": -4 - np.median([2, -4, 3]),
    "three-fiber": 2 - np.median([8, 9, 2]),
    "three-bo": polished(BAKES.pivot_table("mark", "cook", "oven", "median", sort=False))[1, 1],
    "robust-first": np.average([20, 12], weights=[2, 6]),
    "scale-comparison": polished(table_of("scale-corners"))[0, 2],
    "robust-replace": min([-10, -3, 0, 8, 24]) / 2,
    "replace-totals": table_of("replace-totals").sum() - 50,
    "replace-value": fitted_without(table_of("replace-totals"), 3, 3),
    "replace-df": 29 - (1 + 5 + 4),
    "replace-barley": fitted_without(rb.datasets.load("barley"), 4, 4),
    "eye-score": len(set("ABC") ^ set("ADE")),
    "real-coins": stats.binomtest(6, 6).pvalue,
    "real-score": max(abs(74 - 50) / 12, abs(11 - 20) / 1.5),
    "real-enough": round(4948 + 5.4 * 271),
    "robust-square": np.square(np.repeat([2, -1, -1, -2, 1, 1], 3)).sum() / (1 * 2),
    "robust-two-in": np.average([70, 30, 40], weights=[2, 2, 4]),
    "robust-on-top": 781 - (42 + 68 + 204),
    "robust-reach": 2 * max(7068, 2253),  # Seheult and Tukey's inner mean squares
    "real-rate": 100 * 5 / 20,
    "blocks-fair": fitted_without(table_of("blocks-fair"), 3, 2),
    "scale-fill": np.exp(fitted_without(np.log(table_of("scale-fill")), 2, 2)),
    "blocks-square": len(rb.datasets.load("orchard_sprays")),
    "screen-effect": np.mean([10, 18]) - np.mean([4, 8]),
    "screen-pair": np.dot(PLANT, np.kron([-1, 1], [-1, 1, -1, 1])) / 4,
    "blocks-average": np.mean([63, fitted_without(table_of("blocks-fair"), 3, 2)]),
    "robust-source": 2 * round(interaction_square(rb.datasets.load("guinea_pigs"))),
    "screen-first": 1.5 * np.median(np.abs(EFFECTS)),
    "screen-pse": pse(EFFECTS),
    "screen-margin": lenth_margin(EFFECTS),
    "cutoff-badness": np.mean([8, -1, 0, 1, 2]) ** 2 / np.mean([-1, 0, 1, 2]) ** 2,
    "squares-residual": 30 - 24 - 19 + 20,
    "robust-tamed": 2 * np.var([50 + 48, 96, 100, 105, 106], ddof=1),
    "scale-times": round(400 * 10**0.3, -1),
    "blocks-filled": np.mean([73, 74, fitted_without(table_of("blocks-swap"), 3, 1), 71]),
    "scale-log": np.log10(100 * 10),
    "cutoff-matters": flagged(SLEEP),
    "own-suspect": fitted_without(rb.datasets.load("barley_1932"), 6, 4),
}


@pytest.mark.parametrize("name", NUMBERS)
def test_a_number(name):
    entry = bank.entries()[name]
    assert entry["answer"] == pytest.approx(
        NUMBERS[name], abs=min(entry.get("within", 1e-9), 0.051)
    )


def test_no_number_goes_unchecked():
    numeric = {name for name, entry in bank.entries().items() if np.isreal(entry["answer"]) is True}
    assert numeric - set(NUMBERS) == {"real-noise"}
    study = rb.simulate_noise((4, 6), tables=100, seed=5)
    terms = [
        set(rb.robust_anova(design).exotics.index.get_level_values(0)) for design in study.designs
    ]
    question = bank.entries()["real-noise"]
    assert sum(bool(each & {"row", "column"}) for each in terms) / 100 * 25 == pytest.approx(
        question["answer"]
    )
    cells = sum("residuals" in each for each in terms)
    assert bank.entries()["real-innocent"]["solution"].startswith(f"It is {cells},")


def test_the_price_of_caution_is_as_the_lesson_says():
    """Small outliers are missed more often, and gross ones are not."""
    for size, wanted in ((4, [0.4, 0.2]), (10, [1, 1])):
        rates = rb.simulate_detectors((4, 6), outliers=1, size=size, tables=200, calibrated=True)
        hits = rates.loc[["half-normal", "calibrated"], "hit_rate"]
        assert hits.tolist() == pytest.approx(wanted, abs=0.055)


def test_a_third_of_noise_tables_like_the_tomatoes_get_a_solid_diamond():
    has_far = []
    for table in np.random.default_rng(0).normal(size=(200, 5, 5, 4)):
        result = rb.robust_anova(table)
        error, sizes = result.downsweep().table["ms"].iloc[-1], []
        for line, flags in result.flags.by_line.items():
            band = 2 * np.sqrt(error * flags.df / table.size)
            sizes += list(np.abs(result.additive.entries[line.position][flags.positions]) / band)
        has_far.append(max(sizes, default=0) > 2)
    assert np.mean(has_far) == pytest.approx(1 / 3, abs=0.04)


def test_the_predictions_about_noise():
    def answer(name):
        return bank.entries()[name]["answer"]

    scores = stats.zscore(np.random.default_rng(0).normal(size=(20_000, 20)), axis=1, ddof=1)
    assert round((np.abs(scores).max(axis=1) >= 2.2).mean(), 1) == 0.4
    assert answer("noise-light") == "In 40 out of 100"
    assert answer("squares-luck") == f"About 1 time in {1 / stats.f.sf(2, 3, 12):.0f}"
    assert answer("real-guess") == f"{stats.f.sf(1.24, 3, 12):.1f}"


def test_the_cells():
    def answer(name):
        return bank.entries()[name]["answer"]

    def residuals(name):
        return polished(table_of(name))[:-1, :-1]

    assert cells_where(np.abs(residuals("start-which")) > 4) == [[1, 3]]
    assert answer("start-which") == [["55-59", "urban women"]]
    assert cells_where(residuals("polish-misfit") < -6) == [[1, 3]]
    assert answer("polish-misfit") == [["50-54", "urban men"]]
    teeth = rb.datasets.load("teeth")
    assert answer("three-teeth") == teeth.columns[np.abs(polished(teeth)[0, :-1]).argmax()]
    assert cells_where(residuals("eye-trap") != 0) == answer("eye-trap")
    assert cells_where(residuals("scale-corners") > 0) == answer("scale-corners")


def test_the_predictions_that_rest_on_a_calculation():
    def answer(name):
        return bank.entries()[name]["answer"]

    assert (flagged(DARWIN), answer("sample-darwin")) == (2, ["−67", "−48"])
    assert (np.abs(stats.zscore(DARWIN, ddof=1)).max() < 3, answer("sample-z")) == (True, "None")

    yields = rb.datasets.load("penicillin").to_numpy()
    blend, process = 4 * yields.mean(1).var(ddof=1), 5 * yields.mean(0).var(ddof=1)
    noise = (19 * yields.var(ddof=1) - 4 * blend - 3 * process) / 12
    assert process < 2 * noise <= blend
    assert answer("squares-penicillin") == "Only blend"

    barley = rb.datasets.load("barley")
    error = (barley - barley.mean()).sub((barley - barley.mean()).mean(axis=1), axis=0)
    least = stats.studentized_range.ppf(0.95, 5, 20) * np.sqrt((error**2).sum().sum() / 20 / 6)
    leads = barley["Trebi"].mean() - barley.mean().drop("Trebi")
    assert answer("real-letters") == f"All but {', '.join(leads.index[leads < least])}"

    runs = rb.datasets.load("box_meyer")
    effects = runs.filter(like="X").T @ runs["drill_advance"] / 8
    factors = {"X1": "load", "X2": "flow", "X4": "speed", "X8": "mud"}
    active = effects.index[effects.abs() > lenth_margin(effects)]
    assert list(active.map(factors)) == answer("screen-drill")


def test_the_tables_made_for_the_lessons_agree_with_their_sources():
    rice = rb.datasets.load("rice").pivot_table("grain", "replicate", "treatment")
    assert np.array_equal(rb.datasets.load("rice_fields"), rice)
    medians = BAKES.pivot_table("mark", "cook", "oven", "median", sort=False)
    assert np.array_equal(rb.datasets.load("bake_medians"), medians)
    times = rb.datasets.load("catalysts").pivot_table("time", "block", "catalyst")
    assert np.array_equal(table_of("blocks-swap"), times, equal_nan=True)
    by_hand = rb.datasets.load("dental_gold")["hardness"].to_numpy().reshape(5, 3, 8)[:, 2]
    assert np.array_equal(table_of("three-gold"), by_hand)
    is_slip = rb.datasets.load("barley_slip") != rb.datasets.load("barley_1932")
    assert cells_where(is_slip.to_numpy()) == [[6, 4]]


def test_the_rices_score_and_how_many_noise_tables_reach_it():
    rice = rb.datasets.load("rice_fields").to_numpy()
    (score,) = worst_scores(rice[None])
    assert (round(fitted_without(rice, 2, 2)), round(score, 1)) == (4948, 3.7)
    designs = rb.simulate_noise((4, 6), tables=100, seed=5).designs
    reached = np.sum(worst_scores(np.array([d.values.reshape(4, 6) for d in designs])) >= score)
    assert bank.entries()["real-worst"]["solution"].startswith(f"It is {reached}.")


def test_wild_noise_gives_suspects_more_often():
    tables = np.random.default_rng(0).standard_t(3, (40, 4, 6))
    assert np.mean([len(rb.findings(table).suspects) > 0 for table in tables]) > 0.1


def test_only_the_fences_accuse_a_barley_yield():
    barley = rb.datasets.load("barley")
    residuals = polished(barley)[:-1, :-1]
    highest = np.unravel_index(barley.to_numpy().argmax(), barley.shape)
    assert [residuals[highest], residuals[3, 3]] == pytest.approx([30, 30], abs=5)
    assert "residuals" not in rb.robust_anova(barley).exotics.index


@pytest.mark.parametrize(
    ("term", "sizes"),
    [("dentist", [57, 20, 10, 1]), ("dentist:method", [208, 146, 48, 30, 27, 19, 11, 9])],
)
def test_lesson_10s_view_has_the_ratios_that_were_worked_by_hand(term, sizes):
    scales = sizes / working_value(np.arange(1, len(sizes) + 1), len(sizes))
    gold, model = rb.datasets.load("dental_gold"), "hardness ~ dentist*method*gold"
    result = rb.robust_anova(gold, model, scale="lomedian", working_values="fowlkes")
    by_hand = scales / np.quantile(scales, 0.5, method="lower")
    assert result.flags[term].table["ratio"].tolist() == pytest.approx(by_hand)


def test_lesson_15s_sizes_are_averages_once_the_exotics_are_set_aside():
    gold = rb.datasets.load("dental_gold")
    result = rb.robust_anova(gold, "hardness ~ dentist*method*gold")
    cells = gold.set_index(["dentist", "method", "gold"])["hardness"]
    odd = result.flags["residuals"]
    by_medians = pd.Series(odd.values, odd.index)
    ordinary = by_medians[~odd.is_exotic]
    pulled_in = np.where(by_medians > 0, ordinary.max() / 2, ordinary.min() / 2)
    cells -= (by_medians - pulled_in).where(odd.is_exotic, 0)
    cells.loc[:, 3, 8] += 172 - 17 / 2  # the supplement of method 3 with gold 8
    cells.loc[:, :, 6] -= 95 - 43 / 2  # and that of gold 6
    expected = bank.entries()["robust-on-top"]["answer"]
    assert cells[5, 3].mean() == pytest.approx(expected, abs=0.6)
    by_gold = cells.groupby("gold").mean()
    assert by_gold[6] + 95 - 43 / 2 - by_gold[7] == pytest.approx(73 - 63, abs=0.5)


def test_lesson_11s_softest_filling_loses_three_supplements():
    gold = rb.datasets.load("dental_gold")
    tamed = rb.robust_anova(gold, "hardness ~ dentist*method*gold").inner.recompose()
    assert np.ravel(tamed)[gold["hardness"].argmin()] == pytest.approx(NUMBERS["robust-softest"])


def test_process_c_is_measured_from_the_centre_of_the_tamed_table():
    penicillin = rb.datasets.load("penicillin")
    tamed = penicillin.assign(C=penicillin["C"] - 3.5).to_numpy()
    assert (penicillin["C"].mean(), tamed.mean()) == (89, 85.125)
    assert rb.robust_anova(penicillin).additive["process"]["C"] == pytest.approx(89 - 85.125)


def test_in_lesson_18s_noise_nearly_every_table_with_an_exotic_cell_has_a_solid_one():
    study = rb.simulate_noise(like=rb.datasets.load("rice_fields"), tables=100, seed=5)
    outcomes = [rb.robust_anova(design).outcome for design in study.designs]
    solid = sum(any(entry.line.is_last for entry in each.far) for each in outcomes)
    assert f"In {solid} of the 16" in bank.entries()["real-innocent"]["solution"]
    solid_effects = sum(entry.is_effect for each in outcomes for entry in each.far)
    assert solid_effects < sum(entry.is_effect for each in outcomes for entry in each.near) / 3


def test_lesson_19s_scores_and_lines():
    small = np.array([[9.0, 11, 16], [15, 17, 16], [18, 20, 32]])
    assert (fitted_without(small, 3, 3), *worst_scores(small[None])) == pytest.approx((22, 5))
    (score,) = worst_scores(rb.datasets.load("virginia_slip").to_numpy()[None])
    assert round(score) == 17
    noise = np.random.default_rng(0)
    for shape, line in (((4, 6), 5.4), ((3, 3), 15)):
        passed = worst_scores(noise.normal(size=(2000, *shape))) > line
        assert passed.mean() == pytest.approx(0.02, abs=0.007)


def test_lesson_26s_table_is_that_of_its_view():
    study = rb.simulate_cutoff(shape=(10,), samples=50_000, seed=4, progress=False)
    curves, words = study.curves.loc[[1, 1.5, 2.5]], prose("26-the-cut-off.ipynb")
    for cutoff, each in curves.iterrows():
        assert f"| {cutoff:g} | {each.gaussian:.2f} | {each.slash:.2f} |" in words
    assert f"at about {study.cutoff:.2f}." in bank.entries()["cutoff-crossing"]["solution"]


def test_five_values_of_noise_have_an_exotic_one_time_in_four():
    days = np.random.default_rng(1).normal(size=(2000, 5))
    assert np.mean([flagged(day) > 0 for day in days]) == pytest.approx(0.25, abs=0.025)


def test_lesson_11s_tamed_averages_give_the_published_inner_mean_square():
    gold = rb.datasets.load("dental_gold")
    assert gold.groupby("method")["hardness"].mean().round().tolist() == [786, 787, 637]
    inner = rb.robust_anova(gold, "hardness ~ dentist*method*gold").inner
    averages = inner.common + inner["method"]
    assert averages.round(1).tolist() == [781.7, 782.5, 778.2]
    assert round(40 * averages.var(ddof=1)) == 206  # Seheult and Tukey's


def test_squeezed_entries_mislead_the_rule_as_lesson_10_says():
    def ratios(sizes):
        scales = sizes / working_value(np.arange(1, len(sizes) + 1), len(sizes))
        return scales / np.quantile(scales, 0.5, method="lower")

    assert ratios([40, 30, 2, 1])[:2].min() > 1.5 > ratios([40, 30])[0]


def test_the_rice_is_exotic_and_no_suspect():
    rice = rb.datasets.load("rice_fields")
    assert rb.robust_anova(rice).exotics.loc["residuals"].index.tolist() == ["field 2, sowing B"]
    assert rb.findings(rice).suspects.empty
