"""Adds the time before dispatch. It delays calls alike, and so leaves the queue as it is."""

from collections.abc import Callable

import attrs
import numpy as np

import zoneframe as zf


def with_handling(metrics: zf.ZoneMetrics, zone: zf.Zone) -> zf.ZoneMetrics:
    if not zone.patrol.handling_minutes or metrics.wait_minutes is None:
        return metrics
    minutes = zone.patrol.each("handling_minutes", zone.priorities)
    shares = list(zone.priorities.values()) or [np.ones(())]
    by_beat = np.zeros(len(zone.units)) + sum(map(np.multiply, shares, minutes))
    calls = zone.calls_per_hour if metrics.calls else np.ones(len(by_beat))
    queued = (
        metrics.wait_minutes if metrics.beat_wait_minutes is None else metrics.beat_wait_minutes
    )
    assert metrics.response_cdf is not None
    return attrs.evolve(
        metrics,
        wait_minutes=metrics.wait_minutes + float(np.average(by_beat, weights=calls)),
        beat_wait_minutes=queued + by_beat,
        priorities={
            name: attrs.evolve(own, wait_minutes=(own.wait_minutes or 0.0) + handling)
            for (name, own), handling in zip(metrics.priorities.items(), minutes, strict=False)
        },
        response_cdf=_Delayed(
            metrics.response_cdf,
            dict(zip(list[str | None](zone.priorities) or [None], minutes, strict=True)),
            [float((calls * share).sum() / calls.sum()) for share in shares],
        ),
    )


@attrs.frozen(eq=False)
class _Delayed:
    cdf: Callable[[float, str | None], float]
    handling_minutes: dict[str | None, float]
    shares: list[float]

    def __call__(self, minutes: float, priority: str | None) -> float:
        if priority is not None:
            return self.cdf(minutes - self.handling_minutes.get(priority, 0.0), priority)
        each = (self.cdf(minutes - delay, name) for name, delay in self.handling_minutes.items())
        return min(float(np.dot(self.shares, list(each))), 1.0)
