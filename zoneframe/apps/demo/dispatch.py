"""Makes up a town's calls, and has the simulator dispatch them."""

import datetime as dt
from collections.abc import Iterable, Mapping
from itertools import pairwise
from zoneinfo import ZoneInfo

import attrs
import numpy as np
import polars as pl

from zoneframe.apps.demo.shapes import points_inside
from zoneframe.apps.demo.town import Town
from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.records.log import CallLog
from zoneframe.model.zone import Zone
from zoneframe.plugin.defaults import SIMULATOR
from zoneframe.plugin.registry import plugin

TIMES = ("Received", "Dispatched", "Arrived", "Cleared")

_BUSIEST_HOUR = 18
_SPOTS_PER_BEAT = 200


@attrs.frozen(eq=False)
class Change:
    """What is different from a day on. Units start that day free."""

    date: dt.date
    plan: Mapping[str, str] | None = None
    calls: Floats | float = 1.0
    """A factor on the call rate, for each beat or for all."""
    on_scene: Floats | float = 1.0
    """A factor on the time on scene."""


def simulate_calls(
    town: Town,
    start: dt.date | None = None,
    end: dt.date | None = None,
    *,
    change: Change | None = None,
    daily_swing: float = 0.0,
    seed: int = 0,
) -> pl.DataFrame:
    """A row per call from `start` up to the day before `end`; by default, the town's years.

    Calls are Poisson at the town's rates, and over the day the rate swings by the share
    `daily_swing` around its mean. Times on scene are exponential.
    """
    rng = np.random.default_rng([seed, 1])
    start = start or town.history.periods[0].start
    end = end or (town.history.periods[-1] + 1).start
    eras = [(Change(start), change.date), (change, end)] if change else [(Change(start), end)]
    calls = pl.concat(_era(town, era, until, daily_swing, rng) for era, until in eras)
    spot = calls["beat"].to_numpy() * _SPOTS_PER_BEAT + rng.choice(_SPOTS_PER_BEAT, len(calls))
    lon, lat = _spots(town, rng)[spot].T
    ids = pl.Series(town.city.beats)
    return calls.select(
        ("P" + (pl.int_range(pl.len()) + 1).cast(pl.String).str.zfill(7)).alias("Incident"),
        *(_clock(pl.col(name), town.timezone) for name in TIMES),
        Priority=pl.Series(list(town.priorities)).gather(calls["priority"]),
        Beat=ids.gather(calls["beat"]),
        Unit="A" + ids.gather(calls["home"]),
        Longitude=lon,
        Latitude=lat,
    )


def as_log(town: Town, calls: pl.DataFrame) -> CallLog:
    """Simulated calls as a reader would hand them over."""
    wait, travel, on_scene = (
        (calls[later] - calls[earlier]).dt.total_seconds().to_numpy() / 60
        for earlier, later in pairwise(TIMES)
    )

    def positions(column: str, names: Iterable[str]) -> Ints:
        return calls[column].cast(pl.Enum(list(names))).to_physical().to_numpy().astype(np.int64)

    return CallLog(
        received=calls["Received"].dt.replace_time_zone(None).to_numpy().astype("datetime64[s]"),
        beat=positions("Beat", town.city.beats),
        wait_minutes=wait,
        travel_minutes=travel,
        on_scene_minutes=on_scene,
        priority=positions("Priority", town.priorities),
        priorities=tuple(town.priorities),
    )


def _era(
    town: Town, era: Change, end: dt.date, swing: float, rng: np.random.Generator
) -> pl.DataFrame:
    """Calls under one plan. Times are minutes since 1970."""
    received, beat = _arrivals(town, era, end, swing, rng)
    shares = np.cumsum(list(town.priorities.values()), axis=0)[:-1, beat]
    priority = (rng.random(len(beat)) > shares).sum(axis=0)
    on_scene = rng.exponential((town.on_scene_minutes * era.on_scene)[beat])
    matrix = town.city.travel_minutes
    assert matrix is not None
    # Traffic has a mean of zero, and never takes more off a trip than the shortest one lasts.
    traffic = matrix.min(axis=0)[beat] * (rng.gamma(6, 1 / 6, len(beat)) - 1)

    hours = 24 * max((end - era.date).days, 1)
    calls_per_hour = np.bincount(beat, minlength=len(matrix)) / hours
    plan = era.plan or town.current
    zone_of = np.array([plan[name] for name in town.city.beats])
    home, wait, travel = np.zeros(len(beat), np.int64), np.zeros(len(beat)), np.zeros(len(beat))
    simulator = plugin("evaluator", SIMULATOR)
    for zone_id in np.unique(zone_of):
        members = np.flatnonzero(zone_of == zone_id)
        mine = np.flatnonzero((zone_of == zone_id)[beat])
        zone = Zone(
            calls_per_hour=calls_per_hour[members],
            on_scene_minutes=(town.on_scene_minutes * era.on_scene)[members],
            travel_minutes=matrix[np.ix_(members, members)],
            priorities={name: each[members] for name, each in town.priorities.items()},
            patrol=town.patrol,
        )
        unit, wait[mine], travel[mine] = simulator.play(
            zone,
            received[mine],
            np.searchsorted(members, beat[mine]),
            priority[mine],
            np.maximum(on_scene[mine] + traffic[mine], 0),
            from_last_call=True,
        )
        home[mine] = members[unit]
    times = np.cumsum([received, wait, travel + traffic, on_scene], axis=0)
    columns = dict(zip(TIMES, times, strict=True))
    return pl.DataFrame(columns | {"beat": beat, "priority": priority, "home": home})


def _arrivals(
    town: Town, era: Change, end: dt.date, swing: float, rng: np.random.Generator
) -> tuple[Floats, Ints]:
    def minute(day: dt.date) -> float:
        return dt.datetime.combine(day, dt.time(), ZoneInfo(town.timezone)).timestamp() / 60

    times, beats = [], []
    for year, rates in zip(town.history.periods, town.history.rates, strict=True):
        first, last = minute(max(year.start, era.date)), minute(min((year + 1).start, end))
        share = max(last - first, 0) / (year.days * 24 * 60)
        counts = rng.poisson(rates * era.calls * share * (1 + swing))
        beats.append(np.repeat(np.arange(len(rates)), counts))
        times.append(first + (last - first) * rng.random(counts.sum()))
    received, beat = np.concatenate(times), np.concatenate(beats)
    clock = pl.select(_clock(pl.lit(pl.Series(received)), town.timezone)).to_series()
    pace = 1 + swing * np.cos((clock.dt.hour().to_numpy() - _BUSIEST_HOUR) * (np.pi / 12))
    kept = np.flatnonzero(rng.random(len(beat)) * (1 + swing) < pace)
    kept = kept[np.argsort(received[kept])]
    return received[kept], beat[kept]


def _clock(minutes: pl.Expr, timezone: str) -> pl.Expr:
    milliseconds = (minutes * 60).floor().cast(pl.Int64) * 1000
    return milliseconds.cast(pl.Datetime("ms", "UTC")).dt.convert_time_zone(timezone)


def _spots(town: Town, rng: np.random.Generator) -> Floats:
    """Addresses, beat by beat, far enough inside for rounding to leave them there."""
    assert town.city.geometry is not None
    inner = [shape.buffer(-2e-5) for shape in town.city.geometry]
    return np.vstack([points_inside(shape, _SPOTS_PER_BEAT, rng) for shape in inner]).round(5)
