"""`staff.html`."""

from zoneframe.report.pages.rendering import render_page
from zoneframe.report.staffing import charts, sentences, tables
from zoneframe.report.staffing.sentences import all_officers, amount, mean_units
from zoneframe.tasks.staff.findings import StaffingNeeds
from zoneframe.wording import number

_MOST_ZONES_DRAWN = 12


def staffing_html(found: StaffingNeeds) -> str:
    drawn = list(found.zones)[:_MOST_ZONES_DRAWN]
    return render_page(
        "staff.html",
        found=found,
        sentences=sentences,
        tables=tables,
        tiles=_tiles(found),
        drawn=drawn,
        curve_charts=[charts.curve_charts(found, zone) for zone in drawn],
        week_charts=[chart for zone in drawn for chart in charts.week_charts(found, zone)],
        roster_charts=[charts.roster_chart(found, zone) for zone in drawn if zone in found.rosters],
    )


def _tiles(found: StaffingNeeds) -> list[tuple[str, str, str]]:
    if found.status != "met":
        return []
    units = [amount(mean_units(found, which)) for which in ("needed", "today")]
    officers = [number(all_officers(found, which)) for which in ("needed", "today")]
    tiles = [
        ("Units needed on duty", units[0], f"{units[1]} today"),
        ("Officers, by relief factor", officers[0], f"{officers[1]} for today's units"),
        ("Relief factor", number(found.relief.factor, 2), "officers for a seat in one tour"),
    ]
    if len(found.rosters) == len(found.zones):
        rostered = sum(roster.with_leave for roster in found.rosters.values())
        context = "hour by hour" if found.cover == "hours" else "in whole tours"
        tiles.append(("Officers, by roster", number(rostered), context))
    return tiles
