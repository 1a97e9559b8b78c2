"""Plans and results as Polars data frames. Columns are named as in `result.json`."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import attrs
import polars as pl

from zoneframe.errors import InputError, suggest
from zoneframe.model.evaluation import Evaluation
from zoneframe.model.results.headlines import (
    headlines,
    is_overloaded,
    target_of,
    units_transferred,
    workload_gap,
)
from zoneframe.model.results.plain import move_dict, transfer_dict
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.model.units import shift_names
from zoneframe.outputs.result_json import ZONE_FIGURES, area_records, beat_records, zone_dict

Record = Mapping[str, Any]

_SPREAD = ("share_within_target", "response_p90_minutes")
_ZONE = (*ZONE_FIGURES, *_SPREAD, "overloaded", "method")
_SCORES = (
    "moves", "objective", "overloaded", "violations", "workload_gap_hours", "response_minutes",
    *_SPREAD, "scenario_mean", "scenario_low", "scenario_high", "chance_better", "transfers",
    "border_length", "found_by",
)  # fmt: skip
_TEXT = ("plan", "period", "beat", "zone", "current_zone", "from", "to", "shift", "priority")
_TYPES: dict[str, Any] = {
    **dict.fromkeys((*_TEXT, "method", "area", "current_beat"), pl.String),
    **dict.fromkeys(("centre", "found_by", "tied_with", "figure", "label", "unit"), pl.String),
    "worse": pl.Boolean,
    **dict.fromkeys(("overloaded", "moved", "forecast", "is_centre", "recommended"), pl.Boolean),
    **dict.fromkeys(("beats", "moves", "limit", "violations", "transfers"), pl.Int64),
}


@attrs.frozen
class _PlanTable:
    columns: tuple[str, ...]
    records: Callable[[Evaluation], Iterable[Record]]


def _zones(plan: Evaluation) -> list[Record]:
    return [
        {**zone_dict(zone, target_of(plan)), "zone": name, "beats": len(plan.members(name))}
        for name, zone in plan.zones.items()
    ]


def _within_zones(plan: Evaluation, field: str, column: str) -> list[Record]:
    return [
        {**figures, "zone": zone["zone"], column: name}
        for zone in _zones(plan)
        for name, figures in zone[field].items()
    ]


def _posts(plan: Evaluation) -> list[Record]:
    return [
        {"shift": shift, "beat": beat, "zone": zone, "units": units}
        for shift, row in zip(shift_names(plan.demand), plan.units.tolist(), strict=True)
        for (beat, zone), units in zip(plan.assignment.items(), row, strict=True)
    ]


def _headlines(plan: Evaluation) -> list[Record]:
    """An overload leaves a figure empty."""
    return [
        {
            "figure": each.name,
            "label": each.label,
            "unit": each.unit,
            "today": None if each.today == math.inf else each.today,
            "value": None if each.plan == math.inf else each.plan,
            "worse": each.is_worse,
        }
        for each in headlines(plan)
    ]


_TIMES = ("travel_minutes", "wait_minutes", "response_minutes")
_POST = ("units", "centre")
PLAN_TABLES = {
    "zones": _PlanTable(("zone", "beats", *_ZONE), _zones),
    "beats": _PlanTable(
        ("beat", "zone", "current_zone", "moved", "calls", "busy", *_TIMES[::2], *_POST),
        lambda plan: ({"centre": None, **record} for record in beat_records(plan)),
    ),
    "areas": _PlanTable(
        ("area", "beat", "zone", "current_beat", "moved", "is_centre", "calls"), area_records
    ),
    "moves": _PlanTable(("beat", "from", "to"), lambda plan: map(move_dict, plan.moves)),
    "transfers": _PlanTable(
        ("from", "to", "units", "shift"),
        lambda plan: ({"shift": None, **transfer_dict(each)} for each in plan.transfers),
    ),
    "posts": _PlanTable(("shift", "beat", "zone", "units"), _posts),
    "headlines": _PlanTable(("figure", "label", "unit", "today", "value", "worse"), _headlines),
    "shifts": _PlanTable(
        ("zone", "shift", *_ZONE), lambda plan: _within_zones(plan, "shifts", "shift")
    ),
    "priorities": _PlanTable(
        ("zone", "priority", "calls", *_TIMES, *_SPREAD),
        lambda plan: _within_zones(plan, "priorities", "priority"),
    ),
}
RESULT_TABLES = ("plans", *PLAN_TABLES, "frontier", "trade_off", "gains", "timeline")
_GAINS = ("borders_alone", "units_alone", "two_steps")


def plan_frame(plan: Evaluation, table: str) -> pl.DataFrame:
    _check(table, PLAN_TABLES)
    return _frame(PLAN_TABLES[table].columns, PLAN_TABLES[table].records(plan))


def result_frame(result: Result, table: str) -> pl.DataFrame:
    """The column `plan` is `current`, or a candidate's rank from `1`."""
    _check(table, RESULT_TABLES)
    plans = {"current": result.current} if result.current else {}
    plans |= {str(rank): plan for rank, plan in enumerate(result.plans, start=1)}
    if table == "plans":
        return _frame(("plan", *_SCORES), ({"plan": n, **_scores(p)} for n, p in plans.items()))
    if table == "frontier":
        limits = sorted(result.frontier.items())
        return _frame(("limit", *_SCORES), ({"limit": n, **_scores(p)} for n, p in limits))
    if table == "trade_off":
        points = (_option(rank, plan) for rank, plan in enumerate(result.trade_off, start=1))
        names = (name for name in result.about.options.trade_off if name not in _SCORES)
        return _frame(("plan", "recommended", "tied_with", *names, *_SCORES), points)
    if table == "gains":
        parts = {name: plan for name in _GAINS if (plan := getattr(result, name))}
        return _frame(("plan", *_SCORES), ({"plan": n, **_scores(p)} for n, p in parts.items()))
    if table == "timeline":
        return _frame(("plan", "period", "forecast", "zone", "workload_hours"), _timeline(result))
    kind = PLAN_TABLES[table]
    records = ({**row, "plan": name} for name, plan in plans.items() for row in kind.records(plan))
    return _frame(("plan", *kind.columns), records)


