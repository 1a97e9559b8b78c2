"""The paper's staffing."""

from typing import ClassVar

import attrs

import zoneframe as zf


@attrs.frozen
class WithBeats:
    """A beat's units move with it."""

    fixed_rule: ClassVar = True

    def staff(self, shift: zf.ShiftPlan) -> zf.Ints:
        return shift.units
