"""The times that callers had under today's plan, and the wish to fit the model to them."""

import attrs

from zoneframe.model.arrays import as_tuple


@attrs.frozen(kw_only=True)
class ObservedMeans:
    """Mean minutes of the calls of one zone, shift and priority. None stands for all of them."""

    zone: str | None = None
    shift: str | None = None
    priority: str | None = None
    wait_minutes: float | None = None
    """From received to dispatched."""
    travel_minutes: float | None = None
    """From dispatched to arrived."""


@attrs.frozen(kw_only=True)
class Observations:
    """What a study is calibrated to: a table of means, or with no rows its own dispatch log."""

    rows: tuple[ObservedMeans, ...] = attrs.field(default=(), converter=as_tuple)
    source: str = "the observed means"
    """What messages call the table."""
    period: str | None = None
    """The period of the table's times, as the demand or the forecast names it."""
    fixed: frozenset[str] = frozenset()
    """Parameters of the patrol that must not be fitted, though they are at their defaults."""
