"""Staffing that no commander has to give up."""

from typing import ClassVar

import attrs

import zoneframe as zf


@attrs.frozen
class WithZones:
    """A zone keeps its units, whatever beats it holds."""

    fixed_rule: ClassVar = True

    def staff(self, shift: zf.ShiftPlan) -> zf.Ints:
        return shift.posts(shift.kept)
