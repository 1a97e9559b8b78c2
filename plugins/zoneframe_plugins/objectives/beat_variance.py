"""How evenly the units are worked."""

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_plugins.queue_figures import missing_queue_figures


@attrs.frozen
class BeatVariance:
    """Population variance of the units' busy shares, citywide."""

    def score(self, evaluation: zf.Evaluation) -> float:
        shares = [zone.busy for zone in evaluation.zones.values() if zone.busy is not None]
        if not shares:
            raise missing_queue_figures()
        penalty = evaluation.overload_penalty
        return float(np.concatenate(shares).var()) if penalty is None else penalty