def _option(rank: int, plan: ScoredPlan) -> Record:
    marks = {
        "recommended": plan.recommended,
        "tied_with": ", ".join(str(place + 1) for place in plan.tied_with),
    }
    return {"plan": str(rank), **marks, **plan.scores, **_scores(plan)}


def _scores(plan: ScoredPlan) -> Record:
    trial = plan.robustness
    return {
        "moves": len(plan.moves),
        "transfers": units_transferred(plan),
        "border_length": plan.border_length,
        "found_by": plan.found_by,
        "objective": plan.objective,
        "overloaded": is_overloaded(plan),
        "violations": len(plan.violations),
        "workload_gap_hours": workload_gap(plan),
        "response_minutes": plan.response_minutes(),
        "share_within_target": plan.share_within(plan.target_minutes),
        "response_p90_minutes": plan.response_percentile(90),
        "scenario_mean": trial and trial.mean,
        "scenario_low": trial and trial.low,
        "scenario_high": trial and trial.high,
        "chance_better": trial and trial.chance_better,
    }


def _timeline(result: Result) -> Iterable[Record]:
    for row in result.timeline:
        for plan, zones in (("current", row.current), ("1", row.proposed)):
            when = {"plan": plan, "period": row.period, "forecast": row.forecast}
            for zone, hours in (zones or {}).items():
                yield {**when, "zone": zone, "workload_hours": hours}


def _check(table: str, known: Iterable[str]) -> None:
    if table not in known:
        raise InputError(f'there is no table "{table}". {suggest(table, known)}')


def _frame(columns: tuple[str, ...], records: Iterable[Record]) -> pl.DataFrame:
    """Typed by column name, so that an empty table or an all-null column keeps its type."""
    rows = list(records)
    schema = {name: _TYPES.get(name, pl.Float64) for name in columns}
    return pl.DataFrame(
        {name: [row[name] for row in rows] for name in columns}, schema, strict=False
    )
