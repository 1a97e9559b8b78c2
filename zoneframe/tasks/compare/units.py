"""The units of each zone before and after a change of plan."""

from zoneframe.model.study_data import StudyData
from zoneframe.model.units import Transfer, posts_of, study_posts, transfers_between, units_by_zone
from zoneframe.plugin.defaults import DEFAULTS
from zoneframe.plugin.method import Method, chosen
from zoneframe.tasks.past import observed
from zoneframe.tasks.zoning import Zoning


def units_and_transfers(
    data: StudyData, method: Method, old: Zoning, new: Zoning, warnings: list[str]
) -> tuple[dict[str, dict[str, float]], tuple[Transfer, ...]]:
    """Each zone's mean units `before` and `after`, and the transfers of each shift."""
    before, after = (_by_shift(data, method, zoning, warnings) for zoning in (old, new))
    shares: dict[str | None, float] = {shift.name: shift.time_share for shift in data.demand.shifts}
    shares = shares or {None: 1.0}
    means = {
        stage: {
            zone: sum(share * row[zone] for share, row in zip(shares.values(), rows, strict=True))
            for zone in zoning.ids
        }
        for stage, zoning, rows in (("before", old, before), ("after", new, after))
    }
    by_shift = zip(before, after, shares, strict=True)
    return means, tuple(transfer for each in by_shift for transfer in transfers_between(*each))


def _by_shift(
    data: StudyData, method: Method, zoning: Zoning, warnings: list[str]
) -> list[dict[str, int]]:
    plan, staffing = zoning.plan, chosen(method, "staffing").name
    given = None if plan is None else plan.units
    staffed = plan is not None and given is None and staffing != DEFAULTS["staffing"]
    if staffed:
        warnings.append(
            f'The plan gives no units, so those after the date are what staffing "{staffing}" '
            "would post. To use the real ones, add a units column to the plan."
        )
    if staffed or data.areas is not None:
        scored = observed(data, method, data.demand).evaluate(plan)
        return [units_by_zone(row, scored.labels, scored.zone_ids) for row in scored.units]
    # Known posts need no evaluator, and a comparison of records works without one.
    city, demand = data.city, data.demand
    posts = study_posts(city, demand) if given is None else posts_of(city, demand, given)
    return [units_by_zone(row, zoning.labels, zoning.ids) for row in posts]
