"""Shares units among zones for the quickest response."""

from collections.abc import Iterator, Mapping
from typing import ClassVar

import attrs
import numpy as np
from attrs.validators import optional

import zoneframe as zf
from zoneframe.toolkit import ge
from zoneframe_plugins.staffing.allocation import allocations

_FEW_UNITS = 24
"""Up to so many, zones are solved exactly. Closed forms are least accurate for small zones."""
_SMALL_ZONE = 9


@attrs.frozen(kw_only=True)
class Optimise:
    """Units go to the zones where they cut mean response most."""

    example_options: ClassVar = [{}, {"max_transfers": 1}]

    max_transfers: int | None = attrs.field(default=None, validator=optional(ge(0)))
    """The most units that zones may lose between them, in each shift. By default, any number."""
    total: int | Mapping[str, int] | None = None
    """Units on duty in all: one number for every shift, or a number by shift. Default: today's."""

    def staff(self, shift: zf.ShiftPlan) -> zf.Ints:
        return shift.posts(self._allocations(shift)[-1])

    def fallbacks(self, shift: zf.ShiftPlan) -> Iterator[zf.Ints]:
        """One transfer fewer each time."""
        return map(shift.posts, reversed(self._allocations(shift)[:-1]))

    def violations(self, shift: zf.ShiftPlan, units: zf.Ints) -> Iterator[str]:
        counts = np.bincount(shift.labels, units, len(shift.zone_ids))
        lost, total = int(np.maximum(shift.kept - counts, 0).sum()), self._total(shift)
        if units.sum() != total:
            yield f"{units.sum()} units are on duty{_during(shift)}, and the total is {total}"
        if self.max_transfers is not None and lost > self.max_transfers:
            yield f"{lost} units change zone{_during(shift)}, and the limit is {self.max_transfers}"

    def _allocations(self, shift: zf.ShiftPlan) -> list[zf.Ints]:
        total, today = self._total(shift), int(shift.kept.sum())
        limit = today if self.max_transfers is None else self.max_transfers
        if total < len(shift.zone_ids):
            raise zf.InputError(
                f"{total} units{_during(shift)} cannot staff {len(shift.zone_ids)} zones. "
                f"Set total to {len(shift.zone_ids)} or more under [staffing]."
            )
        if today - total > limit:
            raise zf.InputError(
                f"a total of {total}{_during(shift)} takes {today - total} of today's {today} "
                f"units from their zones, and max_transfers is {limit}. Raise one of the two."
            )
        small = total <= _FEW_UNITS and shift.kept.max() + max(total - today, 0) <= _SMALL_ZONE
        present = np.bincount(shift.labels, minlength=len(shift.zone_ids)) > 0

        def figures(zone: int, count: int) -> zf.ZoneMetrics:
            exact = shift.evaluate(zone, count) if small else None
            has_queue = exact is not None and exact.travel_minutes is not None
            return exact if exact and has_queue else shift.estimate(zone, count)

        return allocations(figures, shift.kept, present, total, limit)

    def _total(self, shift: zf.ShiftPlan) -> int:
        today = int(shift.kept.sum())
        if not isinstance(self.total, Mapping):
            return today if self.total is None else self.total
        names = [each.name for each in shift.demand.shifts] or [shift.name]
        if unknown := [name for name in self.total if name not in names]:
            raise zf.InputError(
                f'total names the shift "{unknown[0]}", which the study does not have. '
                f"Choose from: {', '.join(names)}."
            )
        return self.total.get(shift.name, today)


def _during(shift: zf.ShiftPlan) -> str:
    return f' in the shift "{shift.name}"' if shift.demand.shifts else ""
