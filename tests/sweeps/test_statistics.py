import numpy as np
import pytest

from robeda_nb.sweeps.statistics import central_pair, fibian, ne_median


@pytest.mark.parametrize("length", range(1, 19))
def test_the_network_finds_what_sorting_finds(length):
    """By the zero-one principle, a network that is right for all such fibers is right for all."""
    fibers = (np.arange(max(2**length, 1024)) >> np.arange(length)[:, None] & 1).astype(float)
    ordered = np.sort(fibers, axis=0)
    low, high = central_pair(fibers)
    assert (low == ordered[(length - 1) // 2]).all()
    assert (high == ordered[length // 2]).all()


@pytest.mark.parametrize(
    ("receiving", "whole", "expected"),
    [(0, True, 4), (-9, True, 7), (-5.5, False, 5.5), (-5.5, True, 6)],
)
def test_fibian(receiving, whole, expected):
    assert fibian(np.array([[9.0], [4], [7], [1]]), np.array([receiving]), whole=whole) == [
        expected
    ]


@pytest.mark.parametrize(
    ("fiber", "expected"),
    [([-3, 5], -3), ([-5, 3], 3), ([-3, 3], 0), ([4, 4], 4), ([-9, -2, 7], -2)],
)
def test_ne_median(fiber, expected):
    assert ne_median(np.array(fiber, dtype=float)[:, None], np.zeros(1)) == [expected]
