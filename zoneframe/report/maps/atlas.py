"""The sheets of a study. Where beats are drawn, plans differ in their beats and so in theirs."""

from functools import cached_property

import attrs
import numpy as np

from zoneframe.model.evaluation import Evaluation
from zoneframe.model.geography.city import City
from zoneframe.model.results.places import centres
from zoneframe.report.maps.sheet import Sheet, graph_sheet

MOST_AREAS = 1000
"""More are too small to see, and would make the page large. Only their beats are then drawn."""


@attrs.frozen(eq=False, slots=False)
class Atlas:
    city: City
    """The study's own places: its beats, or the areas that beats are drawn from."""
    _sheets: dict[tuple[bytes, tuple[str, ...]], Sheet] = attrs.field(factory=dict)

    @property
    def shows_places(self) -> bool:
        return self.city.noun != "area" or len(self.city.beats) <= MOST_AREAS

    @cached_property
    def places(self) -> Sheet:
        return Sheet.of(self.city)

    def beats(self, plan: Evaluation) -> Sheet:
        if plan.drawing is None:
            return self.places
        key = plan.drawing.labels.tobytes(), plan.city.beats
        if key not in self._sheets:
            self._sheets[key] = self._drawn(plan, plan.drawing)
        return self._sheets[key]

    def _drawn(self, plan: Evaluation, drawing: Evaluation) -> Sheet:
        if self.city.geometry is not None:
            return Sheet.of(plan.city, self.city.geometry[centres(plan)])
        if not self.shows_places:
            return Sheet.of(plan.city)
        # Each disc lies amid its areas, so that all plans are laid out alike.
        spots = [self.places.centres[drawing.members(beat)] for beat in plan.city.beats]
        return graph_sheet(plan.city, np.array([each.mean(axis=0) for each in spots]))
