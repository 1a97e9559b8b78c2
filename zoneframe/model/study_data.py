"""What a study knows of its city."""

from collections.abc import Mapping

import attrs

from zoneframe.errors import InputError
from zoneframe.model.arrays import Floats
from zoneframe.model.demand import Demand
from zoneframe.model.geography.areas import Areas
from zoneframe.model.geography.city import City
from zoneframe.model.geography.underlay import Underlay
from zoneframe.model.records.audit import Audit
from zoneframe.model.records.history import History
from zoneframe.model.records.log import CallLog
from zoneframe.model.records.observed import Observations


@attrs.frozen(eq=False, slots=False, kw_only=True, repr=False)
class StudyData:
    """The city, its work and today's plan: all that the study's files say."""

    city: City
    demand: Demand
    """The latest observed period. A predictor replaces its rates and keeps the rest."""
    current: Mapping[str, str] | None = None
    """Each beat's zone today."""
    areas: Areas | None = None
    """For a study that draws beats from the city's small areas."""
    history: History | None = None
    log: CallLog | None = None
    """The whole dispatch log, where there is one."""
    observations: Observations | None = None
    """What to fit the demand's patrol to, for a study that is calibrated."""
    covariates: Mapping[str, Mapping[int, Floats]] = attrs.field(factory=dict)
    """For each covariate and year, a value per beat. The year is 0 where a table has none."""
    underlay: Underlay | None = None
    """The study's streets, or the layer that it names for maps."""
    name: str = "study"
    audit: Audit = attrs.field(factory=Audit)
    """What reading the files found."""

    def __attrs_post_init__(self) -> None:
        beats = len(self.city.beats)
        sizes = {"demand": len(self.demand.on_scene_minutes)}
        if self.history is not None:
            sizes["history"] = self.history.rates.shape[1]
        for name, size in sizes.items():
            if size != beats:
                raise InputError(f"The {name} has {size} beats and the city has {beats}.")
