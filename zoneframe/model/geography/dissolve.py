"""Merges shapes into the outlines of their groups."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from zoneframe.model.arrays import Ints

_GRID_DEGREES = 1e-9
"""A tenth of a millimetre: enough to close the cracks that rounding leaves between shapes."""


def dissolved(geometry: NDArray[Any], labels: Ints, groups: int) -> NDArray[Any]:
    """One shape for each group, which is empty for a group with no members."""
    import shapely

    valid = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
    merged = np.empty(groups, dtype=object)
    for group in range(groups):
        merged[group] = shapely.union_all(valid[labels == group], grid_size=_GRID_DEGREES)
    return merged
