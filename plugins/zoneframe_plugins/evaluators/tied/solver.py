"""From a zone to its figures under its patrol."""

from collections.abc import Callable

import attrs
import numpy as np

import zoneframe as zf
from zoneframe.toolkit import Crowding, Requests, estimate_queue
from zoneframe_plugins.evaluators.approximate.pooling import pooling, team_blocking
from zoneframe_plugins.evaluators.approximate.solver import (
    UNSETTLED,
    check_size,
    solve_approximately,
)
from zoneframe_plugins.evaluators.queueing.queue import Queue
from zoneframe_plugins.evaluators.tied.iteration import Work, iterate_tied
from zoneframe_plugins.evaluators.tied.response import TiedCdf

Solver = Callable[[Queue], zf.ZoneMetrics]

_MOSTLY_POOLED = 0.75
"""Below this share of pooled work, the exact solution hardly moves a workload's fourth digit."""


def solve_tied(
    zone: zf.Zone, plain: Queue, exactly: Solver | None = None, *, rough: bool = False
) -> zf.ZoneMetrics:
    """By Larson's approximation, less the error that `exactly` shows it to make on pooled calls."""
    check_size(plain)
    requests, minutes = Requests.of(zone), plain.travel_minutes
    method = "larson" if exactly is None else "hypercube"
    if not plain.unit_count:
        return attrs.evolve(estimate_queue(zone, plain.queued_travel_minutes), method=method)
    homes, mix, away = plain.homes, plain.call_mix, requests.out_of_service
    posts = np.flatnonzero(plain.units)
    base = plain.service_minutes or requests.on_scene_minutes

    # Only pooled work passes between posts, and so makes neighbours busy together.
    load = requests.calls_per_minute * (base + float(mix @ minutes[posts].min(axis=0)))
    held_loads = [
        share * own for share, own in zip(requests.shares, requests.held_share, strict=True)
    ]
    spells = away * plain.unit_count
    total = max(load * requests.per_call + spells, 1e-300)
    pooled_share = 1 - (load * sum(held_loads) + spells) / total
    preferences = plain.preferences
    at_nearest_post = homes[preferences] == homes[preferences[:, :1]]
    pooled = pooling(preferences, mix) * np.where(at_nearest_post, 1 - spells / total, pooled_share)

    origins = mix + (away * plain.units - spells * mix) / total  # a spell ends at the post
    work = Work(
        requests.calls_per_minute,
        float(base),
        0.0 if plain.service_minutes else 1.0,
        requests.per_call,
        float(away),
        requests.held_ceiling,
        mix,
        np.dot(requests.held_share, requests.mix),
        requests.post_of,
        requests.sizes,
        np.array([requests.batches(1.0, each) for each in ([0.0] * len(held_loads), held_loads)]),
        np.ascontiguousarray(minutes[homes].T),
        minutes[posts[requests.post_of], np.arange(len(mix))],
        origins @ minutes,
    )
    offset, warnings = np.zeros(preferences.shape), tuple[str, ...]()
    if exactly is not None and pooled_share > (_MOSTLY_POOLED if rough else 1e-9):
        offset, warnings = _error(plain, requests.per_call, exactly)
        offset *= pooled_share**2
    prompt, busy, full, queued, bunching, service, settled = iterate_tied(
        work, preferences, pooled, team_blocking(plain.unit_count), offset
    )
    busy += requests.calls_per_minute * service * (1 - queued) * (mix - work.holdable) @ offset
    if plain.units.max() > 1:
        busy, prompt = _evened(busy, requests.sizes), _evened(prompt, requests.sizes)
    busy, prompt = busy.clip(0, 1), prompt.clip(0)
    crowding = Crowding(full, queued, bunching)
    metrics = _metrics(requests, work, plain, origins, prompt, busy, crowding, service)
    return attrs.evolve(
        metrics, method=method, warnings=warnings if settled else (*warnings, UNSETTLED)
    )


