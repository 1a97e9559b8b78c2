"""Streets or another local layer, by which people find their way on a map."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import attrs
from numpy.typing import NDArray


@attrs.frozen(eq=False)
class Features:
    geometry: NDArray[Any]
    """Shapely lines, polygons or points, in WGS 84."""
    names: tuple[str | None, ...]


@attrs.frozen(eq=False, slots=False)
class Underlay:
    """A layer that is read when a map first needs it, so that no worker has to carry it."""

    _read: Callable[[], Features]

    @cached_property
    def features(self) -> Features:
        return self._read()
