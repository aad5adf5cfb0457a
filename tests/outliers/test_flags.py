import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import robeda_nb as rb
from tests.strategies import seeds

METHODS = ["tukey", "z", "modified-z", "fences"]


def by_the_book(values, df, cutoff):
    """Section 3 of Seheult and Tukey, line by line."""
    sizes = [*sorted(map(abs, values), reverse=True), 0]
    nu = min(df, 1 + sum(size > 0 for size in sizes))
    working = [stats.halfnorm.ppf((nu - i) / (nu + 2 / 3)) for i in range(nu)]
    scales = [(sizes[i] - sizes[df]) / working[i] for i in range(nu)]
    trim = (nu + 1) // 4
    s = np.median(scales[trim : nu - trim])
    return s, next((i for i in range(nu) if scales[i] <= cutoff * s), nu)


@given(seeds, st.integers(2, 30), st.floats(1.05, 3))
def test_the_rule_by_the_book(seed, df, cutoff):
    generator = np.random.default_rng(seed)
    values = generator.standard_t(1.5, 30) * (generator.random(30) < 0.7)
    flags = rb.flag(values, df, cutoff)
    assert (flags.scale, len(flags.exotic)) == approx(by_the_book(values, df, cutoff))


@given(seeds, st.sampled_from([1e-12, 0.1, 3, 1e12]), st.sampled_from(METHODS))
def test_units_change_no_flag(seed, unit, method):
    x = np.random.default_rng(seed).standard_t(1, 12).round()
    scaled = rb.flag_sample((x + 7) * unit, method).exotic
    assert sorted(scaled.index) == sorted(rb.flag_sample(x, method).exotic.index)


@pytest.mark.parametrize("scale", ["middle-median", "lomedian"])
def test_a_lone_entry_is_exotic_and_dust_is_not(scale):
    assert rb.flag([0, 1e-15, 7, -2e-16, 0], 4, scale=scale).exotic.to_dict() == {3: 7}
    assert rb.flag([0, 0, 0], 2, scale=scale).exotic.empty


@pytest.mark.parametrize(
    ("fraction", "expected"), [(0, [0, 0]), (0.5, [2, 0]), (1, [4, 0]), (0.25, [1, 0])]
)
def test_replacement(fraction, expected):
    table = rb.flag([90, -80, 4, 3, 3, 2, 2, 1, 1], 9).replace(fraction)
    assert table["replacement"].tolist() == expected
    assert (table["replacement"] + table["supplement"]).tolist() == [90, -80]


def test_fences_use_tukeys_fourths():
    flags = rb.flag_sample([3, 3, 4, 5, 6, 20], "fences")
    assert flags.bounds == (3 - 4.5, 6 + 4.5)
    assert flags.exotic.to_dict() == {6: 20}


@pytest.mark.parametrize("method", METHODS)
def test_a_zero_scale_does_not_stop_a_rule(method):
    assert rb.flag_sample([5] * 14 + [None, 50], method).exotic.to_dict() == {16: 50}
    flags = rb.flag_sample([0.1] * 6, method)
    assert flags.exotic.empty
    assert not flags.table.isna().any(axis=None)


def test_the_cutoff_still_has_a_say_over_a_lone_entry():
    assert rb.flag([0, 0, 7], 2, cutoff=2.5, scale="lomedian").exotic.empty
