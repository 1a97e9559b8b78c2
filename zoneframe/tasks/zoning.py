"""A plan, as the zones that it has beats in."""

from collections.abc import Mapping

import attrs
import numpy as np

from zoneframe.model.arrays import Floats, Ints
from zoneframe.model.city import City
from zoneframe.model.plan import labels_of


@attrs.frozen(eq=False)
class Zoning:
    ids: tuple[str, ...]
    labels: Ints
    assignment: Mapping[str, str]

    @classmethod
    def of(cls, city: City, plan: Mapping[str, str], known: tuple[str, ...] = ()) -> "Zoning":
        """Zones that are among the `known` keep that spelling and order."""
        ids, labels = labels_of(city, plan, known)
        assignment = {beat: ids[label] for beat, label in zip(city.beats, labels, strict=True)}
        present, labels = np.unique(labels, return_inverse=True)
        return cls(tuple(ids[label] for label in present), labels, assignment)

    def sums(self, by_beat: Floats) -> Floats:
        """Add up the last axis by zone."""
        return np.asarray(by_beat @ np.eye(len(self.ids))[self.labels])

    def named(self, by_beat: Floats) -> dict[str, float]:
        return dict(zip(self.ids, self.sums(by_beat).tolist(), strict=True))
