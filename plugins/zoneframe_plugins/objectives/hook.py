"""Offers the built-in objectives by name."""

import zoneframe as zf
from zoneframe_plugins.objectives.beat_travel import BeatTravel
from zoneframe_plugins.objectives.beat_variance import BeatVariance
from zoneframe_plugins.objectives.border_length import BorderLength
from zoneframe_plugins.objectives.response_time import ResponseTime, WorstResponse
from zoneframe_plugins.objectives.utilization_variance import UtilizationVariance
from zoneframe_plugins.objectives.weighted import Weighted
from zoneframe_plugins.objectives.workload_variance import WorkloadVariance


@zf.hookimpl
def zoneframe_objectives() -> dict[str, type[zf.Objective]]:
    return {
        "workload-variance": WorkloadVariance,
        "response-time": ResponseTime,
        "worst-response": WorstResponse,
        "utilization-variance": UtilizationVariance,
        "border-length": BorderLength,
        "beat-variance": BeatVariance,
        "beat-travel": BeatTravel,
        "weighted": Weighted,
    }
