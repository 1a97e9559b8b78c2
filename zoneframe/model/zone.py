"""One zone, as an evaluator sees it."""

from collections.abc import Mapping

import attrs

from zoneframe.model.arrays import Bools, Floats, Ints, floats, ints, optional_floats, settle
from zoneframe.model.demand import PAPER_ON_SCENE_MINUTES, priority_shares
from zoneframe.model.patrol import PAPER_PATROL, Patrol
from zoneframe.model.records.log import CallLog


@attrs.frozen(eq=False, kw_only=True)
class Zone:
    """The beats of one zone under steady demand. With shifts, each shift is a `Zone`."""

    calls_per_hour: Floats = attrs.field(converter=floats)
    """λ for each beat."""
    on_scene_minutes: Floats = attrs.field(default=PAPER_ON_SCENE_MINUTES, converter=floats)
    """The mean for each beat, or one number for all."""
    travel_minutes: Floats | None = attrs.field(default=None, converter=optional_floats)
    """τ: from a unit at home in the row's beat to a call in the column's."""
    units: Ints = attrs.field(default=1, converter=ints)
    """Units at home in each beat, or one number for all."""
    priorities: Mapping[str, Floats] = attrs.field(factory=dict, converter=priority_shares)
    """Each priority's share of calls, per beat or as one number. Most urgent first."""
    observed_hours: Floats | None = attrs.field(default=None, converter=optional_floats)
    """Each beat's hours of work a year, where the study gives them."""
    log: CallLog | None = None
    """The whole city's dispatch log, where there is one."""
    beats: Ints | None = None
    """Where this zone's beats stand in the city, and so in `log`."""
    hours_of_week: Bools | None = None
    """The shift's 168 flags; None around the clock."""
    patrol: Patrol = PAPER_PATROL
    """How calls are dispatched in this shift. Its pace of travel goes into `travel_minutes`."""

    def __attrs_post_init__(self) -> None:
        size = self.calls_per_hour.size
        settle(self, "calls_per_hour", (size,))
        settle(self, "on_scene_minutes", (size,), spread=True)
        settle(self, "travel_minutes", (size, size))
        settle(self, "units", (size,), spread=True)
        settle(self, "observed_hours", (size,))
        patrol = self.patrol
        if self.travel_minutes is not None and (
            patrol.travel_factor != 1 or patrol.turnout_minutes
        ):
            # The patrol gives its pace up, so that a copy of the zone does not apply it again.
            object.__setattr__(self, "travel_minutes", floats(patrol.trips(self.travel_minutes)))
            object.__setattr__(self, "patrol", patrol.at_map_pace)
