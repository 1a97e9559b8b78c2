"""Estimates beat-to-beat travel from the trips in a log."""

from collections.abc import Mapping

import numpy as np

from zoneframe.formats.notes import Notes
from zoneframe.inputs.calls.estimates.shrinkage import shrunk_means
from zoneframe.model.arrays import HOURS_PER_YEAR, Bools, Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.zone import Zone
from zoneframe.plugin.defaults import QUICK_EVALUATOR
from zoneframe.plugin.registry import plugin

FEWEST_TRIPS = 20

_TRUSTED_TRIPS = 50
_PRIOR_WEIGHT = 0.01
_USUAL_MISFIT = 0.25
_REWEIGHTINGS = 10
_CALIBRATIONS = 3


def real_trips(minutes: Floats, notes: Notes) -> Bools:
    """A unit that arrives the second it is sent was there already, unless times are rounded."""
    timed = ~np.isnan(minutes)
    instant = minutes == 0
    if not instant.any() or (minutes[timed] % 1 == 0).all():
        return timed
    notes.mention(
        f"The log's trips that took no time at all ({instant.sum():,} of {timed.sum():,}) are "
        "taken for calls that an officer came upon, and say nothing about travel between beats."
    )
    return np.asarray(timed & ~instant)


def travel_from_origins(minutes: Floats, origin: Ints, beat: Ints, city: City) -> Floats:
    """Each pair's mean, shrunk toward a distance model as far as its trips are few."""
    size = len(city.beats)
    codes = origin * size + beat
    driven = np.bincount(codes) > 0
    pairs, pair = np.flatnonzero(driven), (np.cumsum(driven) - 1)[codes]
    counts = np.bincount(pair)
    model = _distance_model(_distances(city), pairs, np.bincount(pair, minutes) / counts, counts)
    # In ratios, because long trips vary more than short ones.
    model.flat[pairs] *= shrunk_means(minutes / model.flat[pairs][pair], pair, len(pairs), prior=1)
    return model


def travel_to_beats(
    minutes: Floats, beat: Ints, city: City, demand: Demand, current: Mapping[str, str] | None
) -> Floats:
    """Distances scaled so that today's zones take as long to reach each beat as the log says.

    This is for a log that does not say where units set out from.
    """
    matrix = _distances(city)
    for _ in range(_CALIBRATIONS):
        modelled = _modelled_trips(matrix, city, demand, current)
        overall = minutes.sum() / modelled[beat].sum()
        matrix = matrix * shrunk_means(minutes / modelled[beat], beat, len(matrix), overall)
        matrix = np.maximum(matrix, 1e-3)
    return matrix


def _distances(city: City) -> Floats:
    """In any unit: the map's travel times, or else steps along the graph."""
    if city.travel_minutes is not None:
        return np.maximum(city.travel_minutes, 1e-3)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    size = len(city.beats)
    graph = coo_array((np.ones(len(city.edges)), tuple(city.edges.T)), shape=(size, size))
    steps = shortest_path(graph.tocsr(), directed=False, unweighted=True)
    steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
    return np.asarray(np.maximum(steps, 2 / 3))


def _distance_model(distances: Floats, pairs: Ints, means: Floats, counts: Ints) -> Floats:
    """A time to set out plus a pace: one such line inside a beat, and another between beats."""
    from scipy.optimize import nnls

    inside = pairs // len(distances) == pairs % len(distances)
    far = distances.flat[pairs]
    features = np.column_stack([inside, far * inside, ~inside, far * ~inside])
    weights = np.sqrt(counts / (counts + _TRUSTED_TRIPS))
    # A faint pull toward one plain pace decides whatever the trips leave open.
    pace = max(float(counts @ means / (counts @ far)), 1e-6)
    pull = np.sqrt(_PRIOR_WEIGHT) * np.diag([1, far.mean(), 1, far.mean()])
    fitted = pace * far
    for _ in range(_REWEIGHTINGS):
        # Cauchy weights: a unit that was out of its area makes a far pair look near.
        trust = weights / np.hypot(1, (means / np.maximum(fitted, 1e-3) - 1) / _USUAL_MISFIT)
        coefficients, _ = nnls(
            np.vstack([features * trust[:, None], pull]),
            np.concatenate([means * trust, pull @ [0, pace, 0, pace]]),
        )
        fitted = features @ coefficients
    start_inside, pace_inside, start_between, pace_between = coefficients
    model = start_between + pace_between * distances
    np.fill_diagonal(model, start_inside + pace_inside * np.diag(distances))
    return np.asarray(np.maximum(model, 1e-3))


def _modelled_trips(
    matrix: Floats, city: City, demand: Demand, current: Mapping[str, str] | None
) -> Floats:
    """The mean trip to each beat. Without zones, each call is answered from inside its beat."""
    trips = np.diag(matrix).copy()
    if current is None or demand.calls is None:
        return trips
    zone_of = np.array([current.get(beat, "") for beat in city.beats])
    larson = plugin("evaluator", QUICK_EVALUATOR)
    for zone_id in np.unique(zone_of):
        members = np.flatnonzero(zone_of == zone_id)
        zone = Zone(
            calls_per_hour=demand.calls[members] / HOURS_PER_YEAR,
            on_scene_minutes=demand.on_scene_minutes[members],
            travel_minutes=matrix[np.ix_(members, members)],
            units=city.units[members],
        )
        known = larson.evaluate(zone).beat_travel_minutes
        if known is not None:
            trips[members] = np.maximum(known, matrix[np.ix_(members, members)].min(axis=0))
    return trips
