"""Results and plans as the plain values of `result.json`."""

from typing import Any

import attrs
import numpy as np

from zoneframe.evaluation.staffing import staffer_of
from zoneframe.formats.json_text import plain_values
from zoneframe.formats.signature import FORMAT
from zoneframe.model.evaluation import Evaluation, setting_of
from zoneframe.model.metrics import ZoneMetrics
from zoneframe.model.results.headlines import has_map
from zoneframe.model.results.plain import coefficients_dict, move_dict, transfer_dict, unit_columns
from zoneframe.model.results.result import Result, ScoredPlan
from zoneframe.outputs.calibration_json import calibration_dict

ZONE_FIGURES = (
    "workload_hours", "calls", "units", "utilization", "travel_minutes", "wait_minutes",
    "response_minutes", "wait_probability", "outside_share",
)  # fmt: skip
_ASIDES = ("borders_alone", "units_alone", "two_steps")


def result_dict(result: Result) -> dict[str, Any]:
    about = result.about
    content = {
        "format": FORMAT,
        "status": result.status,
        "study": about.name,
        "period": about.designed_for.period,
        "objective_name": about.plugins["objective"].name,
        "bound": result.bound,
        "gap": result.gap,
        "conflict": result.conflict,
        "stopped": result.stopped,
        "current": None if result.current is None else plan_dict(result.current),
        "plans": [plan_dict(plan) for plan in result.plans],
        "frontier": [
            {"limit": limit, **plan_dict(plan)} for limit, plan in sorted(result.frontier.items())
        ],
        "trade_off": [_on_front(plan) for plan in result.trade_off],
        **{name: _aside(getattr(result, name)) for name in _ASIDES},
        "timeline": result.timeline,
        "forecast": _forecast(result),
        "calibration": calibration_dict(result.calibration),
        "surrogate": result.surrogate,
        "evaluations": result.evaluations,
        "trace": result.trace,
        "warnings": result.warnings,
        "provenance": result.provenance,
    }
    return dict(plain_values(content))


def plan_dict(plan: ScoredPlan, *, brief: bool = False) -> dict[str, Any]:
    """A brief one has no percentiles, priorities or shifts, which take most of the time."""
    target = plan.target_minutes
    citywide = _response(plan, target, None, brief)
    citywide["border_km" if has_map(plan) else "border_pairs"] = plan.border_length
    if not brief:
        citywide["priorities"] = {
            name: _response(plan, target, name, brief) for name in priorities_of(plan)
        }
    content = {
        "objective": plan.objective,
        "overloaded": plan.overload_penalty is not None,
        "assignment": plan.assignment,
        "moves": [move_dict(move) for move in plan.moves],
        "transfers": [transfer_dict(transfer) for transfer in plan.transfers],
        "own_posts": _has_own_posts(plan),
        "found_by": plan.found_by,
        "violations": plan.violations,
        "target_minutes": target,
        "citywide": citywide,
        "zones": {name: zone_dict(zone, target, brief) for name, zone in plan.zones.items()},
        "beats": _beats(plan),
        "robustness": plan.robustness,
        "changes": plan.changes,
        "lending": plan.lending,
    }
    if plan.areas is not None:
        content["areas"] = plan.areas
    return dict(plain_values(content))


def zone_dict(zone: ZoneMetrics, target_minutes: float, brief: bool = False) -> dict[str, Any]:
    content = {
        **{name: getattr(zone, name) for name in ZONE_FIGURES},
        **_spread(zone, target_minutes, None, brief),
        "overloaded": zone.overloaded,
        "method": zone.method,
        "intervals": zone.intervals,
    }
    if brief:
        return content
    return content | {
        "priorities": {
            name: {
                **attrs.asdict(figures),
                "response_minutes": figures.response_minutes,
                **_spread(zone, target_minutes, name, brief),
            }
            for name, figures in zone.priorities.items()
        },
        "shifts": {name: zone_dict(part, target_minutes) for name, part in zone.shifts.items()},
    }


