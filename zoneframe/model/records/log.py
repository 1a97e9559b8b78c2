"""A cleaned dispatch log."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from zoneframe.model.arrays import Bools, Floats, Ints


@attrs.frozen(eq=False, kw_only=True)
class CallLog:
    """One entry a call, in order of receipt. A duration that is not known is NaN."""

    received: NDArray[np.datetime64]
    """Local clock time, to the second."""
    beat: Ints
    """Position in the city's beats."""
    wait_minutes: Floats
    """Received to dispatched."""
    travel_minutes: Floats
    """Dispatched to arrived."""
    on_scene_minutes: Floats
    """Arrived to cleared."""
    priority: Ints
    """Position in `priorities`, or -1 where there is none."""
    priorities: tuple[str, ...] = ()
    """Most urgent first."""

    def __len__(self) -> int:
        return len(self.beat)

    @property
    def hour_of_week(self) -> Ints:
        """0 for Monday's first hour, up to 167."""
        hours = self.received.astype("datetime64[h]").astype(np.int64)
        return (hours + 3 * 24) % 168  # 1970 began on a Thursday

    def select(self, chosen: Bools | slice) -> "CallLog":
        """The calls where `chosen` is true, or a slice of them."""
        columns: dict[str, Any] = attrs.asdict(self, recurse=False)
        priorities = columns.pop("priorities")
        return CallLog(priorities=priorities, **{k: v[chosen] for k, v in columns.items()})
