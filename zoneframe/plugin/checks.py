"""Checks what plugins answer, so that a fault is reported where it arose."""

import math

import attrs
import numpy as np

from zoneframe.errors import InputError
from zoneframe.model.algebra import Cuts, Linear
from zoneframe.model.arrays import Ints, ints
from zoneframe.model.geography.city import City
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.records.history import Forecast
from zoneframe.model.zone import Zone
from zoneframe.plugin.protocols import Candidates

_REQUIRED = ("workload_hours", "calls", "units")
_OPTIONAL = ("utilization", "travel_minutes", "wait_minutes", "wait_probability")


def expect(answer: object, kind: type) -> None:
    if not isinstance(answer, kind):
        raise InputError(
            f"it returned {type(answer).__name__}; expected zoneframe.{kind.__name__}."
        )


def check_metrics(metrics: ZoneMetrics, zone: Zone) -> ZoneMetrics:
    expect(metrics, ZoneMetrics)
    for name in _REQUIRED + _OPTIONAL:
        value = getattr(metrics, name)
        if name in _REQUIRED if value is None else not 0 <= value < math.inf:
            raise InputError(f"it returned {name} = {value}; expected a finite number, 0 or more.")
    beats, units = len(zone.units), int(zone.units.sum())
    for name, size in (("busy", units), ("beat_travel_minutes", beats)):
        array = getattr(metrics, name)
        if array is not None and np.shape(array) != (size,):
            raise InputError(f"it returned {name} of shape {np.shape(array)}; expected {(size,)}.")
        if array is not None and not np.isfinite(array).all():
            raise InputError(f"it returned NaN or infinity in {name}; expected finite numbers.")
    return metrics


def check_posts(posts: Ints, beats: int) -> Ints:
    array = np.asarray(posts)
    if array.shape != (beats,) or array.dtype.kind not in "iuf":
        raise InputError(f"it returned {posts!r:.60}; expected an array of {beats} whole numbers.")
    if not (np.isfinite(array).all() and array.min() >= 0):
        raise InputError(f"it posted {array.min()} units in a beat; expected 0 or more.")
    if (array % 1).any():
        raise InputError(f"it posted {array[array % 1 > 0][0]} units; expected whole numbers.")
    return ints(array)


def check_cuts(cuts: Cuts, city: City) -> None:
    if not np.array_equal(cuts.edges, city.edges):
        raise InputError("its Cuts must have the city's own edges. Pass city.edges.")
    if cuts.weights.shape != (len(city.edges),) or not (cuts.weights >= 0).all():
        raise InputError("its Cuts must have a weight of 0 or more for each edge.")


def check_linear(linear: Linear, beats: int, zones: int) -> None:
    expect(linear, Linear)
    if (linear.intercept.shape, linear.slope.shape) != ((zones,), (beats, zones)):
        raise InputError(
            f"its Linear has an intercept of shape {linear.intercept.shape} and a slope of shape "
            f"{linear.slope.shape}; expected {(zones,)} and {(beats, zones)}: beats by zones."
        )


def check_forecast(forecast: Forecast, draws: int, ahead: int, beats: int) -> Forecast:
    expect(forecast, Forecast)
    if forecast.scenarios.shape != (draws, ahead, beats):
        raise InputError(
            f"it returned scenarios of shape {forecast.scenarios.shape}; "
            f"expected {(draws, ahead, beats)}: draws, periods ahead and beats."
        )
    return forecast


def check_candidates(found: Candidates, beats: int, zones: int) -> Candidates:
    expect(found, Candidates)
    if found.bound is not None and math.isnan(found.bound):
        raise InputError("it returned the bound NaN; expected a number or None.")
    return attrs.evolve(found, plans=[_check_labels(plan, beats, zones) for plan in found.plans])


def _check_labels(plan: Ints, beats: int, zones: int) -> Ints:
    labels = ints(plan)
    if labels.shape != (beats,) or labels.min() < 0 or labels.max() >= zones:
        raise InputError(
            f"it returned a plan of shape {labels.shape} that does not assign every beat; "
            f"expected {beats} labels, each from 0 to {zones - 1}."
        )
    return labels
