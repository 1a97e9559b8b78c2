"""The travel times that a file gives, before their gaps are filled."""

from typing import TYPE_CHECKING

import attrs
import numpy as np

from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.geography.travel import Travel

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@attrs.frozen(eq=False, kw_only=True)
class Known:
    """NaN stands for a time that the file does not give."""

    travel: Travel
    inside_minutes: Floats
    name: str
    """The file's."""
    lack: str
    """What messages say that a gap lacks, such as a route."""


@attrs.frozen(eq=False)
class PairTravel:
    """Minutes for some pairs of different places, each in both directions."""

    minutes: "csr_array"

    def between(self, origins: Ints, destinations: Ints) -> Floats:
        given = self.minutes[origins][:, destinations]
        minutes = np.full(given.shape, np.nan)
        rows = np.repeat(np.arange(len(origins)), np.diff(given.indptr))
        minutes[rows, given.indices] = given.data
        return minutes

    def along(self, edges: Ints) -> "csr_array":
        """The graph of the times between neighbours, and from each place to its nearest."""
        from scipy.sparse import csr_array

        given, size = self.minutes.tocoo(), self.minutes.shape[0]
        nearest = given.data == self.nearest_minutes()[given.col]
        pairs = np.vstack([edges, np.column_stack([given.row[nearest], given.col[nearest]])])
        keys = np.concatenate([pairs @ [size, 1], pairs @ [1, size]])
        kept = np.isin(given.row.astype(np.int64) * size + given.col, keys)
        minutes = np.maximum(given.data[kept], 1e-12)  # 0 would mean no edge
        return csr_array((minutes, (given.row[kept], given.col[kept])), shape=given.shape)

    def nearest_minutes(self) -> Floats:
        """The quickest trip that ends in each place."""
        minutes = np.full(self.minutes.shape[0], np.nan)
        np.fmin.at(minutes, self.minutes.indices, self.minutes.data)
        return minutes
