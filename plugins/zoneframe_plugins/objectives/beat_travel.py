"""How far calls lie from the centres of their beats."""

from typing import ClassVar

import attrs

import zoneframe as zf


@attrs.frozen
class BeatTravel:
    """Mean minutes to a call from the best centre of its beat: the p-median."""

    level: ClassVar[str] = "beat"

    def score(self, evaluation: zf.Evaluation) -> float:
        """In a study without areas, zones are the groups and beats their places."""
        plan = evaluation.drawing or evaluation
        return self.medians(plan).value(plan.labels)

    def medians(self, reference: zf.Evaluation) -> zf.Medians:
        travel, calls = reference.city.travel, reference.demand.calls
        if travel is None:
            raise zf.InputError(
                "it needs travel times, and the study has none. "
                "Give it a map, or a table of minutes under [travel]."
            )
        assert calls is not None  # derived before anything is evaluated
        return zf.Medians(calls / (calls.sum() or 1), travel)
