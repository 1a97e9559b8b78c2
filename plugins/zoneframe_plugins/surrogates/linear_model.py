"""The fitted linear surrogate. Workload is linear, and the queue figures follow from it."""

from functools import cached_property

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import erlang_c, priority_waits


@attrs.frozen(eq=False)
class BeatModel:
    """Each beat's busy share and travel, as linear offsets from those of its zone."""

    places: zf.Ints
    """Each beat's row in the arrays below, or -1 if no sample had it in this zone."""
    slope: zf.Floats
    """By the beat that is present, the beat that it affects, and the figure."""
    intercept: zf.Floats

    def offsets(self, members: zf.Ints) -> zf.Floats:
        places = self.places[members]
        known = places >= 0
        offsets = self.intercept + self.slope[places[known]].sum(axis=0)
        return np.asarray(offsets[places] * known[:, None])


@attrs.frozen(eq=False, slots=False, kw_only=True)
class LinearModel:
    centre: zf.Evaluation
    slope: zf.Floats
    """By beat, zone and figure: workload, hours offered to the queue, and first units' hours."""
    intercept: zf.Floats
    beats: tuple[BeatModel, ...]

    def workload(self, demand: zf.Demand) -> zf.Linear:
        return zf.Linear(self.intercept[:, 0], self.slope[:, :, 0] + self._extra_hours(demand))

    def estimate(self, zone: int, members: zf.Ints, demand: zf.Demand) -> zf.ZoneMetrics:
        beat_calls = np.asarray(demand.calls)[members]
        calls = float(beat_calls.sum())
        hours = self.intercept[zone] + self.slope[members, zone].sum(axis=0)
        if demand is not self.centre.demand:
            hours += self._extra_hours(demand)[members, zone].sum()
        workload, offered, first_units = hours.tolist()
        units = float(self._mean_units[members].sum())
        if self._travel_minutes is None:
            return zf.ZoneMetrics(workload_hours=workload, calls=calls, units=units)
        on_scene = float(beat_calls @ demand.on_scene_minutes[members])
        travel = max(60 * first_units - on_scene, 0.0) / calls if calls else 0.0
        load = max(offered, 0.0) / zf.HOURS_PER_YEAR
        queue = _Queue.of(self.centre.city, demand, members, load)
        offsets = self.beats[zone].offsets(members)
        busy = np.repeat(offsets[:, 0], self._peak_units[members])
        utilization = load / units if units else None
        return zf.ZoneMetrics(
            workload_hours=workload,
            calls=calls,
            units=units,
            utilization=utilization,
            overload=queue.overload,
            travel_minutes=travel,
            wait_minutes=queue.wait_minutes,
            wait_probability=queue.wait_probability,
            busy=(busy + ((utilization or 0.0) - busy.sum() / max(len(busy), 1))).clip(0, 1),
            beat_travel_minutes=np.maximum(travel + offsets[:, 1], 0),
            priorities={
                name: zf.PriorityMetrics(calls=share * calls, travel_minutes=travel, wait_minutes=w)
                for name, (share, w) in queue.priorities.items()
            },
            method="linear surrogate",
        )

    def _extra_hours(self, demand: zf.Demand) -> zf.Floats:
        """By beat and zone: the work of the calls that `demand` has beyond the fitted ones."""
        extra_calls = np.asarray(demand.calls) - np.asarray(self.centre.demand.calls)
        return np.asarray(extra_calls[:, None] * self._hours_per_call)

    @cached_property
    def _hours_per_call(self) -> zf.Floats:
        travel = self._travel_minutes or [0.0] * len(self.beats)
        return np.asarray(self.centre.demand.on_scene_minutes[:, None] + travel) / 60

    @cached_property
    def _travel_minutes(self) -> list[float] | None:
        minutes = [zone.travel_minutes for zone in self.centre.zones.values()]
        return None if set(minutes) == {None} else [value or 0.0 for value in minutes]

    @cached_property
    def _mean_units(self) -> zf.Floats:
        return self.centre.demand.mean_units(self.centre.city)

    @cached_property
    def _peak_units(self) -> zf.Ints:
        return self.centre.demand.peak_units(self.centre.city)


@attrs.frozen
class _Queue:
    """M/M/c figures for a load, summed over shifts."""

    overload: float | None
    wait_probability: float | None
    wait_minutes: float | None
    priorities: dict[str, tuple[float, float | None]]
    """Each priority's share of calls, and its wait."""

    @classmethod
    def of(cls, city: zf.City, demand: zf.Demand, members: zf.Ints, load: float) -> "_Queue":
        calls = np.asarray(demand.calls)[members]
        total = float(calls.sum())

        def share_of(per_beat: zf.Floats) -> float:
            chosen = per_beat[members] if per_beat.ndim else per_beat
            return float((calls * chosen).sum()) / total if total else 0.0

        shares = {name: share_of(share) for name, share in demand.priorities.items()}
        shifts = [(share_of(s.call_share), s.time_share, s.units) for s in demand.shifts]
        service_minutes = 60 * zf.HOURS_PER_YEAR * load / total if total else 0.0
        overloads, probability, wait, waits = [], 0.0, 0.0, dict.fromkeys(shares, 0.0)
        for call_share, time_share, roster in shifts or [(1.0, 1.0, city.units)]:
            units, offered = int(roster[members].sum()), load * call_share / time_share
            if offered and offered >= units:
                overloads.append(offered - units)
            elif offered:
                delayed = call_share * erlang_c(offered, units)
                probability += delayed
                wait += (own := delayed * service_minutes / (units - offered))
                each = priority_waits(own, offered / units, shares.values())
                for name, minutes in zip(shares, each, strict=True):
                    waits[name] += minutes
        if overloads:
            return cls(sum(overloads), None, None, {k: (v, None) for k, v in shares.items()})
        return cls(None, probability, wait, {k: (v, waits[k]) for k, v in shares.items()})
