"""A plan's zones in one shift, as a staffing plugin sees them."""

from abc import ABC, abstractmethod

import attrs

from zoneframe.model.arrays import Ints
from zoneframe.model.demand import Demand
from zoneframe.model.geography.city import City
from zoneframe.model.metrics import ZoneMetrics


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class ShiftPlan(ABC):
    """Zones that wait for their units. A zone is a position in `zone_ids`."""

    city: City
    demand: Demand
    name: str
    """The shift's name, which is `all` in a study without shifts."""
    zone_ids: tuple[str, ...]
    labels: Ints
    """Each beat's zone."""
    units: Ints
    """The units posted in each beat today."""
    kept: Ints
    """The units that each zone has today. A new zone has those of its beats, and the units of a
    dissolved zone follow their beats."""

    @abstractmethod
    def posts(self, counts: Ints) -> Ints:
        """The units in each beat if each zone has so many, by the rule of `toolkit.post_units`."""

    @abstractmethod
    def estimate(self, zone: int, count: int) -> ZoneMetrics:
        """A zone's mean figures with so many units, from quick closed forms."""

    @abstractmethod
    def evaluate(self, zone: int, count: int) -> ZoneMetrics:
        """The same from the study's evaluator, which may take far longer."""
