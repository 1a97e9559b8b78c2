"""Adds a study's patrol and its observed times to its data."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.reader import TOTAL, Table, read_table
from zoneframe.inputs.matching import BLANK, Matcher
from zoneframe.inputs.patrol.options import CalibrationTable, PatrolTable
from zoneframe.inputs.patrol.rules import given_values, read_patrol
from zoneframe.model.demand import Demand
from zoneframe.model.ids import natural_key
from zoneframe.model.records.observed import Observations, ObservedMeans

__all__ = ["CalibrationTable", "PatrolTable", "read_observations", "read_patrol"]

_LONGEST = {"wait_minutes": 1440, "travel_minutes": 120}
_EVERY = r"(?i)^(all( \w+)?|city([ -]?wide)?|overall|average|mean)$"


def read_observations(
    table: CalibrationTable | None,
    patrol: PatrolTable | None,
    demand: Demand,
    zones: Collection[str] | None,
    folder: Path,
    notes: Notes,
) -> Observations | None:
    """`zones` are today's."""
    if table is None:
        return None
    fixed = frozenset(given_values(patrol))
    if table.path is None:
        return Observations(fixed=fixed)
    named = [table.zone, table.shift, table.priority, table.wait_minutes, table.travel_minutes]
    ids = sorted(set(zones or ()), key=natural_key)
    found = read_table(
        folder / table.path, notes, list(filter(None, named)), options=table, ids=None
    )
    rows = _rows(found, table, demand, ids)
    return Observations(rows=rows, source=found.name, period=table.period, fixed=fixed)


def _rows(
    found: Table, table: CalibrationTable, demand: Demand, zones: Sequence[str]
) -> list[ObservedMeans]:
    figures = {"wait_minutes": table.wait_minutes, "travel_minutes": table.travel_minutes}
    if not any(figures.values()):
        figures = {name: found.find(name, name.split("_")[0]) for name in figures}
    if not any(figures.values()):
        raise InputError(
            f"[calibration] names no times. Set wait_minutes, travel_minutes or both to columns "
            f"of {found.name}: {listing(found.header)}."
        )
    splits = {
        "zone": (table.zone or found.find("zone"), zones),
        "shift": (table.shift, [shift.name for shift in demand.shifts]),
        "priority": (table.priority, list(demand.priorities)),
    }
    minutes = {name: found.numbers(c, unit="minutes") for name, c in figures.items() if c}
    for name, values in minutes.items():
        if (values > _LONGEST[name]).any():
            expected = f"mean minutes, up to {_LONGEST[name]}"
            remedy = "If the times are in seconds, divide them by 60."
            raise found.error(int(np.nanargmax(values)), figures[name] or "", expected, remedy)
    empty = np.asarray(np.isnan(list(minutes.values())).all(axis=0))
    found = found.without(empty, "no times")
    if not len(found):
        raise InputError(f"{found.name} has no row with a time in it. Check the columns and file.")
    keys = {noun: _ids(found, c, ids, noun) for noun, (c, ids) in splits.items() if c}
    rows: dict[tuple[str | None, ...], ObservedMeans] = {}
    for row, values in enumerate(np.transpose(list(minutes.values()))[~empty].tolist()):
        key: dict[str, Any] = {noun: names[row] for noun, names in keys.items()}
        if tuple(key.values()) in rows:
            what = ", ".join(f"{noun} {name}" for noun, name in key.items() if name) or "the city"
            raise InputError(
                f"{found.name}, row {found.rows[row]}: an earlier row has the times of {what} "
                "too. Keep one row for each, or name zone, shift or priority under [calibration]."
            )
        times = {name: v for name, v in zip(minutes, values, strict=True) if not np.isnan(v)}
        rows[tuple(key.values())] = ObservedMeans(**key, **times)
    for name in minutes:
        seen = {row.zone for row in rows.values() if getattr(row, name) is not None}
        if seen != {None} and (missing := [zone for zone in zones if zone not in seen]):
            found.notes.warn(f"{found.name} has no {figures[name]} for zone {listing(missing)}.")
    found.notes.account(found.account("calibration"))
    return sorted(rows.values(), key=lambda r: (r.zone or "", r.shift or "", r.priority or ""))


def _ids(table: Table, column: str, ids: Sequence[str], noun: str) -> list[str | None]:
    """Each row's id as the study spells it, and None in a row for all of them."""
    if not ids:
        raise InputError(
            f"[calibration]: {table.name} goes by {noun}, and the study has no {noun} today. "
            f"Give the study {'its current plan' if noun == 'zone' else 'them, or remove the key'}."
        )
    matcher, names = Matcher(ids, noun=noun), list[str | None]()
    for row, (code, cell) in enumerate(
        zip(matcher.codes(table, column), table.ids(column), strict=True)
    ):
        if code < 0 and code != BLANK:
            code = matcher.code(re.sub(rf"(?i)^{noun}\s*", "", cell))
        if code < 0 and not (cell and (re.match(TOTAL, cell) or re.match(_EVERY, cell))):
            expected = f"a {noun} of the study today ({listing(ids)})"
            raise table.error(row, column, expected, "Fix the cell, or remove the row.")
        names.append(ids[code] if code >= 0 else None)
    return names
