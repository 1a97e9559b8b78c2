"""`staff.xlsx`: the same findings as numbers, a row for each thing."""

from collections.abc import Iterator
from typing import Any

import attrs

from zoneframe.outputs.workbook import workbook_of
from zoneframe.report.staffing.tables import DAYS, days_text
from zoneframe.tasks.staff.findings import StaffingNeeds

Rows = Iterator[dict[str, Any]]


def staffing_workbook(found: StaffingNeeds) -> bytes:
    sheets = {}
    for build in (_units, _curves, _posts, _officers, _hours, _roster, _settings):
        if rows := list(build(found)):
            sheets[build.__name__[1:]] = list(rows[0]), [list(row.values()) for row in rows]
    return workbook_of(found.name, sheets, found.warnings)


def _units(found: StaffingNeeds) -> Rows:
    for zone, shift, need in found.needs:
        yield {
            "zone": zone,
            "shift": shift,
            "today": need.today,
            "needed": need.needed,
            "calls_per_hour": need.calls_per_hour,
            "officers": found.officers[zone].by_shift[shift],
            "limited_by": need.reason or ", ".join(need.limited_by),
        }


def _curves(found: StaffingNeeds) -> Rows:
    for zone, shift, need in found.needs:
        for point in need.curve:
            figures = attrs.asdict(point) | {"misses": ", ".join(point.misses)}
            yield {"zone": zone, "shift": shift, **figures}


def _posts(found: StaffingNeeds) -> Rows:
    for zone, shift, need in found.needs:
        for beat, units in need.posts.items():
            yield {"zone": zone, "shift": shift, "beat": beat, "needed": units}


def _officers(found: StaffingNeeds) -> Rows:
    for zone, officers in found.officers.items():
        roster = {
            f"roster_{name}": getattr(found.rosters.get(zone), name, None)
            for name in ("officers", "bound", "with_leave", "status")
        }
        yield {"zone": zone, "today": officers.today, "needed": officers.needed, **roster}


def _hours(found: StaffingNeeds) -> Rows:
    for zone in found.zones:
        week, roster = found.hours.get(zone), found.rosters.get(zone)
        columns = {
            "calls_per_hour": week.calls_per_hour if week else None,
            "units_today": week.today if week else None,
            "units_needed": week.needed if week else None,
            "officers_wanted": roster.wanted if roster else None,
            "officers_on_duty": roster.on_duty if roster else None,
        }
        for hour in range(168 if week or roster else 0):
            figures = {
                name: values[hour] if values else None
                for name, values in columns.items()
                if week or name.startswith("officers")
            }
            yield {"zone": zone, "day": DAYS[hour // 24], "hour": hour % 24, **figures}


def _roster(found: StaffingNeeds) -> Rows:
    for zone, roster in found.rosters.items():
        for line in roster.lines:
            yield {
                "zone": zone,
                "pattern": line.pattern,
                "start_hour": line.start_hour,
                "days": days_text(line),
                "from_monday": "".join("X" if worked else "." for worked in line.days),
                "officers": line.officers,
            }


def _settings(found: StaffingNeeds) -> Rows:
    settings = attrs.asdict(found.targets) | {
        "target_minutes": found.target_minutes,
        "period": found.period,
        "relief_factor": found.relief.factor,
        "shift_hours": found.relief.pattern.hours,
        "officers_per_unit": found.relief.officers_per_unit,
        "cover": found.cover,
    }
    yield from ({"name": k, "value": v} for k, v in settings.items() if v is not None)
