"""A plan from the rows of its file, which are beats or areas."""

from pathlib import Path

from zoneframe.errors import InputError, listing
from zoneframe.formats.notes import Notes
from zoneframe.formats.tables.table import Table
from zoneframe.inputs.matching import Matcher
from zoneframe.inputs.plans.assignments import Assignments, assignments_in, plan_table
from zoneframe.inputs.plans.units import units_in
from zoneframe.model.plan import Plan
from zoneframe.model.study_data import StudyData


def plan_in(path: Path, data: StudyData, notes: Notes) -> Plan:
    places = Matcher(data.city.beats, data.audit.excluded, "area" if data.areas else "beat")
    table = plan_table(path, places, notes)
    if data.areas is None:
        return _of_beats(assignments_in(table, places), places, data)
    others = [name for name in table.columns if name not in map(table.find, ("beat", "zone"))]
    column = table.find("area") or (others and places.id_column(table, others))
    if column and (table.find("area") or 2 * places.known(table.ids(column)) > len(places.ids)):
        return _of_areas(table, column, places, data)
    if data.areas.beats is None:
        raise InputError(f"{table.name} has no column of areas. Give it area, beat and zone.")
    beats = Matcher(list(dict.fromkeys(data.areas.beats.values())))
    return _of_beats(assignments_in(table, beats), beats, data)


def _of_beats(rows: Assignments, beats: Matcher, data: StudyData) -> Plan:
    return Plan(_groups(rows, beats), units_in(rows.table, rows.beat, beats, data))


def _of_areas(table: Table, column: str, areas: Matcher, data: StudyData) -> Plan:
    """Without a column of zones, each beat is in its namesake's zone, or else all are in one."""
    drawn = _groups(Assignments(table, column, table.column("beat"), "beat"), areas)
    beats = Matcher(list(dict.fromkeys(drawn.values())))
    table = table.without(areas.codes(table, column) < 0, "not an area of the study")
    if table.find("zone"):
        zones = _groups(Assignments(table, "beat", "zone"), beats)
    elif data.current is None or set(beats.ids) <= set(data.current):
        zones = {beat: data.current[beat] if data.current else "1" for beat in beats.ids}
    else:
        raise InputError(f"{table.name} has new beats and no column zone. Give each beat a zone.")
    return Plan(zones, units_in(table, "beat", beats, data), drawn)


def _groups(rows: Assignments, places: Matcher) -> dict[str, str]:
    rows.check_rows(places)
    found = zip(places.ids, rows.zones(places), strict=True)
    groups = {place: group for place, group in found if group is not None}
    if missing := [place for place in places.ids if place not in groups]:
        raise InputError(
            f"{rows.table.name} gives no {rows.group} for {places.noun} {listing(missing)}. "
            f"Add every {places.noun}."
        )
    return groups
