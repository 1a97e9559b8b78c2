"""Turns each zone's units into posts, under today's plan."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from zoneframe.model.arrays import HOURS_PER_YEAR, Floats, Ints
from zoneframe.model.demand import Demand, Shift
from zoneframe.model.geography.city import City
from zoneframe.toolkit.posts import post_units


@attrs.frozen(eq=False)
class Posting:
    """Today's plan. In a study of beats, each place is the only one of its beat."""

    city: City
    demand: Demand
    beat_of: Ints
    """The number of each place's beat."""
    zone_of: Sequence[str]
    """Each place's zone."""

    def __call__(self, counts: Mapping[str, int], shift: Shift | None) -> Ints:
        """For each place, the units of its beat. Every beat starts with one."""
        inside = self.city.inside_minutes
        minutes = self.demand.on_scene_minutes + (0 if inside is None else inside)
        calls = self.demand.calls
        if calls is None:
            assert self.demand.hours is not None
            calls = 60 * self.demand.hours / minutes
        if shift is not None:
            calls = calls * shift.call_share / shift.time_share
        units, zones = np.zeros(self.beat_of.max() + 1, dtype=np.int64), np.array(self.zone_of)
        for zone, count in counts.items():
            places = np.flatnonzero(zones == zone)
            beats = np.unique(self.beat_of[places])
            posts = np.array([self._centre(beat, calls) for beat in beats])
            load = float(calls[places] @ minutes[places]) / 60 / HOURS_PER_YEAR
            travel = self._travel(posts, places)
            units[beats] = post_units(np.ones_like(beats), count, travel, calls[places], load)
        return units[self.beat_of]

    def _centre(self, beat: int, calls: Floats) -> int:
        places = np.flatnonzero(self.beat_of == beat)
        if len(places) == 1:
            return int(places[0])
        blocks = np.array_split(places, len(places) // 256 + 1)
        costs = np.concatenate([self._travel(block, places) @ calls[places] for block in blocks])
        return int(places[costs.argmin()])

    def _travel(self, origins: Ints, destinations: Ints) -> Floats:
        """Without travel times, the borders on the way say which posts are near."""
        if self.city.travel is not None:
            return self.city.travel.between(origins, destinations)
        reached, far = (self.city.hops([origin]) for origin in origins), len(self.city.beats)
        return np.array([[hops.get(end, far) for end in destinations] for hops in reached], float)
