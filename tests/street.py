"""A dispatcher written plainly, event by event, that makes logs under known rules."""

import heapq
import itertools

import attrs
import numpy as np

import zoneframe as zf
from towns import grid_city

ON_SCENE_MINUTES = 30
START = np.datetime64("2023-01-02T00:00:00")


def play(city, zones, calls_per_hour, days, seed=0, *, handling=0, held=0, away=0, teams=1):
    """Each call's minute, beat, wait, travel, time on scene and units. A beat has one unit.

    `handling` is minutes, or a function of a generator that draws them. Every trip starts at
    the unit's post and keeps the unit, which the evaluators only approximate.
    """
    rng, end, minutes = np.random.default_rng(seed), days * 1440, city.travel_minutes
    times = np.sort(rng.uniform(0, end, rng.poisson(sum(calls_per_hour) * end / 60)))
    beats = rng.choice(len(zones), len(times), p=np.divide(calls_per_hour, sum(calls_per_hour)))
    nearest = [
        [unit for unit in np.argsort(minutes[:, beat]).tolist() if zones[unit] == zones[beat]]
        for beat in range(len(zones))
    ]
    table, events, order = np.zeros((len(times), 6)), [], itertools.count()
    for call, (time, beat) in enumerate(zip(times.tolist(), beats.tolist(), strict=True)):
        table[call, :2], table[call, 5] = (time, beat), int(teams + rng.random())
        delay = handling(rng) if callable(handling) else handling
        choices = [beat] if rng.random() < held else nearest[beat]
        events.append((time + delay, next(order), (choices, beat, call)))
    for unit in range(len(zones)):
        for time in rng.uniform(0, end, rng.poisson(away * end / 35)).tolist():
            events.append((time, next(order), ([unit], None, None)))
    heapq.heapify(events)
    busy, waiting = set(), []

    def offer(job, now, first=False):
        unit = next((unit for unit in job[0] if unit not in busy), None)
        if unit is None:
            waiting.insert(0 if first else len(waiting), job)
        else:
            send(unit, job, now)

    def send(unit, job, now):
        _, beat, call = job
        trip = 0 if beat is None else minutes[unit, beat] * rng.gamma(4, 0.25)
        stay = rng.exponential(35 if beat is None else ON_SCENE_MINUTES)
        busy.add(unit)
        heapq.heappush(events, (now + trip + stay, next(order), unit))
        if call is not None:
            table[call, 2:5] = now - table[call, 0], trip, stay
            for _ in range(int(table[call, 5]) - 1):
                offer((nearest[beat], beat, None), now, first=True)

    while events:
        now, _, event = heapq.heappop(events)
        if isinstance(event, tuple):
            offer(event, now)
            continue
        busy.remove(event)
        at = next((at for at, job in enumerate(waiting) if event in job[0]), None)
        if at is not None:
            send(event, waiting.pop(at), now)
    return table


def log_of(table):
    return zf.CallLog(
        received=START + (60 * table[:, 0]).astype(np.int64),
        beat=table[:, 1].astype(np.int64),
        wait_minutes=np.round(60 * table[:, 2]) / 60,
        travel_minutes=table[:, 3],
        on_scene_minutes=table[:, 4],
        units=table[:, 5],
        priority=np.full(len(table), -1),
    )


@attrs.frozen
class Street:
    """Twelve beats in three zones, of which the first is the busiest."""

    load: float = 1.0
    city: zf.City = attrs.field(factory=lambda: grid_city(3, 4))
    today: tuple = (0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 2, 2)
    redesign: tuple = (0, 0, 0, 1, 0, 0, 0, 1, 2, 2, 2, 2)

    @property
    def calls_per_hour(self):
        return self.load * np.array([0.9, 0.6, 0.4, 0.8, 0.7, 1.0, 0.3, 0.7, 0.3, 0.5, 0.6, 0.4])

    def plan(self, zones):
        return dict(zip(self.city.beats, map(str, zones), strict=True))

    def study(self, table, **fields):
        log = log_of(table)
        years = np.ceil(table[-1, 0] / 1440) / 365
        demand = zf.Demand(
            calls=np.bincount(log.beat) / years,
            on_scene_minutes=log.on_scene_minutes.mean(),
            log=log,
        )
        fields = {"demand": demand, "observations": zf.Observations(), **fields}
        return zf.Study(city=self.city, current=self.plan(self.today), **fields)


def zone_waits(table, zones):
    own = np.array(zones)[table[:, 1].astype(np.int64)]
    return np.bincount(own, table[:, 2]) / np.bincount(own)
