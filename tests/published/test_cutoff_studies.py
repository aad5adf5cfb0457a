"""Sarmad (2006): a few of the simulated cut-offs. docs/cutoffs.md has them all."""

import pytest
from pytest import approx

import robeda_nb as rb


@pytest.mark.parametrize(
    ("n", "cutoff", "slash", "gaussian"), [(10, 1.3597, 0.14, 0.03), (15, 1.4085, 0.16, 0.02)]
)
def test_tables_2_8_2_12_and_2_13(n, cutoff, slash, gaussian):
    study = rb.simulate_cutoff(shape=(n,), samples=100_000, seed=1)
    assert study.cutoff == approx(cutoff, abs=0.03)
    assert study.flagged == approx({"slash": slash, "gaussian": gaussian}, abs=0.008)
    assert study.published == cutoff


def test_tables_2_9_and_2_10():
    study = rb.simulate_cutoff(shape=(15,), method="modified-z", samples=100_000, seed=1)
    assert study.cutoff == approx(2.6163, abs=0.03)
    assert study.curves["slash_badness"].min() == approx(0.4204, rel=0.02)


@pytest.mark.parametrize(
    ("shape", "cutoff", "least"),
    [((4, 5), 1.4864, 63.49), ((4, 6), 1.319, 60.32), ((5, 5), 1.6897, 85.25)],
)
def test_table_3_3(shape, cutoff, least):
    study = rb.simulate_cutoff(shape=shape, samples=20_000, seed=1)
    assert study.cutoff == approx(cutoff, abs=0.08)
    assert study.curves["slash_badness"].min() == approx(least, rel=0.06)


def test_table_4_1():
    study = rb.simulate_cutoff(shape=(5, 5), empty=[(i, i) for i in range(1, 6)], samples=20_000)
    assert study.cutoff == approx(1.2733, abs=0.08)
    assert study.published == 1.2733


@pytest.mark.parametrize("shape", [(4,), (6,), (2, 2), (2, 7), (5, 2)])
def test_no_false_precision(shape):
    study = rb.simulate_cutoff(shape=shape, samples=2000)
    assert (study.cutoff, study.interval) == (None, None)
    assert "no stable crossing" in repr(study)
