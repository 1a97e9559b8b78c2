"""Offers the built-in objectives by name."""

import zoneframe as zf
from zoneframe_plugins.objectives.beat_variance import BeatVariance
from zoneframe_plugins.objectives.response_time import ResponseTime
from zoneframe_plugins.objectives.weighted import Weighted
from zoneframe_plugins.objectives.workload_variance import WorkloadVariance


@zf.hookimpl
def zoneframe_objectives() -> dict[str, type[zf.Objective]]:
    return {
        "workload-variance": WorkloadVariance,
        "response-time": ResponseTime,
        "beat-variance": BeatVariance,
        "weighted": Weighted,
    }
