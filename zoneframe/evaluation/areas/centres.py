"""Where a beat's units are posted: the area from which its calls are reached soonest."""

from collections.abc import Mapping

import attrs
import numpy as np

from zoneframe.evaluation.zones import MEMO_SIZE
from zoneframe.model.algebra import Medians
from zoneframe.model.arrays import Floats, Ints, ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.plan import labels_of
from zoneframe.model.study_data import StudyData
from zoneframe.model.units import study_posts


@attrs.frozen(eq=False)
class Centres:
    areas: City
    work: Floats
    _known: dict[bytes, int] = attrs.field(factory=dict, init=False)

    def __call__(self, labels: Ints, beats: int) -> Ints:
        order = np.argsort(labels, kind="stable")
        ends = np.bincount(labels, minlength=beats).cumsum().tolist()
        return ints([self._of(order[a:b]) for a, b in zip([0, *ends], ends, strict=False)])

    def _of(self, members: Ints) -> int:
        key = members.tobytes()
        centre = self._known.get(key)
        if centre is None:
            if len(self._known) >= MEMO_SIZE:
                self._known.clear()
            centre = self._known[key] = self._find(members) if len(members) else 0
        return centre

    def _find(self, members: Ints) -> int:
        travel = self.areas.travel
        if travel is None:
            return int(members[self.work[members].argmax()])
        work = self.work if self.work[members].any() else np.ones(len(self.work))
        return Medians(work, travel).centre(members)[0]


def as_posted_today(
    data: StudyData, demand: Demand
) -> tuple[City, Demand, Mapping[str, str] | None]:
    """A study's places with today's posts, and each place's zone today.

    In a study of areas, each beat's units stand in its centre and the other areas have none.
    """
    if data.areas is None:
        return data.city, demand, data.current
    city = data.city if data.city.noun == "area" else attrs.evolve(data.city, noun="area")
    if data.areas.beats is None:
        return city, demand, None
    beats, labels = labels_of(city, data.areas.beats)
    work = np.asarray(demand.hours if demand.calls is None else demand.calls)
    is_centre = np.isin(np.arange(len(labels)), Centres(city, work)(labels, len(beats)))
    posts = study_posts(city, demand) * is_centre
    shifts = [attrs.evolve(s, units=row) for s, row in zip(demand.shifts, posts, strict=False)]
    zones = {
        area: "1" if data.current is None else data.current[beats[label]]
        for area, label in zip(city.beats, labels.tolist(), strict=True)
    }
    return (
        attrs.evolve(city, units=city.units * is_centre),
        attrs.evolve(demand, shifts=shifts),
        zones,
    )
