"""A plan's figures by place: by beat, or by area in a study that draws beats.

Places are the same under every plan of a study, so two plans can be compared in them.
"""

from weakref import WeakKeyDictionary

import numpy as np

from zoneframe.model.arrays import Floats, Ints, floats
from zoneframe.model.evaluation import Evaluation

NOTICEABLE_MINUTES = 1 / 60
"""A smaller change in response counts as none."""
_responses: WeakKeyDictionary[Evaluation, Floats] = WeakKeyDictionary()


def place_calls(plan: Evaluation) -> Floats:
    return np.asarray((plan.drawing or plan).demand.calls, dtype=float)


def place_zones(plan: Evaluation) -> Ints:
    return plan.labels if plan.drawing is None else plan.labels[plan.drawing.labels]


def centres(plan: Evaluation) -> list[int]:
    """The place in which each beat's units stand."""
    places = (plan.drawing or plan).city
    return [places.index(figures.centre or beat) for beat, figures in plan.beats.items()]


def place_responses(plan: Evaluation) -> Floats:
    """Mean minutes: infinite in an overloaded zone, and NaN where the evaluator gives none.

    A plan holds them by beat. An area's is estimated as its beat's, plus the time by which the
    trip to it from the centre exceeds the beat's mean trip.
    """
    if plan not in _responses:  # every plan is compared with today's, and trips may need routing
        _responses[plan] = floats(_estimated_responses(plan))
    return _responses[plan]


def _estimated_responses(plan: Evaluation) -> Floats:
    by_beat = np.array([beat.response_minutes for beat in plan.beats.values()], dtype=float)
    overloaded = [plan.zones[zone].overloaded for zone in plan.assignment.values()]
    by_beat[np.isnan(by_beat) & overloaded] = np.inf
    if (drawing := plan.drawing) is None:
        return by_beat
    responses, travel, usual = by_beat[drawing.labels], drawing.city.travel, beat_trips(plan)
    if travel is not None and usual is not None:
        for beat, centre in enumerate(centres(plan)):
            areas = np.flatnonzero(drawing.labels == beat)
            responses[areas] += travel.between(np.array([centre]), areas)[0] - usual[beat]
    return np.asarray(responses)


def response_changes(plan: Evaluation) -> Floats:
    """The plan's response less today's. It is NaN where both are overloaded or either unknown."""
    if plan.current is None:
        return np.full(len(place_calls(plan)), np.nan)
    with np.errstate(invalid="ignore"):
        return np.asarray(place_responses(plan) - place_responses(plan.current))


def beat_trips(plan: Evaluation) -> Floats | None:
    """For each drawn beat, the mean minutes from its centre to its calls."""
    return None if plan.drawing is None else plan.city.inside_minutes


def share_changing_beat(plan: Evaluation) -> float:
    """The share of calls that arise in areas which get another beat."""
    drawing, calls = plan.drawing, place_calls(plan)
    moved = [drawing.city.index(move.beat) for move in drawing.moves] if drawing else []
    return float(calls[moved].sum() / (calls.sum() or 1.0))
