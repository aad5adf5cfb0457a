import numpy as np
import pytest

import robeda_nb as rb
from robeda_nb.outliers.detectors import detect
from robeda_nb.simulation.game import Round
from robeda_nb.simulation.planted import PRESETS, Planting, score
from robeda_nb.tables.build import as_matrix


def test_outliers_are_where_they_are_said_to_be():
    design, planted = Planting(noise=0, tilt=2, outliers=3, size=8).table(seed=5, number=1)
    gaps = np.abs(as_matrix(design) - 20 - 2 * np.indices((5, 6)).sum(axis=0))
    assert [tuple(cell) for cell in np.argwhere(gaps == 8)] == planted
    assert gaps.sum() == 24


@pytest.mark.parametrize(
    ("preset", "fails", "succeeds"),
    [
        ("masking", "z", "half-normal"),
        ("tilted table", "fences", "median-polish"),
        ("jumbled table", "fences", "half-normal"),
        ("two in a row of three", "median-polish", "fences"),
    ],
)
def test_each_preset_defeats_its_rule(preset, fails, succeeds):
    rounds = [PRESETS[preset].table(1, number) for number in range(20)]
    hits, misses = (
        sum(score(detect(d)[name], at)[k] for d, at in rounds)
        for name, k in ((fails, 0), (succeeds, 1))
    )
    assert hits == 0
    assert misses <= 2


def test_scores_add_up_over_rounds_and_only_once():
    first = Round(Planting(), seed=3)
    innocent = next(cell for cell in np.ndindex(5, 6) if cell not in first.puzzle[1])
    second = first.revealed([first.puzzle[1][0], innocent]).revealed([]).next(Planting())
    assert second.puzzle[1] != first.puzzle[1]
    hits, misses = 1 + len(second.puzzle[1]), len(first.puzzle[1]) - 1
    assert second.revealed(second.puzzle[1]).table.loc["you"].tolist() == [hits, misses, 1]


def test_rates_without_noise():
    rates = rb.simulate_detectors((7, 7), outliers=1, noise=0, tables=5)
    assert rates.loc["median-polish"].tolist() == [1, 0]


def test_rates_do_not_depend_on_the_units():
    small = rb.simulate_detectors(noise=0.01, size=0.08, tilt=0.01, tables=10)
    assert small.equals(rb.simulate_detectors(tables=10))


def test_the_calibrated_finder_is_a_sixth_rule_only_when_asked_for():
    table = as_matrix(Planting(size=20).table(seed=2, number=1)[0])
    five, six = (rb.compare_detectors(table, calibrated=each).chosen for each in (False, True))
    assert six == {**five, "calibrated": rb.findings(table).suspects.index.tolist()}
    assert len(six["calibrated"]) == 2

    rates = rb.simulate_detectors(tables=30, size=12, calibrated=True)
    assert rates.iloc[:5].equals(rb.simulate_detectors(tables=30, size=12))
    assert rates.loc["calibrated", "hit_rate"] > 0.9
    assert rates.loc["calibrated", "false_alarm_rate"] < 0.005

    game = rb.outlier_game(calibrated=True).result.revealed([])
    assert game.table.loc["calibrated", ["hits", "misses"]].sum() == 2
    assert "calibrated" in game.next(Planting()).table.index
    assert "calibrated" not in rb.outlier_game().result.table.index
