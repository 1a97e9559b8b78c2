"""A plan, as the zones that it has beats in."""

from collections.abc import Mapping

import attrs
import numpy as np

from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.plan import Plan, labels_of
from zoneframe.model.study_data import StudyData


@attrs.frozen(eq=False)
class Zoning:
    """The zone of each of the city's places: its beats, or in a study of areas its areas."""

    ids: tuple[str, ...]
    labels: Ints
    assignment: Mapping[str, str]
    plan: Plan | None
    """None for today's."""

    @classmethod
    def of(cls, data: StudyData, plan: Plan | None = None, known: tuple[str, ...] = ()) -> "Zoning":
        """Zones that are among the `known` keep that spelling and order."""
        zones = data.current if plan is None else plan.assignment
        assert zones is not None
        if beats := (plan and plan.areas) or (data.areas and data.areas.beats):
            zones = {area: zones[beat] for area, beat in beats.items() if beat in zones}
        ids, labels = labels_of(data.city, zones, known)
        assignment = dict(zip(data.city.beats, (ids[label] for label in labels), strict=True))
        present, labels = np.unique(labels, return_inverse=True)
        return cls(tuple(ids[label] for label in present), labels, assignment, plan)

    def sums(self, by_beat: Floats) -> Floats:
        """Add up the last axis by zone."""
        return np.asarray(by_beat @ np.eye(len(self.ids))[self.labels])

    def named(self, by_beat: Floats) -> dict[str, float]:
        return dict(zip(self.ids, self.sums(by_beat).tolist(), strict=True))
