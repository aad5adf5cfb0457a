"""Names for the kinds of array that the package passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def locked(values: Floats) -> Floats:
    """Make an array read-only, so that a result that holds it cannot change."""
    values.flags.writeable = False
    return values
