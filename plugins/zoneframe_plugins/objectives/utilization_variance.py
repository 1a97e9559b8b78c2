"""How evenly officers are worked from zone to zone."""

import attrs
import numpy as np

import zoneframe as zf


@attrs.frozen
class UtilizationVariance:
    """Population variance of the zones' busy shares."""

    def score(self, evaluation: zf.Evaluation) -> float:
        zones = evaluation.zones.values()
        penalty = evaluation.overload_penalty
        if penalty is not None and any(zone.utilization is None for zone in zones):
            return penalty  # a zone has calls and no units
        return float(np.var([zone.utilization or 0.0 for zone in zones]))
