"""How many do we need? Units by zone and shift, then by hour, then officers and their roster."""

from collections.abc import Mapping

import attrs
import numpy as np

from zoneframe.errors import InputError, suggest
from zoneframe.evaluation.staffed_zone import StaffedZone
from zoneframe.evaluation.zones import memo_of, shift_zones
from zoneframe.model.arrays import Bools, Floats, Ints
from zoneframe.model.demand import Demand
from zoneframe.model.evaluation import Evaluation, setting_of
from zoneframe.model.ids import IdIndex
from zoneframe.model.options.targets import DAYS_PER_YEAR, Targets
from zoneframe.model.plan import Plan
from zoneframe.model.results.headlines import warnings_of
from zoneframe.model.study_data import StudyData
from zoneframe.model.units import shift_names
from zoneframe.optimise.builder import Design
from zoneframe.plugin.method import Method
from zoneframe.runtime.workers import Progress
from zoneframe.tasks.staff.areas import area_zones
from zoneframe.tasks.staff.findings import Need, Relief, StaffingNeeds, Week
from zoneframe.tasks.staff.hours import LEAST_DAYS, hourly_units, paces, weekly_profiles
from zoneframe.tasks.staff.relief import officers_of, relief_of
from zoneframe.tasks.staff.roster import best_roster
from zoneframe.tasks.staff.sizing import Sizing
from zoneframe.tasks.staff.tours import tours_of


