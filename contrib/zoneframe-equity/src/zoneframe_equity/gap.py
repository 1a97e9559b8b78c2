"""The gap in response time between groups."""

from typing import ClassVar

import attrs
import numpy as np

import zoneframe as zf
from zoneframe_equity.groups import neighbourhoods, residents
from zoneframe_equity.responses import response_minutes


@attrs.frozen(kw_only=True)
class ResponseGap:
    """Minutes of mean response between the worst and the best served group."""

    example_options: ClassVar = [{}, {"by": "neighbourhood"}, {"groups": ["renters", "owners"]}]

    by: str | None = None
    """The column of the beats file that names each beat's neighbourhood."""
    groups: tuple[str, ...] = ()
    """Columns of the beats file that count the residents of each population group."""

    def __attrs_post_init__(self) -> None:
        if self.by is not None and self.groups:
            raise zf.InputError("by and groups are two ways to form groups. Remove one.")
        if len(set(self.groups)) == 1:
            raise zf.InputError("a gap needs two groups or more. Add a column to groups.")

    def score(self, evaluation: zf.Evaluation) -> float:
        weights, minutes = self._weights(evaluation), response_minutes(evaluation)
        if evaluation.overload_penalty is not None:
            return evaluation.overload_penalty
        totals = weights.sum(axis=1)
        means = (weights @ minutes)[totals > 0] / totals[totals > 0]
        return float(np.ptp(means)) if len(means) else 0.0

    def _weights(self, evaluation: zf.Evaluation) -> zf.Floats:
        """By group and beat. Without `by` or `groups`, each beat is a group."""
        city, calls = evaluation.city, np.asarray(evaluation.demand.calls)
        if self.groups:
            return np.array([residents(city, column) for column in self.groups])
        return np.diag(calls) if self.by is None else neighbourhoods(city, self.by) * calls
