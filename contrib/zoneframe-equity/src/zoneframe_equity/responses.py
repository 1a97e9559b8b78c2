"""Each beat's response time."""

import numpy as np

import zoneframe as zf


def response_minutes(evaluation: zf.Evaluation) -> zf.Floats:
    """Wait + travel by beat, and infinity in an overloaded zone, whose queue grows without end."""
    for zone in evaluation.zones.values():
        if zone.response_minutes is None and not zone.overloaded:
            raise _no_queue()
    if all(zone.travel_minutes is None for zone in evaluation.zones.values()):
        raise _no_queue()
    minutes = (beat.response_minutes for beat in evaluation.beats.values())
    return np.array([np.inf if value is None else value for value in minutes])


def _no_queue() -> zf.InputError:
    return zf.InputError(
        'it needs response times, and this evaluator gives none. Set [evaluator] use = "hypercube".'
    )