def _evened(by_unit: zf.Floats, sizes: zf.Ints) -> zf.Floats:
    """The units of one post take turns, though the equations put them in an order."""
    totals = np.add.reduceat(by_unit, sizes.cumsum() - sizes, axis=-1)
    return np.repeat(totals / sizes, sizes, axis=-1)


def _error(plain: Queue, per_call: float, exactly: Solver) -> tuple[zf.Floats, tuple[str, ...]]:
    """Exact less approximate chances of each prompt dispatch, if all the calls were pooled."""
    plain = attrs.evolve(plain, calls_per_minute=plain.calls_per_minute * per_call, priorities={})
    exact, error = exactly(plain), np.zeros((len(plain.units), plain.unit_count))
    if exact.calls and exact.utilization and not exact.overloaded:
        service = exact.utilization * plain.unit_count / plain.calls_per_minute
        rough = solve_approximately(attrs.evolve(plain, service_minutes=service))
        assert exact.dispatch_fractions is not None and rough.dispatch_fractions is not None
        prompt_calls = plain.call_mix[:, None] * (1 - (exact.wait_probability or 0.0))
        difference = (exact.dispatch_fractions - rough.dispatch_fractions).T
        np.divide(difference, prompt_calls, out=error, where=prompt_calls > 1e-12)
    return error, exact.warnings


def _metrics(
    requests: Requests,
    work: Work,
    plain: Queue,
    origins: zf.Floats,
    prompt: zf.Floats,
    busy: zf.Floats,
    crowding: Crowding,
    service_minutes: float,
) -> zf.ZoneMetrics:
    held, homes, mix = requests.held(service_minutes), plain.homes, plain.call_mix
    steady = requests.overload(service_minutes, held) is None
    beat_held = held[:, requests.post_of]
    own = (beat_held * requests.mix).sum(axis=0)
    unit_posts = requests.post_of[homes]
    at_post = (unit_posts[:, None] == requests.post_of) * own / plain.units[homes, None]
    spare = 1 - work.away - requests.calls_per_minute * service_minutes * at_post.sum(axis=1)
    spare = np.maximum(spare, 1e-9)
    prompt *= (1 - crowding.queued) / np.maximum(prompt.sum(axis=1, keepdims=True), 1e-300)
    shared = np.maximum(mix - own, 0)
    at_once, late = (
        at_post + prompt.T * shared,
        np.outer(spare, crowding.queued * shared / spare.sum()),
    )
    fractions = at_once + late
    sent, driven = (
        fractions.sum(axis=1),
        (at_once * work.trips.T + late * work.queued_trips).sum(axis=1),
    )

    pooled_trips = (prompt * work.trips).sum(axis=1) + crowding.queued * work.queued_trips
    trips = pooled_trips + beat_held * (work.held_trips - pooled_trips)
    beat_travel = (trips * requests.beat_priorities).sum(axis=0)
    travel = float(mix @ beat_travel)
    metrics = requests.metrics(service_minutes, travel, held, crowding if steady else None, "")
    assert metrics.utilization is not None
    return attrs.evolve(
        metrics,
        busy=busy,
        beat_travel_minutes=beat_travel,
        unit_travel_minutes=np.where(
            sent > 1e-12, driven / np.maximum(sent, 1e-12), plain.travel_minutes[homes, homes]
        ),
        dispatch_fractions=fractions,
        outside_share=max(1 - float(fractions[np.arange(len(homes)), homes].sum()), 0.0),
        priorities={
            name: attrs.evolve(figures, travel_minutes=float(calls @ each / calls.sum()))
            if calls.any()
            else figures
            for (name, figures), calls, each in zip(
                metrics.priorities.items(), requests.mix, trips, strict=False
            )
        },
        response_cdf=TiedCdf(
            requests=requests,
            service_minutes=service_minutes,
            held=held,
            crowding=crowding,
            utilization=metrics.utilization,
            prompt=prompt,
            homes=homes,
            origins=origins,
            travel_minutes=plain.travel_minutes,
            held_trips=work.held_trips,
        )
        if steady
        else None,
    )
