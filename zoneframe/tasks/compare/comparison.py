"""Before and after a change of plan: the paper's post-implementation analysis."""

import datetime as dt
from collections.abc import Mapping

import attrs

from zoneframe.errors import InputError
from zoneframe.model.evaluation import Move
from zoneframe.model.plan import Plan
from zoneframe.model.study_data import StudyData
from zoneframe.plugin.method import Method
from zoneframe.runtime.seeds import stream
from zoneframe.tasks.compare.differences import differences, plan_effect
from zoneframe.tasks.compare.findings import Comparison, DemandShift
from zoneframe.tasks.compare.stages import LoggedStage, logged_stages
from zoneframe.tasks.compare.times import densities, mean_times
from zoneframe.tasks.compare.totals import counted_shifts, counted_stages, counted_workloads
from zoneframe.tasks.compare.units import units_and_transfers
from zoneframe.tasks.compare.workload import logged_shifts, logged_workloads
from zoneframe.tasks.past import fitted_once
from zoneframe.tasks.zoning import Zoning
from zoneframe.wording import in_words, signed_percent

_ALWAYS = (
    "The whole city changed plan at once, so nothing shows what would have happened without the "
    "change. Staffing, policy, traffic or record keeping may have changed with it.",
    "A new plan may itself change how many calls are made or logged, and how they are handled.",
    "A zone's figures cover different ground before and after, if it gained or lost beats.",
    "Units are those of the study and the plan, and not a record of who was on duty.",
)
_WITH_INTERVALS = (
    "The intervals allow for chance from day to day and week to week. They cannot allow for a "
    "whole year being unusual.",
    "Where nothing changed, about one 95% interval in twenty still leaves out zero. Among many "
    "zones and measures, expect some that do.",
    "A difference in differences assumes that the earlier year's change would have repeated. "
    "If the earlier year was itself unusual, it finds an effect where there is none.",
)


def compare(
    data: StudyData, method: Method, plan: Plan | Mapping[str, str], date: dt.date
) -> Comparison:
    """The study's current plan was in force until `date`, and `plan` from that day on."""
    if data.current is None:
        raise InputError(
            "The study has no current plan to compare with. Set zone or plan under [beats] to "
            "the plan that was in force before the date."
        )
    old = Zoning.of(data)
    new = Zoning.of(data, plan if isinstance(plan, Plan) else Plan(plan), old.ids)
    moves = tuple(
        Move(beat, before, after)
        for beat in data.city.beats
        if (before := old.assignment[beat]) != (after := new.assignment[beat])
    )
    warnings = list(data.audit.warnings)
    # A log is compared as it was recorded, and its calls from after the date suit no fit.
    logged = data.log is not None and len(data.log) > 0
    data = attrs.evolve(data, observations=None) if logged else fitted_once(data, method, warnings)
    units, transfers = units_and_transfers(data, method, old, new, warnings)
    if not moves and units["before"] == units["after"] and not transfers:
        warnings.append(
            "The plan is the same as the study's current plan. If the zones did change, set zone "
            "or plan under [beats] to the plan that was in force before the date."
        )
    if logged:
        found = _from_log(
            method.options.seed, logged_stages(data, old, new, date, warnings), date, warnings
        )
    else:
        stages = counted_stages(data, old, new, date, warnings)
        found = Comparison(
            date=date,
            source="totals",
            measure="calls" if data.history is None else data.history.measure,
            stages={stage.name: stage.span for stage in stages},
            workload=counted_workloads(data, method, stages, warnings),
            demand=counted_shifts(data, stages),
            limits=(*_ALWAYS, "Totals give no intervals: a change may be one period's chance."),
        )
    warnings += _shift_warning(found.demand, found.measure)
    return attrs.evolve(
        found,
        place="beat" if data.areas is None else "area",
        moves=moves,
        units=units,
        transfers=transfers,
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _from_log(
    seed: int, stages: list[LoggedStage], date: dt.date, warnings: list[str]
) -> Comparison:
    rng = stream(seed, "compare")
    times = mean_times(stages)
    if not times:
        warnings.append(
            "The log gives no waits or travel times on both sides of the date, so they are left "
            "out. Name its dispatched and arrived columns under [calls]."
        )
    return Comparison(
        date=date,
        source="log",
        stages={stage.name: stage.span for stage in stages},
        workload=logged_workloads(stages),
        plan_effect=plan_effect(stages, rng),
        demand=logged_shifts(stages, rng),
        times=times,
        densities=densities(stages),
        differences=differences(stages, rng),
        limits=(*_ALWAYS, *_WITH_INTERVALS[: len(stages)]),
    )


def _shift_warning(shifts: tuple[DemandShift, ...], measure: str) -> list[str]:
    places = [
        f"{signed_percent(shift.change) if shift.before else 'up from none'} "
        + ("citywide" if shift.zone is None else f"in zone {shift.zone}")
        for shift in shifts
        if shift.shifted
    ]
    if not places:
        return []
    return [
        f"{'Call rates' if measure == 'calls' else 'Hours of work'} shifted on the same ground: "
        f"{in_words(places)}. Part of any change is then due to demand, and not to the plan."
    ]