def beat_records(plan: Evaluation) -> list[dict[str, Any]]:
    """A flat record for each beat, in the city's order."""
    figures = _beats(plan)
    origins = {move.beat: move.from_zone for move in plan.moves}
    return [
        {
            "beat": beat,
            "zone": zone,
            "current_zone": None if plan.current is None else origins.get(beat, zone),
            "moved": beat in origins,
            **{key: value for key, value in figures[beat].items() if key != "units_by_shift"},
            **unit_columns(figures[beat]),
        }
        for beat, zone in plan.assignment.items()
    ]


def area_records(plan: Evaluation) -> list[dict[str, Any]]:
    """A flat record for each area, and none in a study without areas. Its units are its beat's."""
    drawing, beats = plan.drawing, _beats(plan)
    if drawing is None:
        return []
    origins = {move.beat: move.from_zone for move in drawing.moves}
    calls = np.asarray(drawing.demand.calls).tolist()
    return [
        {
            "area": area,
            "beat": beat,
            "zone": plan.assignment[beat],
            "current_beat": None if drawing.current is None else origins.get(area, beat),
            "moved": area in origins,
            "is_centre": area == beats[beat]["centre"],
            "calls": own,
            **unit_columns(beats[beat]),
        }
        for (area, beat), own in zip(drawing.assignment.items(), calls, strict=True)
    ]


def priorities_of(plan: Evaluation) -> list[str]:
    """The priorities for which the evaluator gave figures in every zone."""
    zones = plan.zones.values()
    return [name for name in plan.demand.priorities if all(name in z.priorities for z in zones)]


def _on_front(plan: ScoredPlan) -> dict[str, Any]:
    marks = {"scores": plan.scores, "tied_with": plan.tied_with, "recommended": plan.recommended}
    return plan_dict(plan) | marks


def _aside(plan: ScoredPlan | None) -> dict[str, Any] | None:
    return None if plan is None else plan_dict(plan, brief=True)


def _beats(plan: Evaluation) -> dict[str, dict[str, Any]]:
    beats = {beat: attrs.asdict(figures) for beat, figures in plan.beats.items()}
    names = [shift.name for shift in plan.demand.shifts]
    for figures, posts in zip(beats.values(), plan.units.T.tolist(), strict=True):
        if figures["centre"] is None:
            del figures["centre"]
        if names:
            figures["units_by_shift"] = dict(zip(names, posts, strict=True))
    return beats


def _has_own_posts(plan: Evaluation) -> bool:
    """Whether a plan file must name the units, because the study alone might give others."""
    setting = setting_of(plan)
    if (plan.units != setting.posts).any():
        return True
    staffer = staffer_of(setting)
    return staffer is not None and bool((staffer.anew(plan) != plan.units).any())


def _response(plan: Evaluation, target: float, priority: str | None, brief: bool) -> dict[str, Any]:
    mean = plan.response_minutes(priority)
    return {"response_minutes": mean, **_spread(plan, target, priority, brief)}


def _spread(
    figures: Evaluation | ZoneMetrics, target: float, priority: str | None, brief: bool
) -> dict[str, float | None]:
    spread = {"share_within_target": figures.share_within(target, priority)}
    if not brief:
        spread["response_p90_minutes"] = figures.response_percentile(90, priority)
    return spread


def _forecast(result: Result) -> dict[str, Any] | None:
    forecast, history = result.forecast, result.about.history
    if forecast is None or history is None:
        return None
    ends = zip(forecast.mean[-1], forecast.low[-1], forecast.high[-1], strict=True)
    return {
        "measure": history.measure,
        "beats": {
            beat: {"mean": mean, "low": low, "high": high}
            for beat, (mean, low, high) in zip(result.about.city.beats, ends, strict=True)
        },
        "coefficients": coefficients_dict(forecast),
    }
