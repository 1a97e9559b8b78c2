"""A stream of calls."""

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.evaluators.queueing.queue import Queue


@attrs.frozen(eq=False)
class Calls:
    """One entry a call, in order of arrival."""

    arrival_minutes: zf.Floats
    beats: zf.Ints
    """Positions in the zone."""
    priorities: zf.Ints
    """0 is the most urgent."""
    busy_minutes: zf.Floats
    plus_travel: bool
    """Whether a call keeps its unit for the trip as well as for `busy_minutes`."""

    def check(self, queue: Queue) -> None:
        """For calls that come from outside: the kernel checks no index."""
        columns = (self.arrival_minutes, self.beats, self.priorities, self.busy_minutes)
        if any(column.shape != (self.beats.size,) for column in columns):
            raise zf.InputError("The calls' arrays differ in shape. Give one entry a call in each.")
        expectations = {
            "finite arrival times in rising order": np.isfinite(self.arrival_minutes).all()
            and (np.diff(self.arrival_minutes) >= 0).all(),
            "beats that are positions in the zone": (
                (self.beats >= 0) & (self.beats < len(queue.units))
            ).all(),
            "priorities from 0 to 999": ((self.priorities >= 0) & (self.priorities < 1000)).all(),
            "finite on-scene times of 0 or more": (
                (self.busy_minutes >= 0) & (self.busy_minutes < np.inf)
            ).all(),
            "a zone with units": queue.unit_count > 0,
        }
        for expected, holds in expectations.items():
            if not holds:
                raise zf.InputError(f"Playing calls needs {expected}. Correct the input.")
