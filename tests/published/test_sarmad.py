"""Sarmad (2006): the worked examples of chapters 1 to 5."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import robeda_nb as rb
from robeda_nb.simulation.badness import Badness
from robeda_nb.tables.build import design_of

NAN = np.nan
SAMPLE = [10, -20, 1, 18, 2, 3, -5, -6, 7, 2, 6, 5, 12, -1, -11, -7, 28, 5, 7, 2]
EXAMPLE = [[-1, -1, 11, 5], [55, -5, -5, 0], [1, 2, -2, 11], [-1, 2, 0, -2], [1, 2, -1, 0]]
TWO_FACTOR = "hardness ~ (gold + dentist + method)^2"
RICE = "grain ~ replicate + treatment"


def bordered(fit):
    top = np.column_stack([fit.table(), fit["row"]])
    return np.vstack([top, [*fit["column"], fit.common]]).tolist()


def test_section_1_2_2():
    table = [
        [123, 54, 52, 35],
        [61, 23, 53, 45],
        [29, 20, 25, 38],
        [36, 29, 32, 31],
        [38, 38, 24, 30],
    ]
    found = rb.anova(table).table
    assert found["ss"].tolist() == approx([3869.2, 1887.6, 3804.4], abs=0.051)
    assert found["f"].iloc[:2].tolist() == approx([3.0511, 1.9846], abs=5e-5)
    assert found["p"].iloc[:2].tolist() == approx([0.05978, 0.17013], abs=5e-6)
    table[0][0] = 23
    assert rb.anova(table).table["p"].min() > 0.1


def test_table_2_1():
    flags = rb.flag_sample(SAMPLE, "z")
    scores = [0.6883, -2.2199, -0.1842, 1.4638, -0.0872, 0.0097, -0.7658, -0.8628, 0.3975, -0.0872]
    scores += [0.3005, 0.2036, 0.8822, -0.3781, -1.3475, -0.9597, 2.4332, 0.2036, 0.3975, -0.0872]
    assert flags.table["score"].tolist() == approx(scores, abs=6e-5)
    assert flags.exotic.empty


@pytest.mark.parametrize(
    ("n", "most"),
    [(3, 1.155), (4, 1.5), (5, 1.789), (10, 2.846), (11, 3.015), (17, 3.881), (18, 4.007)],
)
def test_table_2_2(n, most):
    flags = rb.flag_sample([0] * (n - 1) + [1e6], "z")
    assert flags.table["score"].max() == approx(most, abs=5e-4)
    assert len(flags.exotic) == (n >= 11)


def test_table_2_3():
    flags = rb.flag_sample(SAMPLE, "modified-z")
    scores = [1.1242, -3.3725, -0.2248, 2.3233, -0.0749, 0.0749, -1.1242, -1.2741, 0.6745, -0.0749]
    scores += [0.5246, 0.3747, 1.4239, -0.5246, -2.0235, -1.4239, 3.8222, 0.3747, 0.6745, -0.0749]
    assert flags.table["score"].tolist() == approx(scores, abs=6e-5)
    assert flags.exotic.tolist() == [28]


def test_table_2_4():
    table = rb.flag_sample(SAMPLE, "tukey").table
    ratios = [1.4040, 1.4706, 1.2421, 1.1463, 0.9918, 1, 0.9951, 1.1167, 1.1018, 0.8938, 1.0261]
    ratios += [0.9561, 0.8527, 1.0445, 1.3385, 0.6165, 0.9896, 0]
    assert table["ratio"].tolist() == approx(ratios, abs=5e-4)
    assert table["working_value"].iloc[[0, -1]].tolist() == approx([2.0928, 0.0456], abs=5e-5)
    assert rb.flag_sample(SAMPLE, "tukey", 1.41).exotic.empty
    assert rb.flag_sample(SAMPLE, "tukey", 1.4).exotic.tolist() == [28, -20]


def test_example_3_1():
    first, second, *_ = rb.polish([[8, 2], [6, 3]], statistic="mean", order="columns").steps
    assert bordered(first.after) == [[1, -0.5, 0], [-1, 0.5, 0], [7, 2.5, 0]]
    assert bordered(second.after) == [
        [0.75, -0.75, 0.25],
        [-0.75, 0.75, -0.25],
        [2.25, -2.25, 4.75],
    ]


def test_example_3_2():
    steps = rb.polish(EXAMPLE, statistic="lomedian", order="columns").steps
    body = [
        [0, -1, 14, 3, 0],
        [58, -3, 0, 0, -2],
        [0, 0, -1, 7, 2],
        [0, 2, 3, -4, 0],
        [0, 0, 0, -4, 2],
    ]
    assert [bordered(step.after) for step in steps[:4]] == [
        [[-2, -3, 12, 5, 0], [54, -7, -4, 0, 0], [0, 0, -1, 11, 0], [-2, 0, 1, -2, 0], [0] * 5,
         [1, 2, -1, 0, 0]],
        [[0, -1, 14, 7, -2], [58, -3, 0, 4, -4], [0, 0, -1, 11, 0], [0, 2, 3, 0, -2], [0] * 5,
         [1, 2, -1, 0, 0]],
        [*body, [1, 2, -1, 4, -2]],
        [*body, [0, 1, -2, 3, -1]],
    ]  # fmt: skip
    assert not any(step.moved for step in steps[4:])


def test_table_3_1():
    residuals = rb.polish(EXAMPLE, statistic="lomedian", order="columns").result.residuals
    flags = rb.flag(residuals, 12, scale="lomedian")
    assert flags.table["size"].tolist() == [58, 14, 7, 4, 4, 3, 3, 3, 2, 1, 1, 0]
    assert flags.table["ratio"].iloc[:3].round(2).tolist() == [6.32, 1.96, 1.18]
    counts = {k: len(rb.flag(residuals, 12, k, "lomedian").exotic) for k in (3, 1.9, 1.5, 1.1, 0.9)}
    assert counts == {3: 1, 1.9: 2, 1.5: 2, 1.1: 3, 0.9: 3}


def test_section_3_3_badness():
    """The print works from effects rounded to two decimals, before they have quite converged."""
    badness = Badness.of_effects(design_of(EXAMPLE))
    table = badness.after_dropping(
        np.reshape(EXAMPLE, (20, 1)) * 1.0, np.array([[4]]), np.array([1])
    )
    assert table[1, 0] == approx(181.16, abs=0.25)


def test_example_4_1():
    data = pd.DataFrame({"a": [1, 1, 2, 2], "b": [1, 2, 1, 2], "y": [8, 2, 6, 3]})
    matrix = [[1, 1, 0, 1, 0], [1, 1, 0, 0, 1], [1, 0, 1, 1, 0], [1, 0, 1, 0, 1]]
    assert rb.incidence(data, "y ~ a + b").to_numpy().tolist() == matrix
    sweep = rb.polish(data, "y ~ a + b", statistic="mean", order="averaged")
    order, alone = next(sweep.steps[0].by_order())
    assert (order, alone["a"].tolist(), alone["b"].tolist()) == (
        ("a", "b"),
        [5, 4.5],
        [2.25, -2.25],
    )
    fit = sweep.result
    assert (fit.common, fit["a"].tolist(), fit["b"].tolist()) == (
        4.75,
        [0.25, -0.25],
        [2.25, -2.25],
    )
    assert fit.residuals.tolist() == [0.75, -0.75, -0.75, 0.75]


@pytest.mark.parametrize(
    ("side", "least"), [(3, 5.3333), (4, 6.75), (5, 8.5333), (6, 10.4167), (7, 12.34286)]
)
def test_table_4_1_gaussian_minimum(side, least):
    design = design_of(np.where(np.eye(side), NAN, 0))
    assert Badness.of_effects(design).least_gaussian == approx(least, abs=5e-5)


def test_table_5_3_is_the_polish_term_by_term(gold):
    fit = rb.polish(gold, TWO_FACTOR, statistic="ne-median", order="averaged-by-term").result
    effects = {
        "common": [759.89],
        "gold": [-10.24, -6.75, 9.76, -18.53, 0, 75.04, 59.50, 54.13],
        "dentist": [24.49, 4.22, 0, -5.51, -45.43],
        "method": [0, 0.42, -62.88],
        "dentist:method": [
            0,
            -16.12,
            6.33,
            23.5,
            -2.29,
            0,
            -19.43,
            0,
            20.18,
            0,
            0.21,
            -16,
            0,
            15.87,
            -151.06,
        ],
    }
    for term, values in effects.items():
        assert fit[term].tolist() == approx(values, abs=0.0051)
    assert fit.table("gold:dentist").loc[8].tolist() == approx(
        [0, 40.26, -57.58, -159.5, 24.97], abs=0.0051
    )
    assert fit.table("gold:method").loc[6].tolist() == approx([0, 18.21, -45.79], abs=0.0051)


@pytest.mark.parametrize("order", ["averaged", "averaged-by-term"])
def test_table_5_3_residuals(gold, order):
    residuals = rb.polish(gold, TWO_FACTOR, statistic="ne-median", order=order).result["residuals"]
    method_2 = [
        [0, 0, 37.72, -20.75, -5.42],
        [-12.17, 3.17, 0, 0, 0],
        [-3.39, 0, 34.33, 0, 63.89],
        [0, 0, 19.89, 96.5, -47.22],
        [-103.67, 0, -151.22, 17, 28.33],
        [163.17, 82.17, 0, -45.5, 0],
        [28.22, -30.19, 0, 0, 0],
        [22.06, -57.78, 0, 183.22, 0],
    ]
    assert residuals.xs(2, level="method").tolist() == approx(np.ravel(method_2), abs=0.0051)


def test_table_5_4_and_the_robust_table(gold):
    def exotics(result):
        *upper, last = (sorted(flags.exotic.index) for flags in result.flags.values())
        return upper, len(last)

    result = rb.robust_anova(gold, TWO_FACTOR, method="sarmad")
    assert exotics(result) == ([[], [1, 5], [3], [(7, 5), (8, 4)], [(8, 3)], [(5, 3)]], 4)
    inner = [30519.87, 6213.10, 6611.38, 5847.87, 5575.51, 8357.43, 5905.60]
    assert result.table["inner_ms"].tolist() == approx(inner, rel=2e-4)
    changes = [3.04, 88.58, 97.79, 21.59, 62.79, 74.62, 40.76]
    assert result.table["change_pct"].tolist() == approx(changes, abs=0.011)
    lower = rb.robust_anova(gold, TWO_FACTOR, method="sarmad", cutoff=1.3)
    pairs = [[(3, 4), (6, 1), (7, 5), (8, 4)], [(1, 3), (6, 3), (8, 3)], [(5, 3)]]
    assert exotics(lower) == ([[], [1, 5], [3], *pairs], 11)


def test_tables_5_5_and_5_6():
    result = rb.robust_anova(rb.datasets.load("rice"), RICE, method="sarmad", cutoff=1.319)
    fit = result.sweep.result
    assert fit.common == approx(4905.5)
    assert fit["replicate"].tolist() == approx([136, 0, 13.5, -387])
    assert fit["treatment"].tolist() == approx([159.5, -200, 230.5, -74.5, -57.5, 0])
    residuals = [
        [-88, 504.5, 0, 197, -180, 212.5],
        [333, 1246.5, 577, 0, 0, -363.5],
        [228.5, 0, 333.5, 141.5, -429.5, 0],
        [0, -54.5, 0, -34, 287, -420.5],
    ]
    assert fit.table().to_numpy() == approx(np.array(residuals))
    assert [flags.exotic.index.tolist() for flags in result.flags.values()] == [[4], [], [(2, 2)]]
    assert result.table["inner_ms"].tolist() == approx([85208.5, 235498.9, 68667.2], abs=0.051)


def test_section_5_3_2_trimmed():
    rice = rb.datasets.load("rice")
    table = rb.robust_anova(rice, RICE, method="sarmad", cutoff=1.319, trim=True).table
    assert table["inner_df"].tolist() == [3, 5, 14]
    assert table["inner_ms"].round().tolist() == [523407, 234887, 73479]
    both = rice.query("(treatment != 2 or replicate != 2) and (treatment != 5 or replicate != 4)")
    assert rb.anova(both, RICE).table["ms"].round().tolist() == [539906, 289034, 52216]


def test_tables_5_7_and_5_8():
    result = rb.robust_anova(rb.datasets.load("catalysts"), "time ~ catalyst + block")
    residuals = [[1, 0, NAN, -0.5], [NAN, 0.5, -0.5, 0], [0, 0, 0, NAN], [-0.5, NAN, 1.5, 0]]
    np.testing.assert_allclose(result.sweep.result.table(), residuals, atol=1e-9)
    assert result.flags["residuals"].table["size"].tolist() == approx([1.5, 1, 0.5, 0.5, 0.5])
    assert any("as they stand" in note for note in result.notes)


def test_table_5_9():
    """Jittered, the table nearly always has six residuals that are not zero."""
    from robeda_nb.outliers.flags import Rule
    from robeda_nb.simulation.trial import Trial

    design = design_of(rb.datasets.load("catalysts"), "time ~ catalyst + block")
    tables = design.values[:, None] + np.random.default_rng(59).random((12, 40_000))
    rule = Rule(scale="lomedian")
    trial = Trial(design, Badness.of_effects(design), rule, np.array([1.5]), None, "slash", None, 0)
    residuals, order, counts = trial.suspects(tables)
    nonzero = (np.abs(residuals) > 1e-9).sum(axis=0)
    flagged = np.bincount(order[np.arange(len(order))[:, None] < counts[0]], minlength=12) / 40_000
    # The thesis numbers the observations block by block.
    first, ninth = 0, design.codes.T.tolist().index([3, 2])
    ours = [*(np.mean(nonzero == n) for n in (5, 6, 7, 8)), flagged[ninth], flagged[first]]
    for share, count in zip(ours, [4, 949, 45, 2, 192, 73], strict=True):
        assert stats.binomtest(count, 1000, max(share, 1e-3)).pvalue > 0.002, (share, count)
