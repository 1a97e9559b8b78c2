"""Cuts one zone in one shift out of the city and its demand."""

from zoneframe.model.arrays import HOURS_PER_YEAR, Ints
from zoneframe.model.demand import Demand, Shift
from zoneframe.model.geography.city import City
from zoneframe.model.zone import Zone


def zone_of(city: City, demand: Demand, members: Ints, units: Ints, shift: Shift | None) -> Zone:
    """`units` are those posted in each of the `members`."""
    assert demand.calls is not None
    pace = 1.0 if shift is None else shift.call_share[members] / shift.time_share
    return Zone(
        calls_per_hour=demand.calls[members] * pace / HOURS_PER_YEAR,
        on_scene_minutes=demand.on_scene_minutes[members],
        travel_minutes=None if city.travel is None else city.travel.between(members, members),
        units=units,
        priorities={
            name: share[members] if share.ndim else share
            for name, share in demand.priorities.items()
        },
        observed_hours=None if demand.hours is None else demand.hours[members] * pace,
        log=demand.log,
        beats=members,
        hours_of_week=None if shift is None else shift.hours,
        patrol=demand.patrol.during(None if shift is None else shift.name),
    )
