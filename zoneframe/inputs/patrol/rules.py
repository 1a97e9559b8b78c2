"""Reads `[patrol]` into the patrol of each shift."""

from collections.abc import Mapping
from typing import Any

import attrs

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes
from zoneframe.inputs.patrol.options import PatrolTable
from zoneframe.model.demand import Demand
from zoneframe.model.ids import IdIndex
from zoneframe.model.patrol import BY_PRIORITY, DEFAULTS, Patrol


def given_values(table: PatrolTable | None) -> dict[str, Any]:
    values = {} if table is None else attrs.asdict(table)
    return {key: value for key, value in values.items() if value is not None}


def read_patrol(table: PatrolTable | None, demand: Demand, notes: Notes) -> Patrol:
    shifts = IdIndex([shift.name for shift in demand.shifts], "shift")
    priorities = IdIndex(demand.priorities, "priority")
    values = given_values(table)

    def during(shift: str | None) -> Patrol:
        return Patrol(
            **{
                key: _Value(key, shifts, priorities, notes).during(value, shift)
                for key, value in values.items()
            }
        )

    try:
        own = {shift: during(shift) for shift in shifts.ids}
        patrol = during(None)
    except InputError as error:
        raise InputError(f"[patrol]: {error}") from error
    alike = all(each == patrol for each in own.values())
    return patrol if alike else attrs.evolve(patrol, shifts=own)


@attrs.frozen
class _Value:
    key: str
    shifts: IdIndex
    priorities: IdIndex
    notes: Notes

    def during(self, value: Any, shift: str | None, within: IdIndex | None = None) -> Any:
        """A number, or one for each priority. `within` is what an outer table goes by."""
        if not isinstance(value, Mapping):
            return value
        index = self._index(value, within)
        entries = {index.ids[index(name)]: entry for name, entry in value.items()}
        if len(entries) < len(value):
            raise InputError(f"{self.key} names one entry twice: {listing(value)}. Remove one.")
        default = DEFAULTS[self.key]
        if missing := [name for name in index.ids if name not in entries]:
            self.notes.warn(
                f"[patrol]: {self.key} has no value for {self._noun(index)} {listing(missing)}, "
                f"which takes the default: {'none' if default is None else f'{default:g}'}."
            )
        if index is self.shifts:
            return self.during(entries.get(shift or "", default), shift, index)
        return {name: self.during(entry, shift, index) for name, entry in entries.items()}

    def _index(self, value: Mapping[str, Any], within: IdIndex | None) -> IdIndex:
        allowed = [self.priorities, self.shifts] if self.key in BY_PRIORITY else [self.shifts]
        allowed = [index for index in allowed if index is not within]
        fitting = [i for i in allowed if value and all(i.find(name) is not None for name in value)]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            raise InputError(
                f"{self.key} has {listing(value)}, which could be priorities or shifts. "
                "Give the shifts other names."
            )
        choices = [
            f"by {self._noun(index)} ({listing(index.ids)})" for index in allowed if index.ids
        ]
        raise InputError(
            f"{self.key} has {listing(value) or 'an empty table'}; expected a number"
            + (f", or a table {' or '.join(choices)}" if choices else "")
            + (
                ". Change the names."
                if choices
                else ", since the study has nothing to split it by."
            )
        )

    def _noun(self, index: IdIndex) -> str:
        return "shift" if index is self.shifts else "priority"