def staffing_needs(
    data: StudyData,
    method: Method,
    design: Design,
    given: Plan | None = None,
    progress: Progress | None = None,
) -> StaffingNeeds:
    """For the zones of today's plan or a given one, under the demand of the design period."""
    report = progress or (lambda stage, done, total: None)
    targets, relief = _checked(method.targets, data.demand), relief_of(method.roster)
    plan = design.evaluate(given)
    flags = [shift.hours for shift in plan.demand.shifts] or [np.ones(168, dtype=bool)]
    hours = dict(zip(shift_names(plan.demand), flags, strict=True))
    tours = tours_of(method.roster, flags)
    warnings = [*warnings_of(data.audit, design.forecast, plan), *design.calibration.warnings]
    warnings += _cautions(targets, relief)
    if design.calibration.fitted:
        warnings.append(
            "These needs rest on one model, fitted with today's units. Others that fit as well "
            "may differ widely, and the more so the further a need lies from today's."
        )
    profiles = _profiles(data, plan, method.roster.cover == "hours", warnings)
    cover = method.roster.cover or ("shifts" if profiles is None else "hours")

    zones, weeks, rosters = {}, {}, {}
    present = np.unique(plan.labels).tolist()
    for done, label in enumerate(present):
        report("Counting units", done, len(present))
        zone = plan.zone_ids[label]
        beats = [plan.city.beats[beat] for beat in plan.members(zone)]
        shifts = _sizings(plan, zone, targets, method.options.target_minutes)
        zones[zone] = {name: _need(each, hours[name], beats) for name, each in shifts.items()}
        for name, need in zones[zone].items():
            figures = (shifts[name].staffed.evaluate(point.units) for point in need.curve)
            warnings += [text for metrics in figures for text in metrics.warnings]
        units = _by_hour(hours, {name: need.needed for name, need in zones[zone].items()})
        if profiles is not None:
            weeks[zone] = _week(shifts, hours, profiles[label])
            if cover == "hours" and units is not None:
                units = weeks[zone].needed
                if units is None:
                    warnings.append(
                        f"Zone {zone} cannot meet the targets in its busiest hour, so it has no "
                        'roster. Set [roster] cover = "shifts".'
                    )
        if units is not None:
            rosters[zone] = best_roster(np.array(units), tours, relief)
    report("Counting units", len(present), len(present))

    return StaffingNeeds(
        name=data.name,
        period=plan.demand.period,
        plan="current" if given is None else "given",
        targets=targets,
        target_minutes=method.options.target_minutes,
        zones=zones,
        relief=relief,
        officers={zone: officers_of(needs, relief) for zone, needs in zones.items()},
        hours=weeks,
        cover=cover,
        rosters=rosters,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _checked(targets: Targets, demand: Demand) -> Targets:
    """The targets, with their priority spelt as the study spells it."""
    if attrs.evolve(targets, priority=None) == Targets():
        raise InputError(
            "The study has no targets to staff for. Add [targets] with wait_minutes, utilization "
            "or share_within_target, or try --set targets.utilization=0.6."
        )
    if targets.priority is None:
        return targets
    known = IdIndex(demand.priorities, "priority")
    if (position := known.find(targets.priority)) is None:
        remedy = "Name a priority column under [calls] or shares under [demand], or remove it."
        raise InputError(
            f'[targets]: priority is "{targets.priority}", and the study has no such priority. '
            + (suggest(targets.priority, known.ids) if known.ids else remedy)
        )
    return attrs.evolve(targets, priority=known.ids[position])


def _sizings(plan: Evaluation, zone: str, targets: Targets, minutes: float) -> dict[str, Sizing]:
    """The zone in each shift."""
    members, solver = plan.members(zone), memo_of(setting_of(plan)).solver
    zones = shift_zones(plan.city, plan.demand, members, plan.units[:, members])
    by_area = area_zones(plan, members) or (None,) * len(zones)
    return {
        name: Sizing(
            StaffedZone(beats, (areas or solver).evaluate),
            solver.evaluator.name,
            targets,
            minutes,
            areas,
        )
        for name, beats, areas in zip(shift_names(plan.demand), zones, by_area, strict=True)
    }


def _need(sizing: Sizing, hours: Bools, beats: list[str]) -> Need:
    needed = sizing.fewest
    return Need(
        today=sizing.today,
        needed=needed,
        reason=sizing.reason(),
        limited_by=sizing.point(needed - 1).misses if needed and needed > 1 else (),
        calls_per_hour=float(sizing.zone.calls_per_hour.sum()),
        hours_per_week=int(hours.sum()),
        curve=sizing.curve(),
        posts=dict(zip(beats, sizing.staffed.posts(needed).tolist(), strict=True))
        if needed
        else {},
    )


def _profiles(data: StudyData, plan: Evaluation, asked: bool, warnings: list[str]) -> Floats | None:
    log = data.demand.log if data.log is None else data.log
    if log is not None:
        beats = log.beat if plan.drawing is None else plan.drawing.labels[log.beat]
        found = weekly_profiles(log, plan.labels[beats], len(plan.zone_ids))
        if found is not None:
            return found
    wanted = f"a dispatch log of {LEAST_DAYS} days or more, with times of day"
    if asked:
        raise InputError(
            f'[roster]: cover = "hours" needs {wanted}. Give one under [calls], or remove cover.'
        )
    if log is not None:
        warnings.append(f"Needs by hour of the week are left out: they take {wanted}.")
    return None


def _week(shifts: Mapping[str, Sizing], hours: Mapping[str, Bools], profile: Floats) -> Week:
    """Each shift keeps its mean rate of calls, and the log says how they fall within it."""
    calls, today, needed = np.zeros(168), np.zeros(168, dtype=int), {}
    for name, sizing in shifts.items():
        pace = paces(profile, hours[name])
        calls[hours[name]] = pace * sizing.zone.calls_per_hour.sum()
        today[hours[name]] = sizing.today
        needed[name] = hourly_units(sizing, pace) if sizing.fewest else None
    return Week(
        calls_per_hour=tuple(calls.tolist()),
        today=tuple(today.tolist()),
        needed=_by_hour(hours, needed),
    )


def _by_hour(
    hours: Mapping[str, Bools], units: Mapping[str, Ints | int | None]
) -> tuple[int, ...] | None:
    week = np.zeros(168, dtype=int)
    for name, count in units.items():
        if count is None:
            return None
        week[hours[name]] = count
    return tuple(week.tolist())


def _cautions(targets: Targets, relief: Relief) -> list[str]:
    texts = []
    if targets.priority and targets.wait_minutes is None and targets.share_within_target is None:
        texts.append("[targets] priority changes nothing: utilization counts all calls.")
    if not relief.given and not relief.days_away:
        texts.append(
            "The numbers of officers allow for days off, and not for leave or training. Give "
            "leave_days and training_days, or relief_factor, under [roster]."
        )
    least = DAYS_PER_YEAR / relief.pattern.working_days
    if relief.given and not least - 0.01 < relief.factor < 2 * least:
        texts.append(
            f"[roster] relief_factor is {relief.factor:g}, where days off alone make it "
            f"{least:.2f}. It should count the officers for one tour of "
            f"{relief.pattern.hours:g} hours a day, and not for a seat around the clock."
        )
    return texts
