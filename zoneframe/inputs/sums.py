"""Sums that do not depend on the order of a file's rows."""

import numpy as np

from zoneframe.model.arrays import Floats, Ints


def sums_by(groups: Ints, values: Floats, size: int) -> Floats:
    """The sum of each group's values. Floats round by the order of adding, so they are sorted."""
    order = np.argsort(values, kind="stable")
    return np.bincount(groups[order], values[order], size).astype(float)
