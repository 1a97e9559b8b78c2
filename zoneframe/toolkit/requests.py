"""What a zone's calls ask of its units under a patrol, and the waits that follow.

Work comes in three kinds. A spell out of service belongs to one unit, and a held call to one
post. The rest is pooled: it takes any unit. A unit that comes free takes the most urgent work
open to it, oldest first, and spells rank with the least urgent calls. Such nested classes have
a product form, which gives the waits in `Requests.waits`.
"""

import math

import attrs
import numpy as np

from zoneframe.model.arrays import HOURS_PER_YEAR, Floats, Ints
from zoneframe.model.metrics import PriorityMetrics, ZoneMetrics
from zoneframe.model.zone import Zone


@attrs.frozen(eq=False)
class Crowding:
    """How often a call finds no unit that it may take."""

    full: Floats
    """For each post, the chance that all its units are busy."""
    queued: float
    """P_Q: the chance that all the zone's units are."""
    bunching: float
    """How much longer the pooled queue is because one call's requests come together."""


@attrs.frozen(eq=False, kw_only=True)
class Requests:
    """A zone's calls as requests for units. A zone without priorities has a single one."""

    priorities: tuple[str, ...]
    calls_per_minute: float
    mix: Floats
    """The share of calls by priority and beat. Equal among beats in a zone without calls."""
    beat_priorities: Floats
    """By priority and beat: the priority's share of that beat's calls."""
    shares: list[float]
    """Each priority's share of calls."""
    handling_minutes: list[float]
    units_per_call: list[float]
    held_share: list[float]
    """The last three are by priority. Nothing is held in a zone with a single post."""
    out_of_service: float
    held_ceiling: float
    service_variation: float
    on_scene_minutes: float
    """The mean over requests."""
    sizes: Ints
    """The units of each post: of each beat that has any."""
    post_of: Ints
    """The post that a beat's calls are held for: its own, or else the nearest."""
    post_mix: Floats
    """The share of calls by priority and post."""

    @classmethod
    def of(cls, zone: Zone) -> "Requests":
        patrol, names, rates = zone.patrol, tuple(zone.priorities), zone.calls_per_hour
        total = float(rates.sum())
        within = np.ones((len(names) or 1, len(rates)))
        for row, share in enumerate(zone.priorities.values()):
            within[row] = share
        mix = within * (rates / total if total else 1 / len(rates))
        posts = zone.units.nonzero()[0]
        post_of, post_mix = np.arange(len(rates)), mix
        if len(posts) < len(rates):
            post_of = _nearest_posts(zone, posts)
            post_mix = mix @ (post_of[:, None] == np.arange(len(posts)))
        teams, held = patrol.each("units_per_call", names), patrol.each("held_share", names)
        asked = np.dot(teams, mix)
        return cls(
            priorities=names,
            calls_per_minute=total / 60,
            mix=mix,
            beat_priorities=within,
            shares=mix.sum(axis=1).tolist(),
            handling_minutes=patrol.each("handling_minutes", names),
            units_per_call=teams,
            held_share=held if len(posts) > 1 else [0.0] * len(held),
            out_of_service=patrol.out_of_service,
            held_ceiling=patrol.held_ceiling or math.inf,
            service_variation=patrol.service_variation,
            on_scene_minutes=float(asked.dot(zone.on_scene_minutes) / asked.sum()),
            sizes=zone.units[posts],
            post_of=post_of,
            post_mix=post_mix,
        )

    @property
    def unit_count(self) -> int:
        return sum(self.sizes.tolist())

    @property
    def per_call(self) -> float:
        """The mean number of units that a call takes."""
        return sum(
            share * team for share, team in zip(self.shares, self.units_per_call, strict=True)
        )

    def held(self, service_minutes: float) -> Floats:
        """By priority and post, the share of calls that are held, within the ceiling."""
        wanted = np.array(self.held_share)
        loads = wanted.dot(self.post_mix) * (self.calls_per_minute * service_minutes)
        if self.held_ceiling == math.inf:
            return np.asarray(wanted[:, None] + 0 * loads)
        room = self.sizes * (self.held_ceiling * (1 - self.out_of_service))
        return np.asarray(wanted[:, None] * (room / np.maximum(loads, room)))

    def batches(self, load: float, held_loads: list[float]) -> list[float]:
        """The load of the calls that ask the pool for at least 1, 2, ... units at once.

        `load` is that of first units, and `held_loads` its held part by priority.
        """
        batches = [0.0] * math.ceil(max(self.units_per_call))
        for share, team, held in zip(self.shares, self.units_per_call, held_loads, strict=True):
            for size in range(math.ceil(team)):
                batches[size] += (load * share - held) * min(team - size, 1.0)
                batches[size] += held * min(max(team - 1 - size, 0.0), 1.0)
        return batches

    def overload(self, service_minutes: float, held: Floats) -> float | None:
        """Units' worth of work beyond what the zone, or its posts, can do; None if they can."""
        load, in_service = self.calls_per_minute * service_minutes, 1 - self.out_of_service
        excess = load * self.per_call - self.unit_count * in_service
        if not load:
            return None
        if any(self.held_share):
            beyond = load * (held * self.post_mix).sum(axis=0) - self.sizes * in_service
            if beyond.max() >= 0:
                excess = max(excess, float(beyond[beyond >= 0].sum()))
        return excess if excess >= 0 else None

    def waits(
        self, service_minutes: float, held: Floats, crowding: Crowding
    ) -> tuple[list[float], Floats]:
        """Mean minutes in a queue: of pooled calls by priority, and of held calls by post too.

        With a load A in all, of which D is tied to posts or units and D_i to post i, and one
        priority, a pooled call waits P_Q S / (N - A). A held call waits F_i S / (c_i - D_i) for
        its post, and P_Q S (1 / (N - A) - 1 / (N - D)) for pooled calls that are ahead of it.
        With priorities, each 1 / (c - load) becomes Cobham's c / ((c - before)(c - through)).
        Uneven service times lengthen each wait by `_unevenness`.
        """
        load, count = self.calls_per_minute * service_minutes, self.unit_count
        scale = crowding.queued * service_minutes * count
        local: Floats | float = service_minutes
        if self.service_variation != 1:
            busy = load * self.per_call / count + self.out_of_service
            scale *= float(self._unevenness(count, busy))
            local = service_minutes * self._unevenness(self.sizes, busy)
        pooled, tied = [], held * self.post_mix * load
        room = tied_room = float(count)
        post_room, further, all_further = self.sizes, 0.0, max(self.per_call - 1, 1e-12)
        for level, own in enumerate(tied):
            away = self.out_of_service if level == len(tied) - 1 else 0.0
            left = room - load * self.shares[level] * self.units_per_call[level] - away * count
            # Only the further units of calls at least as urgent get ahead of a call.
            further += self.shares[level] * (self.units_per_call[level] - 1)
            bunching = 1 + (crowding.bunching - 1) * min(further / all_further, 1.0)
            pooled.append(scale * bunching / (room * left))
            room = left
            if any(self.held_share):
                tied_left = tied_room - float(own.sum()) - away * count
                post_left = post_room - own - away * self.sizes
                own[:] = crowding.full * self.sizes / (post_room * post_left) * local
                own += max(pooled[-1] - scale / (tied_room * tied_left), 0.0)
                tied_room, post_room = tied_left, post_left
        return pooled, tied

    def _unevenness(self, units: Ints | int, busy: float) -> Floats:
        """Pollaczek and Khinchine's (1 + v²) / 2, which is exact for one unit and in heavy
        traffic. It fades for several units at leisure, since the first to come free ends a wait."""
        return np.asarray(((1 + self.service_variation**2) / 2) ** (busy + (1 - busy) / units))

    def metrics(
        self,
        service_minutes: float,
        travel_minutes: float,
        held: Floats,
        crowding: Crowding | None,
        method: str,
    ) -> ZoneMetrics:
        """The figures that do not depend on which unit answers. No `crowding` means overload."""
        calls, count = self.calls_per_minute * 60 * HOURS_PER_YEAR, self.unit_count
        load = self.calls_per_minute * service_minutes * self.per_call
        wait, chance, beat_waits = None, 1.0, None
        by_priority: list[float | None] = [None] * len(self.shares)
        if crowding is not None:
            waits = np.array(self.handling_minutes)[:, None]
            chance = crowding.queued
            if count:
                pooled, at_posts = self.waits(service_minutes, held, crowding)
                usual = np.array(pooled)[:, None]
                waits = (waits + usual + held * (at_posts - usual))[:, self.post_of]
                chance += float(np.dot(held * self.post_mix, crowding.full - chance).sum())
            beat_waits = (waits * self.beat_priorities).sum(axis=0)
            totals = (waits * self.mix).sum(axis=1).tolist()
            wait = sum(totals)
            by_priority = [
                total / share if share else float(each.mean())
                for total, share, each in zip(totals, self.shares, waits, strict=True)
            ]
        return ZoneMetrics(
            workload_hours=calls * self.per_call * (self.on_scene_minutes + travel_minutes) / 60,
            calls=calls,
            units=count,
            utilization=load / count + self.out_of_service if count else None,
            overload=None if crowding else self.overload(service_minutes, held) or 0.0,
            travel_minutes=travel_minutes,
            wait_minutes=wait,
            wait_probability=min(max(chance, 0.0), 1.0),
            beat_wait_minutes=beat_waits,
            priorities={
                name: PriorityMetrics(
                    calls=calls * share, travel_minutes=travel_minutes, wait_minutes=minutes
                )
                for name, share, minutes in zip(
                    self.priorities, self.shares, by_priority, strict=False
                )
            },
            method=method,
        )


def _nearest_posts(zone: Zone, posts: Ints) -> Ints:
    nearest = np.zeros(len(zone.units), np.int64)
    if len(posts) and zone.travel_minutes is not None:
        nearest = zone.travel_minutes[posts].argmin(axis=0)
    nearest[posts] = np.arange(len(posts))
    return nearest
