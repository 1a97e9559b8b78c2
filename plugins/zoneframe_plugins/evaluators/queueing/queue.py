"""A zone in the terms of the queue model."""

import math
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

import zoneframe as zf


def check_service_minutes(_: object, __: "attrs.Attribute[Any]", minutes: float | None) -> None:
    if minutes is not None and not 0 < minutes < math.inf:
        raise zf.InputError(
            f"service_minutes is {minutes:g}; expected a number above 0. "
            "Change it, or leave it out to use on-scene time plus travel."
        )


@attrs.frozen(eq=False, kw_only=True)
class Queue:
    """A zone's calls and units. Lazy figures keep it, so it holds no dispatch log."""

    calls_per_minute: float
    """λ."""
    call_mix: zf.Floats
    """λ_j / λ: each beat's share of the calls. Equal shares in a zone without calls."""
    on_scene_minutes: float
    """The mean over calls."""
    travel_minutes: zf.Floats
    units: zf.Ints
    unit_count: int
    """N."""
    priorities: Mapping[str, zf.Floats]
    service_minutes: float | None

    @classmethod
    def of(cls, zone: zf.Zone, service_minutes: float | None) -> "Queue":
        if zone.travel_minutes is None:
            raise zf.InputError(
                "a queue model needs travel times, and there are none. Give [beats] a map or "
                '[travel] a path (in Python, travel_minutes), or use the "additive" evaluator.'
            )
        rates = zone.calls_per_hour
        if not rates.size:
            raise zf.InputError("the zone has no beats. Give it at least one.")
        calls_per_hour = float(rates.sum())
        mix = rates / calls_per_hour if calls_per_hour else np.full(rates.size, 1 / rates.size)
        return cls(
            calls_per_minute=calls_per_hour / 60,
            call_mix=mix,
            on_scene_minutes=float(mix.dot(zone.on_scene_minutes)),
            # Pickling loses the read-only flag, and Numba would compile again for the other kind.
            travel_minutes=zone.travel_minutes.copy(),
            units=zone.units.copy(),
            unit_count=sum(zone.units.tolist()),
            priorities=zone.priorities,
            service_minutes=service_minutes,
        )

    @property
    def base_load(self) -> float:
        """The offered load λ/μ is this, plus `load_per_travel_minute` × mean travel."""
        return self.calls_per_minute * (self.service_minutes or self.on_scene_minutes)

    @property
    def load_per_travel_minute(self) -> float:
        return 0.0 if self.service_minutes else self.calls_per_minute

    @property
    def queued_travel_minutes(self) -> float:
        """T_Q: a queued call's unit comes from its last call, wherever that was."""
        return float(self.call_mix.dot(self.travel_minutes).dot(self.call_mix))

    @property
    def homes(self) -> zf.Ints:
        """Each unit's beat."""
        return np.repeat(np.arange(len(self.units)), self.units)

    @property
    def preferences(self) -> zf.Ints:
        """For each beat, the units from nearest to farthest. Ties go to the earlier beat."""
        order = np.argsort(self.travel_minutes[self.homes].T, axis=1, kind="stable")
        return np.ascontiguousarray(order)
