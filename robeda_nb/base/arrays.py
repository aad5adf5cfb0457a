"""Names for the kinds of array that the package passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# The names are for readers: NumPy's own types cannot follow a dtype through arithmetic.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[np.bool_]


def locked(values: Floats) -> Floats:
    """Make an array read-only, so that a result that holds it cannot change."""
    values.flags.writeable = False
    return values
