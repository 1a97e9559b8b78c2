"""Makes a zone's calls: drawn at random, or taken from the dispatch log."""

import math

import numpy as np
from numpy.typing import NDArray

import zoneframe as zf
from zoneframe_plugins.evaluators.events.calls import Calls
from zoneframe_plugins.evaluators.queueing.queue import Queue

FEWEST_OBSERVED = 30


def random_calls(
    zone: zf.Zone,
    queue: Queue,
    lengths: zf.Floats,
    service_minutes: float | None,
    rng: np.random.Generator,
) -> Calls:
    """Poisson arrivals. Each takes its entry of `lengths` times `service_minutes`, or else its
    own trip and that multiple of its beat's time on scene."""
    count = len(lengths)
    arrivals = rng.standard_exponential(count).cumsum() / queue.calls_per_minute
    shares = list(queue.priorities.values()) or [np.ones(())]
    edges = np.cumsum([queue.call_mix * share for share in shares])
    kinds = _pick(edges / edges[-1], rng.random(count))
    priority_of, beat_of = np.divmod(np.arange(len(edges)), len(queue.units))
    beats = beat_of[kinds]
    means = zone.on_scene_minutes[beats] if service_minutes is None else service_minutes
    return Calls(arrivals, beats, priority_of[kinds], lengths * means, service_minutes is None)


def _pick(edges: zf.Floats, draws: zf.Floats) -> zf.Ints:
    """`searchsorted`, with a look-up table for the draws that fall clear of every edge."""
    cells = 1 << 14
    bounds = np.searchsorted(edges, np.arange(cells + 1) / cells, side="right")
    picks = np.where(bounds[:-1] == bounds[1:], bounds[:-1], -1)[(draws * cells).astype(np.int64)]
    unsure = np.flatnonzero(picks < 0)
    picks[unsure] = np.searchsorted(edges, draws[unsure], side="right")
    return picks


def varied_lengths(variation: float, count: int, rng: np.random.Generator) -> zf.Floats:
    """Gamma times with a mean of 1, which are exponential at a variation of 1."""
    if variation == 1:
        return rng.standard_exponential(count)
    return rng.gamma(variation**-2, variation**2, count)


def lognormal_lengths(variation: float, count: int, rng: np.random.Generator) -> zf.Floats:
    variance = math.log1p(variation**2)
    return np.exp(math.sqrt(variance) * rng.standard_normal(count) - variance / 2)


def observed_lengths(zone: zf.Zone, count: int, rng: np.random.Generator) -> zf.Floats:
    """Resampled from the zone's logged calls, or from the city's where the zone has few."""
    log = _log_of(zone, 'service = "observed"')
    minutes = log.on_scene_minutes[_own_calls(zone, log)[0]]
    if (minutes > 0).sum() < FEWEST_OBSERVED:
        minutes = log.on_scene_minutes
    minutes = np.sort(minutes[minutes >= 0])
    if not minutes.any():
        raise zf.InputError(
            'service = "observed" needs on-scene times, and the log has none. '
            "Give [calls] its arrived and cleared columns, or choose another service."
        )
    return np.asarray(rng.choice(minutes / minutes.mean(), count))


def logged_calls(zone: zf.Zone, queue: Queue) -> Calls:
    """The zone's calls as they came. A call of no known priority ranks last."""
    log = _log_of(zone, "replay")
    own, beats = _own_calls(zone, log)
    means = zone.on_scene_minutes[beats]
    minutes = log.on_scene_minutes[own]
    # A call that no unit reached holds one for its own minutes, the trip included.
    trips = queue.travel_minutes[queue.homes].min(axis=0, initial=np.inf)[beats]
    minutes = np.where(minutes >= 0, minutes, np.maximum(log.unarrived_minutes[own] - trips, 0))
    minutes = np.where(minutes >= 0, minutes, means)
    if queue.service_minutes and minutes.any():
        minutes *= queue.service_minutes / minutes.mean()
    priorities = list(queue.priorities)
    last = max(len(priorities) - 1, 0)
    ranks = [priorities.index(name) if name in priorities else last for name in log.priorities]
    levels = np.array([*ranks, last])[log.priority[own]]
    arrivals = _duty_minutes(log.received[own], zone.hours_of_week)
    # Times are whole seconds, so ties are common, and the file's order must not settle them.
    order = np.lexsort((minutes, beats, levels, arrivals))
    plus_travel = queue.service_minutes is None
    return Calls(arrivals[order], beats[order], levels[order], minutes[order], plus_travel)


def _log_of(zone: zf.Zone, option: str) -> zf.CallLog:
    if zone.log is None:
        raise zf.InputError(
            f"{option} needs a dispatch log, and the study has none. "
            "Give it a [calls] table, or remove the option."
        )
    return zone.log


def _own_calls(zone: zf.Zone, log: zf.CallLog) -> tuple[zf.Ints, zf.Ints]:
    """Where the calls of the zone and shift stand in the log, and their beats in the zone."""
    members = np.arange(len(zone.units)) if zone.beats is None else np.asarray(zone.beats)
    positions = np.full(max(members.max(), log.beat.max(initial=0)) + 1, -1)
    positions[members] = np.arange(len(members))
    own = np.flatnonzero((positions >= 0)[log.beat])
    if zone.hours_of_week is not None:
        on_duty = np.asarray(zone.hours_of_week)[_seconds(log.received[own]) // 3600 % 168]
        own = own[on_duty]
    return own, positions[log.beat[own]]


def _seconds(received: NDArray[np.datetime64]) -> zf.Ints:
    """Since a Monday's first hour."""
    return np.asarray(received.astype("datetime64[s]") - np.datetime64("1970-01-05"), np.int64)


def _duty_minutes(received: NDArray[np.datetime64], hours_of_week: zf.Bools | None) -> zf.Floats:
    """A clock that stops between a shift's turns, so each turn inherits the last one's work."""
    flags = np.ones(168, bool) if hours_of_week is None else np.asarray(hours_of_week)
    hours, seconds = np.divmod(_seconds(received), 3600)
    weeks, hour = np.divmod(hours, 168)
    clock = (weeks * flags.sum() + flags.cumsum()[hour]) * 3600 + seconds
    return np.asarray((clock - clock[:1]) / 60)
