"""How the model compares with the street, and how sure its predictions are."""

from collections.abc import Mapping
from typing import Literal

import attrs

from zoneframe.model.patrol import Patrol

Origin = Literal["given", "measured", "fitted", "default"]


@attrs.frozen(kw_only=True)
class Times:
    """What some calls' callers had, or would have. A figure that is not known is None."""

    wait_minutes: float | None = None
    travel_minutes: float | None = None
    response_minutes: float | None = None
    share_within_target: float | None = None


@attrs.frozen
class Beside:
    observed: Times
    modelled: Times

    def error(self, figure: str) -> float | None:
        """Modelled less observed."""
        observed, modelled = getattr(self.observed, figure), getattr(self.modelled, figure)
        return None if observed is None or modelled is None else float(modelled - observed)


@attrs.frozen(kw_only=True)
class Agreement:
    """Observed beside modelled, under today's plan and units and the demand of one period."""

    period: str
    city: Beside
    zones: Mapping[str, Beside]
    priorities: Mapping[str, Beside]

    def zone_error(self, figure: str) -> float | None:
        """The mean size of the zones' errors."""
        errors = [zone.error(figure) for zone in self.zones.values()]
        sizes = [abs(error) for error in errors if error is not None]
        return sum(sizes) / len(sizes) if sizes else None


@attrs.frozen(eq=False, kw_only=True)
class Calibration:
    """The patrol that a study's plans are scored under, and the evidence for it."""

    patrol: Patrol
    origins: Mapping[str, Origin]
    """Where each parameter's value came from."""
    fitted: bool = False
    """Whether the study asked for a fit."""
    source: str = ""
    target_minutes: float = 10.0
    agreement: Agreement | None = None
    """None where nothing was observed."""
    earlier: Agreement | None = None
    later: Agreement | None = None
    """With a log: the weeks that were fitted, and those that the fit never saw."""
    ranges: Mapping[str, tuple[float, float]] = attrs.field(factory=dict)
    """Each fitted parameter's range over the models that fit, as a mean over calls."""
    rivals: tuple[Patrol, ...] = ()
    """Other models that fit about as well, chosen to differ as much as they can."""
    warnings: tuple[str, ...] = ()

    @property
    def has_news(self) -> bool:
        """Whether there is anything to tell: something observed, or a patrol of the study's own."""
        return self.agreement is not None or set(self.origins.values()) != {"default"}


@attrs.frozen(kw_only=True)
class Change:
    """A plan's figure less today's."""

    predicted: float | None
    low: float | None
    high: float | None
    """The range over the models that fit. None is unbounded: some have a zone overloaded."""


@attrs.frozen(kw_only=True)
class Changes:
    """A plan's predicted changes, each by the name of its figure."""

    city: Mapping[str, Change]
    zones: Mapping[str, Mapping[str, Change]]


@attrs.frozen(kw_only=True)
class Lending:
    """A plan's times when a zone with no free unit borrows one from a neighbour."""

    lent_share: float
    """The share of calls that another zone's unit answers."""
    wait_minutes: float | None
    """None where the city is overloaded even so."""
    travel_minutes: float
    response_change: float | None = None
    """Against the same plan with units kept in their zones; None where that is overloaded."""
    margin: float | None = None
    """Half the 95% interval of that change, which comes from a simulation."""
    zone_changes: Mapping[str, float] = attrs.field(factory=dict)
    """The same change for each zone's calls."""
    response_minutes: float | None = attrs.field(init=False)

    @response_minutes.default
    def _response_minutes(self) -> float | None:
        return None if self.wait_minutes is None else self.wait_minutes + self.travel_minutes
