"""Staffing needs in words that a chief can read."""

from zoneframe.model.units import ALL_HOURS
from zoneframe.tasks.staff.findings import Need, StaffingNeeds
from zoneframe.wording import count, in_words, number

TARGET_NAMES = {"wait_minutes": "wait", "utilization": "busy share", "share_within_target": "reach"}


def has_shifts(found: StaffingNeeds) -> bool:
    return any(shift != ALL_HOURS for _, shift, _ in found.needs)


def mean_units(found: StaffingNeeds, which: str) -> float | None:
    """The city's units on duty, `today` or as `needed`, averaged over the week."""
    counts = [(getattr(need, which), need.hours_per_week) for *_, need in found.needs]
    if any(units is None for units, _ in counts):
        return None
    return float(sum(units * hours for units, hours in counts) / 168)


def all_officers(found: StaffingNeeds, which: str) -> int | None:
    counts = [getattr(officers, which) for officers in found.officers.values()]
    return None if None in counts else sum(counts)


def amount(value: float | None, *, signed: bool = False) -> str:
    """A number of units, which has a decimal only where it is a mean."""
    return number(value, 0 if value is None or value == round(value) else 1, signed=signed)


def headline(found: StaffingNeeds) -> str:
    today, needed = mean_units(found, "today") or 0.0, mean_units(found, "needed")
    if needed is None:
        zones = list(dict.fromkeys(zone for zone, _, need in found.needs if not need.needed))
        where = f"zone {zones[0]}" if len(zones) == 1 else count(len(zones), "zone")
        return f"The targets are out of reach in {where}"
    gap = abs(needed - today)
    against = f"{amount(gap)} {'more' if needed > today else 'fewer'} than"
    return (
        f"The targets take {amount(needed)} {'unit' if needed == 1 else 'units'} on duty"
        f"{' on average' if has_shifts(found) else ''}, "
        f"{against if gap >= 0.05 else 'as many as'} today"
    )


def lead(found: StaffingNeeds) -> str:
    targets = found.targets
    calls = "calls" if targets.priority is None else f"priority {targets.priority} calls"
    aims = []
    if targets.wait_minutes is not None:
        aims.append(f"{calls} wait at most {_minutes(targets.wait_minutes)} for a unit on average")
    if targets.utilization is not None:
        aims.append(f"units are busy at most {100 * targets.utilization:g}% of the time")
    if targets.share_within_target is not None:
        aims.append(
            f"{100 * targets.share_within_target:g}% of {calls} are reached within "
            f"{_minutes(found.target_minutes)}"
        )
    text = (
        f"The aim is that in every zone{' and shift' if has_shifts(found) else ''}, "
        f"{in_words(aims)}."
    )
    short = [_place(zone, shift) for zone, shift, need in found.needs if _is_short(need)]
    if short:
        text += f" Today's units fall short in {in_words(short, 5)}."
    elif found.status == "met":
        text += " Today's units meet it everywhere."
    weeks = [week.needed for week in found.hours.values() if week.needed]
    city = list(map(sum, zip(*weeks, strict=True)))
    if len(weeks) == len(found.zones) and min(city) < max(city):
        text += f" To meet it in every single hour takes {min(city)} to {max(city)} units."
    if found.plan == "given":
        text += " The zones are those of the given plan, and its units count as today's."
    return text


def obstacles(found: StaffingNeeds) -> list[str]:
    return [
        f"In {_place(zone, shift)}: {need.reason}"
        for zone, shift, need in found.needs
        if need.reason
    ]


def relief_text(found: StaffingNeeds) -> str:
    relief = found.relief
    text = (
        f"It takes {number(relief.factor, 2)} officers to fill one seat for "
        f"{relief.pattern.hours:g} hours every day"
    )
    if relief.given:
        text += ", by the study's relief factor."
    else:
        working = relief.pattern.working_days
        text += (
            f": of 365 days, an officer has {number(365 - working, 1)} off and "
            f"{relief.days_away:g} of leave and training."
        )
    if relief.officers_per_unit != 1:
        text += f" A unit has {relief.officers_per_unit:g} officers."
    return text


def roster_text(found: StaffingNeeds) -> str:
    rosters = found.rosters.values()
    if not rosters:
        return ""
    officers, bound = sum(each.officers for each in rosters), sum(each.bound for each in rosters)
    need = "each hour of the week" if found.cover == "hours" else "each shift"
    where = "" if len(rosters) == len(found.zones) else " in the zones that can meet the targets"
    text = f"A roster of {count(officers, 'officer')} covers the need of {need}{where}"
    if (in_all := sum(each.with_leave for each in rosters)) > officers:
        text += f", or {in_all:,} with relief for leave and training"
    if bound == officers:
        return f"{text}. No roster of these patterns and start times has fewer."
    return f"{text}. No roster of these patterns and start times has fewer than {bound:,}."


def limits(found: StaffingNeeds) -> list[str]:
    period = "the latest observed demand" if found.period == "observed" else found.period
    texts = [
        f"The figures are modelled, for {period}. They count only the work that the study knows "
        "of, so check its waits against real ones before relying on a wait target.",
        "Each beat keeps its units while the zone has enough. A further unit goes where it cuts "
        "travel most, and a zone with fewer leaves empty the beats that neighbours cover best.",
        "Units answer calls in their own zone only, and every zone has at least one. "
        "Supervisors, special units and any agreed minimum come on top.",
    ]
    if found.hours:
        texts.append(
            "Each hour is taken as if its rate of calls held steady. Real queues build up and "
            "drain more slowly, so a short peak needs a little less, and the hour after it more."
        )
    return texts


def _minutes(value: float) -> str:
    return f"{value:g} minute{'' if value == 1 else 's'}"


def _is_short(need: Need) -> bool:
    today = need.at(need.today)
    return need.needed is not None and (today is None or bool(today.misses))


def _place(zone: str, shift: str) -> str:
    return f"zone {zone}" if shift == ALL_HOURS else f"zone {zone} ({shift})"
