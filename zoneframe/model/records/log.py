"""A cleaned dispatch log."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from zoneframe.model.arrays import Bools, Floats, Ints

_UNKNOWN: Any = attrs.Factory(lambda log: np.broadcast_to(np.nan, len(log)), takes_self=True)


@attrs.frozen(eq=False, kw_only=True)
class CallLog:
    """One entry a call for patrol, in order of receipt. A duration that is not known is NaN."""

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
    response_minutes: Floats = attrs.field()
    """Received to arrived. It is wait plus travel, unless the log has no times of dispatch."""
    unarrived_minutes: Floats = attrs.field(default=_UNKNOWN)
    """Dispatched to cleared, for a call that was cleared with no arrival."""
    units: Floats = attrs.field(default=_UNKNOWN)
    """How many units were sent, the first included; NaN where the log does not tell."""
    backup_minutes: Floats = attrs.field(default=_UNKNOWN)
    """Dispatched to cleared, summed over the units after the first."""

    @response_minutes.default
    def _wait_and_travel(self) -> Floats:
        return np.add(self.wait_minutes, self.travel_minutes)

    def __len__(self) -> int:
        return len(self.beat)

    @property
    def busy_minutes(self) -> Floats:
        """How long each call held its first unit, whether or not that unit arrived."""
        served = self.travel_minutes + self.on_scene_minutes
        return np.where(np.isnan(served), self.unarrived_minutes, served)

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
