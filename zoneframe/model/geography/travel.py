"""Travel times between places, which need not be held as a dense matrix."""

from typing import Protocol

import attrs

from zoneframe.model.arrays import Floats, Ints


class Travel(Protocol):
    """Minutes from a unit in one place to a call in another."""

    def between(self, origins: Ints, destinations: Ints) -> Floats:
        """A fresh array with a row for each origin and a column for each destination."""


@attrs.frozen(eq=False)
class MatrixTravel:
    minutes: Floats

    def between(self, origins: Ints, destinations: Ints) -> Floats:
        return self.minutes[origins[:, None], destinations]
