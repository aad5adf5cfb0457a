"""Random tables and designs for the property tests."""

import numpy as np
import pandas as pd
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

STATISTICS = ["median", "mean", "lomedian", "himedian", "ne-median", "fibian"]
FORMULAS = ["a + b + c", "a*b", "a*b + c", "(a + b + c)^2", "a*b*c", "a/b", "c + a/b"]
seeds = st.integers(0, 2**32 - 1)


def tables(most_factors=3):
    shapes = array_shapes(min_dims=2, max_dims=most_factors, min_side=2, max_side=5)
    return arrays(np.int64, shapes, elements=st.integers(-60, 60), fill=st.nothing())


def unbalanced(seed):
    """Three factors with uneven replicates, empty cells and a missing response, yet connected."""
    generator = np.random.default_rng(seed)
    spine = [(i, 0, 0) for i in range(3)] + [(0, 1, 1), (0, 2, 2), (0, 3, 0), (0, 0, 1), (0, 0, 2)]
    extra = generator.integers(0, (3, 4, 3), (generator.integers(20, 60), 3))
    data = pd.DataFrame([*spine, (0, 0, 0), *extra], columns=list("abc"))
    data["y"] = (data["a"] * data["b"] + 3 * generator.standard_t(2, len(data))).round(1)
    data.loc[len(data) - 1, "y"] = np.nan
    return data


def indicators(data, terms):
    """A dense model matrix, made without the package."""
    blocks = [np.ones((len(data), 1))]
    for term in terms:
        cells = data[term.split(":")].astype(str).agg("|".join, axis=1)
        blocks.append(pd.get_dummies(cells).to_numpy(float))
    return np.hstack(blocks)
