"""The sheets of a study. Where beats are drawn, plans differ in their beats and so in theirs."""

from functools import cached_property

import attrs

from zoneframe.model.city import City
from zoneframe.model.evaluation import Evaluation
from zoneframe.report.maps.sheet import Sheet


@attrs.frozen(eq=False, slots=False)
class Atlas:
    city: City
    """The study's own places: its beats, or the areas that beats are drawn from."""
    _sheets: dict[tuple[bytes, tuple[str, ...]], Sheet] = attrs.field(factory=dict)

    @cached_property
    def places(self) -> Sheet:
        return Sheet.of(self.city)

    def beats(self, plan: Evaluation) -> Sheet:
        if plan.drawing is None:
            return self.places
        key = plan.drawing.labels.tobytes(), plan.city.beats
        if key not in self._sheets:
            self._sheets[key] = Sheet.of(plan.city)
        return self._sheets[key]
